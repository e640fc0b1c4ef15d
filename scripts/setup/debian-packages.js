// Unpacks Debian or Ubuntu packages into a folder, without root and without changing the system.
const fs = require('node:fs');
const path = require('node:path');
const { SetupError, run } = require('./commands');
const { installAdvice } = require('./distribution');

// The system's hooks would tidy and refresh the system's own caches.
const withoutHooks = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success']
  .map((hook) => `#clear APT::Update::${hook};\n`)
  .join('');

const asIfEmpty = ['-o', 'Dir::State::status=/dev/null'];

function systemSourceLists() {
  const folder = '/etc/apt/sources.list.d';
  const parts = fs.existsSync(folder) ? fs.readdirSync(folder).map((name) => path.join(folder, name)) : [];
  return ['/etc/apt/sources.list', ...parts].filter(
    (file) => /\.(list|sources)$/.test(file) && fs.existsSync(file),
  );
}

/** apt-get, writing only inside `scratch`. It reads the system's package lists until `refreshLists`. */
class PrivateApt {
  constructor(scratch, architecture) {
    this.scratch = scratch;
    const config = path.join(scratch, 'apt.conf');
    fs.writeFileSync(config, withoutHooks);
    this.options = ['-q', '-c', config, '-o', `Dir::Cache=${scratch}`, '-o', 'Dir::Log=/dev/null'];
    this.options.push('-o', 'Acquire::Languages=none', '-o', 'Acquire::Retries=3');
    if (!architecture) return;
    this.options.push('-o', `APT::Architecture=${architecture}`, '-o', `APT::Architectures=${architecture}`);
    this.options.push(...asIfEmpty);
    this.refreshLists();
  }

  #run(...args) {
    const env = { ...process.env, LC_ALL: 'C' };
    return run('apt-get', [...this.options, ...args], { cwd: this.scratch, env });
  }

  refreshLists() {
    const lists = path.join(this.scratch, 'lists');
    fs.mkdirSync(path.join(lists, 'partial'), { recursive: true });
    this.options.push('-o', `Dir::State::lists=${lists}`);
    try {
      this.#run('update');
    } catch (error) {
      // One broken source fails the update, though the others may well have what we need.
      this.updateFailure = error.message;
    }
  }

  /** Returns the paths of the .deb files. */
  download(...names) {
    this.#run('download', ...names);
    const files = fs.readdirSync(this.scratch).sort();
    const newest = (name) => files.findLast((file) => file.startsWith(`${name}_`));
    return names.map((name) => path.join(this.scratch, newest(name)));
  }

  /** The first of these packages that this release has. */
  firstKnown(...names) {
    const found = run('apt-cache', [...this.options, 'madison', ...names]);
    return names.find((name) => found.split(/\s+/).includes(name)) ?? names[0];
  }

  /** The path of the authors' archive that a .deb was built from. */
  downloadSourceOf(deb) {
    const sources = path.join(this.scratch, 'sources');
    fs.mkdirSync(sources, { recursive: true });
    for (const file of systemSourceLists()) {
      const text = fs.readFileSync(file, 'utf8').replace(/^(\s*)deb(?=\s)/gm, '$1deb-src');
      fs.writeFileSync(
        path.join(sources, path.basename(file)),
        text.replace(/^Types:.*/gim, 'Types: deb-src'),
      );
    }
    const binaryOptions = [...this.options];
    this.options.push('-o', 'Dir::Etc::sourcelist=/dev/null', '-o', `Dir::Etc::sourceparts=${sources}`);
    try {
      this.refreshLists();
      const source = run('dpkg-deb', ['--show', '--showformat=${source:Package}=${source:Version}', deb]);
      this.#run('source', '--download-only', '--tar-only', source);
    } finally {
      this.options = binaryOptions;
    }
    return path.join(
      this.scratch,
      fs.readdirSync(this.scratch).find((file) => /\.orig\.tar\.\w+$/.test(file)),
    );
  }

  #plan(name, ...options) {
    const plan = this.#run(...options, 'install', '--simulate', '--no-install-recommends', name);
    return [...plan.matchAll(/^Inst ([^\s:]+)\S* \(/gm)].map((match) => match[1]);
  }

  /** What installing a package would add to this system. Upgrades of installed packages are left out. */
  missingFor(name) {
    return this.#plan(name);
  }

  /** A package and all that it needs, whether installed or not. */
  neededFor(name) {
    return this.#plan(name, ...asIfEmpty);
  }
}

function field(deb, name) {
  return run('dpkg-deb', ['--field', deb, name]).trim();
}

function dependenciesOf(deb) {
  return field(deb, 'Depends')
    .split(/, */)
    .map((entry) => entry.split(/[ :]/)[0]);
}

function download(choose, apt) {
  try {
    return choose(apt);
  } catch {
    // The system's lists are absent or out of date.
    apt.refreshLists();
  }
  try {
    return choose(apt);
  } catch (error) {
    const causes = [apt.updateFailure, error.message].filter(Boolean).join('\n');
    throw new SetupError(`${causes}\nThe packages could not be downloaded. ${installAdvice()}`);
  }
}

/** apt reads every compression of its own archives, whereas tar would need xz. */
function unpackSource(archive, folder) {
  const input = run('/usr/lib/apt/apt-helper', ['cat-file', archive], { encoding: 'buffer' });
  fs.mkdirSync(folder);
  run('tar', ['--extract', '--file=-', '--no-same-owner', '--strip-components=1', '--directory', folder], {
    input,
  });
}

/**
 * Unpacks the .deb files that `choose(apt)` downloads, and lists them in packages.txt. An archive of source code
 * goes into src/. The folder appears whole or not at all, so an interrupted run is simply repeated.
 */
function unpackPackages(folder, choose, architecture) {
  const scratch = `${folder}.partial`;
  const tree = path.join(scratch, 'tree');
  fs.rmSync(scratch, { recursive: true, force: true });
  fs.mkdirSync(tree, { recursive: true });
  try {
    const files = download(choose, new PrivateApt(scratch, architecture));
    const debs = files.filter((file) => file.endsWith('.deb'));
    for (const file of files) {
      if (debs.includes(file)) run('dpkg-deb', ['--extract', file, tree]);
      else unpackSource(file, path.join(tree, 'src'));
    }
    const versions = debs.map((deb) => `${field(deb, 'Package')} ${field(deb, 'Version')}\n`);
    fs.writeFileSync(path.join(tree, 'packages.txt'), versions.join(''));
    fs.renameSync(tree, folder);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

module.exports = { dependenciesOf, unpackPackages };
