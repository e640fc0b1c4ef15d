const fs = require('node:fs');
const path = require('node:path');
const { NdArray, readArchive } = require('fockspace/archive');
const { plovasp, readDftData, readVasp } = require('fockspace/dft');
const { readDoscar, readEigenval } = require('../../dist/dft/plovasp/band-files');
const { readConfig } = require('../../dist/dft/plovasp/config');
const { readIbzkpt } = require('../../dist/dft/plovasp/ibzkpt');
const { readPoscar } = require('../../dist/dft/plovasp/poscar');
const { Work } = require('../../dist/io/work');
const { corpusFile, describeCorpus, expectSameTree, temporaryFolder } = require('./support');

const textOf = (...parts) => fs.readFileSync(corpusFile(...parts), 'utf8');
const numbersIn = (text) => Float64Array.from(text.match(/-?\d+\.?\d*(?:e[+-]\d+)?/g), Number);

/** Runs a cfg file of the corpus, with more lines at its end. */
function project(row, cfg, more = '') {
  const folder = temporaryFolder();
  fs.writeFileSync(path.join(folder, cfg), `${textOf(row, cfg)}\n${more}`);
  return plovasp(path.join(folder, cfg), { inputFolder: corpusFile(row), outputFolder: folder });
}

/** The real parts, as [spin, ion, row, column]. */
function realParts({ groups: [{ sites }] }, key) {
  const entries = sites.flatMap((site) => site[key][0].toArray().flat());
  return new NdArray([1, sites.length, 5, 5], { data: Float64Array.from(entries, (z) => z.re ?? z) });
}

async function expectMatrices(result, ...reference) {
  const matrices = {
    density_matrix: realParts(result, 'density'),
    overlap_matrix: realParts(result, 'overlap'),
  };
  expectSameTree(matrices, await readArchive(corpusFile(...reference)), { arrays: 1e-12 });
}

describeCorpus('vasp-srvo3', () => {
  const row = 'vasp-srvo3';

  test('plo.cfg, and the files that TRIQS made from it, convert to the archive', async () => {
    const expected = await readDftData(corpusFile(row, 'pg_output.ref.h5'));
    const { basename, warnings } = await project(row, 'plo.cfg');
    expect([basename, warnings]).toEqual([expect.stringMatching(/converter.one_site$/), []]);
    expectSameTree(await readVasp(basename), expected);
    expectSameTree(await readVasp(corpusFile(row, 'derived', 'one_site')), expected);
  });

  test('plo_narrow.cfg gives the density, the overlap and H(k)', async () => {
    const result = await project(row, 'plo_narrow.cfg', '[General]\nHK = True');
    await expectMatrices(result, row, 'projortho.ref.h5');
    const numbers = numbersIn(fs.readFileSync(`${result.basename}.hk1`, 'utf8')).subarray(7);
    const data = numbers.map((_, k) => numbers[k - (k % 50) + ((k % 50) >> 1) + 25 * (k % 2)]);
    const hk = new NdArray([1, 27, 5, 5], { type: 'complex', data });
    expectSameTree({ hk }, await readArchive(corpusFile(row, 'hk.ref.h5')));
  });

  test('and, before the normalization, the projectors and their density', async () => {
    const result = await project(row, 'plo_narrow.cfg', 'NORMALIZE = False');
    const matrices = Float64Array.of(
      ...realParts(result, 'density').data,
      ...realParts(result, 'overlap').data,
    );
    expectSameTree(matrices, numbersIn(textOf(row, 'densmat.out')), { arrays: 1e-8 });

    const { input, misc } = await readVasp(result.basename);
    const listing = misc.bandWindow[0].toArray().flatMap(([first, last], k) => {
      const entries = [first - 1, last - 1];
      for (let band = 0; band <= last - first; band++) {
        for (let m = 0; m < 5; m++)
          entries.push(m + 1, ...Object.values(input.projMat.get(k, 0, 0, m, band)));
      }
      return entries;
    });
    expectSameTree(Float64Array.from(listing), numbersIn(textOf(row, 'projshells.out').replace(/.*/, '')));
  });
});

