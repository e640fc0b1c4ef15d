const { once } = require('node:events');
const path = require('node:path');
const { Worker } = require('node:worker_threads');
const { updateArchive } = require('fockspace/archive');
const { temporaryFolder } = require('../support/folders');

test('the archive worker answers a request that arrives while its library loads', async () => {
  const name = path.join(temporaryFolder(), 'run.h5');
  await updateArchive(name, { mu: 0.3 });
  // Node holds messages back until the first listener. With one that does nothing, it loses them as Bun does.
  const program = `require('node:worker_threads').parentPort.on('message', () => {});
    require(${JSON.stringify(path.join(__dirname, '../../dist/io/hdf5/worker.js'))});`;
  const worker = new Worker(program, { eval: true, workerData: new Int32Array(new SharedArrayBuffer(4)) });
  worker.unref();
  worker.postMessage(['list', { name, path: [] }]);
  expect(await once(worker, 'message')).toEqual([{ result: ['mu'] }]);
  await worker.terminate();
});
