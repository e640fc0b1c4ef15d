const fc = require('fast-check');
const { eighSync, FockspaceError, Matrix } = require('fockspace');
const { checkDftData, readWannier90 } = require('fockspace/dft');
const { caseFolder, hrText, mutated, MUTATIONS, savedAs, SAVINGS } = require('../support/dft-files');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const save = caseFolder();
const read = (inp, cells, options) => readWannier90(save({ '.inp': inp, '_hr.dat': hrText(cells) }), options);
const grid = (n, entry) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
const scrambled = (n, seed, imaginary = 1) =>
  new Matrix(
    grid(n, (i, j) => ({ re: Math.sin(seed + 7 * i * i + 3 * j), im: imaginary * Math.cos(seed * j + i) })),
  );
const hermitian = (matrix) => matrix.add(matrix.adjoint());
const matrixAt = ({ hopping }, k) => new Matrix(hopping.toArray()[k][0]);
const distance = (a, b) => Math.max(...Matrix.from(a).sub(b).data.map(Math.abs));
const opposite = (R) => R.map((x) => -x);

/** In no particular order, with complex hoppings in general directions. */
const CELLS = [
  [[0, 0, 0], hermitian(scrambled(3, 1)).toArray()],
  ...[
    [1, 0, 0],
    [0, 1, -2],
    [1, 1, -2],
    [-2, 1, 1],
  ].flatMap((R, n) => [
    [R, scrambled(3, n + 2).toArray(), n + 1],
    [
      opposite(R),
      scrambled(3, n + 2)
        .adjoint()
        .toArray(),
      n + 1,
    ],
  ]),
];
const INP = '0 2 3 4\n1.5\n1\n1 1 2 2 0 0\n';
const FILES = { '.inp': INP, '_hr.dat': hrText(CELLS) };

function naiveSum(cells, k) {
  const terms = cells.map(([R, H, degeneracy = 1]) => {
    const angle = 2 * Math.PI * (k[0] * R[0] + k[1] * R[1] + k[2] * R[2]);
    return new Matrix(H).mul({ re: Math.cos(angle) / degeneracy, im: Math.sin(angle) / degeneracy });
  });
  return terms.reduce((sum, term) => sum.add(term));
}

test('sums H(k) on the mesh, and projects on the first orbitals', async () => {
  const { input, misc, bands } = await read(INP, CELLS);
  expect(input).toMatchObject({
    nK: 24,
    SP: 0,
    SO: 0,
    densityRequired: 1.5,
    useRotations: 1,
    dftCode: 'w90',
  });
  expect([misc, bands]).toEqual([{ dftFermiEnergy: 0 }, undefined]);
  expect(input.kpts.toArray()[17]).toEqual([1 / 2, 1 / 3, 1 / 4]);
  input.kpts
    .toArray()
    .forEach((k, n) => expect(distance(matrixAt(input, n), naiveSum(CELLS, k))).toBeLessThan(1e-13));
  expect(new Matrix(input.projMat.toArray()[23][0][0]).toArray()).toEqual([
    [1, 0, 0],
    [0, 1, 0],
  ]);
  const [R] = input.rotMat;
  const local = R.adjoint()
    .mul(grid(2, (i, j) => CELLS[0][1][i][j]))
    .mul(R);
  expect(Math.hypot(local.get(0, 1).re, local.get(0, 1).im)).toBeLessThan(1e-14);
  expect(local.get(0, 0).re).toBeLessThan(local.get(1, 1).re);
});

test('takes the mesh from the option or from the R vectors', async () => {
  expect((await read(INP, CELLS, { kMesh: [1, 5, 1] })).input.kpts.toArray()[2]).toEqual([0, 0.4, 0]);
  expect((await read(INP.replace('0 2 3 4', '-1'), CELLS)).input.nK).toBe(5 * 3 * 5);
});

test('follows a path, and subtracts the Fermi energy everywhere', async () => {
  const points = [{ label: 'Γ', k: [0, 0, 0] }, { k: [0, 0.5, 0] }, { label: 'R', k: [0.5, 0.25, -0.5] }];
  const { input, bands, misc } = await read(`${INP}2.5\n`, CELLS, { kPath: { points, pointsPerSegment: 4 } });
  const shifted = (k) => naiveSum(CELLS, k).sub(Matrix.identity(3).mul(2.5));
  expect([bands.nK, bands.projMat.shape, misc.dftFermiEnergy]).toEqual([9, [9, 1, 1, 2, 3], 2.5]);
  const expected = { 1: [0, 0.125, 0], 4: points[1].k, 6: [0.25, 0.375, -0.25], 8: points[2].k };
  for (const [n, k] of Object.entries(expected))
    expect(distance(matrixAt(bands, n), shifted(k))).toBeLessThan(1e-13);
  expect(distance(matrixAt(input, 0), shifted([0, 0, 0]))).toBeLessThan(1e-13);
  const overridden = await read(`${INP}7\n`, CELLS, { fermiEnergy: 2.5 });
  expect(overridden.input.hopping).toEqual(input.hopping);
});

