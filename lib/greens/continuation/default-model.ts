// The real frequencies on which maximum entropy works, and the spectrum that it assumes where the data say nothing.
// Both come from the data, so that the result does not depend on the mesh on which it is shown.
import type { Matrices } from '../../runtime/addon';
import { range } from '../../runtime/range';
import { invalidArgument, requireFinite } from '../../runtime/validate';
import type { Measured } from './measured';

/** The distance of neighbouring nodes, relative to |ω|. Maximum entropy resolves some ten times less. */
const RELATIVE_STEP = 0.02;
/** The nodes reach to this multiple of the width. */
const REACH = 20;

export interface DefaultModel {
  /** The spectrum is linear between them, and 0 at the first and the last. */
  readonly nodes: Float64Array;
  /** The weight of one row at each inner node. */
  readonly model: Float64Array;
}

/** The mean imaginary part of the diagonal, at the n-th frequency. */
function meanOfDiagonal({ dim, data }: Matrices, n: number): number {
  return range(dim).reduce((sum, i) => sum + data[2 * (n * dim * dim + i * (dim + 1)) + 1], 0) / dim;
}

/** The largest −Im G(iω), in units of its error. */
export function signalOf({ frequencies, values, errors }: Measured): number {
  return Math.max(...frequencies.map((_, n) => -meanOfDiagonal(values, n) / meanOfDiagonal(errors, n)));
}

/** −ω Im G(iω) = ∫ A(ε) ω²/(ω² + ε²) dε rises to the total weight, and nears it once ω has passed the spectrum. */
function weightAndWidth({ frequencies, values, errors }: Measured): { weight: number; width: number } {
  const certain = frequencies.map(
    (omega, n) => -omega * (meanOfDiagonal(values, n) + 3 * meanOfDiagonal(errors, n)),
  );
  const weight = Math.max(...certain);
  if (weight <= 0) return { weight: 0, width: 10 * frequencies[0] };
  return { weight, width: frequencies[certain.findIndex((seen) => seen >= 0.9 * weight)] / 2 };
}

/** Evenly spaced within the lowest Matsubara frequency, then ever wider. */
function nodesFor(width: number, lowest: number): Float64Array {
  const positive: number[] = [];
  for (let omega = 0; omega < REACH * width; positive.push(omega))
    omega += RELATIVE_STEP * Math.hypot(omega, Math.min(lowest, width)) * Math.hypot(1, omega / (3 * width));
  return Float64Array.from([...positive.map((omega) => -omega).reverse(), 0, ...positive]);
}

export function defaultModelOf(measured: Measured, shape?: (omega: number) => number): DefaultModel {
  const { frequencies, errors } = measured;
  const { weight, width } = weightAndWidth(measured);
  const nodes = nodesFor(width, frequencies[0]);
  const heightAt = (omega: number) => {
    const height = shape ? requireFinite(shape(omega), 'defaultModel') : (1 + (omega / width) ** 2) ** -2;
    if (height >= 0) return height;
    throw invalidArgument('a number that is not negative', `defaultModel(${omega})`, height);
  };
  const areas = nodes.subarray(1, -1).map((omega, j) => heightAt(omega) * (nodes[j + 2] - nodes[j]));
  const total = areas.reduce((sum, area) => sum + area);
  if (!(total > 0 && total < Infinity))
    throw invalidArgument('a function with a positive, finite area', 'defaultModel', total);
  const assumed = weight || frequencies[0] * errors.data[1];
  // The smallest share keeps 0·exp(x) a number.
  const model = areas.map((area) => assumed * Math.max(area / total, 1e-100));
  return { nodes, model };
}
