// How long it takes to refuse input past each limit, under a memory cap of 1 GB.
const UNCOUNTED = require('../../test/hardening/past-uncounted-limits');
const { supervise } = require('../../test/hardening/supervisor');
const { atMost } = require('../report');

async function timeRefusals(program, ...args) {
  const { seconds, failures } = await supervise(program, args);
  if (failures.length > 0) throw new Error(failures.join('\n'));
  return Object.entries(seconds).map(([limit, time]) => ({ limit, seconds: time }));
}

async function run() {
  const counted = await timeRefusals('past-limits.js');
  const uncounted = [];
  for (const name of UNCOUNTED) uncounted.push(...(await timeRefusals('past-uncounted-limits.js', name)));
  for (const rows of [counted, uncounted]) rows.sort((a, b) => b.seconds - a.seconds);
  const targets = [
    atMost('the slowest refusal of a size, in seconds', counted[0].seconds, 1),
    atMost('the slowest refusal of uncounted symbolic work, in seconds', uncounted[0].seconds, 1),
  ];
  return { rows: [...counted.slice(0, 5), ...uncounted], targets };
}

module.exports = { title: 'Refusals', run };