describe('two equivalent sites, of which the second has rotated orbitals', () => {
  const inp = '0 4 1 1\n2\n2\n1 1 2 3 0 0\n2 1 2 3 0 0\n';
  const unitary = (imaginary) => new Matrix(eighSync(hermitian(scrambled(3, 9, imaginary))).eigenvectors);
  const sitesOf = (onSite, t, U) => {
    const both = (a) => {
      const blocks = [a, U.mul(a).mul(U.adjoint())];
      return grid(6, (i, j) => (i < 3 === j < 3 ? blocks[+(i >= 3)].get(i % 3, j % 3) : 0));
    };
    return [
      [[-1, 0, 0], both(t.adjoint())],
      [[0, 0, 0], both(onSite)],
      [[1, 0, 0], both(t)],
    ];
  };
  const localAt = (input, c) => {
    const P = input.rotMat[c].adjoint().mul(input.projMat.toArray()[1][0][c]);
    return P.mul(matrixAt(input, 1)).mul(P.adjoint());
  };
  const diagonal = (...levels) => new Matrix(grid(3, (i, j) => (i === j ? levels[i] : 0)));

  test.each([
    ['real', hermitian(scrambled(3, 4, 0)), scrambled(3, 5, 0), unitary(0)],
    ['complex', hermitian(scrambled(3, 4)), scrambled(3, 5), unitary(1)],
    ['mirrored', diagonal(1, 2, 3), scrambled(3, 5, 0), diagonal(1, -1, 1)],
    ['partly degenerate', diagonal(1, 1, 3), scrambled(3, 5), unitary(1)],
    ['degenerate', diagonal(1, 1, 1), diagonal(1, 2, 3), unitary(0)],
  ])('have one H(k) in their local frames: %s', async (_, onSite, t, U) => {
    for (const rotMatType of ['hloc_diag', 'wannier']) {
      const { input } = await expectNoWarning(() => read(inp, sitesOf(onSite, t, U), { rotMatType }));
      expect([input.corrToInequiv, input.inequivToCorr]).toEqual([[0, 0], [0]]);
      expect(distance(localAt(input, 1), localAt(input, 0))).toBeLessThan(1e-10);
      if (rotMatType === 'wannier') expect(input.rotMat[0]).toEqual(Matrix.identity(3));
    }
  });

  test('keep their own frames if asked, or if they are alike', async () => {
    const rotated = await expectWarning(
      () =>
        read(inp, sitesOf(diagonal(1, 2, 3), scrambled(3, 5), unitary(1)), {
          rotMatType: 'none',
        }),
      'INCONSISTENT_INPUT',
      /line 5: .* hybridizations differ .* leave out alignPhases and rotMatType/,
    );
    const cubic = await read(inp, sitesOf(diagonal(1, 1, 1), diagonal(2, 2, 2), Matrix.identity(3)));
    for (const { input } of [rotated, cubic])
      expect(distance(input.rotMat[1], Matrix.identity(3))).toBeLessThan(1e-14);
  });

  test('are told from sites that only time reversal relates', async () => {
    const conjugated = (H) => H.map((row, i) => row.map(({ re, im }) => ({ re, im: i < 3 ? im : -im })));
    const alike = sitesOf(diagonal(1, 2, 3), scrambled(3, 5), Matrix.identity(3));
    const cells = alike.map(([R, H]) => [
      R,
      conjugated(H.map((row) => row.map((x) => x || { re: 0, im: 0 }))),
    ]);
    await expectWarning(() => read(inp, cells), 'INCONSISTENT_INPUT', /Give it another sort\.$/);
  });

  test('are needed for alignPhases to have an effect', () =>
    expectWarning(() => read(INP, CELLS, { alignPhases: false }), 'NO_EFFECT', /no two shells/));

  test('must have the same levels, within w90zero', async () => {
    const cells = sitesOf(diagonal(1, 2, 3), diagonal(1, 1, 1), diagonal(1, 1, 1.00001));
    await expect(read(inp, cells)).rejects.toEqual(
      failure('PARSE_ERROR', /inp, line 5: .* differ by 0.000060 eV/),
    );
    expect((await read(inp, cells, { w90zero: 1e-4 })).input.nK).toBe(4);
  });
});

