// The interaction of a shell in the basis of its solver. It is defined among real orbitals with a definite spin,
// and follows every rotation from there: to the local frame, and by the transformation of the block structure.
import { Expression } from '../../expression/expression';
import { fromBlocks } from '../../impurity/baths/one-body';
import type { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireBoolean, requireChoice } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import type { DftInput } from '../data/types';
import { CUBIC_BASES, type CubicBasis, sphericalToCubic } from '../../models/coulomb/cubic-bases';
import { interactionOf } from '../../models/coulomb/hamiltonians';
import { slaterIntegrals, uMatrixKanamori, uMatrixSlater } from '../../models/coulomb/parametrizations';
import type { UMatrix } from '../../models/coulomb/u-matrix';
import { selector } from '../sumk/shell-structure';
import { codeOf, type ShellLayout } from './shell-layout';

/** The Coulomb interaction of a correlated shell, in eV. */
export interface ShellInteraction {
  /** Default: `'kanamori'`. */
  readonly type?: 'kanamori' | 'slater';
  /** Kanamori's repulsion within an orbital, or Slater's mean F⁰. */
  readonly U: number;
  /** Hund's coupling. Default: 0. */
  readonly J?: number;
  /** Kanamori only. Default: U − 2J. */
  readonly Up?: number;
  /** Keeps only the terms n n′, in the basis of the solver. Default: false. */
  readonly densityOnly?: boolean;
  /** Slater only: the order of the real orbitals. Default: that of the DFT code, if the data name it. Wien2k's files say it themselves. */
  readonly basis?: CubicBasis;
  /** Slater only: which of the 2l + 1 the shell has, such as `[1, 2, 4]` for Wannier90's t2g. Default: all. */
  readonly orbitals?: readonly number[];
}

const OPTIONS = ['type', 'U', 'J', 'Up', 'densityOnly', 'basis', 'orbitals'] as const;

const BASES = new Map<unknown, CubicBasis>([
  ['w90', 'wannier90'],
  ['vasp', 'vasp'],
  ['hk', 'wien2k'],
]);

const conjugated = (matrix: Matrix) => matrix.adjoint().transpose();
const forBothSpins = (matrix: Matrix) => fromBlocks(matrix, undefined, undefined, matrix);

export function shellInteraction(
  interaction: ShellInteraction | Expression,
  input: DftInput,
  shell: number,
  layout: ShellLayout,
): Expression {
  if (interaction instanceof Expression) return interaction;
  if (interaction === undefined)
    throw invalidArgument('{ U, J } or an Expression', 'interaction', interaction);
  const given = readOptions(interaction, OPTIONS, 'the interaction');
  const [coulomb, kets] = (codeOf(input) === 'wien2k' ? fromHarmonics : fromGlobalFrame)(given, input, shell);
  const inSolverBasis = coulomb.withSpin().transform(conjugated(layout.projector).mul(kets));
  return interactionOf(inSolverBasis, {
    includesSpin: true,
    densityOnly: requireBoolean(given.densityOnly ?? false, 'densityOnly'),
  });
}

/** The U matrix of real orbitals, and the shell's local states as rows in terms of those with their spins. */
type Frame = (given: Partial<ShellInteraction>, input: DftInput, shell: number) => [UMatrix, Matrix];

