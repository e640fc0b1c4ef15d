const fs = require('fockspace');
const { native } = require('../../dist/runtime/native');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { Sx, Sy, Sz, Sp, Sm, sum, sector, groundState, dynamicalCorrelator, greensFunction } = fs;

const L = 8;
const sites = Array.from({ length: L }, (_, i) => i);
const ring = (delta) =>
  sum(
    sites.flatMap((i) =>
      [Sx, Sy, Sz].map((S) =>
        S(i)
          .mul(S((i + 1) % L))
          .mul(S === Sz ? delta : 1),
      ),
    ),
  );
const H = ring(1);
const total = sum(sites.map((i) => Sz(i)));
const fix = [{ operator: total, value: 0 }];
const shift = { map: ([i]) => [(i + 1) % L], eigenvalue: 1 };

describe('a basis that nobody has counted', () => {
  const conditions = {
    symmetries: { fix, symmetries: [shift] },
    forbid: { fix, forbid: [Sz(0).add(0.5).mul(Sz(1).add(0.5))] },
    fix: { fix },
  };
  const drives = [{ operator: ring(0), coupling: Math.sin }];
  const calls = {
    expectationValues: (vector, basis) => fs.expectationValues([H], { vector, basis }),
    matrixElements: (vector, basis) => fs.matrixElements([H], { vector, basis }, { vector, basis }),
    correlationMatrix: (vector, basis) => fs.correlationMatrix([Sp(0)], [Sm(1)], { vector, basis }),
    resolvent: async (vector, basis) => (await fs.resolvent(H, vector, { basis })).at(9),
    evolve: (vector, basis) => fs.evolve(H, vector, 0.1, { basis, drives }),
    dynamicalCorrelator: async (vector, basis) =>
      (await dynamicalCorrelator(total, Sz(0), Sz(0), { vector, basis, energy: 0 })).at(9),
  };

  describe.each(Object.keys(conditions))('with %s', (kind) => {
    const fresh = () => sector(H, conditions[kind]);

    test.each(Object.keys(calls))('%s counts in a job, on a copy of the vector', async (name) => {
      const counted = fresh();
      const vector = Float64Array.from({ length: counted.dim }, (_, i) => Math.cos(i));
      const expected = await calls[name](vector, counted);

      const pending = calls[name](vector, fresh());
      vector.fill(NaN);
      expect(await pending).toEqual(expected);
      await expect(calls[name](new Float64Array(3), fresh())).rejects.toThrow(
        new RegExp(`Expected ${counted.dim} elements in the vector.* but received 3`),
      );
    });
  });

  test('the count can be aborted', async () => {
    const many = Array.from({ length: 32 }, (_, i) => Sz(i));
    const basis = sector(sum(many), {
      fix: [{ operator: sum(many), value: 0 }],
      symmetries: [{ map: ([i]) => [(i + 1) % 32], eigenvalue: 1 }],
    });
    const controller = new AbortController();
    const state = { vector: Float64Array.of(1), basis };
    const pending = fs.expectationValues([Sz(0)], state, { signal: controller.signal });
    controller.abort(new Error('enough'));
    await expect(pending).rejects.toThrow('enough');
    expect(native.basisHasTable(basis.handle)).toBe(false);
  });

  test('a drive that leaves the sector is found by the job, which names its term', async () => {
    const drive = { operator: Sx(3), coupling: Math.cos };
    const pending = fs.evolve(H, new Float64Array(70).fill(1), 1, {
      basis: sector(H, { fix }),
      drives: [drives[0], drive],
    });
    await expect(pending).rejects.toThrow(/leaves the sector.*The term is [^.]*(\.5[^.]*)?\(3\)\.$/);
  });
});

describe('the states of a correlator', () => {
  test('a wrong energy warns, and the message gives the right one', async () => {
    const singlet = sum([Sx, Sy, Sz].map((S) => S(0).mul(S(1))));
    const state = { ...(await groundState(singlet)), energy: 0 };
    await expectWarning(
      () => dynamicalCorrelator(singlet, Sz(0), Sz(0), state),
      'INCONSISTENT_INPUT',
      /is 0\.75, and its mean energy is -0\.7(5|49999)/,
    );
  });

  test('the states of another Hamiltonian warn once', async () => {
    const own = await groundState(H, { basis: sector(H, { fix }) });
    const { states } = await fs.eigenstates(ring(1.01), {
      count: 2,
      basis: sector(H, { fix, symmetries: [shift] }),
    });
    await expectWarning(
      () => greensFunction(H, Sp(0), Sm(0), [own, ...states]),
      'INCONSISTENT_INPUT',
      /states\[1\] is no eigenstate.*1 more/,
    );
  });

  test('eigenstates pass: loose ones, unnormalized ones, and those at energy 0', async () => {
    const loose = await groundState(H, { basis: sector(H, { fix }), method: 'lanczos', tolerance: 1e-3 });
    const { vector, basis, energy } = await groundState(H);
    await expectNoWarning(async () => {
      await dynamicalCorrelator(H, Sz(0), Sz(0), loose);
      await dynamicalCorrelator(H, Sz(0), Sz(0), { vector: vector.map((x) => 1e6 * x), basis, energy });
      await dynamicalCorrelator(H.sub(energy), Sz(0), Sz(0), { vector, basis, energy: 0 });
    });
  });
});
