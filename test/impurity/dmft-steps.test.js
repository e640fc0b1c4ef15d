const { Matrix } = require('fockspace');
const { GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { ChemicalPotentialSearch, DmftLattice, Mixer } = require('fockspace/impurity');
const { failure } = require('../support/matchers');
const { range } = require('../support/systems');

const mesh = new MatsubaraMesh(10, 32);
const zero = (on, dim = 2) => GreensFunction.frequency(on, dim).mul(0);
const level = (matrix) => GreensFunction.frequency(mesh, matrix.length).sub(matrix).inverse();
const momenta = (count) => range(count).map((k) => (2 * Math.PI * k) / count);
const phase = (k, size = 1) => ({ re: size * Math.cos(k), im: size * Math.sin(k) });

describe('lattices', () => {
  test('the Bethe lattice has a semicircle', async () => {
    const real = new RealMesh(-1.5, 1.5, 7, 1e-4);
    const [g] = await DmftLattice.bethe(2).greensFunction(zero(real));
    real
      .points()
      .forEach((w, k) => expect(g.spectralFunction()[k]).toBeCloseTo(Math.sqrt(4 - w * w) / Math.PI, 3));
  });

  test.each([false, true])('it agrees with its density of states, pairing: %s', async (pairing) => {
    const energies = range(2001).map((k) => -Math.cos((Math.PI * k) / 2000));
    const options = {
      local: [
        [0.3, 0.2],
        [0.2, -0.1],
      ],
      bipartite: true,
    };
    const table = DmftLattice.fromDensityOfStates(
      energies,
      energies.map((e) => Math.sqrt(1 - e * e)),
      { ...options, scales: [1, 1] },
    );
    const sigmas = [1, -2].map((x) => level(range(4).map((i) => range(4).map((j) => x * Math.cos(i * j)))));
    const [a, b] = await Promise.all(
      [table, DmftLattice.bethe([1, 1], options)].map((l) =>
        l.hybridization(sigmas, { chemicalPotential: 0.4, pairing }),
      ),
    );
    for (const site of [0, 1]) expect(a[site].distance(b[site])).toBeLessThan(1e-9);
  });

  test('a complex H(k) is summed as by hand, with any Σ', async () => {
    const hk = momenta(5).map(
      (k) =>
        new Matrix([
          [Math.sin(k), phase(k + 1, 0.4)],
          [phase(-k - 1, 0.4), 0.3],
        ]),
    );
    const lattice = DmftLattice.fromHamiltonians(hk, { basis: 'spin', weights: [1, 2, 3, 4, 5] });
    const physical = level([
      [0.1, phase(1)],
      [phase(-1), 0.5],
    ]);
    for (const sigma of [physical, physical.add(phase(2, 0.1))]) {
      const zeta = GreensFunction.frequency(mesh, 2).add(0.2).sub(sigma);
      const byHand = hk.reduce(
        (sum, h, k) =>
          sum.add(
            zeta
              .sub(h)
              .inverse()
              .mul((k + 1) / 15),
          ),
        zero(mesh),
      );
      const [g] = await lattice.greensFunction(sigma, { chemicalPotential: 0.2 });
      expect(g.distance(byHand)).toBeLessThan(1e-13);
    }
  });

  test('a doubled cell changes nothing', async () => {
    const chain = DmftLattice.fromHamiltonians(momenta(8).map((k) => 0.3 + 2 * Math.cos(k)));
    const bond = (k) => ({ re: 1 + Math.cos(k), im: Math.sin(k) });
    const doubled = momenta(4).map((k) => [
      [0.3, bond(k)],
      [bond(-k), 0.3],
    ]);
    const sigma = level([
      [0.2, 0.1],
      [0.1, -0.4],
    ]);
    const [expected] = await chain.hybridization(sigma);
    const [equivalent] = await DmftLattice.fromHamiltonians(doubled, { sites: [0, 0] }).hybridization(sigma);
    const separate = await DmftLattice.fromHamiltonians(doubled, { sites: [1, 0] }).hybridization([
      sigma,
      sigma,
    ]);
    for (const delta of [equivalent, ...separate]) expect(delta.distance(expected)).toBeLessThan(1e-12);
    expect(chain.localHamiltonian().get(1, 1).re).toBeCloseTo(0.3, 14);
  });

  test('the square lattice holds 0, 1 and 2 electrons', async () => {
    const square = DmftLattice.fromHamiltonians(
      momenta(16).flatMap((x) => momenta(16).map((y) => -2 * (Math.cos(x) + Math.cos(y)))),
    );
    for (const [n, chemicalPotential] of [-4.5, 0, 4.5].entries()) {
      const [g] = await square.greensFunction(zero(new MatsubaraMesh(100, 2000)), { chemicalPotential });
      expect(g.density().trace().re).toBeCloseTo(n, 6);
    }
  });

  test('pairing gives the density of BCS', async () => {
    const sigma = GreensFunction.constant(new MatsubaraMesh(100, 512), [
      [0, 0.4],
      [0.4, 0],
    ]);
    const [g] = await DmftLattice.fromHamiltonians([0.5]).greensFunction(sigma, {
      chemicalPotential: 0.2,
      pairing: true,
    });
    expect(g.density().get(0, 0).re).toBeCloseTo((1 - 0.3 / 0.5) / 2, 6);
  });

  test('bad input is refused', async () => {
    expect(() =>
      DmftLattice.fromHamiltonians([
        [
          [0, 1],
          [2, 0],
        ],
      ]),
    ).toThrow(failure('NOT_HERMITIAN'));
    for (const make of [
      () => DmftLattice.bethe(0),
      () => DmftLattice.fromHamiltonians([]),
      () => DmftLattice.fromHamiltonians([1, 2], { weights: [1, -1] }),
      () =>
        DmftLattice.fromHamiltonians(
          [
            [
              [0, 1],
              [1, 2],
            ],
          ],
          { sites: [0, 0] },
        ),
      () =>
        DmftLattice.fromHamiltonians(
          [
            [
              [0, 1],
              [1, 0],
            ],
          ],
          { sites: [1, 1] },
        ),
      () => DmftLattice.fromDensityOfStates([1, 0], [1, 1]),
    ]) {
      expect(make).toThrow(failure('INVALID_ARGUMENT'));
    }
    const atom = DmftLattice.fromHamiltonians([0]);
    await expect(atom.greensFunction(zero(mesh, 1))).rejects.toEqual(
      failure('INVALID_ARGUMENT', /both spins/),
    );
    await expect(atom.greensFunction(zero(new RealMesh(-1, 1, 3, 0)))).rejects.toEqual(
      failure('SINGULAR_MATRIX'),
    );
  });
});

describe('Mixer', () => {
  test('mixes linearly', () => {
    const mixer = new Mixer({ method: 'linear', factor: 0.25 });
    expect([...mixer.next([0, 4], [4, 0])]).toEqual([1, 3]);
    expect([...mixer.next([1, 3], [1, 7])]).toEqual([1, 4]);
    expect(() => new Mixer({ factor: 2 })).toThrow(failure('INVALID_ARGUMENT'));
  });

  test("Anderson's method solves three slow linear equations in four steps, and stays there", () => {
    const [mixer, rates] = [new Mixer(), [0.99, 0.9, 0.5]];
    let x = [0, 0, 0];
    for (const step of range(8)) {
      x = mixer.next(
        x,
        rates.map((rate, k) => rate * x[k] + 1),
      );
      if (step >= 3) rates.forEach((rate, k) => expect(x[k]).toBeCloseTo(1 / (1 - rate), 6));
    }
  });
});

test.each(['secant', 'stepping'])('the %s search finds a distant level', (method) => {
  const search = new ChemicalPotentialSearch(0.5, { method, tolerance: 1e-7 });
  let state = { chemicalPotential: 0 };
  for (let k = 0; k < 200 && !state.converged; k++) {
    state = search.next(
      state.chemicalPotential,
      2 / (1 + Math.exp(10 * (50 - state.chemicalPotential))),
      true,
    );
  }
  expect(state).toEqual({ chemicalPotential: expect.closeTo(49.890139, 5), converged: true });
  expect(search.next(1, 0.5, false).converged).toBe(false);
});
