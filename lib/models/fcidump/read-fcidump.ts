// The FCIDUMP format of Knowles and Handy, Comput. Phys. Commun. 54, 75 (1989), and its dialects.
import { Expression } from '../../expression/expression';
import { Indices } from '../../expression/indices';
import { GeneratorFermion } from '../../expression/ladder-generators';
import { ProductList } from '../../expression/product-list';
import { TextReader } from '../../io/text-reader';
import { Work } from '../../io/work';
import type { Basis } from '../../loperator/basis';
import type { FixedQuantity } from '../../loperator/fix';
import { HilbertSpace } from '../../loperator/hilbert-space';
import { sector } from '../../loperator/sector';
import { readOptions } from '../../runtime/options';
import { checkCallbacks } from '../../runtime/run-options';
import { requireInteger } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { totalN, totalSz } from '../totals';
import { Header } from './header';
import { collectIntegrals, type IntegralClass } from './integrals';
import { restrictToIrrep } from './irreps';
import { isConstant, isOneBody, lineOf, readRecords, type Records } from './records';
import { readSpinLayout, type SpinLayout } from './spin-layout';

export interface FcidumpOptions {
  /**
   * Keeps the states of this irrep, numbered as in the file's ORBSYM: from 1, or in PySCF's own files from 0.
   * Default: all irreps together, whatever ISYM says.
   */
  readonly irrep?: number;
  /** Stops the reading, which then fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface Fcidump {
  readonly hamiltonian: Expression;
  /** N = NELEC and Sz = MS2 / 2. */
  readonly basis: Basis;
}

const INTEGRALS_BETWEEN_RESTS = 1024;

function constantOf(reader: TextReader, records: Records, layout: SpinLayout): number {
  const constants = layout.records.filter(isConstant);
  if (constants.length === 0) {
    if (!layout.records.some(isOneBody)) throw reader.error('the file ends before its one-body integrals');
    const cause =
      'the file ends without a line of indices 0 0 0 0, so the constant is 0. Check that it is whole';
    warn('INCONSISTENT_INPUT', reader.here().describe(cause));
  }
  const nonzero = constants.filter(({ value }) => value.re !== 0);
  if (nonzero.length > 1) {
    throw lineOf(records, nonzero[1]).error(
      `this is a second constant, after that of line ${nonzero[0].line}`,
    );
  }
  return constants.reduce((total, { value }) => total + value.re, 0);
}

/** As (ij|kl) = (kl|ij), half of the terms are taken, without the ½. */
async function hamiltonianOf(
  constant: number,
  integrals: readonly IntegralClass[],
  { orbitals, kind }: SpinLayout,
  work: Work,
): Promise<Expression> {
  const labels = Array.from(
    { length: 2 * orbitals },
    (_, m) => new Indices(m >> 1, m % 2 === 0 ? 'up' : 'dn'),
  );
  const [cDag, c] = [true, false].map((dagger) => labels.map((label) => new GeneratorFermion(dagger, label)));
  const products = new ProductList().add({ re: constant, im: 0 }, []);
  const [step, spins] = kind === 'restricted' ? [2, [0, 1]] : [1, [0]];
  let count = 0;
  for (const { images, value } of integrals) {
    const conjugate = { re: value.re, im: -value.im };
    for (const { indices, isConjugate } of images) {
      const z = isConjugate ? conjugate : value;
      const [i, j, k, l] = [step * indices[0], step * indices[1], step * indices[2], step * indices[3]];
      for (const s of spins) {
        if (k < 0) products.add(z, [cDag[i + s], c[j + s]]);
        else if (i < k && j !== l) products.add(z, [cDag[i + s], cDag[k + s], c[l + s], c[j + s]]);
      }
      if (k >= 0 && kind === 'restricted') products.add(z, [cDag[i], cDag[k + 1], c[l + 1], c[j]]);
    }
    if (++count % INTEGRALS_BETWEEN_RESTS === 0) await work.rest();
  }
  return Expression.of(products.sum());
}

function chargesOf(header: Header, { orbitals, kind }: SpinLayout): FixedQuantity[] {
  const electrons = header.integer('NELEC');
  if (electrons < 0 || electrons > 2 * orbitals) {
    throw header
      .lineOf('NELEC')
      .error(`NELEC=${electrons} electrons do not fit into ${2 * orbitals} spin orbitals`);
  }
  const number = { operator: totalN(orbitals, 'electrons'), value: electrons };
  if (kind === 'spinors') return [number];
  let ms2 = header.integer('MS2', electrons % 2);
  if (ms2 === 0 && electrons % 2 === 1) {
    ms2 = 1;
    const cause = `MS2=0 is impossible with NELEC=${electrons}, so Sz = 1/2 was taken. Correct MS2`;
    warn('INCONSISTENT_INPUT', header.lineOf('MS2').describe(cause));
  }
  if ((electrons + ms2) % 2 !== 0 || Math.abs(ms2) > Math.min(electrons, 2 * orbitals - electrons)) {
    throw header.lineOf('MS2').error(`${electrons} electrons in ${orbitals} orbitals cannot have MS2=${ms2}`);
  }
  return [number, { operator: totalSz(orbitals, 'electrons'), value: ms2 / 2 }];
}

/** `readFcidump` on a text that is at hand, with options that have been checked. */
export async function parseFcidump(reader: TextReader, { irrep, signal }: FcidumpOptions): Promise<Fcidump> {
  const work = new Work({ signal });
  const header = new Header(reader);
  const records = await readRecords(reader, work);
  const layout = readSpinLayout(header, records);
  const charges = chargesOf(header, layout);
  const constant = constantOf(reader, records, layout);
  const all = collectIntegrals(header, records, layout);
  const { fix, integrals } =
    irrep === undefined
      ? { fix: [], integrals: all }
      : restrictToIrrep(irrep, all, { header, records, layout });
  const hamiltonian = await hamiltonianOf(constant, integrals, layout, work);
  const space = new HilbertSpace(charges[0].operator);
  return { hamiltonian, basis: sector(space, { fix: [...charges, ...fix] }) };
}

/**
 * The Hamiltonian of a FCIDUMP file, as PySCF, Molpro, Psi4 and their like write it, and the basis of its electrons.
 * The modes are (p, 'up') and (p, 'dn'), with p from 0. The integrals may be unrestricted or complex.
 *
 *     H = constant + Σ h(p,q) c†_pσ c_qσ + ½ Σ (pq|rs) c†_pσ c†_rτ c_sτ c_qσ
 *
 * @example
 * const dimer = ['&FCI NORB=2, NELEC=2, MS2=0 /', '4 1 1 1 1', '4 2 2 2 2', '-1 2 1 0 0', '0 0 0 0 0'];
 * require('node:fs').writeFileSync('FCIDUMP', dimer.join('\n'));
 * const { hamiltonian, basis } = await readFcidump('FCIDUMP');
 * (await groundState(hamiltonian, { basis })).energy; // 2 − 2√2 = -0.828427
 */
export async function readFcidump(path: string | URL, options?: FcidumpOptions): Promise<Fcidump> {
  const given = readOptions(options, ['irrep', 'signal'], 'readFcidump');
  checkCallbacks(given);
  given.signal?.throwIfAborted();
  const irrep = given.irrep === undefined ? undefined : requireInteger(given.irrep, 'irrep', 0);
  return parseFcidump(await TextReader.open(path), { irrep, signal: given.signal });
}
