const fs = require('node:fs');
const { eighSync, Matrix } = require('fockspace');
const { checkDftData, plovasp, readVasp } = require('fockspace/dft');
const {
  D_ORBITALS,
  expectRejection,
  FERMI_ENERGY,
  folderWith,
  occupation,
  range,
  square,
  vaspFiles,
} = require('./vasp-files');

const SHELL = '[Shell 1]\nLSHELL = 2\nIONS = 1\nEWINDOW = -4 4\n';
const T2G = 'TRANSFORM = 1 0 0 0 0\n 0 1 0 0 0\n 0 0 0 1 0\n';
const dOn = (site) => D_ORBITALS.map((label) => [site, label]);
const TWO_SITES = [...dOn(1), ...dOn(2), [3, 'px'], [3, 'py'], [3, 'pz']];
const GROUP = '[Group 1]\nSHELLS = 1 2\nEWINDOW = -4 4\n';
const D_AND_P = '[Shell 1]\nLSHELL = 2\nIONS = [1, 2]\n[Shell 2]\nLSHELL = 1\nIONS = 3\n';

async function run(cfg, model, more = {}) {
  const made = vaspFiles(model);
  const file = folderWith({ ...made.texts, 'plo.cfg': cfg, ...more });
  const result = await plovasp(file('plo.cfg'));
  const convert = async (options) => {
    const data = await readVasp(result.basename, options);
    checkDftData(data);
    return data;
  };
  return { ...made, ...result, file, convert, sites: result.groups[0].sites };
}

const block = (matrix, rows) => square(rows.length, (i, j) => matrix.get(rows[i], rows[j]));
const mean = (matrices) => matrices.reduce((a, b) => a.add(b)).mul(1 / matrices.length);

function expectClose(actual, expected) {
  expect(Math.max(...actual.sub(expected).data.map(Math.abs))).toBeLessThan(2e-8);
}

function fermiFunctionOf(h) {
  const { eigenvalues, eigenvectors } = eighSync(h);
  const u = new Matrix(eigenvectors).transpose();
  return u.mul(square(h.rows, (i, j) => (i === j ? occupation(eigenvalues[i]) : 0))).mul(u.adjoint());
}

/** P H P†, with the projectors of all correlated shells stacked. */
function downfolded({ corrShells, projMat, hopping, nOrbitals }, k, spin = 0) {
  const n = nOrbitals.get(k, spin).re;
  const rows = corrShells.flatMap(({ dim }, c) =>
    range(dim, (m) => range(n, (b) => projMat.get(k, spin, c, m, b))),
  );
  const p = new Matrix(rows);
  return p.mul(square(n, (a, b) => hopping.get(k, spin, a, b))).mul(p.adjoint());
}

