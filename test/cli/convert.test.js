const fs = require('node:fs');
const path = require('node:path');
const { readArchive, updateArchive } = require('fockspace/archive');
const { readDftData } = require('fockspace/dft');
const { dimerizedChain, hrText, SPINOR_RUN, tbText } = require('../support/dft-files');
const { temporaryFolder } = require('../support/folders');
const { fockspace, fockspaceJson } = require('./command');

function folderWith(files) {
  const cwd = temporaryFolder();
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(cwd, name), text);
  return cwd;
}

const WIEN2K = {
  's.ctqmcout': '13.605698 1 0 0 0 1  1 1 1 0 1  1 1 1 0 1 0 0  1 0  1 1 1 0  1  1 0  1  0.1',
  's.symqmc': '1 1  1  1 0  1 0',
};

test('convert hk takes its flags, and keeps what the archive holds', async () => {
  const cwd = folderWith({ 'model.hk': '2 1.0  1 1 1 0 1  1 1 1 0 1 0 0  1 1  1 3  -1 0  1 0' });
  await updateArchive(path.join(cwd, 'model.h5'), { mine: 7 });
  const result = await fockspace(['convert', 'hk', 'model.hk', '--weights-in-file'], { cwd });
  expect(result).toEqual({ status: 0, stdout: expect.stringMatching(/dft_input to model.h5/), stderr: '' });
  const { mine, dft_input } = await readArchive(path.join(cwd, 'model.h5'));
  expect([mine, dft_input.bz_weights.toArray()]).toEqual([7, [0.25, 0.75]]);
});

test('convert wannier90 makes the mesh and the path that the flags ask for', async () => {
  const chain = [-1, 0, 1].map((x) => [[x, 0, 0], [[-Math.abs(x)]]]);
  const cwd = folderWith({ 'chain_hr.dat': hrText(chain), 'chain.inp': '0 2 1 1\n1.0\n1\n1 1 0 1 0 0\n' });
  const flags = [
    '--k-mesh',
    '4,1,1',
    '--fermi-energy',
    '-0.5',
    '--k-path',
    'G=0,0,0 X=1/2,0,0',
    '--points-per-segment',
    '2',
  ];
  const result = await fockspaceJson(['convert', 'wannier90', 'chain', '--output', 'out.h5', ...flags], {
    cwd,
  });
  expect(result).toMatchObject({ status: 0, nK: 4, electrons: 1, output: 'out.h5' });
  const { bands } = await readDftData(path.join(cwd, 'out.h5'));
  expect([0, 1, 2].map((k) => bands.hopping.get(k, 0, 0, 0).re)).toEqual(
    [-1.5, 0.5, 2.5].map((e) => expect.closeTo(e, 12)),
  );
});

test('convert hk takes the electrons and shells that a file of w2dynamics lacks', async () => {
  const rows = [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => `${Number(i === j)} 0`).join(' '));
  const cwd = folderWith({ 'model.hk': ['1 4 4', '0 0 0', ...rows].join('\n') });
  const flags = ['--density', '1', '--spin-orbit', '--shells', 'l=0,dim=1,sort=3 l=0, dim=1, sort=3'];
  expect(await fockspaceJson(['convert', 'hk', 'model.hk', ...flags], { cwd })).toMatchObject({
    status: 0,
    electrons: 1,
    corrShells: [{ dim: 2 }, { dim: 2 }],
    inequivToCorr: [0],
    warnings: [],
  });
});

test('convert wannier90 takes a _tb.dat, and names the flag that skips a damaged _wsvec.dat', async () => {
  const files = { 's_tb.dat': tbText(dimerizedChain().cells), 's.inp': '-1\n1\n1\n1 1 0 1 0 0\n' };
  const cwd = folderWith({ ...files, 's_wsvec.dat': '1 2' });
  const args = ['convert', 'wannier90', 's_tb.dat'];
  expect((await fockspace(args, { cwd })).stderr).toMatch(/s_wsvec\.dat.*--no-wsvec/);
  expect(await fockspaceJson([...args, '--no-wsvec'], { cwd })).toMatchObject({
    status: 0,
    nK: 3,
    output: 's.h5',
  });
});

test('plovasp asks whether a doubled orbital is a spinor, and takes the answer', async () => {
  const cwd = folderWith(SPINOR_RUN);
  expect((await fockspace(['plovasp', 'plo.cfg'], { cwd })).stderr).toMatch(/listed twice/);
  expect(await fockspaceJson(['plovasp', 'plo.cfg', '--noncollinear'], { cwd })).toMatchObject({
    groups: [{ electrons: 1, sites: [{ dim: 2 }] }],
  });
});

test('convert wien2k names the flag that skips a damaged file, and writes nothing until then', async () => {
  const cwd = folderWith({ ...WIEN2K, 's.outband': '1 x' });
  const args = ['convert', 'wien2k', 's', '-o', 's.h5'];
  expect(await fockspace(args, { cwd })).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/s\.outband.*--no-bands/s),
  });
  expect(fs.existsSync(path.join(cwd, 's.h5'))).toBe(false);
  expect(await fockspaceJson([...args, '--no-bands'], { cwd })).toMatchObject({
    status: 0,
    groups: ['dft_input', 'dft_symmcorr_input'],
  });
});

test('plovasp writes what convert vasp reads', async () => {
  const cwd = folderWith({
    POSCAR: 'H\n2\n1 0 0\n0 1 0\n0 0 1\nH\n1\nDirect\n0 0 0\n',
    IBZKPT: 'Gamma\n1\nReciprocal\n0 0 0 1\n',
    LOCPROJ: '1 1 1 1 3.0\nISITE: 1 : s\norbital 1 1 1 2.5 0.5\n1 0.8 0.0\n',
    'plo.cfg': '[Shell 1]\nLSHELL = 0\nIONS = 1\nEWINDOW = -1 1\n',
  });
  const { status, groups } = await fockspaceJson(['plovasp', 'plo.cfg'], { cwd });
  expect([status, groups[0].sites[0].hamiltonian[0].re]).toEqual([0, [[expect.closeTo(-0.5, 12)]]]);
  expect((await fockspace(['convert', 'vasp', 'vasp'], { cwd })).status).toBe(0);
  expect((await readDftData(path.join(cwd, 'vasp.h5'))).input.hopping.get(0, 0, 0, 0).re).toBe(-0.5);
});
