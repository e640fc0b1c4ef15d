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

/** seed_tb.dat of the same `cells`, with a position operator that must not be taken for H. */
function tbText(cells) {
  const [title, ...lines] = hrText(cells).trimEnd().split('\n');
  const elements = lines.splice(-cells.length * cells[0][1].length ** 2).map((line) => line.split('  '));
  const blocks = (more) =>
    cells.flatMap(([R]) => {
      const own = elements.filter((words) => words.slice(0, 3).join() === R.join());
      return ['', R.join(' '), ...own.map((words) => words.slice(3).join(' ') + more)];
    });
  const lattice = ['2.5 0.0 0.0', '0.0 2.5 0.0', '0.0 0.0 2.5'];
  return `${[title, ...lattice, ...lines, ...blocks(''), ...blocks(' 9.5 0 9.5 0')].join('\n')}\n`;
}

/**
 * A chain with the bonds −1 within the cell, −0.5 between cells, and 0.1 between second neighbours, as a run on two
 * k-points gives it. That run cannot tell R = 1 from R = −1, which share each element. Its wsvec file parts them.
 */
function dimerizedChain() {
  const matrix = (diagonal, bond) => [
    [diagonal, bond],
    [bond, diagonal],
  ];
  const cells = [-1, 0, 1].map((x) => [[x, 0, 0], x ? matrix(0.2, -0.5) : matrix(0, -1), x ? 2 : 1]);
  const images = { '1 1': [-1, 1], '1 2': [-1], '2 1': [1], '2 2': [-1, 1] };
  const lines = [-1, 0, 1].flatMap((x) =>
    Object.entries(images).flatMap(([pair, nearest]) => {
      const shifts = x ? nearest.map((image) => `${image - x} 0 0`) : ['0 0 0'];
      return [`${x} 0 0 ${pair}`, shifts.length, ...shifts];
    }),
  );
  return { cells, wsvec: `${['## with use_ws_distance=.true.', ...lines].join('\n')}\n` };
}

/** A non-collinear run of stock VASP with one s orbital and one electron. Nothing in these files says so. */
const SPINOR_RUN = {
  POSCAR: 'H\n2\n1 0 0\n0 1 0\n0 0 1\nH\n1\nDirect\n0 0 0\n',
  IBZKPT: 'Gamma\n1\nReciprocal\n0 0 0 1\n',
  LOCPROJ: `1 1 2 2 3.0\n${'ISITE: 1 : s\n'.repeat(2)}orbital 1 1 1 2.5 1\n1 0.6 0\n2 0 0.3\norbital 1 1 2 3.5 0\n1 0 0.3\n2 0.6 0\n`,
  'plo.cfg': '[Shell 1]\nLSHELL = 0\nIONS = 1\nEWINDOW = -1 1\n',
};

module.exports = {
  caseFolder,
  dimerizedChain,
  hrText,
  mutated,
  MUTATIONS,
  savedAs,
  SAVINGS,
  SPINOR_RUN,
  tbText,
};
