import type { Expression } from '../expression/expression';
import type { Basis } from '../loperator/basis';
import { bind } from '../loperator/binding';
import { namingTerm } from '../loperator/encoding';
import type { Plan } from '../runtime/job';
import { type OperatorHandle, releaseHandle } from '../runtime/native';

/** Runs a plan with the Hamiltonian bound to a basis, and names the term that an error blames. */
export function* withHamiltonian<Result>(
  hamiltonian: Expression,
  basis: Basis,
  plan: (handle: OperatorHandle) => Plan<Result>,
): Plan<Result> {
  const handle = bind(hamiltonian, basis, basis);
  try {
    return yield* plan(handle);
  } catch (error) {
    throw namingTerm(error, hamiltonian);
  } finally {
    releaseHandle(handle);
    basis.reportSize();
  }
}
