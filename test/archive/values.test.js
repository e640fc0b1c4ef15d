const path = require('node:path');
const fc = require('fast-check');
const {
  a,
  aDag,
  ComplexArray,
  constant,
  Matrix,
  n,
  op,
  Poles,
  resolvent,
  spin,
  sum,
  Sx,
  Sz,
} = require('fockspace');
const { listArchive, NdArray, readArchive, UnreadableValue, updateArchive } = require('fockspace/archive');
const {
  BlockGreensFunction,
  GreensFunction,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  RealMesh,
} = require('fockspace/greens');
const { GeneralBath, HybridBath, NormalBath, ReplicaBath } = require('fockspace/impurity');
const {
  arrayNode,
  datasetOf,
  formatOf,
  groupNode,
  numberData,
  numberNode,
  textData,
  textNode,
} = require('../../dist/archive/nodes');
const { readHdf5, updateHdf5 } = require('../../dist/io/hdf5/files');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');

const folder = temporaryFolder();
let count = 0;
const newFile = () => path.join(folder, `${count++}.h5`);

async function roundTrip(value) {
  const file = newFile();
  await updateArchive(file, { value });
  return readArchive(file, { path: 'value' });
}

const stored = (file, key) => readHdf5(file, { path: key.split('/') });

test('plain data of any nesting replaces whatever was there, and comes back', async () => {
  const name = fc.constantFrom('a', 'b', '10', 'Σ', '__proto__', 'with space');
  const leaf = fc.oneof(
    fc.boolean(),
    fc.maxSafeInteger(),
    fc.double().map((x) => x + 0),
    fc.string({ unit: 'grapheme' }),
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(tie('tree'), { maxLength: 12 }),
      fc.dictionary(name, tie('tree')),
    ),
  }));
  const [file, expected] = [newFile(), new Map()];
  const property = fc.asyncProperty(name, tree, async (key, value) => {
    await updateArchive(file, { [`group/${key}`]: value });
    expected.set(key, value);
    expect(await readArchive(file, { path: 'group' })).toEqual(Object.fromEntries(expected));
  });
  await fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
});

test('arrays come back as NdArrays of their type, also empty and compressed ones', async () => {
  const large = new NdArray([3, 50001, 2], { type: 'complex' });
  large.data.forEach((_, k) => (large.data[k] = k % 7 === 0 ? k : 0));
  const z = { re: 1, im: -2 };
  const back = await roundTrip([
    large,
    new Matrix([[z, 0]]),
    Int32Array.of(-1, 2),
    ComplexArray.from([z]),
    new NdArray([0, 3]),
    z,
    2n ** 62n + 1n,
  ]);
  expect(Buffer.from(back[0].data.buffer).equals(Buffer.from(large.data.buffer))).toBe(true);
  expect(back.slice(0, 5).map(({ type, shape }) => `${type} ${shape}`)).toEqual([
    'complex 3,50001,2',
    'complex 1,2',
    'integer 2',
    'complex 1',
    'real 0,3',
  ]);
  expect([back[1].toMatrix().get(0, 0), back[2].toArray(), ...back.slice(5)]).toEqual([
    z,
    [-1, 2],
    z,
    2n ** 62n + 1n,
  ]);
});

test('whole floats, tuples and tags keep their types when they are written again', async () => {
  const [first, second] = [newFile(), newFile()];
  const beta = new NdArray([], { data: Float64Array.of(40) });
  await updateArchive(first, {
    beta,
    s: { $format: 'BlockStructure', beta, n: 3, pair: { $format: 'Tuple', 0: 'up', 1: 2 }, mixed: [0, 0.5] },
  });
  const s = await readArchive(first, { path: 's' });
  expect(s).toEqual({ $format: 'BlockStructure', beta: 40, n: 3, pair: ['up', 2], mixed: [0, 0.5] });
  await updateArchive(second, { s });
  expect(await stored(second, 's')).toEqual(await stored(first, 's'));
  await updateArchive(first, { beta: 20 });
  const types = await Promise.all(
    ['beta', 's/beta', 's/n', 's/mixed/0'].map(async (key) => (await stored(first, key)).data.type),
  );
  expect(types).toEqual(['float64', 'float64', 'int64', 'float64']);
});

