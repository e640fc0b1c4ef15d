// Small damages to a file, such as editors, full disks and slips of the hand leave.
const fc = require('fast-check');

const WORDS = [
  ...[
    '',
    '0',
    '-1',
    '1',
    '2',
    '7',
    '0.5',
    '1e308',
    '1e-320',
    '1e999',
    'NaN',
    '99999',
    '2147483648',
    '99999999999999',
  ],
  ...[
    '****',
    'x',
    'null',
    'true',
    '[]',
    '{}',
    '"__proto__"',
    '(',
    ')',
    '[',
    ']',
    '=',
    ',',
    '"',
    '#',
    '..',
    '^',
    '\0',
    '\n',
  ],
];

const place = fc.nat(999).map((k) => k / 1000);
const word = fc.constantFrom(...WORDS);

const mutation = fc.oneof(
  { arbitrary: fc.tuple(fc.constant('replace'), place, word), weight: 6 },
  // Counts and keys are near the top.
  {
    arbitrary: fc.tuple(
      fc.constant('replace'),
      place.map((x) => Number((x ** 4).toFixed(5))),
      word,
    ),
    weight: 4,
  },
  fc.tuple(fc.constant('insert'), place, word),
  fc.tuple(fc.constantFrom('truncate', 'drop line', 'repeat line'), place),
  fc.tuple(fc.constant('set byte'), place, fc.nat(255)),
);

const mutations = fc.array(mutation, { minLength: 1, maxLength: 2 });

function damage(bytes, [kind, where, what]) {
  const text = bytes.toString('latin1');
  const at = Math.floor(where * text.length);
  const changed = (pattern, change) => {
    const matches = [...text.matchAll(pattern)];
    const { 0: old = '', index = 0 } = matches[Math.floor(where * matches.length)] ?? {};
    return text.slice(0, index) + change(old) + text.slice(index + old.length);
  };
  const results = {
    replace: () => changed(/[\w.+-]+/g, () => what),
    insert: () => text.slice(0, at) + what + text.slice(at),
    truncate: () => text.slice(0, at),
    'drop line': () => changed(/.*\n?/g, () => ''),
    'repeat line': () => changed(/.*\n?/g, (line) => line + line),
    'set byte': () => text.slice(0, at) + String.fromCharCode(what) + text.slice(at + 1),
  };
  return Buffer.from(results[kind](), 'latin1');
}

module.exports = { damage, mutations };