describe('spin-orbit coupling', () => {
  const t2g = '0 1 1 1\n1\n1\n1 1 2 3 0 0\n';

  test('addLambda splits t2g into j = 3/2 at −λ/2 and j = 1/2 at λ', async () => {
    const { input } = await read(t2g, [[[0, 0, 0], grid(3, (i, j) => 2 * (i === j))]], {
      addLambda: [0.2, 0.2, 0.2],
    });
    expect(input).toMatchObject({ SP: 1, SO: 1, corrShells: [{ dim: 6, SO: 1 }], shells: [{ dim: 6 }] });
    const levels = eighSync(matrixAt(input, 0)).eigenvalues;
    [1.9, 1.9, 1.9, 1.9, 2.2, 2.2].forEach((level, n) => expect(levels[n]).toBeCloseTo(level, 13));
  });

  test('addLambda gives H ⊗ 1 + Σ λ_a L_a S_a', async () => {
    const i = (im) => ({ re: 0, im });
    const kron = (a, b) =>
      grid(6, (r, c) => new Matrix([[a[r >> 1][c >> 1]]]).mul(b[r & 1][c & 1]).get(0, 0));
    // xz, yz and xy are odd about y, x and z, and ⟨b|L_a|c⟩ = i ε_abc between such orbitals.
    const axes = [1, 0, 2];
    const L = (a) => grid(3, (r, c) => i(((a - axes[r]) * (axes[r] - axes[c]) * (axes[c] - a)) / 2));
    const S = [
      grid(2, (r, c) => (r !== c) / 2),
      grid(2, (r, c) => i((r - c) / 2)),
      grid(2, (r, c) => (r === c) * (0.5 - r)),
    ];
    const addLambda = [0.1, 0.2, 0.4];
    const start = new Matrix(kron(naiveSum(CELLS, [0, 0, 0]).toArray(), Matrix.identity(2).toArray()));
    const expected = S.reduce(
      (sum, spin, a) => sum.add(new Matrix(kron(L(a), spin)).mul(addLambda[a])),
      start,
    );
    expect(distance(matrixAt((await read(t2g, CELLS, { addLambda })).input, 0), expected)).toBeLessThan(
      1e-14,
    );
  });

  test('levels that repeat in the second half warn, unless spinOrder is given', async () => {
    const inp = '0 1 1 1\n1\n1\n1 1 2 2 1 0\n';
    const cells = (...levels) => [[[0, 0, 0], grid(4, (i, j) => (i === j) * levels[i])]];
    await expectWarning(() => read(inp, cells(1, 2, 1, 2)), 'AMBIGUOUS_INPUT', /spinOrder/);
    await expectNoWarning(() => read(inp, cells(1, 2, 1, 2), { spinOrder: 'interleaved' }));
    await expectNoWarning(() => read(inp, cells(1, 1, 2, 2)));
  });

  test('SO = 1 doubles the shells, and spinOrder interleaves the spins of VASP 5', async () => {
    const H = hermitian(scrambled(6, 2)).toArray();
    const order = [0, 2, 4, 1, 3, 5];
    const inp = '0 1 1 1\n1\n1\n1 1 2 2 1 0\n';
    const plain = await read(inp, [[[0, 0, 0], H]]);
    expect(plain.input).toMatchObject({ SP: 1, SO: 1, corrShells: [{ dim: 4 }] });
    expect(
      await read(inp, [[[0, 0, 0], grid(6, (i, j) => H[order[i]][order[j]])]], { spinOrder: 'blocks' }),
    ).toEqual(plain);
  });
});

test.each(Object.entries(SAVINGS))('reads files with %s', async (_, saving) => {
  expect(await readWannier90(save(savedAs(FILES, saving)))).toEqual(await readWannier90(save(FILES)));
});

test('takes a blank title, and the name of either file', async () => {
  const clean = await readWannier90(`${save(FILES)}_hr.dat`);
  expect(
    await readWannier90(`${save({ ...FILES, '_hr.dat': FILES['_hr.dat'].replace(/.*/, '') })}.inp`),
  ).toEqual(clean);
});

