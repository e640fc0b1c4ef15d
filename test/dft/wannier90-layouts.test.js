const fc = require('fast-check');
const { eighSync, Matrix } = require('fockspace');
const { readWannier90 } = require('fockspace/dft');
const { caseFolder, dimerizedChain, hrText, savedAs, SAVINGS, tbText } = require('../support/dft-files');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');

const save = caseFolder();
const INP = '0 5 3 1\n1\n1\n1 1 0 1 0 0\n';
const read = (files, options) => readWannier90(save({ '.inp': INP, ...files }), options);
const readHr = (text, options) => read({ '_hr.dat': text }, options);
const z = (re, im) => ({ re, im });

/** In Wannier90's order. H(−R) = H(R)†, and none is symmetric, so that a transposition shows. */
// prettier-ignore
const CELLS = [
  [[-1, 0, 0], [[z(0.3, -0.1), z(0, 0)], [z(0.7, -0.2), z(0, 0)]], 2],
  [[0, -1, 0], [[z(0, 0), z(-0.4, 0)], [z(0, 0), z(0.6, 0)]], 3],
  [[0, 0, 0], [[z(0, 0), z(0.1, 0.4)], [z(0.1, -0.4), z(-0.75, 0)]], 1],
  [[0, 1, 0], [[z(0, 0), z(0, 0)], [z(-0.4, 0), z(0.6, 0)]], 3],
  [[1, 0, 0], [[z(0.3, 0.1), z(0.7, 0.2)], [z(0, 0), z(0, 0)]], 2],
];
const PLAIN = CELLS.map(([R, H]) => [R, H]);

const isZero = (line) => / 0 +0$/.test(line);
const headerOf = (cells) => hrText(cells).split('\n').slice(0, 4);
const linesOf = (cells) => hrText(cells).trim().split('\n').slice(4);
const rewritten = (cells, change) => [...headerOf(cells), ...change(linesOf(cells))].join('\n');
const withoutZeros = (lines) => lines.filter((line) => !isZero(line));

function expectSum({ input }, cells) {
  const hopping = input.hopping.toArray();
  input.kpts.toArray().forEach((k, n) => {
    const terms = cells.map(([R, H, degeneracy = 1]) => {
      const angle = 2 * Math.PI * (k[0] * R[0] + k[1] * R[1]);
      return new Matrix(H).mul(z(Math.cos(angle) / degeneracy, Math.sin(angle) / degeneracy));
    });
    const difference = terms.reduce((rest, term) => rest.sub(term), new Matrix(hopping[n][0]));
    expect(Math.max(...difference.data.map(Math.abs))).toBeLessThan(1e-9);
  });
}

