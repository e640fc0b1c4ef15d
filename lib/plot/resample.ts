// Each sample fills the cell that reaches halfway to its neighbours, and a pixel is the mean over its area.
// So a narrow peak keeps its weight, however fine the data.
import type { Axis } from './axis';

interface Share {
  readonly sample: number;
  readonly weight: number;
}

/** The n + 1 edges of the cells around n ascending samples. */
export function cellEdges(centers: Float64Array): Float64Array {
  const n = centers.length;
  const [before, after] = n > 1 ? [centers[1] - centers[0], centers[n - 1] - centers[n - 2]] : [1, 1];
  return Float64Array.from({ length: n + 1 }, (_, k) =>
    k === 0
      ? centers[0] - before / 2
      : k === n
        ? centers[n - 1] + after / 2
        : (centers[k - 1] + centers[k]) / 2,
  );
}

/** For each pixel along an axis, the samples in it, with weights that add up to 1. */
export function sharesOf(edges: Float64Array, axis: Axis, pixels: number): Share[][] {
  const shares = Array.from({ length: pixels }, (): Share[] => []);
  for (let sample = 0; sample + 1 < edges.length; sample++) {
    const [from, to] = [pixels * axis.fraction(edges[sample]), pixels * axis.fraction(edges[sample + 1])];
    for (let pixel = Math.max(0, Math.floor(from)); pixel < Math.min(pixels, to); pixel++) {
      const weight = Math.min(to, pixel + 1) - Math.max(from, pixel);
      if (weight > 0) shares[pixel].push({ sample, weight });
    }
  }
  return shares.map((list) => {
    const total = list.reduce((sum, { weight }) => sum + weight, 0);
    return list.map(({ sample, weight }) => ({ sample, weight: weight / total }));
  });
}

/** The pixels, row after row from the top, of the samples columnAt(i)[j]. NaN where there is none. */
export function resample(
  columnAt: (i: number) => Float64Array,
  across: Share[][],
  up: Share[][],
): Float64Array {
  const pixels = new Float64Array(across.length * up.length);
  let latest = { sample: -1, means: [0] };
  across.forEach((shares, column) => {
    for (const { sample, weight } of shares) {
      if (sample !== latest.sample) latest = { sample, means: meansOf(columnAt(sample), up) };
      latest.means.forEach(
        (mean, row) => (pixels[(up.length - 1 - row) * across.length + column] += weight * mean),
      );
    }
    if (shares.length === 0) up.forEach((_, row) => (pixels[row * across.length + column] = NaN));
  });
  return pixels;
}

function meansOf(values: Float64Array, pixels: Share[][]): number[] {
  return pixels.map((shares) =>
    shares.reduce((sum, { sample, weight }) => sum + weight * values[sample], shares.length > 0 ? 0 : NaN),
  );
}
