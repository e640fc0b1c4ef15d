// Small DFT files of our own making, and the ways in which people save them.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

/** `save({ '.inp': text })` writes the files of a new case, and gives the name that they share. */
function caseFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-dft-'));
  afterAll(() => fs.rmSync(folder, { recursive: true }));
  let count = 0;
  return (files) => {
    const stem = path.join(folder, `case${count++}`);
    for (const [ending, content] of Object.entries(files)) {
      if (content !== undefined) fs.writeFileSync(stem + ending, content);
    }
    return stem;
  };
}

const SAVINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  tabs: (text) => text.replace(/ +/g, '\t'),
  'blank lines': (text) => `${text.replaceAll('\n', ' \n\n')}\n`,
  comments: (text) => `# saved by hand\n${text.replaceAll('\n', '  # 1 2 3\n')}`,
  'no last line end': (text) => text.trimEnd(),
};

function savedAs(files, saving) {
  return Object.fromEntries(Object.entries(files).map(([ending, text]) => [ending, saving(text)]));
}

/** The text with one word changed, dropped or doubled, or cut short at that word. */
function mutated(text, position, change) {
  const words = [...text.matchAll(/\S+/g)];
  const { 0: word, index } = words[position % words.length];
  const [before, after] = [text.slice(0, index), text.slice(index + word.length)];
  return change === 'cut' ? before : before + change.replaceAll('@', word) + after;
}

const MUTATIONS = ['cut', '', '@ @', '0', '-1', '2', '1e9', '4000000000000', '0.5', 'NaN', '***', '1e308'];

/** seed_hr.dat of `cells`, a list of [R, H(R)] or [R, H(R), degeneracy]. */
function hrText(cells) {
  const size = cells[0][1].length;
  const degeneracies = cells.map(([, , degeneracy = 1], r) => `${degeneracy}${r % 15 === 14 ? '\n' : ' '}`);
  const lines = cells.flatMap(([R, H]) =>
    H.flatMap((_, j) =>
      H.map((row, i) => [...R, i + 1, j + 1, row[j].re ?? row[j], row[j].im ?? 0].join('  ')),
    ),
  );
  return `${[' written on 1Jan2020', size, cells.length, degeneracies.join('').trim(), ...lines].join('\n')}\n`;
}

module.exports = { caseFolder, hrText, mutated, MUTATIONS, savedAs, SAVINGS };
