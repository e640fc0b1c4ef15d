// PySCF as a peer, and as the source of the integrals of molecules. To install it:
//   micromamba create -p ~/.cache/fockspace/pyscf -c conda-forge pyscf
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { THREADS } = require('./measure');

const folder = process.env.FOCKSPACE_PYSCF ?? path.join(os.homedir(), '.cache/fockspace/pyscf');
const python = path.join(folder, 'bin/python');

/** Says so if it is absent. */
function hasPyscf() {
  if (fs.existsSync(python)) return true;
  console.error(
    `The molecules are skipped, as PySCF is not in ${folder}. Install it there from conda-forge, or name ` +
      'its environment in FOCKSPACE_PYSCF.',
  );
  return false;
}

/** A task of pyscf_reference.py. Its own threads and those of BLAS would fight, so BLAS gets one. */
function pyscf(...args) {
  const env = { ...process.env, OMP_NUM_THREADS: THREADS, OPENBLAS_NUM_THREADS: 1 };
  return JSON.parse(
    execFileSync(python, ['-B', path.join(__dirname, 'pyscf_reference.py'), ...args], { env }),
  );
}

/** The FCIDUMP file of 'h2o', or of a chain such as 'h12'. It is written once. */
function integralsOf(name) {
  const file = path.join(__dirname, `../build/fcidump/${name}.fcidump`);
  if (fs.existsSync(file)) return file;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  pyscf(...(name === 'h2o' ? ['water'] : ['chain', name.slice(1)]), `${file}.part`);
  fs.renameSync(`${file}.part`, file);
  return file;
}

module.exports = { hasPyscf, integralsOf, pyscf };
