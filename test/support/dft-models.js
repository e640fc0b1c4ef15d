// Random DFT data with a self-energy made of poles, and their sums over k done naively with dense matrices.
const { eighSync, Matrix } = require('fockspace');
const { NdArray } = require('fockspace/archive');
const { BlockGreensFunction, GreensFunction } = require('fockspace/greens');
const { randomNumbers } = require('./reference');

const range = (length) => Array.from({ length }, (_, i) => i);
const table = (rows, cols, entry) => new Matrix(range(rows).map((i) => range(cols).map((j) => entry(i, j))));
const unit = (dim, factor = 1) => Matrix.identity(dim).mul(factor);
const sum = (matrices) => matrices.reduce((a, b) => a.add(b));
const sandwich = (l, x) => l.mul(x).mul(l.adjoint());
const byName = (names, value) => Object.fromEntries(names.map((name, i) => [name, value(name, i)]));
const difference = (a, b) => Math.max(...a.sub(b).data.map(Math.abs));

/** By partial pivoting, on the real matrix of twice the size. */
function inverse(matrix) {
  const n = matrix.rows;
  const rows = range(2 * n).map((i) =>
    range(4 * n).map((j) => {
      if (j >= 2 * n) return Number(j - 2 * n === i);
      const { re, im } = matrix.get(i % n, j % n);
      return i < n === j < n ? re : i < n ? -im : im;
    }),
  );
  for (let k = 0; k < 2 * n; k++) {
    const best = range(2 * n)
      .slice(k)
      .reduce((a, b) => (Math.abs(rows[b][k]) > Math.abs(rows[a][k]) ? b : a));
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k].map((x) => x / rows[k][k]);
    rows.forEach((row, i) => (rows[i] = i === k ? pivot : row.map((x, j) => x - row[k] * pivot[j])));
  }
  return table(n, n, (i, j) => ({ re: rows[i][2 * n + j], im: rows[n + i][2 * n + j] }));
}

function eigensystem(matrix) {
  const { eigenvalues, eigenvectors } = eighSync(matrix.add(matrix.adjoint()).mul(0.5));
  return { values: eigenvalues, vectors: new Matrix(eigenvectors).transpose() };
}

function randomMatrices(seed) {
  const random = randomNumbers(seed);
  const general = (rows, cols) => table(rows, cols, () => ({ re: random(), im: random() }));
  const hermitian = (dim, x = general(dim, dim)) => x.add(x.adjoint()).mul(0.5);
  return { random, general, hermitian, unitary: (dim) => eigensystem(hermitian(dim)).vectors };
}

/** Nested lists of matrices, padded with zeros. */
function packed(shape, lists) {
  const array = new NdArray(shape, { type: 'complex' });
  const [rows, cols] = shape.slice(-2);
  lists.flat(Infinity).forEach((matrix, m) => {
    for (const i of range(matrix.rows)) {
      for (const j of range(matrix.cols)) {
        const { re, im } = matrix.get(i, j);
        array.data.set([re, im], 2 * ((m * rows + i) * cols + j));
      }
    }
  });
  return array;
}

/** From H[k][spin] and P[k][spin][shell]. `classes` numbers the inequivalent shell of each. */
function dftData(H, P, { classes = [0], weights = H.map(() => 1 / H.length), ...rest } = {}) {
  const dims = P[0][0].map(({ rows }) => rows);
  const head = [H.length, H[0].length];
  const most = Math.max(...H.flat().map(({ rows }) => rows));
  const shells = dims.map((dim, c) => ({ atom: c + 1, sort: classes[c] + 1, l: 2, dim }));
  const inequivToCorr = [...new Set(classes)].map((i) => classes.indexOf(i));
  const input = {
    ...{ nK: H.length, energyUnit: 1, kDepProjection: 1, SP: 0, SO: 0, symmOp: 0, useRotations: 0 },
    ...{ chargeBelow: 0, densityRequired: 1, shells, corrToInequiv: classes, inequivToCorr },
    corrShells: shells.map((shell) => ({ ...shell, SO: rest.SO ?? 0, irep: 0 })),
    rotMat: dims.map((dim) => unit(dim)),
    rotMatTimeInv: dims.map(() => 0),
    nReps: inequivToCorr.map(() => 1),
    dimReps: inequivToCorr.map((c) => [dims[c]]),
    T: inequivToCorr.map(() => unit(5)),
    bzWeights: new NdArray([H.length], { data: Float64Array.from(weights) }),
    nOrbitals: new NdArray(head, { type: 'integer', data: Float64Array.from(H.flat(), ({ rows }) => rows) }),
    hopping: packed([...head, most, most], H),
    projMat: packed([...head, dims.length, Math.max(...dims), most], P),
    ...rest,
  };
  return { input };
}

/** One shell of all orbitals, with an H for each k. */
function wannierData(hamiltonians, options) {
  const H = hamiltonians.map((h) => [Matrix.from(h)]);
  return dftData(
    H,
    H.map(([{ rows }]) => [[unit(rows)]]),
    options,
  );
}

