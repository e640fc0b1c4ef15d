// Richer input for bad-files.js than the examples of the doc comments have.
const fs = require('node:fs');
const path = require('node:path');
const { readDmftSettings } = require('../../dist/cli/dmft-settings');
const { dimerizedChain, hrText, SPINOR_RUN, tbText } = require('../support/dft-files');

const edipackRuns = path.join(__dirname, '../fixtures/edipack-files');

/** Each reader in a folder of its own, which holds only what it reads. */
function edipackSamples(name) {
  const sample = (pattern, read) => async (api) => {
    const source = path.join(edipackRuns, name);
    for (const file of fs.readdirSync(source).filter((entry) => pattern.test(entry))) {
      fs.copyFileSync(path.join(source, file), file);
    }
    await read(api, await require('fockspace/impurity').readEdipackInput(path.join(source, 'inputED.conf')));
  };
  return [
    sample(/conf$/, (api) => api.readEdipackInput('inputED.conf')),
    sample(/^h.*restart$/, (api, { shape }) => api.readEdipackBath('.', shape)),
    sample(/^gfmatrix/, (api, { shape }) => api.readEdipackPoles('.', shape)),
    sample(/^imp[GF]_.*_iw/, (api, { shape, meshes }) =>
      api.readEdipackFunction('.', 'impG', meshes.matsubara, shape),
    ),
  ];
}

/** The layouts of DFT files that no example shows. */
function dftSamples() {
  const sample = (files, read) => (api) => {
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(name, text);
    return read(api);
  };
  const model = (files, options) =>
    sample({ 's.inp': '0 2 1 1\n1\n1\n1 1 0 1 0 0\n', ...files }, (api) => api.readWannier90('s', options));
  const { cells, wsvec } = dimerizedChain();
  const opening = '1 1 1 1\n1 1 1 1 1\n1\nCAR\nH\n';
  const vasp = {
    ...SPINOR_RUN,
    INCAR: 'LSORBIT = .TRUE.\n',
    DOSCAR: `${opening}9.00000000 -9.0000000010001 3.00000000 1.00000000\n`,
    EIGENVAL: `${opening}1 1 2\n\n0 0 0 1\n1 2.5 1\n2 3.5 0\n`,
  };
  return [
    model({ 's_hr.dat': hrText(cells), 's_wsvec.dat': wsvec }),
    model({ 's_tb.dat': tbText(cells) }, { wsvec: false }),
    model({
      's_hr.dat':
        '! sparse\n3\n2\n1 0 0 1 2-1000.500000 0.5\n-1 0 0 2 1 -1000.5 -0.5\n0 0 0 1 112345.500000 0\n',
    }),
    sample({ 's.hk': '1 2 2\n0 0 0\n1 0 0.5 0.25\n0.5 -0.25 2 0\n' }, (api) =>
      api.readHk('s.hk', { density: 1, shells: [{ l: 0, dim: 1, sort: 1, offset: 0 }], spinOrbit: true }),
    ),
    sample(vasp, (api) => api.plovasp('plo.cfg')),
  ];
}

const TEXT =
  "-1.5e-1 * (cDag(0, 'up') * c(1, 'up') + h.c.) + (a(0) + aDag(0))^3 * spin(1).Sz('x') - 2 * Sy(0) * n(2)";

const SETTINGS = `version = 1
beta = 40
[input]
code = "wannier90"
name = "svo"
kMesh = [10, 10, 10]
kPath = "Γ=0,0,0 X=1/2,0,0"
[[interaction]]
U = 4.0
[[interaction]]
type = "slater"
U = 3
orbitals = [1, 2, 4]
[solver]
fit = { weight = "uniform", count = 100 }
`;

const furtherSamples = [
  ...fs
    .readdirSync(edipackRuns)
    .filter((name) => !name.endsWith('.md'))
    .flatMap(edipackSamples),
  ...dftSamples(),
  (api) => {
    fs.copyFileSync(path.join(__dirname, '../fixtures/pyscf/c2-stretched.fcidump'), 'FCIDUMP');
    return api.readFcidump('FCIDUMP', { irrep: 4 });
  },
  (api) => {
    const blocks = [
      '(1,0) 1 1 1 1',
      '(1,0) 2 2 2 2',
      '(0.1,0.2) 2 1 1 1',
      '(0,-1) 2 1 0 0',
      '(2,0) 1 1 0 0',
      '(3,0) 0 0 0 0',
    ];
    fs.writeFileSync(
      'FCIDUMP',
      `&FCI NORB=2,NELEC=2,\nORBSYM=2*1,IUHF=1\n/\n${blocks.join('\n(0,0) 0 0 0 0\n')}\n`,
    );
    return api.readFcidump('FCIDUMP');
  },
  (api) => {
    const record = 'T\n1\n2\n1\n0.5\n(1,0)\n2\n0 -0.7\n(0.1,0) (0.2,0)\n';
    fs.writeFileSync('pairchimatrix.restart', `${record}${record}F\n${record}`);
    return api.readEdipackBosonicPoles('.', 'pairChi', 10, {
      topology: 'hybrid',
      mode: 'normal',
      norb: 2,
      nspin: 1,
    });
  },
  ({ parseExpression, Expression }) => Expression.fromJSON(JSON.stringify(parseExpression(TEXT))),
  (_, recorder) => {
    fs.writeFileSync('run.toml', SETTINGS);
    return recorder.wrap({ readDmftSettings }).readDmftSettings('run.toml');
  },
];

module.exports = { furtherSamples };
