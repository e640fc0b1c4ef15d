const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { inspect } = require('node:util');
const fc = require('fast-check');
const { Matrix } = require('fockspace');
const { NdArray, readArchive, updateArchive } = require('fockspace/archive');
const { SumkDFT, writeDftData } = require('fockspace/dft');
const { BlockGreensFunction, GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const {
  dftData,
  difference,
  inverse,
  randomMatrices,
  randomModel,
  range,
  sandwich,
  table,
  unit,
  wannierData,
} = require('../support/dft-models');
const { failure } = require('../support/matchers');

const expectSame = (a, b, tolerance = 1e-12) =>
  expect(difference(a, Matrix.from(b))).toBeLessThanOrEqual(tolerance);
const bothSpins = (g) => [new BlockGreensFunction({ up: g, down: g })];
const level = (energy, options, data) => new SumkDFT(wannierData([[[energy]]], data), options);

describe.each([
  ['equal spins', { polarizedSigma: false }],
  ['a polarized Σ', {}],
  ['a field', { polarizedSigma: false, hField: 0.2 }],
  ['polarized bands', { SP: 1, hField: -0.1 }],
  ['spin-orbit coupling', { SP: 1, SO: 1 }],
  ['a wide window of Bloch states', { bands: 22, diagonal: true, width: 20 }],
])('three shells with %s', (_, options) => {
  const [beta, mu] = [5, 0.15];
  const model = randomModel(options);
  const mesh = new MatsubaraMesh(beta, 43);
  const sigma = model.sigma(mesh);
  function prepared(functions = sigma) {
    const sumk = new SumkDFT(model.data, { beta, hField: options.hField });
    sumk.setSigma(functions);
    sumk.setDc(model.dc);
    sumk.setMu(mu);
    return sumk;
  }

  test('G_loc and G(k) are those of dense inversion, on both axes', async () => {
    for (const functions of [sigma, model.sigma(new RealMesh(-2, 2, 11, 0.05))]) {
      const sumk = prepared(functions);
      const local = await sumk.extractGLoc({ space: 'sumk' });
      for (const spin of model.spins) {
        for (const n of [sumk.mesh.first, 1]) {
          const g = range(3).map((k) => model.greens(k, spin, sumk.mesh.frequency(n), mu));
          expectSame(sumk.latticeGf(2).block(spin).get(n), g[2]);
          local.forEach((shell, c) =>
            expectSame(
              shell.block(spin).get(n),
              model.local(c, spin, (k) => g[k]),
            ),
          );
        }
      }
    }
  });

  test('densities are exact although the mesh is short', async () => {
    for (const withSigma of [true, false]) {
      const matrices = await prepared().densityMatrix({ withSigma });
      const tolerance = withSigma ? 1e-10 : 1e-12;
      for (const spin of model.spins) {
        const n = range(3).map((k) => model.occupations(k, spin, beta, mu, withSigma));
        matrices.forEach((shell, c) =>
          expectSame(
            shell[`${spin}_0`],
            model.local(c, spin, (k) => n[k]),
            tolerance,
          ),
        );
      }
      const total = await prepared().totalDensity({ withSigma });
      expect(Math.abs(total - model.totalDensity(beta, mu, withSigma))).toBeLessThan(10 * tolerance);
    }
  });

  test('calcMu finds and keeps the root', async () => {
    const sumk = prepared();
    const root = await sumk.calcMu({ precision: 1e-9 });
    expect(sumk.chemicalPotential).toBe(root);
    expect(model.totalDensity(beta, root)).toBeCloseTo(5, 8);
  });

  test('the levels are the mean of H(k), less μ and the double counting', async () => {
    const [, levels] = await prepared().effAtomicLevels();
    for (const spin of model.spins) {
      const mean = model.local(1, spin, (k) => model.shifted(k, spin, 0));
      expectSame(levels[`${spin}_0`], mean.sub(unit(3, mu + 1.3)));
    }
  });
});

describe('the sum over k', () => {
  const { hermitian, unitary, general } = randomMatrices(3);

  test('does not depend on the threads, and adds every k-point once', async () => {
    const hamiltonians = range(1237).map(() => hermitian(2));
    const sumk = new SumkDFT(wannierData(hamiltonians), { mesh: new MatsubaraMesh(10, 700) });
    const [[a], [b]] = await Promise.all([1, 3].map((threads) => sumk.extractGLoc({ threads })));
    expect(a.distance(b)).toBe(0);
    const z = sumk.mesh.frequency(699);
    const terms = hamiltonians.map((h) => inverse(unit(2, z).sub(h)));
    expectSame(a.block('up_0').get(699), terms.reduce((x, y) => x.add(y)).mul(1 / 1237), 1e-15);
  });

  test('is that of single inversions, for any numbers of bands, orbitals and frequencies', async () => {
    const sizes = [fc.integer({ min: 1, max: 4 }), fc.nat(9), fc.integer({ min: 2, max: 20 })];
    const property = fc.asyncProperty(
      ...sizes,
      fc.boolean(),
      fc.constantFrom(1e-6, 0.01),
      async (dim, extra, points, isDiagonal, eta) => {
        const full = hermitian(dim + extra);
        const h = isDiagonal ? table(full.rows, full.rows, (i, j) => (i === j ? full.get(i, i) : 0)) : full;
        const [p, mesh] = [general(dim, h.rows), new RealMesh(-1, 1, points, eta)];
        const sigma = GreensFunction.frequency(mesh, dim)
          .add({ re: 0, im: 0.3 })
          .sub(hermitian(dim))
          .inverse();
        const sumk = new SumkDFT(dftData([[h]], [[[p]]]));
        sumk.setSigma(bothSpins(sigma));
        const free = GreensFunction.frequency(mesh, h.rows).sub(h);
        for (const withSigma of [true, false]) {
          const [g] = await sumk.extractGLoc({ withSigma, mesh });
          const expected = free
            .sub(withSigma ? sigma.transform(p.adjoint()) : 0)
            .inverse()
            .transform(p);
          expect(g.block('down_0').distance(expected)).toBeLessThan(1e-11 * expected.distance(0));
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('pivots on the real axis, and refuses a pole on the mesh', async () => {
    const sumk = new SumkDFT(
      wannierData([
        [
          [0, 1],
          [1, 0],
        ],
      ]),
    );
    const [g] = await sumk.extractGLoc({ mesh: new RealMesh(0, 1e-9, 2, 0) });
    expectSame(g.block('up_0').get(0), [
      [0, -1],
      [-1, 0],
    ]);
    expectSame(
      g.block('up_0').get(1),
      [
        [-1e-9, -1],
        [-1, -1e-9],
      ],
      1e-15,
    );
    await expect(sumk.extractGLoc({ mesh: new RealMesh(0, 1, 2, 0) })).rejects.toThrow(
      failure('SINGULAR_MATRIX', /broadening/),
    );
  });

  test('takes a Σ without Σ(−iω) = Σ(iω)†', async () => {
    const [h, sigma, mesh] = [hermitian(2), general(2, 2).mul(0.1), new MatsubaraMesh(2, 5)];
    const sumk = new SumkDFT(wannierData([h]), { beta: 2 });
    sumk.setSigma(bothSpins(GreensFunction.constant(mesh, sigma)));
    const [g] = await sumk.extractGLoc();
    const halves = [sigma, sigma.adjoint()].map((s) =>
      GreensFunction.frequency(new MatsubaraMesh(2, 400), 2).sub(h).sub(s).inverse(),
    );
    expect(await sumk.totalDensity()).toBeCloseTo(halves[0].add(halves[1]).density().trace().re, 9);
    expect(
      g.block('up_0').distance(GreensFunction.frequency(mesh, 2).sub(h).sub(sigma).inverse()),
    ).toBeLessThan(1e-14);
  });

  test('over the irreducible k-points and symmetrized is that over all', async () => {
    // The operation swaps two atoms, turns their orbitals by M and reverses time.
    const [M, h] = [unitary(2), hermitian(4)];
    const [first, second] = [0, 2].map(
      (row) =>
        new Matrix(
          unit(4)
            .toArray()
            .slice(row, row + 2),
        ),
    );
    const back = M.transpose();
    const U = second.adjoint().mul(M).mul(first).add(first.adjoint().mul(back).mul(second));
    const options = { classes: [0, 0], SP: 1, SO: 1 };
    const whole = dftData(
      [[h], [sandwich(U, h.transpose())]],
      range(2).map(() => [[first, second]]),
      options,
    );
    const { input } = dftData([[h]], [[[first, second]]], { ...options, symmOp: 1 });
    const units = [unit(2), unit(2)];
    const symmCorr = {
      nSymm: 2,
      nAtoms: 2,
      SO: 1,
      SP: 1,
      perm: [
        [1, 2],
        [2, 1],
      ],
      orbits: input.corrShells,
      timeInv: [0, 1],
      mat: [units, [M, back]],
      matTinv: units,
    };
    const mesh = new MatsubaraMesh(5, 6);
    const [reduced, full] = [{ input, symmCorr }, whole].map((data) => new SumkDFT(data, { mesh }));
    const [a, b] = await Promise.all([reduced, full].map((sumk) => sumk.extractGLoc({ space: 'sumk' })));
    const byHand = reduced.symmetrize(range(2).map((c) => reduced.downfold(0, c, reduced.latticeGf(0))));
    for (const c of range(2))
      expect(Math.max(a[c].distance(b[c]), byHand[c].distance(b[c]))).toBeLessThan(1e-13);
  });

  test('has rotations that undo each other, and the upfolding P† Σ P', () => {
    const model = randomModel({ SP: 1, SO: 1 });
    const sumk = new SumkDFT(model.data);
    const [g] = model.sigma(new MatsubaraMesh(40, 2));
    expect(sumk.rotloc(2, sumk.rotloc(2, g, 'toGlobal'), 'toLocal').distance(g)).toBeLessThan(1e-13);
    expectSame(
      sumk.upfold(1, 2, g).block('ud').get(0),
      sandwich(model.projector(1, 'ud', 2).adjoint(), g.block('ud').get(0)),
    );
  });

  test('stops at an abort, and at its memory limit', async () => {
    const sumk = new SumkDFT(wannierData(range(50).map(() => hermitian(3))));
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    await expect(sumk.calcMu({ signal: controller.signal, onProgress })).rejects.toThrow('enough');
    expect(sumk.chemicalPotential).toBe(0);
    await expect(sumk.extractGLoc({ memoryLimit: 1000 })).rejects.toThrow(failure('OUT_OF_MEMORY'));
  });
});

describe('densities', () => {
  test('belong to the temperature of their own SumkDFT', async () => {
    await level(0.3, { beta: 40 }).totalDensity();
    const sumk = level(0.3, { beta: 10 });
    expect(await sumk.totalDensity()).toBeCloseTo(0.094852, 6);
    const sigma = bothSpins(GreensFunction.constant(new MatsubaraMesh(40, 8), 0));
    expect(() => sumk.setSigma(sigma)).toThrow(failure('INVALID_ARGUMENT', /beta = 10/));
    await expect(sumk.totalDensity({ mesh: sigma[0].mesh })).rejects.toThrow(failure('INVALID_ARGUMENT'));
  });

  test.each([0.01, 1, 40, 1e3, 1e6])('are Fermi functions at β = %d', async (beta) => {
    const sumk = level(0, { beta });
    for (const mu of [-300, -2, -0.01, 1e-6, 0.4, 17, 5000]) {
      expect(Math.abs((await sumk.totalDensity({ mu })) - 2 / (Math.exp(-beta * mu) + 1))).toBeLessThan(
        1e-12,
      );
    }
  });

  test('count each spin once, as two blocks or as one', async () => {
    const band = range(64).map(
      (k) => -2 * (Math.cos((Math.PI * k) / 4) + Math.cos((Math.PI * (k >> 3)) / 4)),
    );
    for (const data of [
      wannierData(band.map((e) => [[e]])),
      wannierData(
        band.map((e) => unit(2, e)),
        { SP: 1, SO: 1 },
      ),
    ]) {
      const sumk = new SumkDFT(data, { beta: 100 });
      for (const [n, mu] of [-4.5, 0, 4.5].entries())
        expect(await sumk.totalDensity({ mu })).toBeCloseTo(n, 10);
    }
  });

  test('notice a weak pole of Σ far beyond the mesh, also under noise', async () => {
    const [pole, weight] = [5000, 3e-3];
    const outcomeOf = (coupling) => {
      const sigma = GreensFunction.fromFunction(new MatsubaraMesh(10, 80), ({ im: omega }) => {
        const far = coupling ** 2 / (pole ** 2 + omega ** 2);
        const noise = 1e-3 * Math.sin(omega ** 2);
        return { re: (far * omega ** 2) / pole + noise, im: -far * omega - 1 / omega };
      });
      const sumk = level(-5, { beta: 10 });
      sumk.setSigma(bothSpins(sigma));
      return sumk.totalDensity({ tolerance: 1e-3 }).catch((error) => error);
    };
    expect(await outcomeOf(0)).toEqual(expect.any(Number));
    expect(await outcomeOf(pole * Math.sqrt(weight))).toEqual(failure('NOT_CONVERGED', /more frequencies/));
  });

  test('are within the tolerance or an error, however short the mesh of Σ', async () => {
    const outcomes = new Set();
    for (const [pole, coupling] of [
      [1, 1],
      [4, 2],
      [-9, 3],
      [30, 5],
    ]) {
      const pair = new SumkDFT(
        wannierData([
          [
            [0.2, coupling],
            [coupling, pole],
          ],
        ]),
        { beta: 20 },
      );
      const exact = 2 * (await pair.densityMatrix())[0].up_0.get(0, 0).re;
      for (const count of [1, 4, 9, 16, 30, 60, 200]) {
        const sumk = level(0.2, { beta: 20 });
        sumk.setSigma(
          bothSpins(
            GreensFunction.frequency(new MatsubaraMesh(20, count))
              .sub(pole)
              .inverse()
              .mul(coupling ** 2),
          ),
        );
        for (const tolerance of [1e-2, 1e-4, 1e-6]) {
          const n = await sumk.totalDensity({ tolerance }).catch((error) => error);
          if (typeof n === 'number') expect(Math.abs(n - exact)).toBeLessThan(tolerance);
          else expect(n).toEqual(failure('NOT_CONVERGED', /more frequencies/));
          outcomes.add(typeof n);
        }
      }
    }
    expect(outcomes.size).toBe(2);
  });

  test('on a real mesh integrate f A, if the mesh holds the spectrum', async () => {
    const sumk = level(-0.5, { beta: 200, mesh: new RealMesh(-5, 5, 2001, 0.02) });
    const lorentzian = (2 / Math.PI) * (Math.atan(0.5 / 0.02) + Math.atan(4.5 / 0.02));
    expect(await sumk.totalDensity()).toBeCloseTo(lorentzian, 4);
    await expect(sumk.totalDensity({ mu: 6 })).rejects.toThrow(failure('NOT_CONVERGED', /covers/));
  });
});

describe('calcMu', () => {
  test('reaches a distant level, and refuses an unreachable density at once', async () => {
    const sumk = level(50, { beta: 10 }, { densityRequired: 0.5 });
    expect(await sumk.calcMu({ precision: 1e-9 })).toBeCloseTo(49.890139, 6);
    const onProgress = jest.fn();
    for (const density of [2.5, -0.1]) {
      await expect(sumk.calcMu({ density, onProgress })).rejects.toThrow(
        failure('INVALID_ARGUMENT', /from 0 to 2/),
      );
    }
    expect(onProgress).not.toHaveBeenCalled();
    expect(await sumk.totalDensity({ mu: await sumk.calcMu({ density: 2 }) })).toBeCloseTo(2, 5);
  });

  test('fails, and keeps μ, if the precision cannot be had', async () => {
    const sumk = level(50, { beta: 1e4 }, { densityRequired: 0.3 });
    await expect(sumk.calcMu({ precision: 1e-20 })).rejects.toThrow(failure('NOT_CONVERGED', /precision/));
    expect(sumk.chemicalPotential).toBe(0);
  });

  test('works on the state at its start, and does not undo what was set later', async () => {
    const sumk = level(1);
    const slow = sumk.calcMu({ mu: -1000, precision: 1e-10 });
    sumk.setSigma(bothSpins(GreensFunction.constant(new MatsubaraMesh(40, 1), 2)));
    const quick = sumk.calcMu({ mu: 3 });
    expect(await Promise.all([slow, quick])).toEqual([expect.closeTo(1, 8), 3]);
    expect(sumk.chemicalPotential).toBe(3);
    const overtaken = sumk.calcMu();
    sumk.setMu(7);
    await overtaken;
    expect(sumk.chemicalPotential).toBe(7);
  });
});

describe('calcDc', () => {
  const density = { up_0: unit(3, 0.5), down_0: unit(3, 0.1) };
  const polarized = () => new SumkDFT(dftData([[unit(3), unit(3)]], [[[unit(3)], [unit(3)]]], { SP: 1 }));

  // U = 4, J = 1, N = 1.5 + 0.3.
  test.each([
    ['FLL', 4.2, 5.4, 2.61],
    ['cFLL', 4.8, 4.8, 2.97],
    [1, 2.6, 2.6, 1.44],
    ['AMF', 4.2, 6.6, 4.14],
    ['cAMF', 5.4, 5.4, 4.86],
  ])('by the formula %s', (formula, up, down, energy) => {
    const sumk = polarized();
    const result = sumk.calcDc(density, { U: 4, J: 1, formula });
    expect(result).toEqual({
      potential: { up: expect.closeTo(up, 12), down: expect.closeTo(down, 12) },
      energy: expect.closeTo(energy, 12),
    });
    expectSame(sumk.dcImp[0].down, unit(3, down));
    expect(sumk.dcEnerg).toEqual([result.energy]);
  });

  test('sets all equivalent shells and no other, and counts orbitals without their spin', () => {
    const sumk = new SumkDFT(randomModel({ SP: 1, SO: 1 }).data);
    expect(sumk.calcDc({ ud_0: 0.5 }, { U: 4, J: 1, formula: 'Held' }).potential).toEqual({ ud: 2 });
    expect(sumk.dcImp.map(({ ud }) => ud.get(0, 0).re)).toEqual([2, 0, 2]);
    expect(sumk.calcDc({ ud: 1 }, { value: 1.5, shell: 1 }).energy).toBe(4.5);
  });

  test('leaves out the orbitals that the solver does not have', () => {
    const sumk = polarized();
    sumk.setBlockStructure(sumk.blockStructure.pickGfStructSumk([{ up: [1], down: [1] }]));
    sumk.calcDc({ up_0: 0.5, down_0: 0.5 }, { U: 4, J: 1, formula: 'Held' });
    expectSame(sumk.dcImp[0].up, [
      [0, 0, 0],
      [0, 2, 0],
      [0, 0, 0],
    ]);
  });
});

test('an archive is opened, and keeps what is saved', async () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-'));
  try {
    const [file, model] = [path.join(folder, 'case.h5'), randomModel({})];
    await writeDftData(file, model.data);
    const sumk = await SumkDFT.open(file, { beta: 5, useDftBlocks: true });
    expect(model.totalDensity(5, await sumk.calcMu({ precision: 1e-9 }), false)).toBeCloseTo(5, 8);
    sumk.setDc(model.dc, [1, 2.5, 1]);
    const { unitary } = randomMatrices(1);
    const turned = sumk.blockStructure.withTransformation([unitary(2), unitary(3)]);
    sumk.setBlockStructure(
      turned.withDegShells([
        [['up_0', 'down_0']],
        [
          [
            { name: 'down_0', unitary: unitary(3), transposed: true },
            { name: 'up_0', unitary: unitary(3) },
          ],
        ],
      ]),
    );
    const names = ['chemicalPotential', 'dcImp', 'dcEnerg', 'blockStructure'];
    await sumk.save(names);
    const loaded = await (await SumkDFT.open(file)).load(names);
    expect(loaded).toEqual(names.map((name) => sumk[name]));
    expect(await readArchive(file, { path: 'user_data/chemical_potential' })).toBe(sumk.chemicalPotential);
    await updateArchive(file, { 'other/dc_imp': [3] });
    await expect(sumk.load(['dcImp'], { group: 'other' })).rejects.toThrow(
      failure('PARSE_ERROR', /other\/dc_imp/),
    );
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});

test('bad input is refused with its cause', async () => {
  const sumk = level(0);
  const g = GreensFunction.constant(new MatsubaraMesh(40, 4), unit(2));
  const detached = wannierData([[[1]]]);
  const early = new SumkDFT(detached);
  structuredClone(detached.input.hopping.data, { transfer: [detached.input.hopping.data.buffer] });
  for (const [call, code, message] of [
    [() => new SumkDFT({}), 'INVALID_ARGUMENT', /input/],
    [() => level(0, { bta: 1 }), 'UNKNOWN_OPTION', /beta/],
    [() => level(0, { hField: 1 }, { SP: 1, SO: 1 }), 'INVALID_ARGUMENT', /spin-orbit/],
    [() => sumk.setSigma(g), 'INVALID_ARGUMENT', /list of 1/],
    [() => sumk.setSigma(bothSpins(g)), 'INVALID_ARGUMENT', /up_0: 1.*up: 2/],
    [() => sumk.setMu(NaN), 'NOT_FINITE', /mu/],
    [() => sumk.setDc([{ up: { re: 0, im: 1 }, down: 0 }]), 'NOT_HERMITIAN', /up/],
    [() => sumk.calcDc({ up: 1, down: 1 }, {}), 'INVALID_ARGUMENT', /U/],
    [() => sumk.calcDc({ up: 1, down: 1 }, { U: 1, value: 1 }), 'INVALID_ARGUMENT', /either/],
    [() => sumk.calcMu({ precision: 0 }), 'INVALID_ARGUMENT', /precision/],
    [() => sumk.totalDensity({ mu: 1e300 }), 'LIMIT_EXCEEDED', /too large/],
    [() => sumk.latticeGf(1), 'INVALID_ARGUMENT', /for k/],
    [() => sumk.save(['dcImp']), 'INVALID_ARGUMENT', /Give save a file/],
    [() => early.extractGLoc(), 'INVALID_ARGUMENT', /detached/],
    [
      () =>
        new SumkDFT(
          wannierData([
            [
              [0, 1],
              [0, 0],
            ],
          ]),
        ).calcMu(),
      'NOT_HERMITIAN',
      /k-point 0/,
    ],
  ]) {
    await expect((async () => call())()).rejects.toThrow(failure(code, message));
  }
  expect(inspect(sumk)).toBe('SumkDFT(1 k-points, shells: [ 1 ], μ = 0, no Σ, MatsubaraMesh(40, 1025))');
});

test('setDc takes the arrays that an archive gives', () => {
  const sumk = new SumkDFT(wannierData([Matrix.identity(2)]));
  const stored = new NdArray([2, 2], { type: 'real', data: Float64Array.of(1, 0.5, 0.5, 2) });
  sumk.setDc([{ up: stored, down: stored }]);
  expect(sumk.dcImp[0].down.get(0, 1).re).toBe(0.5);
});
