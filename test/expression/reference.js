// A naive reference: generators act one at a time on occupation numbers, and nothing is ever reordered.
const { BOSON, FERMION, SpinComponent } = require('fockspace/expression');
const { times } = require('../support/reference');

/** The label under which a state holds the occupation (m + S for a spin) of a generator's mode. */
const modeOf = (g) => `${g.algebraId}/${g.spin ?? ''}/${g.indices}`;

function act(g, state) {
  const mode = modeOf(g);
  const n = state[mode];
  const moved = (step, amplitude) => [{ ...state, [mode]: n + step }, amplitude];
  if (g.algebraId === FERMION) {
    const passed = Object.keys(state).filter(
      (other) => other.startsWith('-3') && other < mode && state[other],
    );
    return moved(g.dagger ? 1 : -1, n === (g.dagger ? 0 : 1) ? (-1) ** passed.length : 0);
  }
  if (g.algebraId === BOSON) return g.dagger ? moved(1, Math.sqrt(n + 1)) : moved(-1, Math.sqrt(n));
  if (g.component === SpinComponent.PLUS) return moved(1, Math.sqrt((2 * g.spin - n) * (n + 1)));
  if (g.component === SpinComponent.MINUS) return moved(-1, Math.sqrt((2 * g.spin - n + 1) * n));
  return moved(0, n - g.spin);
}

/** Σ coefficient · generators, applied to a Map from states (as JSON) to amplitudes. */
function apply(terms, vector) {
  const result = new Map();
  for (const [generators, coefficient] of terms) {
    for (const [key, amplitude] of vector) {
      let state = JSON.parse(key);
      let weight = 1;
      for (const g of [...generators].reverse()) {
        if (weight === 0) break;
        const [next, factor] = act(g, state);
        [state, weight] = [next, weight * factor];
      }
      if (weight === 0) continue;
      const added = times(coefficient, amplitude);
      const { re, im } = result.get(JSON.stringify(state)) ?? { re: 0, im: 0 };
      result.set(JSON.stringify(state), { re: re + weight * added.re, im: im + weight * added.im });
    }
  }
  return result;
}

/** The largest difference of two vectors, relative to their largest amplitude or to 1. */
function distance(a, b) {
  let difference = 0;
  let scale = 1;
  for (const key of new Set([...a.keys(), ...b.keys()])) {
    const [x, y] = [a, b].map((vector) => vector.get(key) ?? { re: 0, im: 0 });
    difference = Math.max(difference, Math.hypot(x.re - y.re, x.im - y.im));
    scale = Math.max(scale, Math.hypot(x.re, x.im));
  }
  return difference / scale;
}

module.exports = { apply, distance, modeOf, times };
