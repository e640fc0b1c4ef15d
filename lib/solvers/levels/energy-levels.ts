import type { Expression } from '../../expression/expression';
import { requireExpression } from '../../expression/term-table';
import type { Conditions } from '../../loperator/basis';
import type { FixedQuantity } from '../../loperator/fix';
import { sector } from '../../loperator/sector';
import { Lattice } from '../../models/lattice';
import { plainIrrepName } from '../../models/named-irreps';
import { FockspaceError } from '../../runtime/errors';
import { type Plan, runAsync, runSync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import { invalidArgument, requireBoolean, requireInteger } from '../../runtime/validate';
import { normBound } from '../norm-bound';
import { readSearch } from '../solver-options';
import { requireTotalSpin } from '../total-spin';
import { planLevels } from './level-problem';
import { groupedByEnergy, LevelSearch } from './level-search';
import { Labelling, type Multiplet } from './multiplets';

export interface EnergyLevelsOptions extends RunOptions {
  /** How many distinct levels, from the lowest on. Default, and at most: all. */
  readonly count?: number;
  /** Conserved quantities and their values, as for `sector`. */
  readonly fix?: readonly FixedQuantity[];
  /** Gives the momenta and the irreps their conventional names. The first number among a mode's indices is its site. */
  readonly lattice?: Lattice;
  /** The number of occupations to keep of each boson, unless `fix` bounds them. */
  readonly bosonDim?: number;
  /** Only the multiplets of this total spin. */
  readonly totalSpin?: number;
  /** Only the multiplets of this irrep, such as `'Γ.E2'`, or of all irreps at one momentum, such as `'K'`. */
  readonly irrep?: string;
  /** Whether each multiplet gets a `vector`. Default: true. */
  readonly vectors?: boolean;
  /** The most applications of the Hamiltonian in one solve. Default: 100000. */
  readonly maxIterations?: number;
}

/** All states of one energy. It has those of `totalSpin`, `irrep` and `momentum` on which its multiplets agree. */
export interface EnergyLevel {
  readonly energy: number;
  /** The number of its states that `fix` allows. */
  readonly degeneracy: number;
  readonly totalSpin?: number;
  readonly irrep?: string;
  readonly momentum?: readonly number[];
  /** The labels of its multiplets, joined by ' + '. */
  readonly label: string;
  /** Whether it has several multiplets, which no symmetry that was found relates. */
  readonly isAccidental: boolean;
  /** Each is also a state, for any measurement. */
  readonly multiplets: readonly Multiplet[];
}

/** As shares of the bound on ‖H‖: the accuracy of the energies, the distance at which two are one level, and that below which their vectors may come mixed. */
const ACCURACY = 2e-12;
const RESOLUTION = 1e-11;
const WINDOW = 2e-8;

const OPTIONS = [
  'count',
  'fix',
  'lattice',
  'bosonDim',
  'totalSpin',
  'irrep',
  'vectors',
  'maxIterations',
  ...RUN_OPTIONS,
] as const;

function toLevel(group: readonly Multiplet[], offset: number): EnergyLevel {
  const multiplets = group
    .map((multiplet) => ({ ...multiplet, energy: multiplet.energy + offset }))
    .sort((a, b) => Number(a.label > b.label) - Number(a.label < b.label));
  const [{ totalSpin, irrep, momentum }] = multiplets;
  const agree = (key: 'totalSpin' | 'irrep' | 'momentum') =>
    multiplets.every(
      (multiplet) => multiplet[key] !== undefined && String(multiplet[key]) === String(multiplets[0][key]),
    );
  const counts = new Map<string, number>();
  for (const { label } of multiplets) counts.set(label, (counts.get(label) ?? 0) + 1);
  return {
    energy: group[group.length >> 1].energy + offset,
    degeneracy: multiplets.reduce((sum, { degeneracy }) => sum + degeneracy, 0),
    ...(agree('totalSpin') && { totalSpin }),
    ...(agree('irrep') && { irrep }),
    ...(agree('momentum') && { momentum }),
    label: Array.from(counts, ([label, count]) => (count > 1 ? `${count}×(${label})` : label)).join(' + '),
    isAccidental: multiplets.length > 1,
    multiplets,
  };
}

function* plan(given: Expression, options: EnergyLevelsOptions | undefined): Plan<EnergyLevel[]> {
  requireExpression(given, 'the Hamiltonian');
  const {
    count,
    fix,
    lattice,
    bosonDim,
    totalSpin,
    irrep,
    vectors = true,
    ...rest
  } = readOptions(options, OPTIONS, 'energyLevels');
  const wanted = count === undefined ? Infinity : requireInteger(count, 'count', 1);
  const wantsVectors = requireBoolean(vectors, 'vectors');
  if (totalSpin !== undefined) requireTotalSpin(totalSpin);
  if (lattice !== undefined && !(lattice instanceof Lattice))
    throw invalidArgument('a Lattice', 'lattice', lattice);
  const name = irrep === undefined ? undefined : plainIrrepName(irrep, 'irrep');
  const { request, run } = readSearch(rest, 1, true);
  const { space, conditions } = sector(given, { fix, bosonDim });

  const problem = yield* planLevels(
    given,
    { space, conditions: conditions as Conditions, lattice, totalSpin, irrep: name },
    run,
  );
  const { hamiltonian, offset, spin, field } = problem;
  const { norm } = normBound(hamiltonian, space);
  const wish = {
    hamiltonian,
    count: wanted,
    resolution: RESOLUTION * norm,
    wantsVectors,
    request: { ...request, needsAll: false, resolution: ACCURACY * norm },
    target: spin && totalSpin !== undefined ? { total: spin, spin: totalSpin, field } : undefined,
  };
  const labelling = new Labelling(problem.sectors, spin, totalSpin, WINDOW * norm);
  const multiplets = yield* new LevelSearch(problem.blocks, wish, labelling, run).run();
  if (multiplets.length === 0)
    throw new FockspaceError(
      'EMPTY_SECTOR',
      'No state has these quantum numbers. Check fix, totalSpin and irrep.',
    );
  return groupedByEnergy(multiplets, wish.resolution).map((group) => toLevel(group, offset));
}

/**
 * The distinct energies of a Hermitian operator, ascending, each with its degeneracy, total spin, momentum and irrep.
 * It finds the symmetries by itself, and solves for one state of each multiplet.
 *
 * @example
 * const lattice = Lattice.square(4, 4);
 * const levels = await energyLevels(heisenberg(lattice.couplings(-1)), { lattice, count: 2 });
 * levels.map(({ label, degeneracy }) => [label, degeneracy]); // [['S=0 Γ.A1', 1], ['S=1 M.A1', 3]]
 */
export function energyLevels(hamiltonian: Expression, options?: EnergyLevelsOptions): Promise<EnergyLevel[]> {
  return runAsync(plan(hamiltonian, options));
}

/**
 * `energyLevels` on the calling thread.
 *
 * @example
 * energyLevelsSync(Sz(0).mul(Sz(1))).map(({ degeneracy }) => degeneracy); // [2, 2]
 */
export function energyLevelsSync(hamiltonian: Expression, options?: EnergyLevelsOptions): EnergyLevel[] {
  return runSync(plan(hamiltonian, options));
}
