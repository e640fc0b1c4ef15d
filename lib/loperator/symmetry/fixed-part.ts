// The part of a sum of occupations that the conditions of a sector fix.
import type { Charge } from '../../runtime/addon';

const dot = (a: ArrayLike<number>, b: readonly number[]) => b.reduce((sum, x, m) => sum + x * a[m], 0);

/** The projection of the weights onto those of the charges, by Gram-Schmidt, and its value in the sector. */
export function fixedPart(
  weights: readonly number[],
  charges: readonly Charge[],
): { weights: number[]; value: number } {
  const axes: { weights: number[]; value: number }[] = [];
  const projected = (vector: ArrayLike<number>) => {
    const shares = axes.map((axis) => dot(vector, axis.weights) / dot(axis.weights, axis.weights));
    return {
      weights: weights.map((_, m) =>
        dot(
          shares,
          axes.map((axis) => axis.weights[m]),
        ),
      ),
      value: dot(
        shares,
        axes.map(({ value }) => value),
      ),
    };
  };
  for (const charge of charges.filter(({ modulus }) => modulus === 0)) {
    const known = projected(charge.weights);
    const rest = known.weights.map((weight, m) => charge.weights[m] - weight);
    if (dot(rest, rest) > 1e-12 * dot(charge.weights, [...charge.weights]))
      axes.push({ weights: rest, value: charge.value - known.value });
  }
  return projected(weights);
}

/** Of a sum with whole weights. Undefined unless the charges fix it. */
export function fixedValue(weights: readonly number[], charges: readonly Charge[]): number | undefined {
  const part = fixedPart(weights, charges);
  return weights.every((weight, m) => Math.abs(weight - part.weights[m]) < 1e-9)
    ? Math.round(part.value)
    : undefined;
}
