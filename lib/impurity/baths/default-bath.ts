import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import {
  invalidArgument,
  requireChoice,
  requireFinite,
  requireInteger,
  requirePositive,
} from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { type Bath, BATH_MODES, type BathMode, type BathTopology, MAX_NORB, requireSpinCount } from './bath';
import { HybridBath, NormalBath } from './level-baths';
import { entriesOf } from './one-body';
import { GeneralBath, readBasis, ReplicaBath, type ReplicaBathComponents } from './replica-baths';
import { nested, readTable, type Table2, type TableInput } from './tables';

/** The options of `defaultBath`. */
export interface DefaultBathOptions<Topology extends BathTopology = BathTopology> {
  /** Default: `'normal'`. */
  readonly topology?: Topology;
  /** Default: `'normal'`. */
  readonly mode?: BathMode;
  /** Default: 2 in mode `'nonsu2'`, otherwise 1. */
  readonly nspin?: 1 | 2;
  /** Default: 1, or what the basis has. */
  readonly norb?: number;
  /** Normal and hybrid: the energies span ± this. Default: 2. */
  readonly halfBandwidth?: number;
  /** Normal and hybrid, in mode `'superc'`: d of every level. Default: 0.02. */
  readonly pairing?: number;
  /** Replica and general: the matrices B_k. */
  readonly basis?: ReplicaBathComponents['basis'];
  /** Replica and general: λ for each replica, or one row for all. Default: 0. */
  readonly coefficients?: TableInput;
  /** Replica and general: a diagonal B_k whose λ are all equal has them spread over ± this. Default: 0.1. */
  readonly offset?: number;
}

interface BathOfTopology {
  normal: NormalBath;
  hybrid: HybridBath;
  replica: ReplicaBath;
  general: GeneralBath;
}

const OPTIONS = [
  'topology',
  'mode',
  'nspin',
  'norb',
  'halfBandwidth',
  'pairing',
  'basis',
  'coefficients',
  'offset',
] as const;
const START_OPTIONS = ['halfBandwidth', 'pairing', 'offset'] as const;
const DEFAULT_OFFSET = 0.1;
const MAX_NBATH = 1000;

/**
 * A bath to start a fit from, as EDIpack proposes it: evenly spread levels with v = max(0.1, 1/√nbath).
 *
 * @example
 * defaultBath(5, { norb: 2, halfBandwidth: 1 }).energies[0][0]; // [-1, -0.5, 0, 0.5, 1]
 */
export function defaultBath<Topology extends BathTopology = 'normal'>(
  nbath: number,
  options?: DefaultBathOptions<Topology>,
): BathOfTopology[Topology] {
  const given = readOptions<DefaultBathOptions>(options, OPTIONS, 'defaultBath');
  const { topology = 'normal', mode = 'normal', nspin = mode === 'nonsu2' ? 2 : 1 } = given;
  requireChoice(topology, 'topology', ['normal', 'hybrid', 'replica', 'general']);
  requireSpinCount(nspin, requireChoice(mode, 'mode', BATH_MODES));
  const hopping = Math.max(0.1, 1 / Math.sqrt(requireInteger(nbath, 'nbath', 1, MAX_NBATH)));
  const build = topology === 'normal' || topology === 'hybrid' ? levelBath : matrixBath;
  const bath = build(nbath, hopping, { ...given, topology, mode, nspin });
  const used = startOptionsOf(bath);
  for (const name of START_OPTIONS.filter((each) => given[each] !== undefined && !used.includes(each))) {
    const cause = `${name} has no effect on a ${topology} bath in mode '${mode}', which takes ${used.join(' and ')}`;
    warn('NO_EFFECT', `${cause}. Leave it out, or check topology and mode.`);
  }
  return bath as BathOfTopology[Topology];
}

/** @internal Those of `START_OPTIONS` that a default bath of this kind uses. */
export function startOptionsOf({
  topology,
  mode,
}: Pick<Bath, 'topology' | 'mode'>): (typeof START_OPTIONS)[number][] {
  if (topology === 'replica' || topology === 'general') return ['offset'];
  return mode === 'superc' ? ['halfBandwidth', 'pairing'] : ['halfBandwidth'];
}