describeCorpus('vasp-two-site', () => {
  const row = 'vasp-two-site';

  test('the density and the overlap, without and with NORMION', async () => {
    await expectMatrices(await project(row, 'plo.cfg'), row, 'projortho_2site.ref.h5');
    await expectMatrices(await project(row, 'plo.cfg', 'NORMION = True'), row, 'projortho_normion.ref.h5');
  });

  test('conversion gives two inequivalent shells and 10 electrons', async () => {
    const data = await readVasp((await project(row, 'plo.cfg')).basename);
    expect(data.input.corrToInequiv).toEqual([0, 1]);
    expect(data.input.densityRequired).toBeCloseTo(10, 10);
    expectSameTree(data, await readVasp(corpusFile(row, 'derived', 'vasp')));
  });
});

describeCorpus('vasp-readers', () => {
  const row = 'vasp-readers';
  const read = (reader, name) => reader(corpusFile(row, name), new Work());

  /** The numbers after each "name =" or "name:" of the .out file. */
  function expectPrinted(name, actual) {
    const parts = textOf(row, `${name}.out`)
      .replace(/el_names.*\n/, '')
      .split(/^(\w+) ?[=:]/m);
    const printed = parts.flatMap((key, k) => (k % 2 ? [[key, numbersIn(parts[k + 1])]] : []));
    const values = Object.entries(actual).map(([key, value]) => [
      key,
      Float64Array.from(ArrayBuffer.isView(value) ? value : [value].flat(2)),
    ]);
    expectSameTree(Object.fromEntries(values), Object.fromEntries(printed), { arrays: 1e-8 });
  }

  test('DOSCAR', async () => expect(await read(readDoscar, 'DOSCAR.example')).toBe(5.84395237));

  test('EIGENVAL', async () => {
    const file = await read(readEigenval, 'EIGENVAL.example');
    expectPrinted('EIGENVAL.example', {
      nq: file.ions,
      ispin: file.spins,
      nelect: file.electrons,
      nktot: file.nK,
      nband: file.bands,
      kpts: file.points.filter((_, k) => k % 4 < 3),
      kwghts: file.points.filter((_, k) => k % 4 === 3),
      eigs: file.energies,
      ferw: file.occupations,
    });
    await expect(read(readEigenval, 'EIGENVAL.wrong')).rejects.toThrow(/line 9: the band has no occupation/);
  });

  test.each(['IBZKPT.example', 'IBZKPT.notet'])('%s', async (name) => {
    const { count, points, tetrahedra: t, reducedAt } = await read(readIbzkpt, name);
    const tetrahedra = t && { ntet: t.table.length / 5, volt: t.volume, tets: t.table };
    expectPrinted(name, { nktot: count, kpts: points, ...tetrahedra });
    expect(reducedAt.number).toBe(5);
  });

  test('POSCAR', async () => {
    const { ions, counts, elements, lattice } = await read(readPoscar, 'POSCAR.example');
    const q_types = ions.map(({ position }) => position);
    expectPrinted('POSCAR.example', {
      nq: ions.length,
      ntypes: counts.length,
      nions: counts,
      a_brav: lattice,
      q_types,
    });
    expect(elements).toEqual(['V']);
    expect((await read(readPoscar, 'POSCAR.complex')).counts).toEqual([4, 4, 12]);
  });

  test('the cfg files', async () => {
    const shell = (index, l, first) => ({ index, l, ions: [0, 1, 2, 3].map((k) => ({ atom: first + k })) });
    const defaults = { normalize: true, normIon: false, complement: undefined };
    const swap = { lines: ['0.0  1.0  0.0', '1.0  0.0  0.0', '0.0  0.0  1.0'].map((text) => ({ text })) };
    expect(await readConfig(corpusFile(row, 'example.cfg'), [])).toMatchObject({
      basename: 'test_base',
      fermiEnergy: 0.1,
      dosMesh: { range: [-8, 4], count: 101 },
      groups: [
        {
          ...defaults,
          energyWindow: [-7.6, 3],
          shells: [shell(1, 2, 5), { ...shell(2, 1, 1), transform: swap }],
        },
        { ...defaults, energyWindow: [-1.6, 2], shells: [shell(3, 3, 1)] },
      ],
    });
    expect(await readConfig(corpusFile(row, 'example_nogroup.cfg'), [])).toMatchObject({
      basename: 'vasp',
      groups: [{ ...defaults, index: 1, energyWindow: [-7.6, 3], shells: [shell(1, 2, 5)] }],
    });
  });
});
