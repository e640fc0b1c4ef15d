const assert = require('node:assert/strict');
const fs = require('fockspace');
const { entanglementEntropy } = require('fockspace/subsystem');
const systems = require('../../support/systems');
const { assertClose, runChecks } = require('./checks');

const { groundState, groundStateSync, LOperator, resolvent, sector } = fs;
const { H, basis } = systems.spinRingAtRest(10);

const refuses = (work, code, message) => assert.rejects(async () => work(), { code, message });
const isLast = (comm) => comm.rank === comm.size - 1;

runChecks({
  async 'a share where a whole vector is expected'(comm) {
    const state = await groundState(H, { basis, comm });
    for (const work of [
      () => new LOperator(H, basis).apply(state.vector),
      () => fs.expectationValues([H], state),
      () => resolvent(H, state.vector, { basis }),
      () => fs.evolve(H, state.vector, 1, { basis }),
      () => basis.expand(state.vector),
      () => entanglementEntropy(state.vector, basis, [[0]]),
      () => basis.scatter(state.vector, comm),
    ]) {
      await refuses(work, 'INVALID_ARGUMENT', /whole vector .* one rank's share/);
    }
  },

  async 'a whole vector where a share is expected, on one rank'(comm) {
    const { start, end } = basis.shareOf(comm);
    const vector = new Float64Array(isLast(comm) ? basis.dim + (comm.size === 1) : end - start);
    const operator = new LOperator(H, basis, { comm });
    for (const work of [
      () => operator.apply(vector),
      () => operator.apply(new Float64Array(end - start), vector),
      () => operator.expectation(vector),
      () => fs.expectationValues([H], { vector, basis }, { comm }),
      () => resolvent(H, vector, { basis, comm }),
      () => basis.gather(vector, comm),
    ]) {
      await refuses(work, 'INVALID_ARGUMENT', /Expected this rank's share of \d+ elements/);
    }
  },

  async 'what cannot be distributed'(comm) {
    const hop = fs.cDag(0).mul(fs.c(1)).add(fs.hc);
    const view = new fs.NFermionSectorView(new Float64Array(2), new fs.HilbertSpace(hop), 1);
    await refuses(() => groundState(hop, { basis: view.basis, comm }), 'INVALID_ARGUMENT', /view/);
    await refuses(
      () => new LOperator(hop, view.basis.space, { comm }).apply(view),
      'INVALID_ARGUMENT',
      /Views/,
    );
    const spinOne = fs.spin(1).Sx(0);
    await refuses(
      () => new LOperator(spinOne, new fs.HilbertSpace(spinOne), { comm }),
      'INVALID_ARGUMENT',
      /gaps/,
    );
    await refuses(() => groundState(H, { basis, comm, method: 'dense' }), 'INVALID_ARGUMENT', /dense/);
    await refuses(
      () => groundState(H, { basis, comm: { rank: 0, size: 1 } }),
      'INVALID_ARGUMENT',
      /world\(\)/,
    );
    await refuses(() => basis.shareOf(), 'INVALID_ARGUMENT', /world\(\)/);
  },

  async 'faults of the problem'(comm) {
    await refuses(() => groundState(fs.Sp(0), { comm }), 'NOT_HERMITIAN', /Sp/);
    await refuses(() => groundState(H.add(fs.Sx(0)), { basis, comm }), 'NOT_CONSERVED', /leaves the sector/);
    await refuses(
      () => groundState(H, { basis: sector(H, { fix: systems.fixSz(10, 6) }), comm }),
      'EMPTY_SECTOR',
      /no states/,
    );
    await refuses(() => groundState(H, { basis, comm, maxIterations: 3 }), 'NOT_CONVERGED', /3 iterations/);
    const vector = basis.scatter(new Float64Array(basis.dim).fill(NaN, -1), comm);
    await refuses(() => resolvent(H, vector, { basis, comm }), 'NOT_FINITE', /not finite/);
  },

  async 'too little memory, on all ranks or on one'(comm) {
    const large = systems.spinRingAtRest(44);
    await refuses(
      () => groundState(large.H, { basis: large.basis, comm }),
      'OUT_OF_MEMORY',
      /2104098963720 states/,
    );
    const memoryLimit = isLast(comm) ? 100 : undefined;
    await refuses(
      () => groundState(H, { basis, comm, memoryLimit }),
      'OUT_OF_MEMORY',
      /memoryLimit is 100 bytes/,
    );
  },

  async 'a limit that only a share fits'(comm) {
    if (comm.size === 1) return;
    const ring = systems.spinRingAtRest(20);
    const options = { basis: ring.basis, vector: false, memoryLimit: 14 * ring.basis.dim };
    await refuses(() => groundState(ring.H, options), 'OUT_OF_MEMORY', /memoryLimit/);
    assertClose((await groundState(ring.H, { ...options, comm })).energy, -8.9043865299);
  },

  async 'ranks with different input'(comm) {
    if (comm.size === 1) return;
    const [other, tolerance] = isLast(comm) ? [H.mul(1 + 1e-15), 1e-8] : [H, 1e-10];
    const operator = new LOperator(H, basis, { comm });
    const polarized = sector(H, { fix: systems.fixSz(10, isLast(comm) ? 1 : -1) });
    const share = new Float64Array(operator.cols);
    for (const work of [
      () => groundState(other, { basis, comm }),
      () => groundState(H, { basis, comm, tolerance }),
      () => groundState(H, { basis: polarized, comm }),
      () => new LOperator(other, basis, { comm }).apply(share),
      () => operator.apply(isLast(comm) ? new fs.ComplexArray(share.length) : share),
      () => fs.expectationValues([other], { vector: share, basis }, { comm }),
    ]) {
      await refuses(work, 'RANK_MISMATCH', /ank/);
    }
  },

  async 'an abort on one rank, after which the world still works'(comm) {
    const controller = new AbortController();
    const onProgress = ({ iteration }) =>
      isLast(comm) && iteration > 2 && controller.abort(new Error('enough'));
    assert.throws(() => groundStateSync(H, { basis, comm, signal: controller.signal, onProgress }), /enough/);
    assertClose((await groundState(H, { basis, comm })).energy, groundStateSync(H, { basis }).energy);
  },
});
