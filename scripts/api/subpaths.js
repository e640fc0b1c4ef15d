const { exports: entries } = require('../../package.json');

/** The folders of lib/ that are public, such as 'linalg'. */
const subpaths = Object.keys(entries)
  .filter((entry) => entry !== '.' && !entry.endsWith('.json'))
  .map((entry) => entry.slice(2));

module.exports = { subpaths };
