import type { Expression } from '../expression/expression';
import { BOSON, SPIN } from '../expression/generator';
import { termTable } from '../expression/term-table';
import { generatorActions } from '../loperator/generator-modes';
import type { HilbertSpace } from '../loperator/hilbert-space';

/** The constant term, and a bound on the norm of the rest: Σ |coefficient| Π ‖factor‖. It is 1 if there is no rest. */
export function normBound(operator: Expression, space: HilbertSpace): { constant: number; norm: number } {
  const { offsets, factors, coefficients } = termTable(operator);
  const norms = generatorActions(operator).map(({ key, mode, kind, matrix }) => {
    const { dim } = space.elementarySpaces[space.positionOf(key) ?? -1] ?? mode;
    if (matrix) return Math.sqrt(matrix.reduce((sum, part) => sum + part * part, 0));
    if (mode.algebraId === SPIN) return (kind === 'z' ? dim - 1 : dim) / 2;
    return mode.algebraId === BOSON ? Math.sqrt(dim - 1) : 1;
  });
  let [constant, norm] = [0, 0];
  for (let k = 0; k + 1 < offsets.length; k++) {
    const word = factors.subarray(offsets[k], offsets[k + 1]);
    const size = Math.hypot(coefficients[2 * k], coefficients[2 * k + 1]);
    if (word.length === 0) constant = coefficients[2 * k];
    else norm += word.reduce((product, generator) => product * norms[generator], size);
  }
  return { constant, norm: norm || 1 };
}