describe('the lines of seed_hr.dat', () => {
  const shuffles = (lines) =>
    fc.sample(fc.shuffledSubarray(lines, { minLength: lines.length }), { seed: 1, numRuns: 20 });

  test('may come in any order, with or without zeros', async () => {
    for (const lines of [linesOf(PLAIN), withoutZeros(linesOf(PLAIN))].flatMap(shuffles)) {
      expectSum(await expectNoWarning(() => readHr(rewritten(PLAIN, () => lines))), PLAIN);
    }
  });

  test('keep their degeneracies by rows, without zeros, and element by element', async () => {
    const by =
      (...columns) =>
      (lines) => {
        const key = (line) => columns.reduce((sum, c) => 10 * sum + Number(line.split(/ +/)[c]), 0);
        return lines.toSorted((a, b) => key(a) - key(b));
      };
    for (const change of [by(0, 1, 3, 4), withoutZeros, by(3, 4)]) {
      expectSum(await expectNoWarning(() => readHr(rewritten(CELLS, change))), CELLS);
    }
  });

  test('that are shuffled get the right degeneracies, or are refused', async () => {
    let answers = 0;
    for (const lines of shuffles(linesOf(CELLS))) {
      const { result } = await withWarnings(() =>
        readHr(rewritten(CELLS, () => lines)).catch((error) => error),
      );
      if (result.input) {
        expectSum(result, CELLS);
        answers++;
      } else expect(result).toEqual(failure('PARSE_ERROR', /hides whose degeneracies/));
    }
    expect(answers).toBeGreaterThan(10);
    const originFirst = (lines) => [...lines.slice(8, 12), ...lines.slice(0, 8), ...lines.slice(12)];
    await expectWarning(() => readHr(rewritten(CELLS, originFirst)), 'AMBIGUOUS_INPUT', /ascending R/);
    const inPairs = [2, 0, 4, 1, 3].map((r) => CELLS[r]);
    const mixed = rewritten(inPairs, ([first, ...rest]) => [...rest, first]);
    expectSum(await expectWarning(() => readHr(mixed), 'AMBIGUOUS_INPUT', /first appear/), CELLS);
  });

  test.each([1, 2])('may leave out R = 0, among degeneracies of %i', async (degeneracy) => {
    const chain = [-1, 0, 1].map((x) => [[x, 0, 0], [[-Math.abs(x)]], x ? degeneracy : 1]);
    expectSum(await expectNoWarning(() => readHr(rewritten(chain, withoutZeros))), chain);
  });

  test('may leave out another R only if the degeneracies are equal', async () => {
    const change = (lines) => lines.filter((line) => !/^0 +-?1/.test(line));
    const data = await expectWarning(
      () => readHr(rewritten(PLAIN, change)),
      'AMBIGUOUS_INPUT',
      /3 of 5 R vectors/,
    );
    expectSum(data, [PLAIN[0], PLAIN[2], PLAIN[4]]);
    await expect(readHr(rewritten(CELLS, change))).rejects.toEqual(
      failure('PARSE_ERROR', /before 2 of its 5/),
    );
  });

  test.each([
    ['ascending', PLAIN],
    ['in pairs', [2, 0, 4, 1, 3].map((r) => PLAIN[r])],
  ])('are never cut short in silence: %s', async (_, cells) => {
    for (let length = 0; length < 20; length++) {
      const text = rewritten(cells, (lines) => lines.slice(0, length));
      const { result, warnings } = await withWarnings(() => readHr(text).catch((error) => error));
      expect((warnings[0] ?? result).message).toMatch(/cut short|ends before/);
    }
  });

  test('warn of a Wannier function that none names, and of spare degeneracies', async () => {
    const text = hrText(PLAIN);
    await expectWarning(
      () => readHr(text.replace('\n2\n', '\n3\n')),
      'AMBIGUOUS_INPUT',
      /no line names .* 3/,
    );
    const spare = text.replace('1 1 1 1 1', '1 1 1 1 1 1 1');
    expectSum(await expectWarning(() => readHr(spare), 'IGNORED_INPUT', /more degeneracies/), PLAIN);
  });

  test("may touch in Wannier90's columns", async () => {
    // prettier-ignore
    const cells = [
      [[0, 0, 0], [[z(12345.5, 0), z(1.5, -1000.25)], [z(1.5, 1000.25), z(-1000.5, 0)]]],
      [[0, 1000, 0], [[z(0, 0), z(-1234.5, 1)], [z(0, 0), z(0, 0)]]],
      [[0, -1000, 0], [[z(0, 0), z(0, 0)], [z(-1234.5, -1), z(0, 0)]]],
    ];
    const inColumns = (line) =>
      line
        .split(/ +/)
        .map((word, c) => (c < 5 ? word.padStart(5) : Number(word).toFixed(6).padStart(12)))
        .join('');
    const text = rewritten(cells, (lines) => lines.map(inColumns));
    expect(text).toMatch(/112345.5.*0-1000.25.*2-1000.5.*0-1000 /s);
    expectSum(await readHr(text), cells);
  });

  test.each([
    [(lines) => [...lines, lines[5]], /line 25: R = \(0, -1, 0\) was .* line 9, and its element 2 1 comes/],
    [(lines) => lines.with(0, '-1 0 0 1 1 0.123456789012345'), /line 5: expected 7 numbers .* found 6/],
    [(lines) => lines.with(1, '-1 0 0 0 1 0 0'), /line 6: expected a Wannier function from 1 to 2/],
    [(lines) => lines.map((line) => `${line} 0 0 0 0`), /line 5: this is the layout of seed_r.dat/],
  ])('are refused with line and cause: %#', (change, message) =>
    expect(readHr(rewritten(PLAIN, change))).rejects.toEqual(failure('PARSE_ERROR', message)),
  );
});

describe('the sparse layout of WannierTools', () => {
  const sparse = (cells, ...counts) => {
    const lines = withoutZeros(linesOf(cells));
    return ['! model', `${lines.length} ! lines`, '2 ! functions', ...counts, ...lines].join('\n');
  };

  test.each([
    ['no count of R', PLAIN, []],
    ['a count of R', PLAIN, [5]],
    ['degeneracies', CELLS, [5, '2 3 1 3 2']],
  ])('is read with %s', async (_, cells, counts) =>
    expectSum(await expectNoWarning(() => readHr(sparse(cells, ...counts))), cells),
  );

  test('is told from a usual header with as many numbers', async () => {
    const diagonal = (x) => [0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((j) => (i === j ? i + x : 0)));
    const cells = [-1, 0, 1].map((x) => [[x, 0, 0], diagonal(1 + Math.abs(x))]);
    expectSum(await readHr(['title', 12, 4, 3, '1 1 1', ...withoutZeros(linesOf(cells))].join('\n')), cells);
    expectSum(await readHr(hrText(CELLS).replace('2 3 1 3 2', '2\n3\n1\n3\n2')), CELLS);
  });

  test('is found by its full name, and must have all its lines', async () => {
    expectSum(
      await readWannier90(`${save({ '.inp': INP, '_hr.dat-sparse': sparse(PLAIN) })}_hr.dat-sparse`),
      PLAIN,
    );
    await expect(readHr(sparse(PLAIN).replace(/\n.*$/, ''))).rejects.toEqual(
      failure('PARSE_ERROR', /WannierTools with 11 elements, but 10 follow/),
    );
  });
});