test.each([
  ['_hr.dat', (text) => text.slice(0, text.lastIndexOf('\n2  -1')), /hr.dat, line 84: the file ends before/],
  [
    '_hr.dat',
    (text) => text.replace('\n9\n', '\n900000000\n'),
    /hr.dat, line 3: 900000000 R vectors .* truncated/,
  ],
  ['_hr.dat', (text) => text.replace('\n9\n', '\n8\n'), /line 4: there are more degeneracies/],
  [
    '_hr.dat',
    (text) => text.replace('\n3\n', '\n2\n'),
    /line 7: expected a Wannier function from 1 to 2 but found 3/,
  ],
  ['_hr.dat', (text) => text.replace(/(\n0 {2}0 {2}0 {2}2 {2}1) +\S+/, '$1'), /line 6: expected 7 numbers/],
  ['_hr.dat', (text) => `${text}0 0 9 1 1 0 0\n`, /line 86: the file goes on/],
  ['_hr.dat', () => hrText([CELLS[0], CELLS[0]]), /line 14: R = \(0, 0, 0\) was already listed on line 5/],
  ['_hr.dat', () => hrText(CELLS.slice(1)), /without R = \(0, 0, 0\)/],
  ['.inp', (text) => text.replace('2 2 0', '2 4 0'), /inp, line 4: .* 4 orbitals, but .* has 3/],
  ['.inp', (text) => text.replace('1.5', '7'), /inp, line 2: the density is 7/],
  ['.inp', (text) => text.replace('1.5', '1,5'), /inp, line 2: .* decimal point/],
  ['.inp', (text) => text.replace('0 2 3 4', '2 3 4'), /inp, line 1: expected '0 n1 n2 n3'/],
  ['.inp', (text) => `${text}2 1 2 2 0 0\n`, /inp, line 5: there are more correlated shells/],
])('names line and cause in %s: %#', async (ending, change, message) => {
  const stem = save({ ...FILES, [ending]: change(FILES[ending]) });
  await expect(readWannier90(stem)).rejects.toEqual(failure('PARSE_ERROR', message));
});

test('says what to write into a missing .inp', () =>
  expect(readWannier90(save({ '_hr.dat': FILES['_hr.dat'] }))).rejects.toEqual(
    failure('FILE_FAILED', /\.inp: it does not exist.*write this file.*k-mesh/),
  ));

test('refuses a Hamiltonian that is not Hermitian', async () => {
  await expect(read(INP, CELLS.slice(0, 2))).rejects.toEqual(
    failure('NOT_HERMITIAN', /line 14: .* −R is not listed/),
  );
  const cells = [CELLS[0], CELLS[1], [CELLS[2][0], CELLS[1][1]]];
  await expect(read(INP, cells)).rejects.toEqual(failure('NOT_HERMITIAN', /line 23: .*from line 14/));
});

test.each([
  [{ kMesh: [2, 2] }, 'INVALID_ARGUMENT'],
  [{ kMesh: [1e5, 1e5, 1e5] }, 'OUT_OF_MEMORY'],
  [{ kMesh: [30, 30, 30], memoryLimit: 1e6 }, 'OUT_OF_MEMORY'],
  [{ kPath: { points: [{ k: [0, 0, 0] }, { k: [0, NaN, 0] }] } }, 'NOT_FINITE'],
  [{ kPath: { points: [{ k: [0, 0, 0] }] } }, 'INVALID_ARGUMENT'],
  [{ addLambda: [1, 1, 1] }, 'INVALID_ARGUMENT'],
  [{ spinOrder: 'blocks' }, 'INVALID_ARGUMENT'],
  [{ blochBasis: true }, 'UNKNOWN_OPTION'],
])('refuses the options %j', async (options, code) => {
  await expect(read(INP, CELLS, options)).rejects.toEqual(failure(code));
});

test('reports progress, and stops when aborted', async () => {
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === 'fourier' && controller.abort('enough');
  await expect(read(INP, CELLS, { kMesh: [60, 60, 60], signal: controller.signal, onProgress })).rejects.toBe(
    'enough',
  );
});

test('answers a damaged file with data or a FockspaceError', async () => {
  const damage = [fc.constantFrom('.inp', '_hr.dat'), fc.nat(60), fc.constantFrom(...MUTATIONS)];
  const property = fc.asyncProperty(...damage, async (ending, position, change) => {
    const stem = save({ ...FILES, [ending]: mutated(FILES[ending], position, change) });
    return readWannier90(stem, { memoryLimit: 1e8 }).then(
      (data) => checkDftData(data),
      (error) => error instanceof FockspaceError,
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('an H(R) of several megabytes reaches the sum whole', async () => {
  const size = 300;
  const lines = [-2, -1, 0, 1, 2].flatMap((r) =>
    Array.from({ length: size }, (_, i) => `${r} 0 0 ${i + 1} ${i + 1} ${(i + 1) / 2 ** Math.abs(r)} 0`),
  );
  const stem = save({
    '.inp': '0 3 1 1\n1\n1\n1 1 0 1 0 0\n',
    '_hr.dat': ['title', size, 5, '1 1 1 1 1', ...lines, ''].join('\n'),
  });
  const { hopping } = (await readWannier90(stem)).input;
  // 1 + cos θ + ½ cos 2θ at θ = 2π/3
  expect(hopping.get(1, 0, 0, 0).re).toBeCloseTo(0.25, 12);
  expect(hopping.get(1, 0, size - 1, size - 1).re).toBeCloseTo(0.25 * size, 11);
});
