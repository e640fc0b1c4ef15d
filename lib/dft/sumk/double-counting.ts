// The part of the interaction that DFT already contains. N is the occupation of the shell, N_s that of one spin, and
// M the number of orbitals.
import { matrixAt, readValue } from '../../greens/samples';
import { agree, type Blocks, hermitianPart, mapValues, scaled } from '../../greens/stacks';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireFinite } from '../../runtime/validate';
import { type GivenBlockMatrix, readBlockMatrix } from './blocks';
import {
  readAsSpinBlocks,
  requireList,
  requireSizes,
  solverSizes,
  toSolverBlocks,
  toSpinBlocks,
} from './shell-structure';
import type { State } from './state';

/** `'cFLL'` and `'cAMF'` take N_s = N/2 also with spin polarization. 0, 1 and 2 are FLL, Held and AMF. */
export type DoubleCountingFormula =
  'FLL' | 'Held' | 'AMF' | 'sFLL' | 'cFLL' | 'cHeld' | 'sAMF' | 'cAMF' | 0 | 1 | 2;

/** The options of `calcDc`: `U` and `J`, or else `value`. */
export interface DoubleCountingOptions {
  readonly U?: number;
  /** Default: 0. */
  readonly J?: number;
  /** Default: `'FLL'`. */
  readonly formula?: DoubleCountingFormula;
  /** A fixed potential v, with the energy vN. */
  readonly value?: number;
  /** The inequivalent shell. Default: 0. */
  readonly shell?: number;
}

/** The double counting of one shell. */
export interface DoubleCounting {
  /** By spin. */
  readonly potential: Record<string, number>;
  readonly energy: number;
}

type Formula = (
  shell: { U: number; J: number; M: number; N: number },
  spins: number[],
) => {
  potential: (Ns: number) => number;
  energy: number;
};

const sum = (terms: number[]) => terms.reduce((a, b) => a + b, 0);

const fullyLocalized: Formula = ({ U, J, N }, spins) => ({
  potential: (Ns) => U * (N - 0.5) - J * (Ns - 0.5),
  energy: (U * N * (N - 1) - J * sum(spins.map((Ns) => Ns * (Ns - 1)))) / 2,
});

const held: Formula = ({ U, J, M, N }) => {
  const mean = M > 1 ? (U + (M - 1) * (2 * U - 5 * J)) / (2 * M - 1) : U;
  return { potential: () => mean * (N - 0.5), energy: (mean * N * (N - 1)) / 2 };
};

const aroundMeanField: Formula = ({ U, J, M, N }, spins) => {
  const a = (U + (M - 1) * J) / M;
  return { potential: (Ns) => U * N - a * Ns, energy: (U * N * N - a * sum(spins.map((Ns) => Ns * Ns))) / 2 };
};

const FORMULAS = new Map<unknown, Formula>([
  ...['FLL', 'sFLL', 'cFLL', 0].map((name) => [name, fullyLocalized] as const),
  ...['Held', 'cHeld', 1].map((name) => [name, held] as const),
  ...['AMF', 'sAMF', 'cAMF', 2].map((name) => [name, aroundMeanField] as const),
]);

const hasEqualSpins = (formula: unknown) => formula === 'cFLL' || formula === 'cAMF';

/** The same for all ways to spell one double counting. */
export function resolvedDoubleCounting({ U, J = 0, formula = 'FLL', value }: DoubleCountingOptions): unknown {
  const name = [...FORMULAS.keys()].find((key) => FORMULAS.get(key) === FORMULAS.get(formula));
  return value ?? [name, hasEqualSpins(formula), U, J];
}

function readFormula({ U, J, formula, value }: DoubleCountingOptions): Formula {
  if (value === undefined) {
    const known = FORMULAS.get(formula ?? 'FLL');
    if (known) return known;
    throw invalidArgument(`one of ${[...FORMULAS.keys()].join(', ')}`, 'formula', formula);
  }
  requireFinite(value, 'value');
  if ([U, J, formula].every((option) => option === undefined)) {
    return ({ N }) => ({ potential: () => value, energy: value * N });
  }
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    'calcDc takes either value, or U, J and formula. Leave one out.',
  );
}

/** The state with the new double counting in all shells of one class. It acts on the orbitals of the solver alone. */
export function withDoubleCounting(
  state: State,
  density: GivenBlockMatrix,
  options: DoubleCountingOptions,
): { state: State; result: DoubleCounting } {
  const given = readOptions(options, ['U', 'J', 'formula', 'value', 'shell'], 'calcDc');
  const { shell: index = 0, U = given.value === undefined ? undefined : 0, J = 0, formula } = given;
  const { SP, SO, corrToInequiv } = state.data.input;
  const shell = state.structure.shellAt(index);
  const sizes = solverSizes(shell);
  const matrices = readBlockMatrix(density, { ...shell.spins, ...sizes }, 'the density matrix');
  const kept = toSpinBlocks(
    shell,
    toSolverBlocks(shell, readAsSpinBlocks(shell, matrices, 'the density matrix')),
  );
  const occupations = mapValues(kept, (n) => matrixAt(n, 0).trace().re);
  const N = sum(Object.values(occupations));
  const isPolarized = SP > SO && !hasEqualSpins(formula);
  const { potential: potentialAt, energy } = readFormula(given)(
    { U: requireFinite(U, 'U'), J: requireFinite(J, 'J'), M: sum(Object.values(sizes)) / 2, N },
    isPolarized ? Object.values(occupations) : [N / 2, N / 2],
  );
  requireFinite(energy, 'the energy of the double counting');
  const potential = mapValues(occupations, (Ns) =>
    requireFinite(potentialAt(isPolarized ? Ns : N / 2), 'the double counting'),
  );
  const units = toSpinBlocks(
    shell,
    mapValues(sizes, (dim) => readValue(1, 'the unit', dim)),
  );
  const blocks = mapValues(units, (unit, spin) => scaled(potential[spin], unit));
  const replaced = <T>(list: readonly T[], entry: T) =>
    list.map((old, i) => (corrToInequiv[i] === index ? entry : old));
  return {
    state: {
      ...state,
      dc: replaced(doubleCountingOf(state), blocks),
      dcEnerg: replaced(state.dcEnerg, energy),
    },
    result: { potential, energy },
  };
}

export function doubleCountingOf({ dc, structure }: State): readonly Blocks[] {
  return dc ?? structure.gfStructSumk.map((sizes) => mapValues(sizes, (dim) => readValue(0, 'zero', dim)));
}

export function readDoubleCounting({ structure }: State, dcImp: readonly GivenBlockMatrix[]): Blocks[] {
  const sizes = structure.gfStructSumk;
  return requireList(dcImp, sizes.length, 'correlated shell', 'dcImp').map((matrices, shell) => {
    const name = `dcImp[${shell}]`;
    return mapValues(
      requireSizes(readBlockMatrix(matrices, sizes[shell], name), sizes[shell], name),
      (x, spin) => {
        if (agree(x, hermitianPart(x))) return hermitianPart(x);
        throw new FockspaceError('NOT_HERMITIAN', `Block '${spin}' of ${name} is not Hermitian. Correct it.`);
      },
    );
  });
}