describe('seed_tb.dat', () => {
  const text = tbText(CELLS);

  test.each(Object.entries({ nothing: (text) => text, ...SAVINGS }))('is read with %s', async (_, saving) =>
    expectSum(await expectNoWarning(() => read(savedAs({ '_tb.dat': text }, saving))), CELLS),
  );

  test('yields to seed_hr.dat unless it is named', async () => {
    const stem = save({ '.inp': INP, '_tb.dat': text, '_hr.dat': hrText(PLAIN) });
    expectSum(await readWannier90(stem), PLAIN);
    expectSum(await readWannier90(`${stem}_tb.dat`), CELLS);
  });

  test('is refused if it ends within H', () =>
    expect(read({ '_tb.dat': text.split('\n').slice(0, 34).join('\n') })).rejects.toEqual(
      failure('PARSE_ERROR', /tb.dat, line 34: the file ends before/),
    ));
});

test("names OpenMX's layout", () =>
  expect(readHr('Real-space Hamiltonian in Wannier Gauge\nNumber of Wannier Function 2')).rejects.toEqual(
    failure('PARSE_ERROR', /OpenMX/),
  ));

describe('seed_wsvec.dat', () => {
  const { cells, wsvec } = dimerizedChain();
  const FILES = { '.inp': INP.replace('5 3', '8 1'), '_hr.dat': hrText(cells), '_wsvec.dat': wsvec };
  const expectUpperBand = ({ input }, band) =>
    input.hopping.toArray().forEach(([H], n) => {
      expect(eighSync(new Matrix(H)).eigenvalues[1]).toBeCloseTo(band((2 * Math.PI * n) / 8), 12);
    });
  const exact = (k) => 0.2 * Math.cos(k) + Math.sqrt(1.25 + Math.cos(k));

  test.each(Object.entries({ nothing: (text) => text, ...SAVINGS }))(
    'gives the bands between the k-points of the run, with %s',
    async (_, saving) => expectUpperBand(await expectNoWarning(() => read(savedAs(FILES, saving))), exact),
  );

  test('serves seed_tb.dat, and a seed_hr.dat without zeros', async () => {
    expectUpperBand(await read({ ...FILES, '_hr.dat': undefined, '_tb.dat': tbText(cells) }), exact);
    expectUpperBand(await read({ ...FILES, '_hr.dat': rewritten(cells, withoutZeros) }), exact);
  });

  test('is skipped or demanded by its option', async () => {
    const folded = (k) => 1 + 0.7 * Math.cos(k);
    expectUpperBand(await expectNoWarning(() => read(FILES, { wsvec: false })), folded);
    expectUpperBand(await expectWarning(() => read({ ...FILES, '_wsvec.dat': '' }), 'IGNORED_INPUT'), folded);
    await expect(read({ ...FILES, '_wsvec.dat': undefined }, { wsvec: true })).rejects.toEqual(
      failure('FILE_FAILED', /wsvec.dat: it does not exist/),
    );
  });

  test.each([
    [wsvec.replace('\n-1 0 0 1 1', '\n-2 0 0 1 1'), 'PARSE_ERROR', /line 2: .* has no R = \(-2, 0, 0\)/],
    [wsvec.replace('\n-1 0 0 1 2', '\n-1 0 0 1 3'), 'PARSE_ERROR', /line 6: .* from 1 to 2/],
    [wsvec.replace('\n-1 0 0 1 2', '\n-1 0 0 1 1'), 'PARSE_ERROR', /line 6: .* second time/],
    [wsvec.slice(0, wsvec.indexOf('\n1 0 0 2 2')), 'PARSE_ERROR', /lacks the element 2 2 at R = \(1, 0, 0\)/],
    [wsvec.replace('\n2 0 0\n', '\n4 0 0\n'), 'NOT_HERMITIAN', /wsvec.dat, line \d+/],
  ])('of another run is refused, with the option that skips it: %#', async (text, code, message) => {
    const reading = read({ ...FILES, '_wsvec.dat': text });
    await expect(reading).rejects.toEqual(failure(code, message));
    await expect(reading).rejects.toThrow(/set the option wsvec to false/);
  });
});