describe('plovasp and readVasp', () => {
  test.each([1, 2])('recover H(k) and its local matrices with %i spins', async (components) => {
    // The window starts at another band at every second k-point.
    const made = await run(SHELL, { components, extraBand: (k) => k % 2 === 1 });
    const { points, hamiltonian, sites, groups } = made;
    const { input, misc } = await made.convert();
    expect(made).toMatchObject({ fermiEnergy: FERMI_ENERGY, warnings: [] });
    expect(input).toMatchObject({ SP: components - 1, SO: 0, nK: 6, dftCode: 'vasp' });
    let filling = 0;
    for (let spin = 0; spin < components; spin++) {
      const hs = points.map((k) => hamiltonian(k, spin));
      hs.forEach((h, k) => expectClose(downfolded(input, k, spin), h));
      const density = mean(hs.map(fermiFunctionOf));
      expectClose(sites[0].density[spin], density);
      expectClose(sites[0].overlap[spin], Matrix.identity(5));
      expectClose(sites[0].hamiltonian[spin], mean(hs));
      expect(misc.bandWindow[spin].toArray()).toEqual(range(6, (k) => [2 - (k % 2), 6]));
      filling += (2 / components) * density.trace().re;
    }
    expect(groups[0].impurityDensity).toBeCloseTo(filling, 8);
    expect(input.densityRequired).toBeCloseTo(filling + occupation(-3.5), 8);
    expect(misc.dftFermiWeights.get(1, components - 1, 0).re).toBeCloseTo(occupation(-3.5), 9);
    expect(input.bzWeights.data.reduce((a, b) => a + b)).toBeCloseTo(1, 14);
  });

  test('give the reciprocal vectors of a skew cell', async () => {
    const { input, misc } = await (await run(SHELL)).convert();
    const lattice = new Matrix([
      [2, 0, 0],
      [2, 4, 0],
      [0, 0, 6],
    ]);
    expectClose(lattice.mul(input.kptBasis.toArray()), Matrix.identity(3));
    expectClose(new Matrix(misc.kptsCart.toArray()).mul(lattice.transpose()), input.kpts.toArray());
  });

  test.each([
    ['side by side', dOn(1).flatMap((orbital) => [orbital, orbital]), range(10)],
    ['one list after the other', [...dOn(1), ...dOn(1)], range(10, (i) => (i >> 1) + 5 * (i % 2))],
  ])('read spinors whose components stand %s', async (_, orbitals, order) => {
    const { points, hamiltonian, groups, convert } = await run(SHELL, { components: 4, orbitals });
    const { input } = await convert();
    expect(input).toMatchObject({ SP: 1, SO: 1, corrShells: [{ dim: 10, SO: 1 }], T: [{ rows: 10 }] });
    points.forEach((k, at) => expectClose(downfolded(input, at), block(hamiltonian(k, 0), order)));
    const filling = mean(points.map((k) => fermiFunctionOf(hamiltonian(k, 0)))).trace().re;
    expect(groups[0].impurityDensity).toBeCloseTo(filling, 8);
    expect(input.densityRequired).toBeCloseTo(filling, 8);
  });

  test('apply a TRANSFORM of orbitals to both components of a spinor', async () => {
    const orbitals = dOn(1).flatMap((orbital) => [orbital, orbital]);
    const { points, hamiltonian, convert } = await run(SHELL + T2G, {
      components: 4,
      orbitals,
      distort: false,
    });
    expectClose(downfolded((await convert()).input, 1), block(hamiltonian(points[1], 0), [0, 1, 2, 3, 6, 7]));
  });

  test('apply a complex TRANSFORM', async () => {
    const cfg = `${SHELL}TRANSFORM = 0.6 0  0 0.8  0 0  0 0  0 0\n 0 0  0 0  0 -1  0 0  0 0`;
    const { points, hamiltonian, convert } = await run(cfg, { distort: false });
    const t = new Matrix([
      [0.6, { re: 0, im: 0.8 }, 0, 0, 0],
      [0, 0, { re: 0, im: -1 }, 0, 0],
    ]);
    expectClose(downfolded((await convert()).input, 4), t.mul(hamiltonian(points[4], 0)).mul(t.adjoint()));
  });

  test('take a matrix for each site from TRANSFILE, which wins', async () => {
    const cfg = `${SHELL.replace('IONS = 1', 'IONS = 1..2')}${T2G}TRANSFILE = local axes`;
    const rows = '# Site 1\n1.0 0 0 0 0\n0 0 0 1.0 0\n\n# Site 2\n0 0 0 0 1.0\n0 1.0 0 0 0\n';
    const made = await run(cfg, { orbitals: TWO_SITES, distort: false }, { 'local axes': rows });
    const { input } = await made.convert();
    expectClose(downfolded(input, 2), block(made.hamiltonian(made.points[2], 0), [0, 3, 9, 6]));
    expect(input.corrToInequiv).toEqual([0, 1]);
    expect(made.warnings).toEqual([expect.stringMatching(/line 5: TRANSFORM is ignored/)]);
  });

  test('need only the orbitals that the transform uses', async () => {
    const orbitals = [
      [1, 'dxz'],
      [1, 'dxy'],
      [1, 'dyz'],
    ];
    const { points, hamiltonian, convert } = await run(SHELL + T2G, { orbitals });
    expectClose(downfolded((await convert()).input, 3), block(hamiltonian(points[3], 0), [1, 2, 0]));
    await expectRejection(run(SHELL, { orbitals }), 'PARSE_ERROR', /line 3: .* has no dz2 on site 1/);
  });

  test('keep several correlated shells apart, with their classes', async () => {
    const { points, hamiltonian, convert } = await run(GROUP + D_AND_P, {
      orbitals: TWO_SITES,
      components: 2,
    });
    const { input } = await convert();
    expect(input).toMatchObject({ corrToInequiv: [0, 0, 1], inequivToCorr: [0, 2], dimReps: [[5], [3]] });
    expectClose(downfolded(input, 5, 1), block(hamiltonian(points[5], 1), [...range(10), 11, 12, 10]));
  });

  test('tell two shells on one atom apart, and follow SORT and CORR', async () => {
    const shell = (n, rest) => `[Shell ${n}]\nLSHELL = 2\nIONS = 1 2\nSORT = 7\n${rest}\n`;
    const shells =
      shell(1, 'TRANSFORM = 0 0 1 0 0') + shell(2, 'TRANSFORM = 0 0 0 0 1') + shell(3, `${T2G}CORR = f`);
    const made = await run(GROUP.replace('1 2', '3 1 2') + shells, { orbitals: TWO_SITES, distort: false });
    const { input } = await made.convert();
    expect(input.corrToInequiv).toEqual([0, 0, 1, 1]);
    expect(input.shells.map(({ atom, sort, dim }) => `${atom}${sort}${dim}`).join()).toBe(
      '173,273,171,271,171,271',
    );
    expectClose(downfolded(input, 1), block(made.hamiltonian(made.points[1], 0), [2, 7, 4, 9]));
    const correlated = made.sites.slice(2).reduce((sum, site) => sum + site.occupation, 0);
    expect(made.groups[0].impurityDensity).toBeCloseTo(correlated, 12);
  });

  test('normalize all sites together, each alone, or not at all', async () => {
    const overlaps = async (key) => {
      const { input } = await (await run(`${GROUP}${key}\n${D_AND_P}`, { orbitals: TWO_SITES })).convert();
      const rows = [0, 1].flatMap((c) => range(5, (m) => range(13, (b) => input.projMat.get(0, 0, c, m, b))));
      return new Matrix(rows).mul(new Matrix(rows).adjoint());
    };
    expectClose(await overlaps(''), Matrix.identity(10));
    const alone = await overlaps('NORMION = True');
    for (const first of [0, 5])
      expectClose(
        block(
          alone,
          range(5, (m) => first + m),
        ),
        Matrix.identity(5),
      );
    expect(alone.get(0, 5).re).toBeGreaterThan(0.01);
    expect((await overlaps('NORMALIZE = False')).get(0, 0).re).toBeCloseTo(0.81, 2);
  });

  test('complete the projectors to a unitary matrix, and convert H(k)', async () => {
    const cfg = `[General]\nHK = True\n${SHELL}${T2G}BANDS = 2 6\nCOMPLEMENT = True`;
    const { points, hamiltonian, convert, file, files } = await run(cfg, { components: 2 });
    expect(files).toEqual(['vasp.pg1', 'vasp.hk1', 'vasp.ctrl'].map(file));
    const [onBands, { input }] = [(await convert()).input, await convert({ projOrHk: 'hk' })];
    expect(input.shells.map(({ dim }) => dim)).toEqual([3, 2]);
    for (const [k, spin] of [
      [0, 0],
      [4, 1],
    ]) {
      const { eigenvalues } = eighSync(square(5, (a, b) => input.hopping.get(k, spin, a, b)));
      expectClose(new Matrix([eigenvalues]), [eighSync(hamiltonian(points[k], spin)).eigenvalues]);
      expectClose(downfolded(input, k, spin), downfolded(onBands, k, spin));
    }
    fs.writeFileSync(file('plo.cfg'), cfg.replace('HK = True', 'EFERMI = 5'));
    await plovasp(file('plo.cfg'));
    await expectRejection(
      convert({ projOrHk: 'hk' }),
      'PARSE_ERROR',
      /hk1, line 15: .* does not have the bands/,
    );
  });

  test('refuse an H(k) that is smaller than its window, and a complement of varying size', async () => {
    const { convert } = await run(`[General]\nHK = T\n${SHELL}${T2G}`);
    await expectRejection(
      convert({ projOrHk: 'hk' }),
      'PARSE_ERROR',
      /3 orbitals cannot stand for .* 5 bands/,
    );
    const varying = run(`${SHELL}COMPLEMENT = T`, { extraBand: (k) => k === 2 });
    await expectRejection(varying, 'PARSE_ERROR', /line 5: COMPLEMENT .* 6 at k-point 3/);
  });

  test('write a file for each group, of which the converter takes only one', async () => {
    const groups = '[Group 5]\nSHELLS = 2\nBANDS = 1 15\n[Group 2]\nSHELLS = 1\nEWINDOW = -4 4\n';
    const made = await run(`[General]\nBASENAME = out/case\n${groups}${D_AND_P}`, { orbitals: TWO_SITES });
    expect(made.files).toEqual(['out/case.pg1', 'out/case.pg2', 'out/case.ctrl'].map(made.file));
    expect(made.groups).toMatchObject([
      { group: 2, bands: [2, 14] },
      { group: 5, bands: [1, 15] },
    ]);
    await expectRejection(made.convert(), 'PARSE_ERROR', /case.ctrl, line 2: there are 2 groups/);
  });

  test('take the Fermi energy from the cfg file, then DOSCAR, then LOCPROJ', async () => {
    const { texts, points, hamiltonian } = vaspFiles();
    const DOSCAR = texts.DOSCAR.replace('5.25', '5.5');
    const set = await run(`[General]\nEFERMI = 5.75\n${SHELL}`, {}, { DOSCAR });
    const shifted = hamiltonian(points[1], 0).sub(Matrix.identity(5).mul(0.5));
    expectClose(downfolded((await set.convert()).input, 1), shifted);
    expect(await run(SHELL, {}, { DOSCAR })).toMatchObject({
      fermiEnergy: 5.5,
      warnings: [/ignored/].map(expect.stringMatching),
    });
    expect((await run(SHELL, {}, { DOSCAR: undefined })).fermiEnergy).toBe(5.25);
    const LOCPROJ = texts.LOCPROJ.replace(' 5.25 ', '');
    const pasted = LOCPROJ.replace('# of proj', '# of proj 5.125');
    expect((await run(SHELL, {}, { DOSCAR: undefined, LOCPROJ: pasted })).fermiEnergy).toBe(5.125);
    await expectRejection(run(SHELL, {}, { DOSCAR: undefined, LOCPROJ }), 'PARSE_ERROR', /Set EFERMI/);
  });

  test('refuse orbitals that the window does not span, and write nothing', async () => {
    for (const rest of ['BANDS = 2 5', 'TRANSFORM = 1 1 0 0 0\n 2 2 0 0 0']) {
      const file = folderWith({ ...vaspFiles().texts, 'plo.cfg': SHELL + rest });
      await expectRejection(plovasp(file('plo.cfg')), 'SINGULAR_MATRIX', /k-point 1, spin 1 do not span/);
      expect(fs.readdirSync(file())).toHaveLength(6);
    }
    const weak = await run(`${SHELL}TRANSFORM = 1 1 0 0 0\n 1 1 0.00001 0 0`);
    expectClose(weak.sites[0].overlap[0], Matrix.identity(2));
    expect(weak.warnings).toEqual([expect.stringMatching(/has only the weight/)]);
  });

  test('follow the options', async () => {
    const [input, other] = [folderWith(vaspFiles().texts), folderWith({ 'plo.cfg': SHELL })];
    const start = (options) =>
      plovasp(other('plo.cfg'), { inputFolder: input(), outputFolder: other('new'), ...options });
    const stages = new Set();
    const { basename } = await start({ onProgress: ({ stage }) => stages.add(stage) });
    expect([basename, [...stages].slice(-2)]).toEqual([other('new/vasp'), ['projecting', 'writing']]);
    const before = fs.readFileSync(`${basename}.pg1`);
    const stop = new AbortController();
    const onProgress = ({ stage }) => stage === 'writing' && stop.abort('enough');
    await expect(start({ signal: stop.signal, onProgress })).rejects.toBe('enough');
    expect([fs.readdirSync(other('new')).length, fs.readFileSync(`${basename}.pg1`)]).toEqual([2, before]);
    await expectRejection(start({ memoryLimit: 1000 }), 'OUT_OF_MEMORY', /needs \d+ bytes/);
    await expectRejection(readVasp(basename, { memoryLimit: 1000 }), 'OUT_OF_MEMORY', /needs \d+ bytes/);
    await expectRejection(start({ outputFolder: other('plo.cfg/x') }), 'FILE_FAILED', /Cannot create/);
    await expectRejection(start({ folder: '.' }), 'UNKNOWN_OPTION', /inputFolder/);
    await expectRejection(plovasp(other('plo.cfg')), 'FILE_FAILED', /LOCPROJ: it does not exist/);
    await expectRejection(plovasp(3), 'INVALID_ARGUMENT', /a path/);
    await expectRejection(readVasp(basename, { projOrHk: 'H' }), 'INVALID_ARGUMENT', /'proj', 'hk'/);
  });
});

