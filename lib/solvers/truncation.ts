// The error of poles from Lanczos runs that stopped short of the whole space. native/solvers/spectra/resolvent.hpp
// gives the bound.

interface Run {
  readonly alpha: Float64Array;
  readonly beta: Float64Array;
}

export interface Truncation {
  /** Each adds at most scale · residual(z)^power to the error. */
  readonly shares: readonly { run: Run; scale: number; power: number }[];
  /** What the error is relative to: the sum of the scales, those of exact parts included. */
  readonly scale: number;
  /** The largest error at which a value is still given. */
  readonly limit: number;
}

/** 1 / |p_n(x + iy)|, from beta_j p_{j+1} = (z − alpha_j) p_j − beta_{j−1} p_{j−1}. */
function residualAt({ alpha, beta }: Run, x: number, y: number): number {
  let [re, im, beforeRe, beforeIm] = [1, 0, 0, 0];
  for (let j = 0; j < alpha.length; j++) {
    const nextRe = ((x - alpha[j]) * re - y * im - beforeRe) / beta[j];
    const nextIm = ((x - alpha[j]) * im + y * re - beforeIm) / beta[j];
    beforeRe = beta[j] * re;
    beforeIm = beta[j] * im;
    re = nextRe;
    im = nextIm;
    if (!(re * re + im * im < 1e80)) return 0;
  }
  return 1 / Math.hypot(re, im);
}

export function truncationError({ shares, scale }: Truncation, x: number, y: number): number {
  return shares.reduce(
    (sum, share) => sum + (share.scale / scale) * residualAt(share.run, x, y) ** share.power,
    0,
  );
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
