const { spawn } = require('node:child_process');
const { createInterface } = require('node:readline');
const { root } = require('../support/programs');
const { heisenbergRing } = require('../support/systems');

let service, lines, url;
const nextLine = async () => (await lines.next()).value;

beforeAll(async () => {
  service = spawn(process.execPath, ['examples/http-service.js', '0', '1'], { cwd: root });
  lines = createInterface(service.stdout)[Symbol.asyncIterator]();
  url = (await nextLine()).match(/http:\/\/127\.0\.0\.1:\d+/)[0];
});
afterAll(() => service.kill());

async function post(body) {
  const response = await fetch(url, { method: 'POST', body });
  await nextLine();
  return [response.status, await response.json()];
}

// 20 million states in the largest sector, and many sectors.
const slow = heisenbergRing(27).toString();

test('answers with the energy and its sector', async () => {
  const [status, { energy, sector }] = await post(heisenbergRing(4).toString());
  expect([status, sector]).toEqual([200, [{ operator: 'Sz(0) + Sz(1) + Sz(2) + Sz(3)', value: 0 }]]);
  expect(energy).toBeCloseTo(-2, 12);
});

test.each([
  ['PARSE_ERROR', 'Sz(0) +* 2'],
  ['NOT_HERMITIAN', 'Sp(0)'],
  ['OUT_OF_MEMORY', heisenbergRing(32).toString()],
  ['LIMIT_EXCEEDED', ' '.repeat(1e5)],
])('refuses with %s', async (code, text) => {
  expect(await post(text)).toEqual([400, expect.objectContaining({ code })]);
});

test('stops at its time limit', async () => {
  expect(await post(slow)).toEqual([503, { code: 'CANCELLED', message: 'No result within 1 s.' }]);
});

test('cancels when the client leaves', async () => {
  await expect(
    fetch(url, { method: 'POST', body: slow, signal: AbortSignal.timeout(300) }),
  ).rejects.toThrow();
  expect(await nextLine()).toBe('503 "The client left."');
});
