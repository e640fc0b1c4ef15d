// A naive dense reference: each generator acts on occupations, one state at a time.
const { FERMION, BOSON, SPIN, SpinComponent, ComplexArray } = require('fockspace');

const times = (x, y) => ({ re: x.re * y.re - x.im * y.im, im: x.re * y.im + x.im * y.re });

function positionOf(generator, modes) {
  const site = generator.localMatrix()?.site ?? generator.indices.indices;
  return modes.findIndex(
    (mode) =>
      mode.algebraId === generator.algebraId &&
      JSON.stringify(mode.indices.indices) === JSON.stringify(site) &&
      (mode.algebraId !== SPIN || mode.spin === generator.spin),
  );
}

/** [new occupation, amplitude] pairs. */
function act(generator, k, occupations, modes) {
  const n = occupations[k];
  const real = (to, re) => (to >= 0 && to < modes[k].dim ? [[to, { re, im: 0 }]] : []);
  if (generator.algebraId === FERMION) {
    const below = occupations.slice(0, k).reduce((sum, occupation) => sum + occupation, 0);
    return real(generator.dagger ? n + 1 : n - 1, below % 2 ? -1 : 1);
  }
  if (generator.algebraId === BOSON)
    return generator.dagger ? real(n + 1, Math.sqrt(n + 1)) : real(n - 1, Math.sqrt(n));
  if (generator.algebraId === SPIN) {
    const [s, m] = [generator.spin, n - generator.spin];
    if (generator.component === SpinComponent.Z) return real(n, m);
    const step = generator.component === SpinComponent.PLUS ? 1 : -1;
    return real(n + step, Math.sqrt(s * (s + 1) - m * (m + step)));
  }
  return generator
    .localMatrix()
    .matrix.map((row, to) => [to, typeof row[n] === 'number' ? { re: row[n], im: 0 } : row[n]]);
}

const startsBySpace = new WeakMap();

function startsOf(space) {
  if (!startsBySpace.has(space))
    startsBySpace.set(
      space,
      space.elementarySpaces.map((mode) => BigInt(space.bitRange(mode)[0])),
    );
  return startsBySpace.get(space);
}

function occupationsOf(state, space) {
  const starts = startsOf(space);
  return space.elementarySpaces.map(({ nBits }, k) =>
    Number(BigInt.asUintN(nBits, BigInt(state) >> starts[k])),
  );
}

/** The operator's action on Σ values[k] |states[k]⟩, as a Map from states to amplitudes. */
function applyToAmplitudes(expression, space, { states, values }) {
  const [modes, starts] = [space.elementarySpaces, startsOf(space)];
  const terms = [...expression].map(([monomial, coefficient]) => ({
    coefficient,
    factors: [...monomial].reverse().map((generator) => [generator, positionOf(generator, modes)]),
  }));
  const result = new Map();
  states.forEach((state, i) => {
    const amplitude = elementOf(values, i);
    if (amplitude.re === 0 && amplitude.im === 0) return;
    const start = occupationsOf(state, space);
    for (const { coefficient, factors } of terms) {
      let branches = [[start, state, times(coefficient, amplitude)]];
      for (const [generator, k] of factors) {
        branches = branches.flatMap(([occupations, pattern, value]) =>
          act(generator, k, occupations, modes).map(([to, factor]) => [
            occupations.with(k, to),
            pattern + (BigInt(to - occupations[k]) << starts[k]),
            times(value, factor),
          ]),
        );
      }
      for (const [, target, { re, im }] of branches) {
        const before = result.get(target) ?? { re: 0, im: 0 };
        result.set(target, { re: before.re + re, im: before.im + im });
      }
    }
  });
  return result;
}

/** The operator's action on a plain vector, as a ComplexArray. */
function applyNaively(expression, space, plain) {
  const states = [...space];
  const values = ComplexArray.from(states.map((state) => elementOf(plain, Number(state))));
  const result = new ComplexArray(space.vecSize);
  for (const [state, value] of applyToAmplitudes(expression, space, { states, values }))
    result.set(Number(state), value);
  return result;
}

function elementOf(vector, i) {
  return vector.data ? vector.get(i) : { re: vector[i], im: 0 };
}

function randomNumbers(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) / 2 ** 31;
}

function randomVector(length, isComplex, seed = 1) {
  const vector = isComplex ? new ComplexArray(length) : new Float64Array(length);
  const random = randomNumbers(seed);
  (vector.data ?? vector).forEach((_, i, parts) => (parts[i] = random()));
  return vector;
}

/** ⟨x|y⟩ */
function inner(x, y) {
  const sum = { re: 0, im: 0 };
  for (let i = 0; i < x.length; i++) {
    const [a, b] = [elementOf(x, i), elementOf(y, i)];
    sum.re += a.re * b.re + a.im * b.im;
    sum.im += a.re * b.im - a.im * b.re;
  }
  return sum;
}

/** max |x_i − factor · y_i|, which is NaN if the lengths differ. */
function distance(x, y, factor = { re: 1, im: 0 }) {
  let largest = x.length === y.length ? 0 : NaN;
  for (let i = 0; i < x.length && x.length === y.length; i++) {
    const [a, b] = [elementOf(x, i), times(factor, elementOf(y, i))];
    largest = Math.max(largest, Math.hypot(a.re - b.re, a.im - b.im));
  }
  return largest;
}

module.exports = {
  applyNaively,
  applyToAmplitudes,
  distance,
  elementOf,
  inner,
  occupationsOf,
  randomNumbers,
  randomVector,
  times,
};
