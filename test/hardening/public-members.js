// The public members of each class, read from the API report.
const fs = require('node:fs');
const path = require('node:path');

const report = fs.readFileSync(path.join(__dirname, '../../api/fockspace.api.md'), 'utf8');

/** By class name: the names of its own methods, and of its static ones. */
const publicMembers = new Map(
  [...report.matchAll(/^(?:abstract )?class ([A-Za-z]+)[^]*?^}/gm)].map(([body, name]) => {
    const named = (pattern) => [...new Set([...body.matchAll(pattern)].map((match) => match[1]))];
    return [
      name,
      { methods: named(/^ {4}(?!constructor)(\w+)[<(]/gm), statics: named(/^ {4}static (\w+)[<(]/gm) },
    ];
  }),
);

module.exports = { publicMembers };
