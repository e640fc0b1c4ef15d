// The error of poles from Lanczos runs that stopped short of the whole space. native/solvers/spectra/resolvent.hpp
// gives the bound.

interface Run {
  readonly alpha: Float64Array;
  readonly beta: Float64Array;
}

export interface Truncation {
  /** Each adds at most scale · residual(z)^power to the error, with a power of 1 or 2. */
  readonly shares: readonly { run: Run; scale: number; power: number }[];
  /** What the error is relative to: the sum of the scales, those of exact parts included. */
  readonly scale: number;
  /** The largest error at which a value is still given. */
  readonly limit: number;
}

/**
 * 1 / |p_n(x + iy)|² for each x, from beta_j p_{j+1} = (z − alpha_j) p_j − beta_{j−1} p_{j−1}. The points advance
 * together, so that no step waits for the one before.
 */
function squaredResiduals({ alpha, beta }: Run, xs: ArrayLike<number>, y: number): Float64Array {
  // For each point: p_j, and beta_{j−1} p_{j−1}.
  const state = new Float64Array(4 * xs.length);
  for (let k = 0; k < xs.length; k++) state[4 * k] = 1;
  for (let j = 0; j < alpha.length; j++) {
    const diagonal = alpha[j];
    const coupling = beta[j];
    const inverse = 1 / coupling;
    for (let k = 0; k < xs.length; k++) {
      const re = state[4 * k];
      const im = state[4 * k + 1];
      const distance = xs[k] - diagonal;
      state[4 * k] = (distance * re - y * im - state[4 * k + 2]) * inverse;
      state[4 * k + 1] = (distance * im + y * re - state[4 * k + 3]) * inverse;
      state[4 * k + 2] = coupling * re;
      state[4 * k + 3] = coupling * im;
    }
  }
  return Float64Array.from(xs, (_, k) => {
    // A residual below 1e-40 is as good as 0, and may have overflowed.
    const square = state[4 * k] ** 2 + state[4 * k + 1] ** 2;
    return square < 1e80 ? 1 / square : 0;
  });
}

/** At x + iy, for each x. */
export function truncationErrors(
  { shares, scale }: Truncation,
  xs: ArrayLike<number>,
  y: number,
): Float64Array {
  const errors = new Float64Array(xs.length);
  for (const share of shares) {
    squaredResiduals(share.run, xs, y).forEach((square, k) => {
      errors[k] += (share.scale / scale) * (share.power === 2 ? square : Math.sqrt(square));
    });
  }
  return errors;
}

export function truncationOfSum(parts: readonly Truncation[]): Truncation {
  return {
    shares: parts.flatMap(({ shares }) => shares),
    scale: parts.reduce((sum, { scale }) => sum + scale, 0),
    limit: Math.max(...parts.map(({ limit }) => limit)),
  };
}

export function truncationOfMultiple({ shares, scale, limit }: Truncation, factor: number): Truncation {
  const scaled = factor === 0 ? [] : shares.map((share) => ({ ...share, scale: factor * share.scale }));
  return { shares: scaled, scale: factor * scale, limit };
}