describe('the projected DOS', () => {
  test('is flat for a band that is linear in k, for each spin', async () => {
    const hamiltonian = ([x], spin) => new Matrix([[(spin + 1) * (4 * Math.abs(x - 0.5) - 1)]]);
    const cfg = '[General]\nDOSMESH = -2.25 2.25 10\n[Shell 4]\nLSHELL = 0\nIONS = 3\nEWINDOW = -3 3';
    const made = await run(cfg, { orbitals: [[3, 's']], components: 2, sizes: [4, 2, 2], hamiltonian });
    const energies = Array.from(made.groups[0].dosEnergies);
    const expected = energies.map((e) => [e, Math.abs(e) < 1 ? 0.5 : 0, Math.abs(e) < 2 ? 0.25 : 0]);
    const lines = fs.readFileSync(made.file('pdos_0_0.dat'), 'utf8').trim().split('\n').slice(1);
    expectClose(new Matrix(lines.map((line) => line.trim().split(/ +/).map(Number))), expected);
    expectClose(new Matrix([energies, ...made.sites[0].dos.toArray().flat()]).transpose(), expected);
  });

  // Linear ε and |P|² have the mean (Σ ε_c Σ w_c + Σ ε_c w_c) / 20 over a tetrahedron.
  test('has the weight and the first moment of the linear interpolation', async () => {
    const made = await run(`[General]\nDOSMESH = 16001\n${SHELL}`, { sizes: [3, 4, 5] });
    const { hopping, projMat } = (await made.convert()).input;
    const tetrahedra = made.texts.IBZKPT.trim().split('\n').slice(-360);
    const sum = (list) => list.reduce((a, b) => a + b);
    const energies = made.groups[0].dosEnergies;
    made.sites[0].dos.toArray()[0].forEach((dos, m) => {
      const moments = tetrahedra.flatMap((line) => {
        const corners = line
          .trim()
          .split(/ +/)
          .slice(1)
          .map((k) => k - 1);
        return range(5, (band) => {
          const e = corners.map((k) => hopping.get(k, 0, band, band).re);
          const w = corners.map((k) => Math.hypot(...Object.values(projMat.get(k, 0, 0, m, band))) ** 2);
          return (sum(e) * sum(w) + sum(e.map((x, c) => x * w[c]))) / 20;
        });
      });
      expect(sum(dos) / 2000).toBeCloseTo(1, 4);
      expect(sum(dos.map((x, i) => x * energies[i])) / 2000).toBeCloseTo(sum(moments) / 360, 4);
    });
  });
});
