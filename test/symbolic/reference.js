// A naive reference: the operators of a term act one after another on occupations, at every value of its sums.
// A state maps "name(indices)" to an occupation. Each Majorana operator is c + c† on a mode of its own.
const times = (p, q) => ({ re: p.re * q.re - p.im * q.im, im: p.re * q.im + p.im * q.re });
const real = (re) => ({ re, im: 0 });

/** Names that anticommute with each other. Any other fermionic name is a group by itself. */
const GROUPS = { c: 'cd', d: 'cd', μ: 'μν', ν: 'μν' };
const SQUARES = { μ: 0.5, ν: 0.5 };
const groupOf = (mode) => GROUPS[mode[0]] ?? mode[0];

function act({ kind, name }, mode, state) {
  const n = state[mode] ?? 0;
  const before = Object.keys(state).filter(
    (other) => groupOf(other) === groupOf(mode) && other < mode && state[other],
  );
  const sign = before.length % 2 ? -1 : 1;
  return {
    bosonCreate: [n + 1, real(Math.sqrt(n + 1))],
    bosonDestroy: [n - 1, real(Math.sqrt(n))],
    fermionCreate: [1, real(sign * (1 - n))],
    fermionDestroy: [0, real(sign * n)],
    majorana: [1 - n, real(sign * Math.sqrt(SQUARES[name] ?? 1))],
    tlsCreate: [1, real(1 - n)],
    tlsDestroy: [0, real(n)],
    tlsX: [1 - n, real(1)],
    tlsY: [1 - n, { re: 0, im: 2 * n - 1 }],
    tlsZ: [n, real(2 * n - 1)],
  }[kind];
}

/** The value of every parameter. It has no symmetry in its indices. */
function parameterValue(name, indices) {
  const seed = indices.reduce((total, index, k) => total + (index + 1) * (2 * k + 1.3), name.codePointAt(0));
  return { re: Math.sin(seed), im: name === 'ω' ? 0 : Math.cos(3 * seed) };
}

/** expression|state⟩, with sums over 0…size − 1, as a Map from states to amplitudes. */
function applyToState(expression, start, size, symbols) {
  const result = new Map();
  for (const [term, coefficient] of expression) {
    for (let count = 0; count < size ** term.sums; count++) {
      const valueOf = (i) =>
        typeof i === 'number'
          ? i
          : i[0] === '#'
            ? Math.floor(count / size ** (i.slice(1) - 1)) % size
            : symbols[i];
      if (term.deltas.some(([i, j]) => valueOf(i) !== valueOf(j))) continue;
      let amplitude = coefficient;
      for (const { name, state, indices } of term.parameters) {
        const { re, im } = parameterValue(name, indices.map(valueOf));
        amplitude = times(amplitude, { re, im: state === 'conjugate' ? -im : im });
      }
      const state = { ...start };
      for (const operator of term.operators.toReversed()) {
        if (amplitude.re === 0 && amplitude.im === 0) break;
        const mode = `${operator.name}(${operator.indices.map(valueOf)})`;
        const [occupation, factor] = act(operator, mode, state);
        state[mode] = occupation;
        amplitude = times(amplitude, factor);
      }
      const key = JSON.stringify(
        Object.entries(state)
          .filter(([, n]) => n !== 0)
          .sort(),
      );
      const known = result.get(key) ?? real(0);
      result.set(key, { re: known.re + amplitude.re, im: known.im + amplitude.im });
    }
  }
  return result;
}

function distance(first, second) {
  const gaps = [...first.keys(), ...second.keys()].map((key) => {
    const [p, q] = [first.get(key) ?? real(0), second.get(key) ?? real(0)];
    return Math.hypot(p.re - q.re, p.im - q.im);
  });
  return Math.max(0, ...gaps);
}

module.exports = { applyToState, distance, parameterValue };
