import type { Expression } from '../expression/expression';
import { termTable } from '../expression/term-table';
import { FockspaceError } from '../runtime/errors';
import { requirePositive } from '../runtime/validate';

/** The largest real or imaginary part of a coefficient, the constant left out. */
export function largestCoupling(hamiltonian: Expression): number {
  const { coefficients, offsets } = termTable(hamiltonian);
  return coefficients.reduce(
    (largest, part, k) => (offsets[(k >> 1) + 1] > 0 ? Math.max(largest, Math.abs(part)) : largest),
    0,
  );
}

/** Rounding splits degenerate levels, and a temperature below that splitting would pick one of them. */
export function requireResolvable(temperature: number, name: string, hamiltonian: Expression): void {
  const least = 1e-11 * largestCoupling(hamiltonian);
  if (requirePositive(temperature, name) >= least) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `${name} is ${temperature}, but below ${least.toPrecision(1)} it resolves the rounding of the energies. ` +
      'Raise it, or take the ground states from thermalStates at temperature 0.',
  );
}