/** dmftproj's orbitals are ⟨a| = Σ_m T_am ⟨m|, for the rows of one irreducible representation or for all. */
const fromHarmonics: Frame = (given, { corrShells, inequivToCorr, dimReps, T, SO }, shell) => {
  refuse(given, ['basis', 'orbitals'], "Wien2k's files say which orbitals the shell has");
  const { l, dim, irep } = corrShells[inequivToCorr[shell]];
  if (T.length !== inequivToCorr.length || dimReps.length !== T.length) {
    const message =
      'The DFT data lack T and dimReps for each inequivalent shell, which say what its orbitals are.';
    throw new FockspaceError('INVALID_ARGUMENT', `${message} Convert them again, or give an Expression.`);
  }
  const before = dim === T[shell].rows ? [] : [dimReps[shell]].flat().slice(0, irep - 1);
  const first = before.reduce((sum, size) => sum + size, 0);
  const rows = range(dim).map((a) => first + a);
  const harmonics = conjugated(selector(rows, T[shell].rows).mul(T[shell]));
  const cubic = sphericalToCubic(l).adjoint();
  const coulomb = coulombMatrix(
    { ...given, basis: given.type === 'slater' ? 'triqs' : undefined },
    l,
    2 * l + 1,
  );
  if (SO) return [coulomb, harmonics.mul(forBothSpins(cubic))];
  const kets = harmonics.mul(cubic);
  return [coulomb.transform(kets), selector(range(2 * dim), 2 * dim)];
};

/** The other codes give real orbitals in the global frame, and the local states are the columns of R. */
const fromGlobalFrame: Frame = (given, input, shell) => {
  const c = input.inequivToCorr[shell];
  const { l, dim } = input.corrShells[c];
  const kets = input.useRotations ? input.rotMat[c].transpose() : selector(range(dim), dim);
  if (codeOf(input) === 'elk') doubtOrbitalsOfElk(input);
  const basis = given.type === 'slater' ? (given.basis ?? basisOf(input, l)) : given.basis;
  const coulomb = coulombMatrix({ ...given, basis }, l, input.SO ? dim / 2 : dim);
  if (!input.SO) return [coulomb, forBothSpins(kets)];
  const spinMajor = range(dim).map((i) => (i % 2) * (dim / 2) + Math.floor(i / 2));
  return [coulomb, kets.mul(selector(spinMajor, dim))];
};

function basisOf({ dftCode }: DftInput, l: number): CubicBasis {
  // All orders of real s or p orbitals have the same interaction.
  const basis = BASES.get(dftCode) ?? (l < 2 ? 'triqs' : undefined);
  if (basis) return basis;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Slater's interaction depends on the order of the orbitals, which the DFT data (dft_code: ${dftCode ?? 'none'}) ` +
      `do not tell. Give the interaction a basis, one of ${CUBIC_BASES.join(', ')}.`,
  );
}

function doubtOrbitalsOfElk({ SO }: DftInput): void {
  const [doubt, remedy] = [
    "Elk's orbitals may be complex harmonics.",
    'give the interaction as an Expression.',
  ];
  if (SO) throw new FockspaceError('INVALID_ARGUMENT', `${doubt} With spin-orbit coupling, ${remedy}`);
  warn('AMBIGUOUS_INPUT', `${doubt} The interaction takes them as real; if they are not, ${remedy}`);
}

function coulombMatrix(given: Partial<ShellInteraction>, l: number, count: number): UMatrix {
  const { type = 'kanamori', U, J = 0, Up, basis, orbitals } = given;
  if (requireChoice(type, 'the type of the interaction', ['kanamori', 'slater']) === 'kanamori') {
    refuse(given, ['basis', 'orbitals'], "Kanamori's interaction is the same for all real orbitals");
    return uMatrixKanamori(count, U as number, J, { Up });
  }
  refuse(given, ['Up'], "Slater's interaction has U and J alone");
  const coulomb = uMatrixSlater(slaterIntegrals(l, U as number, J), { basis }).submatrix(
    orbitals ?? range(2 * l + 1),
  );
  if (coulomb.dim === count) return coulomb;
  throw invalidArgument(`the ${count} of the shell, among those of l = ${l},`, 'orbitals', given.orbitals);
}

function refuse(given: Partial<ShellInteraction>, names: (keyof ShellInteraction)[], reason: string): void {
  const name = names.find((key) => given[key] !== undefined);
  if (name) throw new FockspaceError('INVALID_ARGUMENT', `${reason}. Leave ${name} out of the interaction.`);
}
