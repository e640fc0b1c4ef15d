const fs = require('node:fs');
const path = require('node:path');
const { Installed } = require('./installed');
const { launch } = require('./launch');

test('an installed package builds the addon, and without PARPACK refuses only its solvers', () => {
  const installed = new Installed();
  try {
    expect(installed.buildMpi()).toMatchObject({ status: 0, stdout: expect.stringContaining('and PARPACK') });
    const program = path.join(installed.folder, 'levels.mjs');
    fs.writeFileSync(
      program,
      `import { SymmetricSolver } from 'fockspace';
      import { world } from 'fockspace/mpi';
      const comm = world();
      const levels = (x, y) => x.forEach((value, k) => (y[k] = (1 + k + 50 * comm.rank) * value));
      const found = await new SymmetricSolver(100).solve(levels, { comm }).catch((error) => error);
      if (comm.allReduce(1) === 2 && comm.rank === 0) console.log(found.message ?? found.eigenvalues[0].toFixed(9));`,
    );
    expect(launch(2, program)).toMatchObject({ status: 0, stdout: expect.stringContaining('1.000000000') });
    fs.rmSync(path.join(installed.package, 'build/mpi/fockspace-parpack.so'));
    expect(launch(2, program)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('without PARPACK'),
    });
  } finally {
    installed.remove();
  }
});
