import type { Expression } from '../expression/expression';
import type { Basis } from '../loperator/basis';
import { readBosonDim } from '../loperator/hilbert-space';
import type { ModeMap } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { job, type Plan } from '../runtime/job';
import { native } from '../runtime/native';
import type { RunOptions } from '../runtime/run-options';
import { invalidArgument, requireArray } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { readBasis } from './arguments';
import { type ChargeSector, chargeSectors } from './charge-sectors';
import type { Twin } from './mode-map';
import { SectorRelations } from './sector-relations';

/** The states that a trace runs over. */
export interface TraceOptions {
  /**
   * One basis, or several that are orthogonal to each other, such as those of all momenta. Default: every
   * sector of the charges that the Hamiltonian conserves, which is the whole space.
   */
  readonly basis?: Basis | readonly Basis[];
  /** Without a basis, the number of occupations to keep of each boson. */
  readonly bosonDim?: number;
}

/** The bases of a trace, and what is known of their spectra. */
export interface Sectors extends Iterable<Basis> {
  /** The other bases with the same spectrum. */
  twinsOf(basis: Basis): Twin[];
  /** Other bases that have every level of this one. */
  containing(basis: Basis): Basis[];
}

/** Each basis is made when it is first needed, and frees its tables after its turn. */
export function basesInTurn(
  hamiltonian: Expression,
  sectors: readonly ChargeSector[],
  symmetries: readonly ModeMap[] = [],
): Sectors {
  const relations = new SectorRelations(hamiltonian, sectors, symmetries);
  const bases = new Map<ChargeSector, Basis>();
  const origins = new Map<Basis, ChargeSector>();
  const originOf = (basis: Basis) => origins.get(basis) as ChargeSector;
  const basisOf = (sector: ChargeSector) => {
    const basis = bases.get(sector) ?? sector.makeBasis();
    bases.set(sector, basis);
    origins.set(basis, sector);
    return basis;
  };
  return {
    *[Symbol.iterator]() {
      for (const sector of sectors) {
        yield basisOf(sector);
        basisOf(sector)[Symbol.dispose]();
      }
    },
    twinsOf: (basis) =>
      Array.from(relations.twinsOf(originOf(basis)), ([twin, maps]) => ({ basis: basisOf(twin), maps })),
    containing: (basis) => relations.containing(originOf(basis)).map(basisOf),
  };
}

/** The first of each set of twins. */
export function* withoutTwins(sectors: Sectors): Iterable<Basis> {
  const twins = new Set<Basis>();
  for (const basis of sectors) {
    if (twins.has(basis)) continue;
    for (const twin of sectors.twinsOf(basis)) twins.add(twin.basis);
    yield basis;
  }
}

/** The bases one after another. Those that are made here free their tables after their turn. */
export function* readSectors(
  hamiltonian: Expression,
  { basis, bosonDim }: TraceOptions,
  run: RunOptions,
): Plan<Sectors> {
  if (basis === undefined)
    return basesInTurn(hamiltonian, chargeSectors(hamiltonian, readBosonDim(bosonDim)));
  const list = Array.isArray(basis) ? requireArray(basis as Basis[], 'basis') : [basis as Basis];
  if (list.length === 0 || list.includes(undefined as never))
    throw invalidArgument('one Basis or more', 'basis', basis);
  if (new Set(list).size < list.length) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'A basis is listed twice, which would count its states twice.',
    );
  }
  const bases = list.map((entry) => readBasis({ basis: entry, bosonDim }, []));
  if (bases.length > 1) yield* requireOrthogonal(bases, run);
  return { [Symbol.iterator]: () => bases.values(), twinsOf: () => [], containing: () => [] };
}

function* requireOrthogonal(bases: readonly Basis[], run: RunOptions): Plan<void> {
  const modesOf = ({ space }: Basis) => JSON.stringify(space.elementarySpaces.map(({ key }) => key));
  const stranger = bases.findIndex((basis) => modesOf(basis) !== modesOf(bases[0]));
  if (stranger > 0) {
    return warn(
      'INCONSISTENT_INPUT',
      `basis[0] and basis[${stranger}] have different modes, so the states that they share cannot be found, ` +
        'and would count twice. Make all bases from one HilbertSpace.',
    );
  }
  const handles = bases.map(({ handle }) => handle);
  const pair = yield* job((control) => native.findOverlappingBases(handles, control), run);
  if (pair.length === 0) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `basis[${pair[0]}] and basis[${pair[1]}] overlap, which would count some states twice. Let any two bases ` +
      'differ in a charge, or in the eigenvalue of a symmetry that both have.',
  );
}
