import type { Expression } from '../../expression/expression';
import { FERMION, SPIN } from '../../expression/generator';
import type { Index } from '../../expression/indices';
import { requireExpression } from '../../expression/term-table';
import type { Complex } from '../../linalg/complex';
import { modesOf } from '../generator-modes';
import { HilbertSpace, readBosonDim } from '../hilbert-space';
import type { Symmetry } from '../symmetries';
import type { ModeMap } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { type Plan, runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import { analyse, isWhole, warnOfSubgroup } from './analysis';
import { namedTable } from './character-table';
import { TwistedGroup } from './finite-group';
import { hasPhases, isPermutation, motion, phaseOf } from './mode-maps';
import type { FoundGroup } from './search';

/** The irreps of the permutations that are symmetries without phases or flips, and that keep the total spin. */
export interface CharacterTable {
  /** For each class, its number of elements, their order, and the image of each mode under one of them. */
  readonly classes: readonly {
    readonly size: number;
    readonly order: number;
    readonly image: readonly number[];
  }[];
  /** Under the names that `energyLevels` gives without a lattice, with a character for each class. */
  readonly irreps: readonly {
    readonly name: string;
    readonly dimension: number;
    readonly characters: readonly Complex[];
  }[];
}

export interface Symmetries {
  /** How many different permutations of the modes occur in the group. Above 2^53 it is rounded. */
  readonly permutationCount: number;
  /** Whether the Hamiltonian conserves the total spin, of its spins and electrons together. */
  readonly hasSpinRotation: boolean;
  /** Whether it has an antiunitary symmetry, such as complex conjugation. */
  readonly hasTimeReversal: boolean;
  /** With an `eigenvalue`, each is an entry for the option `symmetries` of `sector`. */
  readonly generators: readonly Omit<Symmetry, 'eigenvalue'>[];
  readonly characterTable: CharacterTable;
  /** False, with a warning, if the group is so large that `generators` and the table are those of a subgroup. */
  readonly isComplete: boolean;
}

export interface FindSymmetriesOptions extends RunOptions {
  /** As for the solvers. The symmetries do not depend on it. */
  readonly bosonDim?: number;
}

/** `map` and `phase` get indices alone, so modes that share theirs must agree. */
function byIndices<T>(
  space: HilbertSpace,
  valueOf: (position: number) => T,
  otherwise: (indices: Index[]) => T,
) {
  const values = new Map<string, T>();
  const clashes = new Set<string>();
  space.elementarySpaces.forEach(({ indices }, m) => {
    const [key, value] = [JSON.stringify([...indices]), valueOf(m)];
    if (values.has(key) && JSON.stringify(values.get(key)) !== JSON.stringify(value)) clashes.add(key);
    values.set(key, value);
  });
  return (indices: Index[]): T => {
    const key = JSON.stringify(indices);
    if (!clashes.has(key)) return values.get(key) ?? otherwise(indices);
    throw new FockspaceError(
      'INVALID_SYMMETRY',
      `This symmetry acts differently on two modes with the indices ${key}. Give them different indices.`,
    );
  };
}

function toSymmetry(map: ModeMap, space: HilbertSpace): Omit<Symmetry, 'eigenvalue'> {
  const modes = space.elementarySpaces;
  const reverses = (algebraId: number) =>
    modes.some((mode, m) => mode.algebraId === algebraId && map.isReversed[m]);
  return {
    map: byIndices(
      space,
      (m) => [...modes[map.image[m]].indices],
      (indices) => indices,
    ),
    ...(reverses(SPIN) && { flip: true }),
    ...(reverses(FERMION) && { particleHole: true }),
    ...(hasPhases(map) && {
      phase: byIndices(
        space,
        (m) => phaseOf(map, m),
        () => ({ re: 1, im: 0 }),
      ),
    }),
  };
}

function countPermutations({ order, usable, solver }: FoundGroup): number {
  if (order === undefined) return new Set(usable.elements.map(({ image }) => image.join())).size;
  const { space } = solver.list;
  const reversals = [[SPIN], [FERMION], [SPIN, FERMION]].filter(
    (algebras) =>
      algebras.every((algebraId) => space.hasAlgebra(algebraId)) &&
      solver.lift(motion(range(space.size), space, algebras)),
  );
  return order / (1 + reversals.length);
}

function characterTableOf({ usable }: FoundGroup): CharacterTable {
  const group = usable.subgroup(isPermutation);
  const { classes, irreps } = namedTable(new TwistedGroup(group));
  return {
    classes: classes.map((members) => ({
      size: members.length,
      order: group.orderOf(members[0]),
      image: [...group.elements[members[0]].image],
    })),
    irreps: irreps.map(({ name, dimension, characters }) => ({
      name,
      dimension,
      characters: classes.map(([first]) => ({ ...characters[first] })),
    })),
  };
}

function* plan(hamiltonian: Expression, options?: FindSymmetriesOptions): Plan<Symmetries> {
  const space = new HilbertSpace(modesOf([requireExpression(hamiltonian, 'the Hamiltonian')]));
  const { bosonDim, ...run } = readOptions(options, ['bosonDim', ...RUN_OPTIONS], 'findSymmetries');
  readBosonDim(bosonDim);
  const analysis = yield* analyse(hamiltonian, space, run);
  const whole = yield* analysis.whole();
  const { usable } = whole;
  if (!isWhole(whole))
    warnOfSubgroup(whole, 'The generators and the character table are those of the subgroup.');
  return {
    permutationCount: countPermutations(whole),
    hasSpinRotation: analysis.spin?.fieldIn(hamiltonian) === 0,
    hasTimeReversal: whole.timeReversal !== undefined,
    generators: usable.generators.map((g) => toSymmetry(usable.elements[g], space)),
    characterTable: characterTableOf(analysis.found),
    isComplete: isWhole(whole),
  };
}

/**
 * The permutations of the modes that keep a Hamiltonian, with the spin flips, exchanges of particles and holes and
 * phases that go with them, and whether it conserves the total spin. Couplings count as equal within rounding only.
 *
 * @example
 * const { permutationCount, hasSpinRotation } = await findSymmetries(heisenberg(Lattice.chain(6).couplings(-1)));
 * [permutationCount, hasSpinRotation]; // [12, true]
 */
export function findSymmetries(
  hamiltonian: Expression,
  options?: FindSymmetriesOptions,
): Promise<Symmetries> {
  return runAsync(plan(hamiltonian, options));
}
