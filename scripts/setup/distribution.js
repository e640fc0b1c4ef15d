// Which system this is, and the command that installs everything a build needs on it.
const fs = require('node:fs');

const fedora = 'gcc-c++ make cmake eigen3-devel arpack-devel openblas-devel libnauty-devel';
const installCommands = {
  debian: 'sudo apt-get install g++ make cmake libeigen3-dev libarpack2-dev libopenblas-openmp-dev',
  rhel: `sudo dnf install epel-release && sudo dnf install --enablerepo=crb ${fedora}`,
  fedora: `sudo dnf install ${fedora}`,
  suse: 'sudo zypper install gcc-c++ make cmake eigen3-devel arpack-ng-devel libopenblas_openmp-devel nauty-devel',
  arch: 'sudo pacman -S --needed gcc make cmake eigen arpack openblas nauty',
  alpine: 'apk add g++ make cmake eigen-dev arpack-dev openblas-dev nauty-dev',
  darwin:
    'brew install cmake eigen arpack openblas nauty libomp && export OpenMP_ROOT="$(brew --prefix libomp)"',
};

function readOsRelease() {
  return fs.existsSync('/etc/os-release') ? fs.readFileSync('/etc/os-release', 'utf8') : '';
}

/** 'debian' for Debian, Ubuntu and their derivatives, and so on; the platform's name if it is none of those. */
function family(platform = process.platform, osRelease = readOsRelease()) {
  const field = (name) => new RegExp(`^${name}=["']?([^"'\\n]*)`, 'm').exec(osRelease)?.[1].split(' ') ?? [];
  const names = [...field('ID'), ...field('ID_LIKE')].map((name) => (name === 'ubuntu' ? 'debian' : name));
  return names.find((name) => Object.hasOwn(installCommands, name)) ?? platform;
}

function installAdvice(system = family()) {
  if (system === 'win32') return 'Windows is served through WSL: run `wsl --install`, and work inside it.';
  if (system in installCommands) return `Run this, then try again:\n\n    ${installCommands[system]}\n`;
  return (
    'Install a C++20 compiler with OpenMP, make, CMake 3.18 or later, and the development packages of ' +
    'Eigen 3, ARPACK-NG, OpenBLAS and nauty. If they are in an unusual place, name it in CMAKE_PREFIX_PATH.'
  );
}

module.exports = { family, installAdvice };
