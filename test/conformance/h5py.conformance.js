// h5py, on which TRIQS's Python users rely, as the judge of the files that we write.
const { execFileSync, spawnSync } = require('node:child_process');
const path = require('node:path');
const { expectationValuesSync, totalN } = require('fockspace');
const { readArchive, UnreadableValue, updateArchive } = require('fockspace/archive');
const { readDftData, writeDftData } = require('fockspace/dft');
const { states } = require('../formats/values');
const { corpusFile, describeCorpus, temporaryFolder } = require('./support');

const PYTHON = '/usr/bin/python3';
const hasH5py = spawnSync(PYTHON, ['-c', 'import h5py']).status === 0;
if (!hasH5py) process.stderr.write(`Skipping the checks by h5py: ${PYTHON} does not have it.\n`);

const h5py = (...args) =>
  execFileSync(PYTHON, [path.join(__dirname, 'h5py_views.py'), ...args], { maxBuffer: 1e8 });
const viewOf = (file) => JSON.parse(h5py('describe', file));
const newFile = () => path.join(temporaryFolder(), 'archive.h5');
const filtered = (view, keep) => Object.fromEntries(Object.entries(view).filter(([place]) => keep(place)));

/** How arrays are compressed is no part of the layout, and old files differ in their attributes. */
function layoutOf(view, { isOld }) {
  const entries = Object.entries(view).map(([place, { compression: _, attributes, ...rest }]) => {
    if (!isOld) return [place, { attributes, ...rest }];
    const tag = (attributes.Format ?? attributes.TRIQS_HDF5_data_scheme)?.[1].replace(
      /^b'Python(\w+)Wrap'$/,
      '$1',
    );
    return [
      place.replace(/\/0+(?=\d)/g, '/'),
      { ...rest, type: rest.type?.split(',')[0], tag, isComplex: '__complex__' in attributes },
    ];
  });
  return Object.fromEntries(entries);
}

