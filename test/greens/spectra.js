// Known spectra, with noise, for the tests of analytic continuation.
const { GreensFunction, MatsubaraMesh } = require('fockspace/greens');

/** ∫ ρ(ε) / (z − ε) dε for a semicircle of unit weight, at Im z ≥ 0. */
function semicircle({ re, im }, centre, radius) {
  const root = (x) => {
    const [size, angle] = [Math.sqrt(Math.hypot(x, im)), Math.atan2(im, x) / 2];
    return [size * Math.cos(angle), size * Math.sin(angle)];
  };
  const [[a, b], [c, d]] = [root(re - centre - radius), root(re - centre + radius)];
  const [x, y] = [re - centre + a * c - b * d, im + a * d + b * c];
  return { re: (2 * x) / (x * x + y * y), im: (-2 * y) / (x * x + y * y) };
}

/** Σ over bands of [weight, centre, radius]. A weight may be a Hermitian matrix. */
function ofBands(mesh, bands) {
  const terms = bands.map(([weight, centre, radius]) => {
    const unit = Array.isArray(weight)
      ? GreensFunction.constant(mesh, weight)
      : GreensFunction.constant(mesh, 1).mul(weight);
    const scalar = (z) => {
      const { re, im } = semicircle({ re: z.re, im: Math.abs(z.im) }, centre, radius);
      return { re, im: z.im < 0 ? -im : im };
    };
    return GreensFunction.fromFunction(mesh, (z, index) => unit.get(index).mul(scalar(z)));
  });
  return terms.reduce((sum, term) => sum.add(term));
}

function gaussians(seed) {
  let state = seed * 2654435761;
  const uniform = () => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) + 0.5) / 2 ** 32;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** Independent noise of size sizeAt(ω) on each real and imaginary part, and the function of these errors. */
function withNoise(g, sizeAt, seed = 1) {
  const { mesh, dim } = g;
  const gauss = gaussians(seed);
  const filled = (entry) => Array.from({ length: dim }, () => Array.from({ length: dim }, entry));
  const noise = GreensFunction.fromFunction(mesh, ({ im }) =>
    filled(() => ({ re: gauss() * sizeAt(im), im: gauss() * sizeAt(im) })),
  );
  const errors = GreensFunction.fromFunction(mesh, ({ im }) =>
    filled(() => ({ re: sizeAt(im), im: sizeAt(im) })),
  );
  return { noisy: g.add(noise), errors };
}

/** ∫ |A − A'| dω / ∫ |A'| dω, summed over the elements of the spectral matrices. */
function spectralError(g, exact) {
  const size = (x) =>
    x
      .sub(x.adjoint())
      .values()
      .data.reduce((sum, part) => sum + Math.abs(part), 0);
  return size(g.sub(exact)) / size(exact);
}

const MESH = new MatsubaraMesh(40, 400);
/** A quasiparticle peak between two Hubbard bands. */
const METAL = [
  [0.3, -2, 1],
  [0.3, 0, 0.4],
  [0.4, 2.5, 1.2],
];

module.exports = { gaussians, MESH, METAL, ofBands, spectralError, withNoise };
