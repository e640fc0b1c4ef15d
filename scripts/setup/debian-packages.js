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

/**
 * Unpacks the .deb files that `choose(apt)` downloads, and lists them in packages.txt. The folder appears whole
 * or not at all, so an interrupted run is simply repeated.
 */
function unpackPackages(folder, choose, architecture) {
  const scratch = `${folder}.partial`;
  const tree = path.join(scratch, 'tree');
  fs.rmSync(scratch, { recursive: true, force: true });
  fs.mkdirSync(tree, { recursive: true });
  try {
    const debs = download(choose, new PrivateApt(scratch, architecture));
    for (const deb of debs) run('dpkg-deb', ['--extract', deb, tree]);
    const versions = debs.map((deb) => `${field(deb, 'Package')} ${field(deb, 'Version')}\n`);
    fs.writeFileSync(path.join(tree, 'packages.txt'), versions.join(''));
    fs.renameSync(tree, folder);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

module.exports = { dependenciesOf, unpackPackages };
