const path = require('node:path');
const { inspect } = require('node:util');
const { Matrix } = require('fockspace');
const { readArchive, updateArchive } = require('fockspace/archive');
const { BlockStructure, SumkDFT } = require('fockspace/dft');
const { BlockGreensFunction, GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { difference, randomMatrices, range, sandwich, table, wannierData } = require('../support/dft-models');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { hermitian, unitary } = randomMatrices(5);
const mesh = new MatsubaraMesh(5, 60);
const setsOf = (structure) => structure.degShells[0].map((set) => set.map(({ name }) => name));

/** Orbitals 0 and 2 mix; 1 and 3 are alike. */
const mixed = (options) =>
  new SumkDFT(
    wannierData(
      [1, -0.4].map((t) => [
        [t, 0, 0.3, 0],
        [0, -t, 0, 0],
        [0.3, 0, 0.1, 0],
        [0, 0, 0, -t],
      ]),
    ),
    { mesh, useDftBlocks: true, ...options },
  );

/** Three blocks of 3: a random one, the same turned, and the same transposed and turned. */
function turnedCopies() {
  const turns = [unitary(3), unitary(3)];
  const hamiltonians = range(4).map(() => {
    const h = hermitian(3);
    const blocks = [h, sandwich(turns[0], h), sandwich(turns[1], h.transpose())];
    return table(9, 9, (i, j) =>
      i % 3 === j % 3 ? blocks[i % 3].get(Math.floor(i / 3), Math.floor(j / 3)) : 0,
    );
  });
  return new SumkDFT(wannierData(hamiltonians, { SP: 1, SO: 1 }), { mesh });
}

describe('the analysis of the density', () => {
  test('finds blocks, maps and degeneracies', () => {
    const structure = mixed().blockStructure;
    expect(structure.gfStructSolver).toEqual([
      { up_0: 2, up_1: 1, up_2: 1, down_0: 2, down_1: 1, down_2: 1 },
    ]);
    expect(structure.solverToSumk[0].down_0).toEqual([
      ['down', 0],
      ['down', 2],
    ]);
    expect(structure.sumkToSolver[0].up).toEqual([
      ['up_0', 0],
      ['up_1', 0],
      ['up_0', 1],
      ['up_2', 0],
    ]);
    expect(setsOf(structure)).toEqual([
      ['up_0', 'down_0'],
      ['up_1', 'up_2', 'down_1', 'down_2'],
    ]);
    expect(setsOf(mixed({ hField: 0.1 }).blockStructure)).toEqual([
      ['up_1', 'up_2'],
      ['down_1', 'down_2'],
    ]);
  });

  test('does not take empty orbitals for equal ones', () => {
    const { blockStructure } = new SumkDFT(
      wannierData([
        [
          [12, 0],
          [0, 14],
        ],
      ]),
      { useDftBlocks: true },
    );
    expect(setsOf(blockStructure)).toEqual([
      ['up_0', 'down_0'],
      ['up_1', 'down_1'],
    ]);
  });

  test('does not take half-filled bands of different widths for equal ones', () => {
    const bands = [-1, 1].map((e) => [
      [e, 0],
      [0, 2 * e],
    ]);
    expect(setsOf(new SumkDFT(wannierData(bands), { useDftBlocks: true }).blockStructure)).toEqual([
      ['up_0', 'down_0'],
      ['up_1', 'down_1'],
    ]);
  });

  test('follows the threshold, the given matrices and the chosen shells', async () => {
    const sumk = mixed();
    expect((await sumk.analyseBlockStructure({ threshold: 0.5 })).shells[0].blocks).toHaveLength(8);
    const densityMatrix = [{ up: table(4, 4, () => 0.1), down: 0.5 }];
    const none = () => sumk.analyseBlockStructure({ densityMatrix, shells: [] });
    expect((await expectWarning(none, 'NO_EFFECT')).shells[0].blocks).toHaveLength(8);
    expect((await sumk.analyseBlockStructure({ densityMatrix })).gfStructSolver[0].up_0).toBe(4);
  });

  test('gives blocks in which Σ acts as in the whole shell', async () => {
    const [split, whole] = [mixed(), mixed({ useDftBlocks: false })];
    const sigma = (await split.extractGLoc())[0].mul(0.7);
    split.setSigma([sigma]);
    whole.putSigma([whole.blockStructure.convertGf(sigma, { from: split.blockStructure })]);
    const [[a], [b]] = await Promise.all([split, whole].map((sumk) => sumk.extractGLoc({ space: 'sumk' })));
    expect(a.distance(b)).toBe(0);
    expect(a.block('up').get(0).get(0, 2)).toEqual(
      (await split.extractGLoc())[0].block('up_0').get(0).get(0, 1),
    );
  });
});

describe('the analysis of G', () => {
  test.each([mesh, new RealMesh(-3, 3, 50, 0.3)])('finds turned and transposed copies on %s', async (on) => {
    const sumk = turnedCopies();
    const [g] = sumk.analyseBlockStructureFromGf(await sumk.extractGLoc({ mesh: on }));
    expect(sumk.blockStructure.shells[0].blocks.map(({ orbitals }) => orbitals)).toEqual(
      range(3).map((i) => [i, i + 3, i + 6]),
    );
    expect(sumk.blockStructure.degShells[0][0].map(({ transposed }) => transposed)).toEqual([
      undefined,
      undefined,
      true,
    ]);
    expect(sumk.symmDegGf(g).distance(g)).toBeLessThan(1e-9);
    expect(sumk.symmDegGf(g.mul({ ud_0: 4, ud_1: 1, ud_2: 1 })).distance(g.mul(2))).toBeLessThan(1e-9);
  });

  test('tells apart blocks that only share their spectra', () => {
    const energies = [-1, 0.2, 1];
    const block = () =>
      energies
        .map((e) =>
          GreensFunction.frequency(mesh, 3)
            .sub(e)
            .inverse()
            .mul(
              sandwich(
                unitary(3),
                table(3, 3, (i, j) => Number(i + j === 0)),
              ),
            ),
        )
        .reduce((a, b) => a.add(b));
    const sumk = new SumkDFT(wannierData([hermitian(3)]), { mesh });
    sumk.analyseBlockStructureFromGf([new BlockGreensFunction({ up: block(), down: block() })]);
    expect(sumk.blockStructure.degShells).toEqual([[]]);
  });

  test.each(['levels', 'densityMatrix'])('survives making the %s diagonal', async (of) => {
    const sumk = turnedCopies();
    sumk.analyseBlockStructureFromGf(await sumk.extractGLoc());
    await sumk.calculateDiagonalizationMatrix({ of });
    const [matrices] = await (of === 'levels' ? sumk.effAtomicLevels() : sumk.densityMatrix());
    const diagonal = table(3, 3, (i, j) => (i === j ? matrices.ud_0.get(i, i) : 0));
    for (const matrix of Object.values(matrices)) expect(difference(matrix, diagonal)).toBeLessThan(1e-9);
    const [g] = await sumk.extractGLoc();
    expect(setsOf(sumk.blockStructure)).toEqual([['ud_0', 'ud_1', 'ud_2']]);
    expect(sumk.symmDegGf(g).distance(g)).toBeLessThan(1e-9);
  });
});

describe('BlockStructure', () => {
  const structure = mixed().blockStructure;

  test('picks orbitals, and keeps the degeneracies that still hold', () => {
    const picked = structure.pickGfStructSolver([{ up_0: [1], down_0: [0], up_1: [0], down_2: [0] }]);
    expect(picked.sumkToSolver[0].up).toEqual([null, ['up_1', 0], ['up_0', 0], null]);
    expect(setsOf(picked)).toEqual([['up_1', 'down_2']]);
    const kept = structure.pickGfStructSumk([{ up: [2, 3], down: [2] }]);
    expect(inspect(kept)).toBe('BlockStructure({ up_0: 1, up_2: 1, down_0: 1 })');
    expect(setsOf(kept)).toEqual([['up_0', 'down_0']]);
    expect(structure.pickGfStructSumk([null])).toEqual(structure);
  });

  test('merges, renames and splits', () => {
    const mapped = structure.mapGfStructSolver([
      {
        pair: [
          ['up_2', 0],
          ['up_0', 1],
        ],
        a: [['up_1', 0]],
        b: [['down_1', 0]],
      },
    ]);
    expect(mapped.solverToSumk[0].pair).toEqual([
      ['up', 3],
      ['up', 2],
    ]);
    expect(setsOf(mapped)).toEqual([['a', 'b']]);
    expect(setsOf(structure.approximateAsDiagonal())).toEqual([
      ['up_0', 'down_0'],
      ['up_2', 'down_2'],
      ['up_1', 'up_3', 'down_1', 'down_3'],
    ]);
  });

  test('transforms as T X T†, and back', () => {
    const [T, x] = [unitary(4), hermitian(4)];
    const turned = structure.withTransformation([T]);
    const blocks = turned.convertMatrix({ up: x, down: 1 });
    expect(difference(blocks.up_0, sandwich(T, x))).toBeLessThan(1e-14);
    expect(difference(turned.convertMatrix(blocks, { space: 'sumk' }).up, x)).toBeLessThan(1e-14);
    expect(turned.createGf(mesh, { space: 'sumk' }).names).toEqual(['up', 'down']);
  });

  test('averages degenerate matrices', () => {
    const mean = mixed().symmDegGf({ up_0: 1, down_0: 3, up_1: 0, up_2: 1, down_1: 2, down_2: 5 });
    expect([mean.down_0, mean.up_1]).toEqual([Matrix.identity(2).mul(2), new Matrix([[2]])]);
  });

  test.each([
    [() => new BlockStructure([{ spins: { up: 1e9 } }]), /size of 'up'/],
    [() => structure.pickGfStructSolver([{ up_0: [0, 0] }]), /repetition/],
    [() => structure.pickGfStructSolver([{ up_9: [0] }]), /up_0/],
    [() => structure.pickGfStructSumk([{}]), /at least one block/],
    [
      () =>
        structure.mapGfStructSolver([
          {
            a: [
              ['up_1', 0],
              ['down_1', 0],
            ],
          },
        ]),
      /one spin/,
    ],
    [() => structure.withTransformation([hermitian(4)]), /orthonormal/],
    [() => structure.withDegShells([[['up_0', 'up_1']]]), /2 × 2/],
    [() => BlockStructure.fromArchive({ gf_struct_solver: [{}] }), /gf_struct_sumk/],
    [() => mixed().setBlockStructure(new BlockStructure([{ spins: { ud: 4 } }])), /spins/],
  ])('refuses bad input, %#', (call, message) => expect(call).toThrow(failure('INVALID_ARGUMENT', message)));
});

describe('a transformation in an archive', () => {
  const spins = { up: 3, down: 3 };
  const plain = new BlockStructure([{ spins }, { spins }], { corrToInequiv: [0, 0, 1, 1] });
  const [A, B, x] = [unitary(3), unitary(3), hermitian(3)];
  const stored = async (group) => {
    const file = path.join(temporaryFolder(), 'structure.h5');
    await updateArchive(file, { group });
    return readArchive(file, { path: 'group' });
  };
  const turned = (structure, shell) => structure.convertMatrix({ up: x, down: x }, { shell }).up_0;

  test('is square, and there is one for each correlated shell', async () => {
    const rows = new Matrix(B.toArray().slice(0, 2));
    const group = await stored(plain.withTransformation([A, rows]).toArchive());
    const written = group.transformation.map(({ up }) => up.toMatrix());
    expect(written.slice(0, 2).map((T) => difference(T, A))).toEqual([0, 0]);
    expect(difference(written[3].mul(written[3].adjoint()), Matrix.identity(3))).toBeLessThan(1e-12);
    const back = await expectNoWarning(() => BlockStructure.fromArchive(group));
    expect(difference(turned(back, 1), sandwich(rows, x))).toBeLessThan(1e-12);
  });

  test('is that of the first shell of a class', async () => {
    const group = await stored({ ...plain.toArchive(), transformation: [A, 'None', B, B] });
    const structure = await expectWarning(
      () => BlockStructure.fromArchive(group),
      'IGNORED_INPUT',
      /shells 1 is/,
    );
    expect(difference(turned(structure, 1), sandwich(B, x))).toBeLessThan(1e-12);
    const odd = await stored({ ...plain.toArchive(), transformation: [A, A, B] });
    expect(() => BlockStructure.fromArchive(odd)).toThrow(failure('INVALID_ARGUMENT', /4 entries/));
  });

  test('may have zeros in the rows that no block has', async () => {
    const picked = plain.pickGfStructSumk([null, { up: [0, 2], down: [0, 2] }]);
    const [first, , last] = B.toArray();
    const gapped = new Matrix([first, [0, 0, 0], last]);
    const group = await stored({ ...picked.toArchive(), transformation: [A, A, gapped, gapped] });
    const expected = sandwich(new Matrix([first, last]), x);
    expect(difference(turned(BlockStructure.fromArchive(group), 1), expected)).toBeLessThan(1e-12);
  });
});

test('the largest shell goes to a block for each orbital and back', () => {
  const structure = new BlockStructure([{ spins: { up: 1024, down: 1024 } }]).approximateAsDiagonal();
  const { down } = structure.convertMatrix(structure.convertMatrix({ up: 1, down: 2 }), { space: 'sumk' });
  expect(down.trace().re).toBe(2048);
});
