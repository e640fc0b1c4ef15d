const assert = require('node:assert/strict');
const fc = require('fast-check');
const fs = require('fockspace');
const { build, problems } = require('../../support/random-operators');
const { applyNaively, randomVector } = require('../../support/reference');
const systems = require('../../support/systems');
const { assertClose, runChecks } = require('./checks');
const { forEachModel } = require('./models');

const { c, cDag, ComplexArray, LOperator, n, sector } = fs;
const { fixElectrons, hubbardRing, range } = systems;

const parts = (numbers) => numbers.flatMap(({ re, im }) => [re, im]);
const widened = (vector) => (vector.data ? vector : parts(Array.from(vector, (re) => ({ re, im: 0 }))));

function randomState(basis, isComplex, seed) {
  const vector = randomVector(basis.dim, isComplex, seed);
  (vector.data ?? vector).forEach((x, i, all) => (all[i] = x / Math.sqrt(basis.dim)));
  return { vector, basis };
}

const scattered = ({ vector, basis }, comm) => ({ vector: basis.scatter(vector, comm), basis });

runChecks({
  'the shares tile the basis, and scatter and gather follow them': (comm) =>
    forEachModel((_, basis) => {
      const { start, end } = basis.shareOf(comm);
      assert.deepEqual([...comm.allGather(start), basis.dim], [0, ...comm.allGather(end)]);
      if (basis.dim > 10000) assertClose(((end - start) * comm.size) / basis.dim, 1, 0.05);
      for (const width of [1, 2]) {
        const whole = randomVector(basis.dim, width === 2);
        const share = basis.scatter(comm.rank === 0 ? whole : undefined, comm);
        assertClose(share, (whole.data ?? whole).subarray(width * start, width * end), 0);
        assertClose(basis.gather(share, comm), whole, 0);
      }
    }),

  'apply and expectation': (comm) =>
    forEachModel((H, basis) => {
      const [serial, distributed] = [new LOperator(H, basis), new LOperator(H, basis, { comm })];
      for (const isComplex of [false, true]) {
        const { vector } = randomState(basis, isComplex);
        const share = basis.scatter(vector, comm);
        assert.deepEqual([distributed.rows, distributed.cols], [share.length, share.length]);
        assertClose(basis.gather(distributed.apply(share), comm), serial.apply(vector), 1e-12);
        assertClose(parts([distributed.expectation(share)]), parts([serial.expectation(vector)]));
      }
    }),

  'random operators between random sectors, against the naive reference'(comm) {
    for (const problem of fc.sample(problems, { seed: 9, numRuns: 60 })) {
      const { operator, from, to } = build(problem);
      const { vector } = randomState(from, problem.vectorIsComplex);
      const image = new LOperator(operator, from, { to, comm }).apply(from.scatter(vector, comm));
      assertClose(
        widened(to.gather(image, comm)),
        to.project(applyNaively(operator, from.space, from.expand(vector))),
      );
    }
  },

  'a destination is overwritten, and may be the source'(comm) {
    const { H, basis } = systems.spinRingAtRest(12);
    const operator = new LOperator(H, basis, { comm });
    const share = basis.scatter(randomVector(basis.dim, false), comm);
    const expected = operator.apply(share);
    assertClose(operator.apply(share, new Float64Array(share.length).fill(NaN)), expected, 0);
    assertClose(operator.apply(share, new ComplexArray(share.length)), widened(expected), 0);
    if (comm.rank === 0) operator[Symbol.dispose]();
    assert.equal(operator.apply(share, share), share);
    assertClose(share, expected, 0);
  },

  'the digits do not depend on the threads'(comm) {
    const { H, basis } = systems.spinRingAtRest(20);
    const share = basis.scatter(randomVector(basis.dim, false), comm);
    const [one, two] = [1, 2].map((threads) => new LOperator(H, basis, { comm, threads }).apply(share));
    assertClose(one, two, 0);
  },

  'a rank receives each row at most once'(comm) {
    return forEachModel((H, basis, { symmetries }) => {
      // A row of a symmetric basis travels with the columns that are tied to others.
      if (symmetries) return;
      const operator = new LOperator(H, basis, { comm });
      const share = operator.apply(new ComplexArray(operator.cols));
      const before = comm.bytesReceived;
      operator.apply(share);
      assert.ok(comm.bytesReceived - before <= 16 * (basis.dim - share.length));
    });
  },

  'of long rows, only the columns in use are sent'(comm) {
    if (comm.size !== 2) return;
    const basis = sector(systems.totalSz(22));
    const vector = randomVector(basis.dim, true);
    const share = basis.scatter(vector, comm);
    const { start, end } = basis.shareOf(comm);
    // Spin 21 decides the rank, and spin 10 the half of a row.
    for (const ladder of [fs.Sp, fs.Sm]) {
      const term = fs.Sy(21).mul(ladder(10));
      const before = comm.bytesReceived;
      const image = new LOperator(term, basis, { comm }).apply(share);
      assertClose((comm.bytesReceived - before) / share.data.byteLength, 0.5, 0.01);
      assert.deepEqual(
        image.data,
        new LOperator(term, basis).apply(vector).data.subarray(2 * start, 2 * end),
      );
    }
  },

  async 'correlations of factors that must stay in a constrained space'(comm) {
    const forbid = range(8).map((i) => n(i, 'up').mul(n(i, 'dn')));
    const basis = sector(hubbardRing(8), { fix: fixElectrons(8, 3, 3), forbid });
    const [left, right] = [c, cDag].map((ladder) => range(4).map((i) => ladder(i, i % 3 ? 'up' : 'dn')));
    const state = randomState(basis, true);
    assertClose(
      (await fs.correlationMatrix(left, right, scattered(state, comm), { comm })).data,
      fs.correlationMatrixSync(left, right, state).data,
    );
  },

  async 'expectation values of any operators'(comm) {
    const H = hubbardRing(8);
    const basis = sector(H, { fix: fixElectrons(8, 4, 3) });
    const [left, right] = [cDag, c].map((ladder) => range(8).map((i) => ladder(i, i % 3 ? 'up' : 'dn')));
    const operators = [
      H,
      n(0, 'up').mul(n(7, 'dn')),
      c(0, 'up'),
      left[1].mul(right[7]).mul({ re: 1, im: 2 }),
    ];
    for (const isComplex of [false, true]) {
      const state = randomState(basis, isComplex);
      const share = scattered(state, comm);
      assertClose(
        parts(await fs.expectationValues(operators, share, { comm })),
        parts(fs.expectationValuesSync(operators, state)),
      );
      const entries = (matrix) => parts(range(64).map((k) => matrix.get(k >> 3, k % 8)));
      assertClose(
        entries(fs.correlationMatrixSync(left, right, share, { comm })),
        entries(fs.correlationMatrixSync(left, right, state)),
      );
    }
  },

  async 'operators that break or change a momentum'(comm) {
    const H = hubbardRing(8);
    const at = (k) => sector(H, { fix: fixElectrons(8, 4, 4), symmetries: [systems.translation(8, k)] });
    const operators = [H, n(0, 'up').mul(n(3, 'dn')), cDag(1, 'up').mul(c(6, 'up'))];
    const ket = randomState(at(1), true);
    for (const basis of [ket.basis, at(4), sector(H, { fix: fixElectrons(8, 4, 4) })]) {
      const bra = randomState(basis, true, 2);
      for (const [left, right] of [
        [bra, ket],
        [ket, bra],
      ]) {
        const found = await fs.matrixElements(operators, scattered(left, comm), scattered(right, comm), {
          comm,
        });
        assertClose(parts(found), parts(fs.matrixElementsSync(operators, left, right)));
      }
    }
  },

  async 'matrix elements between sectors with other cuts'(comm) {
    const H = hubbardRing(7);
    const total = systems.electrons(7, 'up').add(systems.electrons(7, 'dn'));
    const states = [
      randomState(sector(H, { fix: fixElectrons(7, 3, 3) }), false, 1),
      randomState(sector(H, { fix: [{ operator: total, value: 7 }] }), true, 2),
      randomState(sector(H), false, 3),
      randomState(sector(H, { fix: fixElectrons(7, 7, 0) }), false, 4),
    ];
    const operators = [H, cDag(2, 'up'), c(6, 'dn').mul(H), cDag(0, 'dn').mul(c(5, 'up'))];
    for (const bra of states) {
      for (const ket of states) {
        const found = await fs.matrixElements(operators, scattered(bra, comm), scattered(ket, comm), {
          comm,
        });
        assertClose(parts(found), parts(fs.matrixElementsSync(operators, bra, ket)));
      }
    }
  },
});
