// Random Hamiltonians on groups that do not commute. The judge is the dense method in the whole space.
const fc = require('fast-check');
const fs = require('fockspace');
const { denseEnergies, expectSpectrum, GROUPS, KINDS, randomModel } = require('./models');

const RUNS = { seed: 19, numRuns: Number(process.env.FOCKSPACE_RUNS ?? 2) };

const modelsOf = (kind) =>
  fc.tuple(
    fc.constantFrom(...Object.keys(GROUPS).filter((name) => GROUPS[name][0].length <= KINDS[kind][0])),
    fc.noBias(fc.integer({ min: 1, max: 1e6 })),
    fc.record({ isComplex: fc.boolean(), hidesSymmetry: fc.boolean() }),
    fc.integer({ min: 1, max: 6 }),
  );

test.each(Object.keys(KINDS))('the levels of %s add up to the dense spectrum', (kind) =>
  fc.assert(
    fc.asyncProperty(modelsOf(kind), async ([group, seed, variant, count]) => {
      const { H, elements, options } = randomModel(kind, group, seed, variant);
      const exact = denseEnergies(H, options);
      const levels = fs.energyLevelsSync(H, options);
      expectSpectrum(H, levels, exact);
      const lowest = fs.energyLevelsSync(H, { count, ...options });
      expect(lowest.map(({ label }) => label)).toEqual(levels.slice(0, count).map(({ label }) => label));
      expectSpectrum(H, lowest, exact, false);
      expect((await fs.findSymmetries(H)).permutationCount % elements.length).toBe(0);
    }),
    { ...RUNS, endOnFailure: true },
  ),
);

/** tr U over the states of one energy, for a permutation of spins. */
function traceOf(image, states) {
  const moved = (bits) => image.reduce((sum, target, m) => sum | (((bits >> m) & 1) << target), 0);
  return states.reduce(
    (sum, { vector }) => sum + vector.reduce((own, x, bits) => own + x * vector[moved(bits)], 0),
    0,
  );
}

test.each(['A5', 'F21', 'Q8', 'S5'])(
  'on %s, labels give the characters and the spin of each level',
  async (group) => {
    const { H } = randomModel('isotropic spins', group, 7, {});
    const { classes, irreps } = (await fs.findSymmetries(H)).characterTable;
    const basis = fs.sector(H);
    const all = fs
      .eigenstatesSync(H, { basis, count: basis.dim, method: 'dense' })
      .states.map((state) => ({ ...state, vector: basis.expand(state.vector) }));
    const S2 = fs.totalS2(basis.space.size, 'spins');
    for (const { energy, multiplets } of fs.energyLevelsSync(H)) {
      const states = all.filter((state) => Math.abs(state.energy - energy) < 1e-9);
      classes.forEach(({ image }, k) => {
        const characterOf = (name) => irreps.find((irrep) => irrep.name === name).characters[k].re;
        const traces = multiplets.flatMap(({ irrep, totalSpin }) =>
          irrep.split('+').map((name) => (2 * totalSpin + 1) * characterOf(name)),
        );
        expect(traceOf(image, states)).toBeCloseTo(
          traces.reduce((x, y) => x + y),
          8,
        );
      });
      for (const multiplet of multiplets)
        expect(fs.expectationValuesSync([S2], multiplet)[0].re).toBeCloseTo(
          multiplet.totalSpin * (multiplet.totalSpin + 1),
          8,
        );
    }
  },
);