test.each([
  new MatsubaraMesh(10, 4),
  new MatsubaraMesh(10, 4, { statistics: 'boson' }),
  new ImaginaryTimeMesh(2.5, 5, { statistics: 'boson' }),
  new RealMesh(-1, 2, 4, 0.05),
])('functions on %s come back exactly, with the order of their blocks', async (mesh) => {
  const g = GreensFunction.fromFunction(mesh, (_, k) => [
    [k, { re: 1, im: k / 3 }],
    [2, 3],
  ]);
  const back = await roundTrip(new BlockGreensFunction({ up: g, down: g.trace() }));
  expect([back.names, back.mesh, back.block('up').distance(g), back.block('down').dim]).toEqual([
    ['up', 'down'],
    mesh,
    0,
    1,
  ]);
});

test('an expression is an Operator where TRIQS has one for it, and always comes back', async () => {
  const fermions = op`0.5i * cDag('up', 1) * c('dn', -2) + 2 * n('up', 1) * n('up', 0) + 3`;
  const operators = [fermions, constant(0), constant(2.5), op`cDag(0) * c(0, 1) + 2 * cDag(1) * cDag(0, 1)`];
  const others = [n(0).mul(n(1)).mul(n(2)), aDag(0).mul(a(0)).mul(spin(1).Sz('x'))];
  const file = newFile();
  await updateArchive(file, { list: [...operators, ...others] });
  const { list } = await readArchive(file);
  expect(list.map(String)).toEqual([...operators, ...others].map(String));
  const formats = [...(await stored(file, 'list')).children.values()].map(formatOf);
  expect(formats).toEqual([...operators.map(() => 'Operator'), ...others.map(() => 'FockspaceExpression')]);
});

test('every kind of bath comes back', async () => {
  const basis = [
    [
      [1, 0],
      [0, 1],
    ],
    [
      [0, { re: 0, im: -1 }],
      [{ re: 0, im: 1 }, 0],
    ],
  ];
  const baths = [
    new NormalBath({ energies: [-1, 1], hoppings: [0.5, 1], pairings: [0.1, 0] }),
    new HybridBath({
      energies: [[1], [2]],
      hoppings: [
        [[1], [2]],
        [[3], [4]],
      ],
      spinFlips: [
        [[5], [6]],
        [[7], [8]],
      ],
    }),
    new ReplicaBath({ basis, coefficients: [[-1, 0.2]], hoppings: [1], mode: 'nonsu2' }),
    new GeneralBath({ basis, coefficients: [[-1, 0.2]], hoppings: [[0.5, 1]] }),
  ];
  expect(await roundTrip(baths)).toStrictEqual(baths);
});

test('poles still know where they have not converged', async () => {
  const H = sum(
    Array.from({ length: 10 }, (_, i) =>
      Sz(i)
        .mul(Sz((i + 1) % 10))
        .add(Sx(i).mul(0.3 + i / 7)),
    ),
  );
  const poles = await resolvent(
    H,
    Float64Array.from({ length: 1024 }, (_, k) => Math.sin(k)),
    { broadening: 1 },
  );
  const [back, exact] = await roundTrip([poles, new Poles([1], [{ re: 0, im: 2 }])]);
  expect(back.at({ re: 0.2, im: 1 })).toEqual(poles.at({ re: 0.2, im: 1 }));
  expect(() => back.at({ re: 0.2, im: 0.001 })).toThrow(failure('NOT_CONVERGED'));
  expect(exact.at(2)).toEqual({ re: 0, im: 2 });
});

test('old encodings read like new ones', async () => {
  const old = (scheme, members) =>
    groupNode(undefined, Object.entries(members), scheme && { TRIQS_HDF5_data_scheme: textData(scheme) });
  const domain = old(undefined, { beta: numberNode(10, 'float64'), statistic: textNode('F') });
  const mesh = old(undefined, { domain, size: numberNode(2, 'int64'), start_at_0: numberNode(1, 'int32') });
  const data = datasetOf(arrayNode([2, 1, 1, 2], 'float64', [1, 2, 3, 4]).data, {
    __complex__: numberData(1, 'int64'),
  });
  const block_names = datasetOf({ kind: 'strings', shape: [1], values: ['up'] });
  const g = old('BlockGf', {
    block_names,
    up: old('GfImFreq', { data, mesh, singularity: old(undefined, {}) }),
  });
  const node = old('PythonListWrap', {
    '0000000000': old('PythonDictWrap', { g }),
    '0000000001': old('PythonTupleWrap', {}),
  });
  const file = newFile();
  await updateHdf5(file, undefined, () => [{ path: ['list'], node }]);
  const { list } = await readArchive(file);
  expect([...list[0].g.block('up').values().data]).toEqual([3, -4, 1, -2, 1, 2, 3, 4]);
  expect([list[0].g.mesh, list[1]]).toEqual([new MatsubaraMesh(10, 2), []]);
});