(hasH5py ? describe : describe.skip)('h5py', () => {
  test('reads the amplitudes of a state, and the occupations that they belong to', async () => {
    const file = newFile();
    await updateArchive(file, { state: states.polaron });
    const script = `
import h5py, json, sys
group = h5py.File(sys.argv[1])['state']
modes = json.loads(group['modes'][()])
patterns = [sum(int(word) << 32 * k for k, word in enumerate(row)) for row in group['states']]
weights = (group['amplitudes'][()] ** 2).sum(axis=1) * group['orbitSizes'][()]
bosons = [mode['firstBit'] for mode in modes if mode['kind'] == 'boson']
print(sum(weight * sum(pattern >> bit & 3 for bit in bosons) for weight, pattern in zip(weights, patterns)))`;
    const [phonons] = expectationValuesSync([totalN(24, 'bosons')], states.polaron);
    expect(Number(execFileSync(PYTHON, ['-c', script, file]))).toBeCloseTo(phonons.re, 9);
  });

  describeCorpus('sees the groups, attributes, types and values of TRIQS', () => {
    test.each([
      ['vasp-srvo3/pg_output.ref.h5', false],
      ['w90-lavo3-pnma/LaVO3-Pnma_wannier.ref.h5', false],
      ['wien2k-srvo3/wien2k_convert.ref.h5', true],
      ['hk-t2g/hk_convert.ref.h5', true],
      ['spectral-srvo3/SrVO3_spectral.h5', true],
    ])('in the DFT data of %s', async (name, isOld) => {
      const file = newFile();
      await writeDftData(file, await readDftData(corpusFile(name)));
      expect(layoutOf(viewOf(file), { isOld })).toEqual(layoutOf(viewOf(corpusFile(name)), { isOld }));
    });

    test.each([
      ['gloc-sigma-srvo3/SrVO3-cubic-t2g.ref.h5', 'ref_data'],
      ['hubbard1-srvo3/ref.h5', 'DMFT_results/last_iter'],
      ['hubbard1-srvo3/ref.h5', 'DMFT_input/advanced_params'],
      ['blockstructure/blockstructure.ref.h5', 'map1'],
    ])('in a copy of %s: %s', async (name, key) => {
      const file = newFile();
      await updateArchive(file, { [key]: await readArchive(corpusFile(name), { path: key }) });
      const [ours, theirs] = [file, corpusFile(name)].map((archive) =>
        layoutOf(
          filtered(viewOf(archive), (place) => place.startsWith(`/${key}`)),
          { isOld: false },
        ),
      );
      expect(ours).toEqual(theirs);
    });

    test('in an Operator, whose modes we number in another order', async () => {
      const [file, source, key] = [newFile(), corpusFile('hubbard1-srvo3/ref.h5'), 'DMFT_input/h_int/0'];
      await updateArchive(file, { [key]: await readArchive(source, { path: key }) });
      const [ours, theirs] = [file, source].map((archive) => {
        const { type, shape, attributes, value } = viewOf(archive)[`/${key}`];
        const modes = attributes.fundamental_operator_set[1].match(/\[b.*?\]/g);
        const terms = [...value.matchAll(/\(\d+, (\S+), (\S+), array\(\[(.*?)\]/g)].map(
          ([, re, im, factors]) =>
            [re, im, ...factors.split(',').map((k) => `${Math.sign(k)} ${modes[Math.abs(k) - 1]}`)].join(),
        );
        expect(terms).toHaveLength(27);
        return [type, shape, attributes.Format, attributes.fundamental_operator_set[0], terms.sort()];
      });
      expect(ours).toEqual(theirs);
    });
  });

  test('writes unusual datasets, which we read rightly or not at all', async () => {
    const file = newFile();
    h5py('unusual', file);
    const { x, far, near, bigEndian, ...others } = await readArchive(file);
    expect([x, near, far, bigEndian].map(({ data }) => [...data])).toEqual([
      [4, 5, 6],
      [4, 5, 6],
      [1, 2, 3],
      [1, 2],
    ]);
    expect(others).toMatchObject({
      bothOrders: { reason: expect.stringMatching(/both byte orders/) },
      enumeration: { reason: expect.stringMatching(/big-endian/) },
      nBit: { reason: expect.stringMatching(/N-bit/) },
      noFile: { reason: expect.stringMatching(/x in absent.h5 is missing/) },
      noDataset: { reason: expect.stringMatching(/y in source.h5 is missing/) },
      nested: { reason: expect.stringMatching(/virtual/) },
    });
  });

  test.each(['symbol tables', 'ordered', 'latest', 'user block'])(
    'finds all else in an updated archive: %s',
    async (layout) => {
      const file = newFile();
      h5py('make', file, layout);
      const before = viewOf(file);
      const values = {
        'few/item1': 7,
        'few/soft': [true],
        'many/item0': 'text',
        'many/item150': { x: 0.5 },
        'new/key': false,
      };
      await updateArchive(file, { 'many/item0': 0.5, 'many/item150': [] });
      await updateArchive(file, values);
      const isOther = (place) =>
        !Object.keys(values).some((key) => `${place}/`.startsWith(`/${key}/`)) && place !== '/new';
      const after = viewOf(file);
      expect(filtered(after, isOther)).toEqual(filtered(before, isOther));
      expect(['/few/item1', '/few/soft/0', '/many/item150/x'].map((place) => after[place].value)).toEqual([
        '7',
        'True',
        '0.5',
      ]);
      await expect(updateArchive(file, { 'many/Σ/y': 1 })).rejects.toThrow(/link to \/x in absent.h5/);

      await updateArchive(path.join(path.dirname(file), 'other.h5'), { group: { far: 1 } });
      h5py('clear', file, ...Object.keys(values), 'many/item151');
      const { many, odd, cleared } = await readArchive(file);
      expect([cleared, Object.keys(many).length, many.soft.get(998).re]).toEqual([true, 299, 998]);
      expect([odd.twin, odd.external.far, odd.complex.get(0)]).toEqual([1, 1, { re: 1, im: 2 }]);
      const unreadable = Object.keys(odd).filter((key) => odd[key] instanceof UnreadableValue);
      expect(unreadable.sort()).toEqual([
        'dangling',
        'empty',
        'half',
        'itself',
        'long',
        'lzf',
        'opaque',
        'ragged',
        'type',
      ]);
    },
  );
});
