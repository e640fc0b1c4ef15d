const assert = require('node:assert/strict');
const fs = require('fockspace');
const { distance, inner, randomVector } = require('../../support/reference');
const systems = require('../../support/systems');
const { assertClose, runChecks } = require('./checks');
const { forEachModel } = require('./models');

const { c, groundState, groundStateSync, LOperator, resolvent, resolventSync, sector } = fs;
const { fixElectrons, heisenbergRing, hubbardRing } = systems;

const frequencies = [-3, 0.5, 4].map((re) => ({ re, im: 1 }));
const valuesOf = (poles) => frequencies.flatMap((z) => Object.values(poles.at(z)));

runChecks({
  'the ground state in a basis': (comm) =>
    forEachModel(async (H, basis) => {
      const serial = groundStateSync(H, { basis, tolerance: 1e-13 });
      const found = await groundState(H, { basis, comm, tolerance: 1e-13 });
      assertClose(found.energy, serial.energy);
      assert.deepEqual(new Set(comm.allGather(found.energy)), new Set([found.energy]));
      const { start, end } = basis.shareOf(comm);
      assert.equal(found.vector.length, end - start);
      const whole = basis.gather(found.vector, comm);
      assertClose(distance(whole, serial.vector, inner(serial.vector, whole)), 0);
      assertClose(inner(whole, whole).re, 1);
    }),

  'a start is a share, which may be 0 on some ranks': (comm) =>
    forEachModel(async (H, basis) => {
      const whole = new Float64Array(basis.dim).fill(1, 0, 1);
      const start = basis.scatter(whole, comm);
      const found = await groundState(H, { basis, comm, start, tolerance: 1e-13 });
      assertClose(found.energy, groundStateSync(H, { basis, tolerance: 1e-13 }).energy);
      assert.throws(() => groundStateSync(H, { basis, start }), /one rank's share/);
      assert.throws(() => groundStateSync(H, { basis, comm, start: start.map(() => 0) }), /start is 0/);
      const count = Math.min(3, basis.dim);
      const cold = await fs.eigenstates(H, { basis, comm, count });
      const warm = await fs.eigenstates(H, { basis, comm, count, start: [cold.states.at(-1).vector, start] });
      assertClose(Array.from(warm.energies), Array.from(cold.energies));
    }),

  'the random start is that of the serial run'(comm) {
    // Small enough that the serial run, too, takes all its steps in doubles.
    const { H, basis } = systems.spinRingAtRest(16);
    const run = (options) => {
      const energies = [];
      const { vector } = groundStateSync(H, {
        basis,
        seed: 3,
        vector: false,
        onProgress: ({ energy }) => energies.push(energy),
        ...options,
      });
      assert.equal(vector, undefined);
      return energies;
    };
    assertClose(run({ comm }), run({}));
  },

  'of a degenerate level, the state is that of the serial run'(comm) {
    const H = hubbardRing(8, 0);
    const options = { basis: sector(H, { fix: fixElectrons(8, 4, 4) }), tolerance: 1e-13 };
    const { vector } = groundStateSync(H, { ...options, comm });
    const serial = groundStateSync(H, options).vector;
    const whole = options.basis.gather(vector, comm);
    assertClose(distance(whole, serial, inner(serial, whole)), 0);
  },

  'a solver orders the rows so that fewer are sent'(comm) {
    if (comm.size !== 2) return;
    const H = hubbardRing(10);
    const basis = sector(H, { fix: fixElectrons(10, 5, 5) });
    const before = comm.bytesReceived;
    const { iterations } = groundStateSync(H, { basis, comm, vector: false });
    // Split by the occupation of one site, a rank would read 5/6 of the other's rows.
    assert.ok((comm.bytesReceived - before) / iterations < 0.55 * 4 * basis.dim);
  },

  async 'the ground state of all sectors'(comm) {
    const doped = hubbardRing(6).sub(systems.electrons(6, 'up').mul(1.5));
    for (const H of [doped, heisenbergRing(12), fs.Sx(0), fs.constant(2).add(fs.Sz(0))]) {
      const found = await groundState(H, { comm });
      assertClose(found.energy, groundStateSync(H).energy);
      assertClose((await fs.expectationValues([H], found, { comm }))[0].re, found.energy);
    }
  },

  'the resolvent': (comm) =>
    forEachModel((H, basis) => {
      const vector = randomVector(basis.dim, basis.dim < 5000);
      (vector.data ?? vector).forEach((x, i, all) => (all[i] = x / Math.sqrt(basis.dim)));
      const options = { basis, frequencies, tolerance: 1e-12 };
      assertClose(
        valuesOf(resolventSync(H, basis.scatter(vector, comm), { ...options, comm })),
        valuesOf(resolventSync(H, vector, options)),
      );
    }),

  async 'a spectral function'(comm) {
    const H = hubbardRing(6);
    const [basis, to] = [3, 2].map((up) => sector(H, { fix: fixElectrons(6, up, 3) }));
    const spectrum = async (options) => {
      const { vector } = await groundState(H, { basis, tolerance: 1e-13, ...options });
      const hole = new LOperator(c(5, 'up'), basis, { to, ...options }).apply(vector);
      return valuesOf(await resolvent(H, hole, { basis: to, ...options }));
    };
    assertClose(await spectrum({ comm }), await spectrum({}));
  },

  'the resolvent of 0, and of a vector that one rank holds'(comm) {
    const { H, basis } = systems.spinRingAtRest(10);
    const vector = new Float64Array(basis.dim);
    for (const last of [0, 1]) {
      vector[basis.dim - 1] = last;
      assertClose(
        valuesOf(resolventSync(H, basis.scatter(vector, comm), { basis, comm })),
        valuesOf(resolventSync(H, vector, { basis })),
      );
    }
  },
});
