import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import { bind } from '../loperator/binding';
import { releaseHandle } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { chargeSectors } from './charge-sectors';
import { EIGENSTATES_OPTIONS, type EigenstatesOptions, readEigenstatesSearch } from './eigenstates';
import { METHODS, native } from './native';
import type { Method } from './solver-options';

export interface SolveEstimate {
  /**
   * Of the basis, or without one of the largest sector. For a basis with symmetries that has not been
   * enumerated, the number of states over the order of the group, which is a little off.
   */
  readonly dim: number;
  /** The least memory for the solve. A stored matrix, where one pays, takes only what is spare beyond it. */
  readonly bytes: number;
  readonly method: Exclude<Method, 'auto'>;
}

/**
 * The size of a solve, without starting it. It takes the options of `eigenstates`; `count` defaults to 1, which
 * describes `groundState`.
 *
 * @example
 * const H = sum(Array.from({ length: 30 }, (_, i) => Sp(i).mul(Sm((i + 1) % 30)).add(hc)));
 * estimateSolve(H, { vectors: false }); // { dim: 155117520, bytes: 2481880320, method: 'lanczos' }
 */
export function estimateSolve(
  hamiltonian: Expression,
  options?: Partial<Omit<EigenstatesOptions, 'comm'>>,
): SolveEstimate {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const search = readEigenstatesSearch(readOptions(options, EIGENSTATES_OPTIONS, 'estimateSolve'), 1);
  const basis = search.basis ?? chargeSectors(hamiltonian, search.bosonDim)[0].makeBasis();
  const handle = bind(hamiltonian, basis, basis);
  const { dim, bytes, method } = native.planSolve(handle, search.request);
  releaseHandle(handle);
  return { dim, bytes, method: METHODS[method] as SolveEstimate['method'] };
}
