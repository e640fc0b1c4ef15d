// Poles as the solvers return them, put on meshes.
const {
  c,
  cDag,
  greensFunctionSync,
  n,
  op,
  resolventSync,
  sector,
  sum,
  Sx,
  Sz,
  thermalStatesSync,
} = require('fockspace');
const { GreensFunction, ImaginaryTimeMesh, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { expectError } = require('../support/errors');

test('the Hubbard atom has the self-energy U/2 + U²/4z', () => {
  const H = op`3 * n('up') * n('dn') - 1.5 * (n('up') + n('dn'))`;
  const poles = greensFunctionSync(H, c('up'), cDag('up'), thermalStatesSync(H, 0.5).states);
  const z = GreensFunction.frequency(new MatsubaraMesh(2, 200));
  const g = GreensFunction.fromPoles(z.mesh, poles);
  const sigma = z.add(1.5).sub(g.inverse());
  expect(sigma.distance(z.inverse().mul(2.25).add(1.5))).toBeLessThan(1e-11);
  expect(g.density().trace().re).toBeCloseTo(0.5, 11);
});

test('a spin in a field has the bosonic function −⟨Sx(τ) Sx⟩', () => {
  const poles = greensFunctionSync(Sz(0), Sx(0), Sx(0), thermalStatesSync(Sz(0), 0.5).states);
  const g = GreensFunction.fromPoles(new ImaginaryTimeMesh(2, 9, { statistics: 'boson' }), poles);
  const exact = GreensFunction.fromFunction(g.mesh, (tau) => -Math.cosh(1 - tau) / Math.cosh(1) / 4);
  expect(g.distance(exact)).toBeLessThan(1e-13);
});

test.each(['dense', 'lanczos'])('the static susceptibility by %s is that of the free energy', (method) => {
  const beta = 2;
  const H = op`Sx(0) * Sx(1) + Sy(0) * Sy(1) + Sz(0) * Sz(1)`;
  const { states } = thermalStatesSync(H, 1 / beta);
  const Z = 3 + Math.exp(beta);
  // A field on both spins sees only the triplet's moment; one on a single spin also mixes in the singlet.
  const cases = [
    [Sx(0).add(Sx(1)), (2 * beta) / Z],
    [Sz(0), (beta / 2 + (Math.exp(beta) - 1) / 2) / Z],
  ];
  for (const [moment, susceptibility] of cases) {
    const poles = greensFunctionSync(H, moment, moment, states, { method });
    const g = GreensFunction.fromPoles(
      new MatsubaraMesh(beta, 4, { statistics: 'boson' }),
      poles.add(poles).mul(0.5),
    );
    expect(-g.get(0).get(0, 0).re).toBeCloseTo(susceptibility, 12);
  }
  const local = greensFunctionSync(H, Sz(0), Sz(0), states, { method });
  const inTime = GreensFunction.fromPoles(new ImaginaryTimeMesh(beta, 3, { statistics: 'boson' }), local);
  expect(inTime.get(0).get(0, 0).re).toBeCloseTo(-0.25, 13);
});

test('poles are refused on a mesh on which their Lanczos run has not converged', () => {
  const modes = Array.from({ length: 14 }, (_, k) => k);
  const H = sum(
    modes.map(
      (k) =>
        op`${Math.cos(k * k)} * n(${k}) + cDag(${k}) * c(${(k + 1) % 14}) + cDag(${(k + 1) % 14}) * c(${k})`,
    ),
  );
  const basis = sector(H, { fix: [{ operator: sum(modes.map((k) => n(k))), value: 7 }] });
  const vector = Float64Array.from({ length: basis.dim }, (_, k) => Math.sin(k * k));
  const poles = resolventSync(H, vector, { basis, broadening: 1, method: 'lanczos' });
  for (const mesh of [
    new MatsubaraMesh(100, 9),
    new ImaginaryTimeMesh(100, 9),
    new RealMesh(-30, 30, 9, 0.01),
  ]) {
    expectError(() => GreensFunction.fromPoles(mesh, poles), 'NOT_CONVERGED', /broadening/);
  }
  const warm = GreensFunction.fromPoles(new MatsubaraMesh(Math.PI, 9), poles);
  expect(warm.get(0).get(0, 0).im).toBeCloseTo(poles.at({ re: 0, im: 1 }).im, 9);
});
