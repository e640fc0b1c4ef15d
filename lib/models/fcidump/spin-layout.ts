// What the indices of a FCIDUMP file stand for. Programs write unrestricted integrals in three ways, all of which
// become indices of spin orbitals here: 2p for (p, 'up') and 2p + 1 for (p, 'dn').
import { warn } from '../../runtime/warnings';
import type { Header } from './header';
import {
  type FourIndices,
  type IntegralRecord,
  isConstant,
  isOneBody,
  lineOf,
  type Records,
} from './records';

const MOST_ORBITALS = 2000;

export interface SpinLayout {
  /** Of one spin. */
  readonly orbitals: number;
  /** The indices are those of spatial orbitals if it is 'restricted'. Spinors do not conserve Sz. */
  readonly kind: 'restricted' | 'unrestricted' | 'spinors';
  readonly records: readonly IntegralRecord[];
  /** The place in ORBSYM and such lists that belongs to an index. */
  readonly placeOf: (index: number) => number;
}

/** The blocks of IUHF=1, each closed by a line with the indices 0 0 0 0: the spins of their two pairs of indices. */
const BLOCKS = [
  { name: 'two-body integrals of spin up', spins: [0, 0] },
  { name: 'two-body integrals of spin down', spins: [1, 1] },
  { name: 'two-body integrals of both spins', spins: [0, 1] },
  { name: 'one-body integrals of spin up', spins: [0] },
  { name: 'one-body integrals of spin down', spins: [1] },
];

function renumbered(
  record: IntegralRecord,
  change: (index: number, position: number) => number,
): IntegralRecord {
  const indices = record.indices.map((index, position) => (index < 0 ? index : change(index, position)));
  return { ...record, indices: indices as unknown as FourIndices };
}

function fromBlocks(records: Records): IntegralRecord[] {
  let block = 0;
  return records.list.flatMap((record) => {
    if (block < BLOCKS.length && isConstant(record)) {
      if (record.value.re !== 0) {
        throw lineOf(records, record).error(
          `expected the 0 that closes the ${BLOCKS[block].name}, as IUHF is set`,
        );
      }
      block++;
      return [];
    }
    if (isConstant(record)) return [record];
    if (block >= BLOCKS.length || isOneBody(record) !== (BLOCKS[block].spins.length === 1)) {
      const expected = block < BLOCKS.length ? BLOCKS[block].name : 'constant';
      throw lineOf(records, record).error(`expected the ${expected} here, as IUHF is set`);
    }
    return [renumbered(record, (index, position) => 2 * index + BLOCKS[block].spins[position >> 1])];
  });
}

function flipsSpin({ indices: [i, j, k, l], value }: IntegralRecord): boolean {
  return (value.re !== 0 || value.im !== 0) && ((i - j) % 2 !== 0 || (k - l) % 2 !== 0);
}

/** Qiskit numbers spin down from NORB + 1 on, and says nothing of it in the header. */
function fromHalves({ list }: Records, norb: number): IntegralRecord[] | undefined {
  if (list.some(({ indices }) => Math.max(...indices) >= 2 * norb)) return undefined;
  const records = list.map((record) =>
    renumbered(record, (index) => 2 * (index % norb) + Number(index >= norb)),
  );
  const hasBothSpins = [0, 1].every((spin) =>
    records.some((record) => isOneBody(record) && record.indices[0] % 2 === spin),
  );
  return hasBothSpins && !records.some(flipsSpin) ? records : undefined;
}

export function readSpinLayout(header: Header, records: Records): SpinLayout {
  const norb = header.integer('NORB');
  if (norb < 1 || norb > MOST_ORBITALS) {
    throw header.lineOf('NORB').error(`expected from 1 to ${MOST_ORBITALS} orbitals but found NORB=${norb}`);
  }
  const unrestricted = {
    orbitals: norb,
    kind: 'unrestricted',
    placeOf: (index: number) => index >> 1,
  } as const;
  const beyond = records.list.find(({ indices }) => Math.max(...indices) >= norb);
  if (beyond) {
    const halves = fromHalves(records, norb);
    if (halves) return { ...unrestricted, records: halves };
    throw lineOf(records, beyond).error(`the index ${Math.max(...beyond.indices) + 1} exceeds NORB=${norb}`);
  }
  const hasBlocks = records.list.filter(isConstant).length >= BLOCKS.length;
  if (header.isSet('IUHF') || (header.isSet('UHF') && hasBlocks))
    return { ...unrestricted, records: fromBlocks(records) };

  const asWritten = { records: records.list, placeOf: (index: number) => index };
  if (!header.isSet('UHF') && !header.isSet('TREL')) {
    if (records.complexForm === 'columns' && !header.has('TREL') && !header.has('KSYM')) {
      const advice = 'Put TREL=T into the header if they are spinors, or else TREL=F';
      warn(
        'AMBIGUOUS_INPUT',
        header.lineOf('NORB').describe(`NORB was taken to count spatial orbitals. ${advice}`),
      );
    }
    return { ...asWritten, orbitals: norb, kind: 'restricted' };
  }
  if (norb % 2 !== 0)
    throw header.lineOf('NORB').error(`NORB=${norb} is odd, but counts the orbitals of both spins`);
  if (header.isSet('TREL')) return { ...asWritten, orbitals: norb / 2, kind: 'spinors' };
  const flipping = records.list.find(flipsSpin);
  if (!flipping) return { ...asWritten, orbitals: norb / 2, kind: 'unrestricted' };
  throw lineOf(records, flipping).error(
    'this integral flips a spin, as UHF makes the odd orbitals spin up and the even ones spin down. Set TREL=T for spinors',
  );
}
