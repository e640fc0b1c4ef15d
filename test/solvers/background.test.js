// What every long computation on states promises: a copy of its input, progress, abort and a memory refusal.
const fockspace = require('fockspace');
const { failure } = require('../support/matchers');
const { randomVector } = require('../support/reference');
const { range, spinRingAtRest } = require('../support/systems');

const { Sm, Sp, Sz } = fockspace;
const { H, basis } = spinRingAtRest(14);
const spins = range(14).map((i) => Sz(i));
const drives = [{ operator: Sz(0), coupling: Math.sin }];

const cases = [
  ['correlationMatrix', 'observables', (vector, run) => [spins, spins, { vector, basis }, run]],
  ['resolvent', 'resolvent', (vector, run) => [H, vector, { basis, broadening: 0.5, ...run }]],
  [
    'greensFunction',
    'resolvent',
    (vector, run) => [H, Sm(0), Sp(1), { vector, basis, energy: 0 }, { broadening: 0.5, ...run }],
  ],
  ['evolve', 'evolve', (vector, run) => [H, vector, 10, { basis, ...run }]],
  ['trajectory', 'evolve', (vector, run) => [H, vector, [1], { basis, drives, observables: [H], ...run }]],
  ['thermalAverages', 'thermal', (_, run) => [H, [1], { basis, samples: 4, ...run }]],
];

describe.each(cases)('%s', (name, stage, argumentsFor) => {
  const someVector = () => randomVector(basis.dim, false);

  test('gives the digits of its Sync twin although the vector is detached at once', async () => {
    const [vector, stages] = [someVector(), new Set()];
    const pending = fockspace[name](
      ...argumentsFor(vector, { onProgress: (step) => stages.add(step.stage) }),
    );
    structuredClone(vector.buffer, { transfer: [vector.buffer] });
    const twin = fockspace[`${name}Sync`](...argumentsFor(someVector(), { threads: 1 }));
    expect(JSON.stringify(await pending)).toBe(JSON.stringify(twin));
    expect([...stages]).toEqual([stage]);
  });

  test('stops on a signal, and refuses too little memory', async () => {
    const [controller, reason] = [new AbortController(), new Error('enough')];
    const run = { signal: controller.signal, onProgress: () => controller.abort(reason) };
    await expect(fockspace[name](...argumentsFor(someVector(), run))).rejects.toBe(reason);
    await expect(fockspace[name](...argumentsFor(someVector(), { memoryLimit: 40000 }))).rejects.toEqual(
      failure('OUT_OF_MEMORY', /needs .* kB/),
    );
  });
});
