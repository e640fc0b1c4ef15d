// A Hamiltonian for each kernel, and a call of each solver, for the tests of memoryLimit.
const fs = require('fockspace');
const systems = require('./systems');
const { randomTerms } = require('./two-body');

const { c, cDag, n, product, sector, sum, Sz } = fs;
const { fixElectrons, fixSz, heisenbergRing, hubbardRing, range, translation } = systems;

/** All two-body terms that conserve the momentum, as in a Landau level. Its tables outweigh its vectors. */
function landauLevel(modes, particles) {
  const terms = [];
  for (const p of range(modes)) {
    for (const q of range(p)) {
      for (const r of range(modes)) {
        const s = (p + q - r + modes) % modes;
        if (s < r) terms.push(product([Math.cos(p * q + r * s), cDag(p), cDag(q), c(s), c(r)]));
      }
    }
  }
  const H = sum(terms);
  const count = { operator: sum(range(modes).map((m) => n(m))), value: particles };
  const momentum = { operator: sum(range(modes).map((m) => n(m).mul(m))), value: 0, modulo: modes };
  return { H, basis: sector(H, { fix: [count, momentum] }), probe: n(0) };
}

function spinRing(sites, symmetries, label) {
  const H = heisenbergRing(sites, 0.5, label);
  const probe = sum(range(sites).map((i) => Sz(i).mul(Sz((i + 2) % sites))));
  return { H, basis: sector(H, { fix: fixSz(sites, (sites % 2) / 2), symmetries }), probe };
}

const kernels = {
  factored: () => spinRing(20),
  reordered: () => spinRing(20, [], (i) => (7 * i) % 20),
  complex() {
    const H = hubbardRing(10, 4, systems.phase(0.3));
    return { H, basis: sector(H, { fix: fixElectrons(10, 5, 5) }), probe: n(0, 'up') };
  },
  symmetric: () => spinRing(24, [translation(24, 0)]),
  'list of orbits': () => spinRing(21, [translation(21, 0)]),
  wide() {
    const H = sum(systems.ringBonds(70).map(([i, j]) => cDag(i).mul(c(j)).add(fs.hc))).add(n(0).mul(-3));
    const fix = [{ operator: fs.totalN(70, 'fermions'), value: 3 }];
    return { H, basis: sector(H, { fix }), probe: n(0) };
  },
  'large tables': () => landauLevel(20, 8),
  molecule() {
    const modes = range(10).flatMap((p) =>
      ['up', 'dn'].map((s) => ({ label: [p, s], charges: [Number(s === 'up'), p] })),
    );
    const levels = sum(modes.map(({ label }) => n(...label).mul(label[0])));
    const H = randomTerms(modes, [0, 4]).add(fs.hc).mul(0.01).add(levels);
    return { H, basis: sector(H, { fix: fixElectrons(10, 5, 5) }), probe: n(0, 'up') };
  },
};

const loose = { tolerance: 1e-3 };
const solvers = {
  groundState: ({ H, basis }, run) => fs.groundState(H, { basis, ...loose, ...run }),
  eigenstates: ({ H, basis }, run) => fs.eigenstates(H, { basis, count: 2, ...loose, ...run }),
  arpack: ({ H, basis }, run) => fs.groundState(H, { basis, method: 'arpack', ...loose, ...run }),
  SymmetricSolver: ({ H, basis }, run) =>
    (basis.isComplex || H.isComplex
      ? new fs.ComplexSolver(basis.dim)
      : new fs.SymmetricSolver(basis.dim)
    ).solve(new fs.LOperator(H, basis), { count: 1, ...loose, ...run }),
  thermalStates: ({ H, basis }, run) => fs.thermalStates(H, 0, { basis, ...loose, ...run }),
  thermalAverages: ({ H, basis, probe }, run) =>
    fs.thermalAverages(H, [5], { basis, observables: [probe], samples: 2, ...loose, ...run }),
  evolve: ({ H, basis, vector }, run) => fs.evolve(H, vector, 0.5, { basis, ...loose, ...run }),
  driven: ({ H, basis, vector, probe }, run) =>
    fs.evolve(H, vector, 0.05, {
      basis,
      drives: [{ operator: probe, coupling: Math.sin }],
      ...loose,
      ...run,
    }),
  resolvent: ({ H, basis, vector }, run) =>
    fs.resolvent(H, vector, { basis, broadening: 5, ...loose, ...run }),
  dynamicalCorrelator: ({ H, basis, vector, probe }, run) =>
    fs.dynamicalCorrelator(
      H,
      probe,
      probe,
      { basis, vector, energy: 0 },
      { broadening: 5, ...loose, ...run },
    ),
  expectationValues: ({ H, basis, vector, probe }, run) =>
    fs.expectationValues([H, probe], { basis, vector }, run),
};

module.exports = { kernels, landauLevel, solvers };