type Resolved = DefaultBathOptions & Required<Pick<DefaultBathOptions, 'topology' | 'mode' | 'nspin'>>;

function levelBath(nbath: number, hopping: number, options: Resolved): Bath {
  const { topology, mode, nspin, norb = 1, halfBandwidth = 2, pairing = 0.02 } = options;
  if (options.basis !== undefined || options.coefficients !== undefined) {
    const message = `A ${topology} bath has no basis or coefficients. Set topology to 'replica' or 'general'.`;
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  requireInteger(norb, 'norb', 1, MAX_NORB);
  const byOrbital = (row: number[]) => copies(nspin, copies(norb, row));
  const byLevel = (row: number[]) => (topology === 'hybrid' ? copies(nspin, row) : byOrbital(row));
  const hoppings = byOrbital(copies(nbath, hopping));
  return new (topology === 'hybrid' ? HybridBath : NormalBath)({
    energies: byLevel(defaultEnergies(nbath, requirePositive(halfBandwidth, 'halfBandwidth'))),
    hoppings,
    pairings: mode === 'superc' ? byLevel(copies(nbath, requireFinite(pairing, 'pairing'))) : undefined,
    spinFlips: mode === 'nonsu2' ? hoppings : undefined,
  });
}

function defaultEnergies(nbath: number, halfBandwidth: number): number[] {
  if (nbath === 1) return [halfBandwidth];
  if (nbath === 2 || nbath % 2 === 1) return spread(nbath, halfBandwidth);
  // An even number: the level at 0 is split in two, which must not meet their neighbours.
  const odd = spread(nbath - 1, halfBandwidth);
  const middle = nbath / 2 - 1;
  const inner = odd[middle + 1] > 0.1 + 1e-9 ? 0.1 : odd[middle + 1] / 2;
  return odd.toSpliced(middle, 1, -inner, inner);
}

function matrixBath(nbath: number, hopping: number, options: Resolved): Bath {
  const { topology, mode, nspin, offset = DEFAULT_OFFSET } = options;
  const { basis, norb } = readBasis(options.basis, mode, nspin);
  if ((options.norb ?? norb) !== norb)
    throw invalidArgument(`${norb}, as in the basis,`, 'norb', options.norb);
  const { coefficients = copies(basis.length, 0) } = options;
  const given = nested<Table2>(
    readTable(coefficients, 'coefficients', ['nbath', 'basis.length'], [undefined, basis.length]),
  );
  if (given.length !== 1 && given.length !== nbath) {
    throw invalidArgument(`one row or ${nbath}`, 'coefficients', coefficients);
  }
  // Equal replicas would stay equal throughout a fit.
  const isSpread = basis.map(
    (matrix, k) =>
      entriesOf(matrix).every(([i, j]) => i === j) && given.every((row) => row[k] === given[0][k]),
  );
  const shifts = spread(nbath, requireFinite(offset, 'offset'));
  if (offset !== 0 && offset !== DEFAULT_OFFSET && (nbath === 1 || !isSpread.includes(true))) {
    const cause = 'it spreads only the equal coefficients of a diagonal basis matrix in several replicas';
    warn('NO_EFFECT', `offset has no effect, since ${cause}. Give coefficients that differ instead.`);
  }
  return new (topology === 'replica' ? ReplicaBath : GeneralBath)({
    basis,
    coefficients: shifts.map((shift, p) =>
      given[p % given.length].map((x, k) => (isSpread[k] ? x + shift : x)),
    ),
    hoppings: topology === 'replica' ? copies(nbath, hopping) : copies(nbath, copies(nspin * norb, hopping)),
    mode,
    nspin,
  });
}

/** Evenly from −limit to limit, and exactly symmetric. */
function spread(count: number, limit: number): number[] {
  return range(count).map((k) => (limit * (2 * k - count + 1)) / Math.max(count - 1, 1));
}

function copies<T>(count: number, item: T): T[] {
  return Array<T>(count).fill(item);
}