/**
 * Three shells, of which the first and last are equivalent, on a varying number of bands. Σ = S₀ + V (z − E)⁻¹ V† is
 * that of a few extra levels, so that a larger H(k) has the exact density.
 */
function randomModel({
  seed = 1,
  SP = 0,
  SO = 0,
  bands = 8,
  diagonal = false,
  polarizedSigma = true,
  hField = 0,
  width = 1,
}) {
  const { random, general, hermitian, unitary } = randomMatrices(seed);
  const [classes, dims, weights] = [
    [0, 1, 0],
    [2, 3, 2],
    [0.2, 0.5, 0.3],
  ];
  const spins = SO ? ['ud'] : ['up', 'down'];
  const stored = (spin) => (spin === 'down' ? SP : 0);
  const energies = (n) => table(n, n, (i, j) => (i === j ? 2 * random() : 0));
  const H = range(3).map((k) =>
    range(SP + 1 - SO).map((s) => (diagonal ? energies : hermitian)(bands + ((k + s) % 3)).mul(width)),
  );
  const P = H.map((list) =>
    list.map(({ rows }) => {
      const all = unitary(rows).toArray();
      return dims.map((dim) => new Matrix(all.splice(0, dim)).mul(0.9));
    }),
  );
  const [R, reversed] = [dims.map(unitary), [0, 0, SO]];
  const data = dftData(H, P, {
    classes,
    weights,
    SP,
    SO,
    useRotations: 1,
    rotMat: R,
    rotMatTimeInv: reversed,
    densityRequired: 7,
    chargeBelow: 2,
  });
  const newPoles = (dim) => ({ S: hermitian(dim), V: general(dim, 2).mul(0.7), E: energies(2) });
  const poles = [2, 3].map((dim) => {
    const shared = newPoles(dim);
    return byName(spins, () => (polarizedSigma ? newPoles(dim) : shared));
  });
  const dc = dims.map((dim, c) => byName(spins, () => unit(dim, 0.3 + classes[c])));
  const flip = (c, x) => (reversed[c] ? x.transpose() : x);
  const sigmaAt = ({ S, V, E }, z) => S.add(sandwich(V, inverse(unit(2, z).sub(E))));
  const upfolded = (k, spin, c, x) => sandwich(P[k][stored(spin)][c].adjoint().mul(R[c]), flip(c, x));
  const shifted = (k, spin, mu) =>
    H[k][stored(spin)].sub(unit(H[k][stored(spin)].rows, mu + (spin === 'down' ? -hField : hField)));
  const local = (c, spin, x) =>
    flip(
      c,
      sandwich(R[c].adjoint(), sum(weights.map((w, k) => sandwich(P[k][stored(spin)][c], x(k)).mul(w)))),
    );

  function greens(k, spin, z, mu) {
    const h = shifted(k, spin, mu);
    const terms = classes.map((i, c) => upfolded(k, spin, c, sigmaAt(poles[i][spin], z).sub(dc[c][spin])));
    return inverse(unit(h.rows, z).sub(h).sub(sum(terms)));
  }

  function occupations(k, spin, beta, mu, withSigma = true) {
    const free = shifted(k, spin, mu);
    const n = free.rows;
    const slice = (first, count) => table(n + 6, count, (i, j) => Number(i === first + j));
    let whole = sandwich(slice(0, n), free);
    for (const [c, i] of withSigma ? classes.entries() : []) {
      const { S, V, E } = poles[i][spin];
      const coupling = P[k][stored(spin)][c]
        .adjoint()
        .mul(R[c])
        .mul(reversed[c] ? V.adjoint().transpose() : V);
      const hop = slice(0, n)
        .mul(coupling)
        .mul(slice(n + 2 * c, 2).adjoint());
      const constant = sandwich(slice(0, n), upfolded(k, spin, c, S.sub(dc[c][spin])));
      whole = sum([whole, constant, hop, hop.adjoint(), sandwich(slice(n + 2 * c, 2), E)]);
    }
    const { values, vectors } = eigensystem(whole);
    const fermi = table(n + 6, n + 6, (i, j) => (i === j ? 1 / (Math.exp(beta * values[i]) + 1) : 0));
    return sandwich(slice(0, n).adjoint().mul(vectors), fermi);
  }

  const totalDensity = (...state) =>
    spins.reduce(
      (total, spin) =>
        total + weights.reduce((n, w, k) => n + w * occupations(k, spin, ...state).trace().re, 0),
      0,
    );
  const sigma = (mesh) =>
    poles.map(
      (shell) =>
        new BlockGreensFunction(
          byName(spins, (spin) => GreensFunction.fromFunction(mesh, (z) => sigmaAt(shell[spin], z))),
        ),
    );
  return {
    data,
    spins,
    weights,
    dc,
    sigma,
    greens,
    occupations,
    totalDensity,
    shifted,
    local,
    projector: (k, spin, c) => P[k][stored(spin)][c],
  };
}

module.exports = {
  dftData,
  difference,
  inverse,
  packed,
  randomMatrices,
  randomModel,
  range,
  sandwich,
  sum,
  table,
  unit,
  wannierData,
};
