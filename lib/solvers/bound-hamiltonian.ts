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

/** The same for several bases at once. */
export function withHamiltonians<Result>(
  hamiltonian: Expression,
  bases: readonly Basis[],
  plan: (handles: OperatorHandle[]) => Plan<Result>,
): Plan<Result> {
  if (bases.length === 0) return plan([]);
  return withHamiltonian(hamiltonian, bases[0], (first) =>
    withHamiltonians(hamiltonian, bases.slice(1), (others) => plan([first, ...others])),
  );
}
