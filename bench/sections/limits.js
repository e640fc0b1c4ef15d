// How long it takes to refuse input past each limit, under a memory cap of 1 GB.
const { supervise } = require('../../test/hardening/supervisor');
const { atMost } = require('../report');

async function run() {
  const { seconds, failures } = await supervise('past-limits.js', []);
  if (failures.length > 0) throw new Error(failures.join('\n'));
  const rows = Object.entries(seconds).map(([limit, time]) => ({ limit, seconds: time }));
  rows.sort((a, b) => b.seconds - a.seconds);
  return { rows: rows.slice(0, 5), targets: [atMost('the slowest refusal, in seconds', rows[0].seconds, 1)] };
}

module.exports = { title: 'Refusals', run };
