// Node 20 borrows no buffer above 4 GiB from an addon, so a larger result has to take another way.
const { freemem } = require('node:os');
const { a, sector } = require('fockspace');
const { reducedDensityMatrixAsync } = require('fockspace/subsystem');
const { isInstrumented } = require('../support/programs');

(freemem() > 12e9 && !isInstrumented ? test : test.skip)(
  'an asynchronous result may exceed 4 GiB',
  async () => {
    const basis = sector(a(0).add(a(1)), { bosonDim: 153 });
    const vector = new Float64Array(basis.dim);
    vector[basis.indexOf(152 + (152 << 8))] = 1;
    const rho = await reducedDensityMatrixAsync(vector, basis, [[0], [1]]);
    expect(8 * rho.rows * rho.cols).toBeGreaterThan(2 ** 32);
    expect(rho.get(rho.rows - 1, rho.cols - 1).re).toBe(1);
  },
  300000,
);
