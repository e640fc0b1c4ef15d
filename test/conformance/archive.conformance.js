const fs = require('node:fs');
const path = require('node:path');
const { n } = require('fockspace');
const { readArchive, UnreadableValue, updateArchive } = require('fockspace/archive');
const { readDftData } = require('fockspace/dft');
const { BlockGreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { corpusFile, describeCorpus, expectSameTree, temporaryFolder } = require('./support');

const near = (re, im, digits) => ({ re: expect.closeTo(re, digits), im: expect.closeTo(im, digits) });

function undecoded(value) {
  if (value instanceof UnreadableValue) return [value.reason];
  if (!Array.isArray(value) && value.constructor !== Object) return [];
  return (value.$format ?? 'BlockStructure') === 'BlockStructure'
    ? Object.values(value).flatMap(undecoded)
    : [value.$format];
}

describeCorpus('every archive', () => {
  const names = fs.readdirSync(corpusFile(), { recursive: true }).filter((name) => name.endsWith('.h5'));

  test.each(names.sort())('%s is decoded whole, and survives being written', async (name) => {
    const content = await readArchive(corpusFile(name));
    expect(undecoded(content)).toEqual([]);
    const copy = path.join(temporaryFolder(), 'copy.h5');
    await updateArchive(copy, content);
    expectSameTree(await readArchive(copy), content, { arrays: 0, scalars: 0 });
    if (content.dft_input) expect((await readDftData(corpusFile(name))).input.nK).toBe(content.dft_input.n_k);
  });
});

describeCorpus('sigma-matsubara-srvo3', () => {
  const read = () =>
    readArchive(corpusFile('sigma-matsubara-srvo3', 'checkpoint_ref.h5'), { path: 'it=10/Sigma_iw' });

  test('the self-energy has its mesh and its first value', async () => {
    const sigma = await read();
    expect(sigma.mesh).toEqual(new MatsubaraMesh(20, 1000));
    expect(sigma.block(sigma.names[0]).get(0).get(0, 0)).toEqual(near(1.787231, -0.181132, 6));
  });

  test('a fit of the tail follows it', async () => {
    const sigma = await read();
    const block = sigma.block(sigma.names[0]);
    expect(block.withTail(block.fitTail({ from: 200, order: 4 })).distance(block)).toBeLessThan(1e-6);
  });
});

describeCorpus('the encodings in blockstructure', () => {
  test('a block structure is plain data with its tag, old or new', async () => {
    const { original_bs, G1 } = await readArchive(corpusFile('blockstructure', 'blockstructure.ref.h5'));
    expect(original_bs).toMatchObject({
      $format: 'BlockStructure',
      gf_struct_solver: [{ up_0: [0, 1], up_1: [0], down_0: [0, 1], down_1: [0] }],
      solver_to_sumk: [{ "('up_1', 0)": "('up', 2)" }],
    });
    expect(G1).toBeInstanceOf(BlockGreensFunction);
    const old = await readArchive(corpusFile('blockstructure', 'blockstructure.in.h5'), {
      path: 'mod/block_structure',
    });
    expect([old.$format, old.gf_struct_sumk[0][0]]).toEqual(['BlockStructure', ['up', [0, 1, 2]]]);
  });
});

describeCorpus('the encodings in hubbard1-srvo3 and spectral-srvo3', () => {
  test('functions on all three meshes, a boolean and an Operator', async () => {
    const { DMFT_results, DMFT_input } = await readArchive(corpusFile('hubbard1-srvo3', 'ref.h5'));
    const { Sigma_freq_0, Sigma_Refreq_0, Gimp_time_0 } = DMFT_results.last_iter;
    expect(Sigma_freq_0.mesh).toEqual(new MatsubaraMesh(40, 501));
    expect(Sigma_freq_0.block('up_0').get(0).get(0, 0)).toEqual(near(8.9116676, -0.1663517, 6));
    expect([Sigma_Refreq_0.mesh.kind, Gimp_time_0.mesh.kind, Gimp_time_0.mesh.beta]).toEqual([
      'real',
      'imaginaryTime',
      40,
    ]);
    expect(DMFT_input.advanced_params.dc_nominal).toBe(false);
    const [interaction] = DMFT_input.h_int;
    expect(interaction.equals(interaction.conj())).toBe(true);
    expect(interaction.sub(n('up_0', 0).mul(n('down_0', 0)).mul(8)).size).toBe(interaction.size - 1);
  });

  test('a real-axis self-energy in the old encoding', async () => {
    const { Sigma_w } = await readArchive(corpusFile('spectral-srvo3', 'SrVO3_Sigma.h5'), {
      path: 'dmft_transp_input',
    });
    expect(Sigma_w.mesh).toEqual(new RealMesh(-1, 1, 101, 0));
    expect(Sigma_w.block('up_0').get(50).get(0, 0)).toEqual(near(1.5571, -0.0015, 4));
  });
});
