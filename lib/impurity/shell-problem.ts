// Matrices have 2·norb rows, spin · norb + orbital, which belong to the modes ('up', orbital) and ('dn', orbital).
import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import { GreensFunction } from '../greens/greens-function';
import { type MatsubaraMesh, requireKind } from '../greens/meshes';
import type { Matrix } from '../linalg/matrix';
import { requireNumbers } from '../linalg/numbers';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireInteger, requirePositive } from '../runtime/validate';
import { readHermitian } from './baths/one-body';

/** The impurity problem of one correlated shell: G0⁻¹ = iω − levels − hybridization. */
export interface ShellProblem {
  /** The local Hamiltonian, less the chemical potential and the double counting. */
  readonly levels: Matrix;
  /** Δ(iω). Its mesh has the temperature. */
  readonly hybridization: GreensFunction<MatsubaraMesh>;
  readonly interaction: Expression;
  /** The sets of rows within which `levels` and `hybridization` have elements. */
  readonly blocks: readonly (readonly number[])[];
  /** The `state` of this shell's last solution, if there was one. */
  readonly state?: readonly number[];
  /**
   * A Monte Carlo solver samples this many times as much as its options say. Below 1 the result counts as provisional,
   * and poor statistics give no warning. Other solvers ignore it. Default: 1.
   */
  readonly effort?: number;
}

/** Checks a problem that a caller's own loop may have made. */
export function readProblem(problem: ShellProblem): ShellProblem {
  const given = readOptions(
    problem,
    ['levels', 'hybridization', 'interaction', 'blocks', 'state', 'effort'],
    'the problem of a shell',
  );
  const { hybridization } = given;
  if (!(hybridization instanceof GreensFunction) || hybridization.dim % 2 === 1) {
    throw invalidArgument('a GreensFunction of 2·norb rows', 'hybridization', hybridization);
  }
  const { dim, mesh } = hybridization;
  requireKind(mesh, ['matsubara'], 'An impurity solver');
  const blocks = requireArray(given.blocks as number[][], 'blocks').map((rows) =>
    requireArray(rows, 'a block').map((row) => requireInteger(row, 'a row of a block', 0, dim - 1)),
  );
  const rows = blocks.flat();
  if (rows.length !== dim || new Set(rows).size !== dim || blocks.some(({ length }) => length === 0)) {
    throw invalidArgument(`lists that hold each of the ${dim} rows once`, 'blocks', blocks);
  }
  return {
    levels: readHermitian(given.levels, 'levels', [dim]),
    hybridization,
    interaction: requireExpression(given.interaction, 'interaction'),
    blocks,
    state: given.state === undefined ? undefined : [...requireNumbers(given.state, 'state')],
    effort: given.effort === undefined ? undefined : requirePositive(given.effort, 'effort'),
  };
}
