// A user's project in a temporary folder, outside the checkout.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { npmPack } = require('../../scripts/setup/npm-pack');

const root = path.resolve(__dirname, '../..');

/** Returns stdout; a failure throws with all that the command printed. */
function run(command, args, options) {
  const result = spawnSync(command, args, { encoding: 'utf8', maxBuffer: Infinity, ...options });
  if (result.status === 0) return result.stdout;
  throw new Error(`${command} ${args.join(' ')} failed:\n${result.error ?? result.stdout + result.stderr}`);
}

const names = 'cDag, c, n, sum, sector';
const preambles = {
  import: `import { ${names}, groundState } from 'fockspace';
    import { eigenstates } from 'fockspace/solvers';`,
  require: `const { ${names}, groundState } = require('fockspace');
    const { eigenstates } = require('fockspace/solvers');`,
};

/** Valid as JavaScript and as strict TypeScript. */
const solveDimer = `
  async function solveDimer() {
    const spins = ['up', 'dn'];
    const hopping = sum(spins.map((s) => cDag(0, s).mul(c(1, s))));
    const interaction = sum([0, 1].map((i) => n(i, 'up').mul(n(i, 'dn'))));
    const H = interaction.mul(4).sub(hopping).sub(hopping.conj());
    const basis = sector(H, { fix: spins.map((s) => ({ operator: n(0, s).add(n(1, s)), value: 1 })) });
    const { energy } = await groundState(H, { basis });
    const { energies } = await eigenstates(H, { basis, method: 'arpack', count: 2 });
    return { energy, energies: Array.from(energies) };
  }`;

class Consumer {
  constructor() {
    // The space is deliberate.
    this.folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace user-')));
    this.installed = path.join(this.folder, 'node_modules/fockspace');
    this.write('package.json', '{ "private": true }');
  }

  write(name, text) {
    fs.writeFileSync(path.join(this.folder, name), text);
  }

  /** Packs the checkout into this folder, and returns npm's description of the tarball. */
  pack() {
    return npmPack([`--pack-destination=${this.folder}`]);
  }

  /** Returns all that npm printed. */
  npm(...args) {
    return run('sh', ['-c', 'npm "$@" 2>&1', 'sh', ...args], { cwd: this.folder });
  }

  install(...args) {
    return this.npm('install', '--no-audit', '--no-fund', '--prefer-offline', ...args);
  }

  /**
   * Solves the Hubbard dimer (t = 1, U = 4) with no program on the PATH, checks the energies, and returns the
   * paths of the shared objects that the process loaded.
   */
  checkDimer(moduleKind) {
    const file = moduleKind === 'import' ? 'dimer.mjs' : 'dimer.cjs';
    const print = `solveDimer().then((result) => {
      console.log(JSON.stringify({ ...result, loaded: process.report.getReport().sharedObjects }));
    });`;
    this.write(file, preambles[moduleKind] + solveDimer + print);
    const output = run(process.execPath, [file], { cwd: this.folder, env: { ...process.env, PATH: '' } });
    const { energy, energies, loaded } = JSON.parse(output);
    const exact = 2 - 2 * Math.SQRT2;
    expect(energy).toBeCloseTo(exact, 10);
    expect(energies).toEqual([expect.closeTo(exact, 10), expect.closeTo(0, 10)]);
    return loaded;
  }

  /** Type-checks the dimer, and the declarations of every subpath. Returns what tsc printed. */
  typeCheck(file, compilerOptions) {
    const subpaths = Object.keys(require('../../package.json').typesVersions['*']);
    const uses = `
      ${subpaths.map((name) => `export * as ${name}Layer from 'fockspace/${name}';`).join('\n')}
      export const result: Promise<{ energy: number; energies: number[] }> = solveDimer();
      import * as root from 'fockspace';
      export const operator: root.SolverOperator = new root.LOperator(cDag(0), new root.HilbertSpace(cDag(0)));
      // @ts-expect-error: this would compile if the types were any
      export const wrong: string = cDag(0).size;`;
    this.write(file, preambles.import + solveDimer + uses);
    const strict = { strict: true, skipLibCheck: false, noEmit: true, target: 'ES2022', types: [] };
    this.write(
      'tsconfig.json',
      JSON.stringify({ files: [file], compilerOptions: { ...strict, ...compilerOptions } }),
    );
    return run(process.execPath, [require.resolve('typescript/bin/tsc')], { cwd: this.folder });
  }

  remove() {
    fs.rmSync(this.folder, { recursive: true });
  }
}

module.exports = { Consumer, root, run };
