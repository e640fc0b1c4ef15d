// Dynamics and thermodynamics by sums over all eigenstates, with plain vectors and the naive operator action.
const { ComplexArray, eighSync, Matrix } = require('fockspace');
const { applyNaively, elementOf, times } = require('./reference');

const plus = (x, y) => ({ re: x.re + y.re, im: x.im + y.im });
const real = (re) => ({ re, im: 0 });
const total = (list) => list.reduce(plus, real(0));

/** ⟨x|y⟩ of two ComplexArrays, quick enough for sums over all pairs of states. */
function inner({ data: x }, { data: y }) {
  let [re, im] = [0, 0];
  for (let i = 0; i < x.length; i += 2) {
    re += x[i] * y[i] + x[i + 1] * y[i + 1];
    im += x[i] * y[i + 1] - x[i + 1] * y[i];
  }
  return { re, im };
}

const complexList = (values) => ComplexArray.from(values);

/** Every eigenstate of H, projected onto the product states that `isAllowed` accepts. */
function spectrumOf(H, space, isAllowed = () => true) {
  const states = [...space].map(Number).filter(isAllowed);
  const columns = states.map((state) => {
    const unit = new Float64Array(space.vecSize);
    unit[state] = 1;
    const image = applyNaively(H, space, unit);
    return states.map((row) => image.get(row));
  });
  const { eigenvalues, eigenvectors } = eighSync(new Matrix(columns).transpose());
  return eigenvectors.map((vector, k) => {
    const plain = new ComplexArray(space.vecSize);
    states.forEach((state, i) => plain.set(state, elementOf(vector, i)));
    return { energy: eigenvalues[k], plain };
  });
}

const knownImages = new WeakMap();

/** O|plain⟩, computed once. */
function imageOf(operator, space, plain) {
  if (!knownImages.has(plain)) knownImages.set(plain, new Map());
  const [images, key] = [knownImages.get(plain), operator.toString()];
  if (!images.has(key)) images.set(key, applyNaively(operator, space, plain));
  return images.get(key);
}

/** z ↦ ⟨v|A (z − direction (H − energy))⁻¹ B|v⟩ */
function lehmannSum(spectrum, space, [A, B], { plain, energy }, direction = 1) {
  const [bra, ket] = [A.conj(), B].map((operator) => imageOf(operator, space, plain));
  const weights = spectrum.map((level) => times(inner(bra, level.plain), inner(level.plain, ket)));
  return (z) =>
    total(
      spectrum.map((level, k) => {
        const x = z.re - direction * (level.energy - energy);
        return times(weights[k], { re: x / (x * x + z.im ** 2), im: -z.im / (x * x + z.im ** 2) });
      }),
    );
}

/** exp(−iH time) plain */
function evolveExactly(spectrum, plain, time) {
  const [start, result] = [complexList(plain), new ComplexArray(plain.length)];
  for (const { energy, plain: vector } of spectrum) {
    const [size, angle] = [Math.exp(energy * time.im), -energy * time.re];
    const factor = times({ re: size * Math.cos(angle), im: size * Math.sin(angle) }, inner(vector, start));
    for (let i = 0; i < plain.length; i++) {
      const { re, im } = times(factor, { re: vector.data[2 * i], im: vector.data[2 * i + 1] });
      result.data[2 * i] += re;
      result.data[2 * i + 1] += im;
    }
  }
  return result;
}

function boltzmannWeights(spectrum, temperature) {
  const factors = spectrum.map(({ energy }) => Math.exp((spectrum[0].energy - energy) / temperature));
  const partition = factors.reduce((sum, factor) => sum + factor);
  return factors.map((factor) => factor / partition);
}

const sandwich = (bra, operator, ket, space) => inner(complexList(bra), imageOf(operator, space, ket));

module.exports = {
  boltzmannWeights,
  complexList,
  evolveExactly,
  lehmannSum,
  plus,
  real,
  sandwich,
  spectrumOf,
  times,
  total,
};
