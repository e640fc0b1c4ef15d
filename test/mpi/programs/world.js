const assert = require('node:assert/strict');
const os = require('node:os');
const { inspect } = require('node:util');
const { ComplexArray, Matrix } = require('fockspace');
const { world } = require('fockspace/mpi');
const { runChecks } = require('./checks');

const TYPES = [Int8Array, Uint8Array, Int16Array, Uint32Array, Float32Array, Float64Array, BigInt64Array];
const range = (length) => Array.from({ length }, (_, k) => k);
const filled = (Type, length, at) =>
  Type.from(range(length), (k) => (Type === BigInt64Array ? BigInt(at(k)) : at(k)));
const { rank, size } = world();
const last = size - 1;

runChecks({
  'the ranks are numbered from 0'(comm) {
    assert.equal(world(), comm);
    assert.deepEqual(comm.allGather(rank), range(size));
    assert.equal(inspect(comm), `World(rank ${rank} of ${size})`);
  },

  'broadcast carries plain values and arrays from any root'(comm) {
    const nested = { text: 'é', list: [1n, NaN, -0, null], map: new Map([[1, Int16Array.of(2)]]) };
    const arrays = TYPES.flatMap((Type) =>
      [0, 3, 1001].map((length) => filled(Type, length, (k) => k % 100)),
    );
    const view = Float64Array.of(1, 2, 3, 4).subarray(1, 3);
    for (const value of [undefined, 0, nested, view, ComplexArray.from([1, { re: 2, im: 3 }]), ...arrays]) {
      for (const root of [0, last])
        assert.deepEqual(comm.broadcast(rank === root ? value : 'other', { root }), value);
    }
  },

  'scatter deals out even shares, also of fewer elements than ranks, and allGather joins them'(comm) {
    for (const length of [0, 1, 2, 7, 100003]) {
      const whole = filled(Float64Array, length, (k) => k + 0.5);
      const share = comm.scatter(rank === last ? whole : undefined, { root: last });
      assert.equal(share.length, Math.floor(length / size) + (rank < length % size ? 1 : 0));
      const { start, end } = comm.shareOf(length);
      assert.deepEqual(share, whole.slice(start, end));
      assert.deepEqual(comm.allGather(share), whole);
    }
    const complex = ComplexArray.from(range(5).map((k) => ({ re: k, im: -k })));
    assert.deepEqual(comm.allGather(comm.scatter(complex)), complex);
    assert.deepEqual(comm.scatter(range(size).map((k) => ({ text: 'x'.repeat(k) }))), {
      text: 'x'.repeat(rank),
    });
  },

  'allReduce works on every type, at every length'(comm) {
    const total = (size * last) / 2;
    assert.equal(comm.allReduce(rank), total);
    assert.equal(comm.allReduce(2n ** 70n + BigInt(rank), { operation: 'max' }), 2n ** 70n + BigInt(last));
    assert.deepEqual(comm.allReduce({ re: 1, im: rank }), { re: size, im: total });
    assert.deepEqual(comm.allReduce([rank, -rank], { operation: 'min' }), [0, -last]);
    assert.equal(comm.allReduce(rank === last ? NaN : 1, { operation: 'max' }), NaN);
    const cases = [
      ...TYPES.flatMap((Type) => [0, 3, 500].map((length) => [Type, length])),
      [Float64Array, 1100003],
    ];
    for (const [Type, length] of cases) {
      const own = filled(Type, length, (k) => (k % 23) + rank);
      assert.deepEqual(
        comm.allReduce(own),
        filled(Type, length, (k) => (k % 23) * size + total),
      );
      assert.deepEqual(
        comm.allReduce(own, { operation: 'max' }),
        filled(Type, length, (k) => (k % 23) + last),
      );
    }
  },

  'sums are taken in the order of the ranks'(comm) {
    const term = (from, k) => Math.sin(k + 7 * from) * 10 ** ((k + 5 * from) % 17);
    for (const length of [4, 300, 40000]) {
      const expected = filled(Float64Array, length, (k) =>
        range(size).reduce((sum, from) => sum + term(from, k), 0),
      );
      assert.deepEqual(comm.allReduce(filled(Float64Array, length, (k) => term(rank, k))), expected);
    }
  },

  'bad input is refused, and leaves the world usable'(comm) {
    const detached = new Float64Array(4);
    structuredClone(detached, { transfer: [detached.buffer] });
    assert.equal(comm.allGather(detached).length, 0);
    for (const call of [
      () => comm.broadcast(1, { root: size }),
      () => comm.broadcast({ matrix: new Matrix([[1]]) }),
      () => comm.allGather(() => 1),
      () => comm.scatter(range(size + 1)),
      () => comm.allReduce('1'),
      () => comm.allReduce(new Array(2)),
      () => comm.allReduce(1, { operation: 'mean' }),
      () => comm.allReduce(new ComplexArray(1), { operation: 'max' }),
      () => comm.shareOf(-1),
    ]) {
      assert.throws(call, { name: 'FockspaceError', code: 'INVALID_ARGUMENT' });
      assert.equal(comm.allReduce(1), size);
    }
  },

  async 'onRoot runs on rank 0, and all get its result or its error'(comm) {
    let hasRun = false;
    assert.deepEqual(await comm.onRoot(async () => [(hasRun = true), rank]), [true, 0]);
    assert.equal(hasRun, rank === 0);
    await assert.rejects(
      comm.onRoot(() => Promise.reject(new Error('disk full'))),
      /disk full/,
    );
    await assert.rejects(
      comm.onRoot(() => comm.barrier()),
      { code: 'SOLVER_BUSY' },
    );
  },

  'calls that do not fit together fail on every rank'(comm) {
    if (size === 1) return;
    const isOdd = rank === last;
    for (const [call, message] of [
      [
        () => (isOdd ? comm.allReduce(1) : comm.barrier()),
        /Rank 0 is in barrier, but rank \d is in allReduce/,
      ],
      [() => comm.allReduce(new Float64Array(isOdd ? 1e6 : 3)), /Float64Array\(3\).*Float64Array\(1000000\)/],
      [() => comm.allReduce(isOdd ? new Int32Array(2) : new Float32Array(2)), /Float32Array.*Int32Array/],
      [() => comm.allReduce(1, { operation: isOdd ? 'min' : 'max' }), /by max.*by min/],
      [() => comm.broadcast(1, { root: rank }), /from rank 0.*from rank 1/],
      [() => comm.allGather(isOdd ? 1 : new Float64Array(1)), /Float64Array.*plain value/],
    ]) {
      assert.throws(call, { code: 'RANK_MISMATCH', message });
      assert.equal(comm.allReduce(1), size);
    }
    assert.throws(() => comm.allReduce(isOdd ? null : 1), {
      code: 'INVALID_ARGUMENT',
      message: /received null/,
    });
    const nearlyFull = new Int8Array(400000).fill(100, 399999);
    assert.throws(() => comm.allReduce(nearlyFull), { code: 'LIMIT_EXCEEDED' });
  },

  'arrays beyond 2^31 bytes arrive whole'(comm) {
    if (size !== 2 || !comm.broadcast(os.freemem() > 8e9)) return;
    const length = 2 ** 28 + 5;
    const marks = [0, 2 ** 27 - 1, 2 ** 27, 2 ** 28 - 1, 2 ** 28, length - 1];
    const whole = new Float64Array(rank === 0 ? length : 0);
    for (const k of marks) whole[k] = k + 1;
    const copy = comm.broadcast(whole);
    assert.deepEqual([copy.length, ...marks.map((k) => copy[k] - 1)], [length, ...marks]);
  },
});
