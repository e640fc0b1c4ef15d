import type { Expression } from '../expression/expression';
import { c } from '../expression/factories';
import { FERMION } from '../expression/generator';
import type { SparseMatrix } from '../linalg/sparse-matrix';
import { LOperator } from '../loperator/loperator';
import { makeSparseMatrix } from '../loperator/make-matrix';
import { type BasisState, requireState } from '../loperator/states';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireInteger } from '../runtime/validate';
import { type FockSpace, requireFockSpace, type SpaceLike } from './fock-space';
import type { ModeLabel } from './mode-list';

export interface OperatorMatrixOptions {
  /** The space of the rows, on the same modes, for an operator that leads out of its own. */
  readonly to?: SpaceLike;
}

/**
 * c_j|n⟩ = sign·|state⟩, where sign = (−1)^(Σ_{k<j} n_k) and j counts bits from 0. For an empty mode both are 0.
 *
 * @example
 * removeFermion(1, 0b11); // { state: 1n, sign: -1 }
 */
export function removeFermion(position: number, state: BasisState): { state: bigint; sign: number } {
  const shift = BigInt(requireInteger(position, 'position', 0));
  const occupations = requireState(state, 'state');
  if (!((occupations >> shift) & 1n)) return { state: 0n, sign: 0 };
  const bit = 1n << shift;
  let sign = 1;
  for (let below = occupations & (bit - 1n); below; below &= below - 1n) sign = -sign;
  return { state: occupations ^ bit, sign };
}

/**
 * The matrix ⟨m|O|n⟩ of an expression. Whole terms act on the states, so c†c has a matrix at a fixed particle
 * number although c has none. It is an error if the operator leads out of the space.
 *
 * @example
 * operatorMatrix(cDag(1).mul(c(2)).add(hc), fockSpace([1, 2])).get(1, 2); // { re: 1, im: 0 }
 */
export function operatorMatrix(
  operator: Expression,
  space: SpaceLike,
  options?: OperatorMatrixOptions,
): SparseMatrix {
  const { to } = readOptions(options, ['to'], 'operatorMatrix');
  const columns = requireFockSpace(space, 'the space').basis;
  const rows = to === undefined ? columns : requireFockSpace(to, 'to').basis;
  return makeSparseMatrix(new LOperator(operator, columns, { to: rows }));
}

/**
 * The matrix of the annihilator c of one mode.
 *
 * @example
 * fermionSparseMatrix(2, fockSpace([1, 2])).get(1, 3); // { re: -1, im: 0 }
 */
export function fermionSparseMatrix(
  mode: ModeLabel,
  space: SpaceLike,
  options?: OperatorMatrixOptions,
): SparseMatrix {
  const columns = requireFockSpace(space, 'the space');
  return operatorMatrix(
    annihilatorOf(mode, columns),
    columns,
    readOptions(options, ['to'], 'fermionSparseMatrix'),
  );
}

/**
 * The matrices of γ₋ = c + c† and γ₊ = i(c − c†) of one mode. Each squares to 1, and c = (γ₋ − iγ₊)/2.
 *
 * @example
 * const [minus, plus] = majoranaSparseMatrices(1, fockSpace([1]));
 * plus.get(0, 1); // { re: 0, im: 1 }
 */
export function majoranaSparseMatrices(
  mode: ModeLabel,
  space: SpaceLike,
  options?: OperatorMatrixOptions,
): [minus: SparseMatrix, plus: SparseMatrix] {
  const given = readOptions(options, ['to'], 'majoranaSparseMatrices');
  const columns = requireFockSpace(space, 'the space');
  const lower = annihilatorOf(mode, columns);
  return [
    operatorMatrix(lower.add(lower.conj()), columns, given),
    operatorMatrix(lower.sub(lower.conj()).mul({ re: 0, im: 1 }), columns, given),
  ];
}

function annihilatorOf(label: ModeLabel, space: FockSpace): Expression {
  const mode = space.list.select([label], 'mode').find(({ algebraId }) => algebraId === FERMION);
  if (!mode) throw invalidArgument('a fermion', 'mode', label);
  return c(...mode.indices);
}
