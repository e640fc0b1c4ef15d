// OpenBLAS maps 128 MiB for each concurrent caller, and retries forever when that is refused.
const { execFileSync } = require('node:child_process');
const { isInstrumented, root } = require('../support/programs');

function runUnder(kilobytes, main) {
  const args = ['-c', `ulimit -d ${kilobytes}; exec "$0" -e "$1"`, process.execPath, `(${main})()`];
  return JSON.parse(execFileSync('sh', args, { cwd: root, encoding: 'utf8', timeout: 20000 }));
}

// A system's OpenBLAS maps its buffers as it loads, which is out of our hands.
const isBundled = require('node:fs').existsSync(`${root}/build/Release/libgomp.so.1`);

(isBundled && !isInstrumented ? describe : describe.skip)('under a ulimit', () => {
  test('that leaves OpenBLAS no room, the package loads and LAPACK is refused', () => {
    const error = runUnder(250000, () => {
      const { eigh, Matrix } = require('./dist');
      eigh(Matrix.from([[1]])).catch(({ code, message }) => console.log(JSON.stringify({ code, message })));
    });
    expect(error).toEqual({ code: 'OUT_OF_MEMORY', message: expect.stringContaining('ulimit') });
  });

  test('that leaves room for one caller, several take turns', () => {
    const lowest = runUnder(470000, async () => {
      const { eigh, Matrix } = require('./dist');
      const sites = Array.from({ length: 300 }, (_, i) => i);
      const chain = Matrix.from(sites.map((i) => sites.map((j) => (Math.abs(i - j) === 1 ? -1 : 0))));
      const systems = await Promise.all([eigh(chain), eigh(chain), eigh(chain)]);
      console.log(JSON.stringify(systems.map(({ eigenvalues }) => eigenvalues[0])));
    });
    expect(lowest).toEqual(Array(3).fill(expect.closeTo(-2 * Math.cos(Math.PI / 301), 12)));
  });
});