test('what cannot be decoded is marked within its group, and an error by its own path', async () => {
  const file = newFile();
  const legendre = {
    $format: 'Gf',
    data: new NdArray([2, 1, 1]),
    mesh: { $format: 'MeshLegendre', max_n: 2 },
  };
  const short = { $format: 'Gf', data: new NdArray([2, 1, 1]), mesh: new MatsubaraMesh(1, 4) };
  await updateArchive(file, {
    legendre,
    short,
    future: { $format: 'FockspaceBath', version: 3 },
    gap: { $format: 'List', 1: 0 },
  });
  const unreadable = expect.any(UnreadableValue);
  expect(await readArchive(file)).toEqual({
    legendre,
    short: unreadable,
    future: unreadable,
    gap: unreadable,
  });
  await expect(readArchive(file, { path: 'future' })).rejects.toEqual(
    failure('PARSE_ERROR', /version 3.*Upgrade/),
  );
  await expect(readArchive(file, { path: 'short' })).rejects.toEqual(failure('PARSE_ERROR', /8 points/));
  await expect(readArchive(file, { path: 'gap/0' })).rejects.toEqual(
    failure('INVALID_ARGUMENT', /no \/gap\/0. \/gap holds 1/),
  );
  expect(await listArchive(file, { path: '/legendre/' })).toEqual(['data', 'mesh']);
});

test('values that an archive cannot hold are refused before a file is made', async () => {
  const circle = {};
  circle.self = circle;
  const detached = new Float64Array(2);
  structuredClone(detached, { transfer: [detached.buffer] });
  const fractions = new NdArray([1], { type: 'integer', data: Float64Array.of(0.5) });
  const file = newFile();
  for (const x of [
    null,
    [undefined],
    () => 0,
    new Date(),
    circle,
    detached,
    fractions,
    'a\0b',
    2n ** 64n,
    { 'a/b': 1 },
  ]) {
    await expect(updateArchive(file, { x })).rejects.toEqual(failure('INVALID_ARGUMENT', /\/x/));
  }
  await expect(updateArchive(file, { x: Array(1e9) })).rejects.toEqual(failure('LIMIT_EXCEEDED'));
  await expect(updateArchive(file, { 'x/y': 1, x: {} })).rejects.toEqual(
    failure('INVALID_ARGUMENT', /overlap/),
  );
  await expect(readArchive(file)).rejects.toEqual(failure('FILE_FAILED', /does not exist/));
});

test('what was read is written back with its types and attributes', async () => {
  const mesh = (size, flag) =>
    groupNode('MeshImFreq', [
      ['beta', numberNode(5, 'float64')],
      ['positive_freq_only', numberNode(flag, 'int32')],
      ['size', numberNode(size, 'int64')],
      ['statistic', textNode('F')],
    ]);
  const counts = { Format: textData('Histogram'), count: numberData(9, 'uint64') };
  const members = {
    flags: arrayNode([2], 'boolean', [1, 0]),
    half: groupNode('Gf', [
      ['data', arrayNode([2, 1, 1], 'complex', [1, 2, 3, 4])],
      ['mesh', mesh(2, 1)],
    ]),
    histogram: datasetOf(arrayNode([2], 'float64', [4, 5]).data, counts),
    names: datasetOf({ kind: 'strings', shape: [1, 2], values: ['up', 'down'] }),
    scalar: groupNode('Gf', [
      ['data', arrayNode([2], 'float64', [1, 2])],
      ['mesh', mesh(2, 0)],
    ]),
    seed: numberNode(7, 'int32'),
    states: arrayNode([2], 'uint64', [0, 3]),
  };
  const node = groupNode('Solver', Object.entries(members), { hash: textData('abc') });
  const [original, copy] = [newFile(), newFile()];
  await updateHdf5(original, undefined, () => [{ path: ['solver'], node }]);
  await updateArchive(copy, await readArchive(original));
  expect(await stored(copy, 'solver')).toEqual(await stored(original, 'solver'));
});
