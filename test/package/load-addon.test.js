// Each test lays out a copy of the package with something wrong in it, and loads that in a new process.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const root = path.resolve(__dirname, '../..');
const release = path.join(root, 'build/Release');
const prebuild = `prebuilds/${process.platform}-${process.arch}`;
const testOnGlibc = process.report.getReport().header.glibcVersionRuntime ? test : test.skip;

let copy;

function write(file, content = '') {
  fs.mkdirSync(path.dirname(path.join(copy, file)), { recursive: true });
  fs.writeFileSync(path.join(copy, file), content);
}

const makeCheckout = () => write('lib/runtime/load-addon.ts');
const addDamagedBinary = (folder) => write(`${folder}/fockspace.node`, 'not a binary');

function addWorkingBinary(folder) {
  fs.mkdirSync(path.dirname(path.join(copy, folder)), { recursive: true });
  fs.symlinkSync(release, path.join(copy, folder));
}

/** The real binary, with one name in its dynamic section replaced by another of the same length. */
function addAlteredBinary(name, replacement) {
  fs.cpSync(release, path.join(copy, prebuild), { recursive: true });
  const bytes = fs.readFileSync(path.join(release, 'fockspace.node'));
  bytes.write(replacement, bytes.toString('latin1').search(name));
  write(`${prebuild}/fockspace.node`, bytes);
}

function load(pretence = '') {
  const program = `${pretence};
    try {
      console.log(JSON.stringify({ loaded: Object.keys(require('./dist/runtime/load-addon').loadAddon()).length > 0 }));
    } catch ({ name, code, message, cause }) {
      console.log(JSON.stringify({ name, code, message, cause: cause?.code }));
    }`;
  return JSON.parse(execFileSync(process.execPath, ['-e', program], { cwd: copy, encoding: 'utf8' }));
}

function failure(pretence) {
  const result = load(pretence);
  expect(result).toMatchObject({ name: 'FockspaceError', code: 'LOAD_FAILED' });
  return result;
}

beforeEach(() => {
  copy = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-load-')));
  fs.cpSync(path.join(root, 'dist/runtime'), path.join(copy, 'dist/runtime'), { recursive: true });
  write('scripts/install.js');
});

afterEach(() => fs.rmSync(copy, { recursive: true }));

describe('which binary loads', () => {
  test('the prebuild, in an installed package', () => {
    addWorkingBinary(prebuild);
    expect(load()).toEqual({ loaded: true });
  });

  test('a local build before a prebuild', () => {
    addWorkingBinary('build/Release');
    addDamagedBinary(prebuild);
    expect(load()).toEqual({ loaded: true });
  });

  test('never a prebuild in place of a broken local build', () => {
    addDamagedBinary('build/Release');
    addWorkingBinary(prebuild);
    expect(failure().message).toContain(path.join(copy, 'build/Release/fockspace.node'));
  });

  test('never a prebuild in a checkout', () => {
    makeCheckout();
    addWorkingBinary(prebuild);
    expect(failure().message).toContain(`not been built yet. Run \`npm run build\` in ${copy}.`);
  });
});

describe('a failed load says why and what to do', () => {
  const buildCommand = () => `node "${copy}/scripts/install.js" --from-source`;

  test('no binary', () => {
    const { message } = failure();
    expect(message).toContain(`binary is missing from ${copy}`);
    expect(message).toContain(buildCommand());
  });

  test('code that a bundler moved', () => {
    fs.rmSync(path.join(copy, 'scripts'), { recursive: true });
    expect(failure().message).toContain("mark 'fockspace' as external");
  });

  test('another processor', () => {
    addWorkingBinary(prebuild);
    const { message } = failure("Object.defineProperty(process, 'arch', { value: 'riscv64' })");
    expect(message).toContain(
      `prebuilt for ${path.basename(prebuild)}, but this is ${process.platform}-riscv64`,
    );
    expect(message).toContain(buildCommand());
  });

  test('Windows', () => {
    addWorkingBinary(prebuild);
    expect(failure("Object.defineProperty(process, 'platform', { value: 'win32' })").message).toContain(
      'WSL',
    );
  });

  test('a damaged binary', () => {
    addDamagedBinary('build/Release');
    const { message, cause } = failure();
    expect(message).toContain('may be damaged');
    expect(cause).toBe('ERR_DLOPEN_FAILED');
  });

  testOnGlibc('an old glibc', () => {
    addAlteredBinary(/GLIBC_2\.\d\d\0/, 'GLIBC_9.17');
    const { message } = failure();
    expect(message).toMatch(/needs glibc 9\.17 or later, but this system has 2\.\d+\./);
    expect(message).toContain(buildCommand());
  });

  testOnGlibc('a missing library', () => {
    addAlteredBinary(/libm\.so\.6/, 'libZ.so.6');
    expect(failure().message).toContain('needs the library libZ.so.6');
  });

  testOnGlibc('musl', () => {
    addDamagedBinary(prebuild);
    const { message } = failure('process.report.getReport = () => ({ header: {} })');
    expect(message).toContain('this system has musl');
    expect(message).toContain(buildCommand());
  });
});
