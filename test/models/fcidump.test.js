const path = require('node:path');
const fs = require('fockspace');
const { fockspaceJson } = require('../cli/command');
const results = require('../fixtures/pyscf/results.json');
const { folderWith } = require('../support/folders');
const { expectClose, failure } = require('../support/matchers');
const { randomNumbers, times } = require('../support/reference');
const { allLevels, range } = require('../support/systems');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { c, cDag, product, readFcidump, sum } = fs;

const WATER = path.join(__dirname, '../../examples/water.fcidump');
const SPINS = ['up', 'dn'];

const read = (text, options) => readFcidump(path.join(folderWith({ FCIDUMP: text }), 'FCIDUMP'), options);
const tuples = (size, length) =>
  range(size ** length).map((k) => range(length).map((d) => Math.floor(k / size ** d) % size));
const pairIndex = (i, j) => (i * (i + 1)) / 2 + j;

/** Hermitian matrices, one for each spin. Then h = L, and (ij|kl) = L(i, j) L(k, l). */
function randomFactors(isComplex, isRestricted) {
  const random = randomNumbers(5);
  const make = () => {
    const lower = range(3).map((i) =>
      range(i + 1).map((j) => ({ re: random(), im: isComplex && j < i ? random() : 0 })),
    );
    return (i, j) => (j <= i ? lower[i][j] : { re: lower[j][i].re, im: -lower[j][i].im });
  };
  const up = make();
  return [up, isRestricted ? up : make()];
}

function expectedFrom(L) {
  const one = tuples(3, 2).flatMap(([i, j]) =>
    SPINS.map((s, a) => product([L[a](i, j), cDag(i, s), c(j, s)])),
  );
  const two = tuples(3, 4).flatMap(([i, j, k, l]) =>
    tuples(2, 2).map(([a, b]) =>
      product([
        0.5,
        times(L[a](i, j), L[b](k, l)),
        cDag(i, SPINS[a]),
        cDag(k, SPINS[b]),
        c(l, SPINS[b]),
        c(j, SPINS[a]),
      ]),
    ),
  );
  return sum([...one, ...two]).add(1.5);
}

/** The lines of each kind of integral. `number` gives the index in the file of an orbital and a spin. */
function writerOf(L, format = ({ re }) => `${re}`, number = (p) => p + 1) {
  return {
    two: (a, b, keeps) =>
      tuples(3, 4)
        .filter((indices) => keeps(...indices))
        .map(([i, j, k, l]) =>
          [
            format(times(L[a](i, j), L[b](k, l))),
            number(i, a),
            number(j, a),
            number(k, b),
            number(l, b),
          ].join(' '),
        ),
    one: (a) =>
      tuples(3, 2)
        .filter(([i, j]) => j <= i)
        .map(([i, j]) => `${format(L[a](i, j))} ${number(i, a)} ${number(j, a)} 0 0`),
    constant: (value) => `${format({ re: value, im: 0 })} 0 0 0 0`,
  };
}

const all = () => true;
const fourfold = (i, j, k, l) => j <= i && l <= k;
const eightfold = (i, j, k, l) => fourfold(i, j, k, l) && pairIndex(k, l) <= pairIndex(i, j);
const complexFourfold = (i, j, k, l) => 3 * i + j >= Math.max(3 * k + l, 3 * j + i, 3 * l + k);
const restricted = (header, { two, one, constant }, keeps) =>
  [header, ...two(0, 0, keeps), ...one(0), constant(1.5)].join('\n');

function expectOperator({ hamiltonian }, expected) {
  const largest = Math.max(0, ...[...hamiltonian.sub(expected)].map(([, { re, im }]) => Math.hypot(re, im)));
  expect(largest).toBeLessThan(1e-14);
}

const HEADER = '&FCI NORB=3,NELEC=3,MS2=1,';

describe('restricted integrals', () => {
  const L = randomFactors(false, true);

  test.each([
    ['PySCF', ' &FCI NORB=   3,NELEC= 3,MS2=1,\n  ORBSYM=1,1,1,\n  ISYM=1,\n &END', fourfold],
    ['Molpro', ' &FCI NORB=  3,NELEC=  3,MS2= 1,\n  ORBSYM=3*1,\n  ISYM=1,\n /', eightfold],
    ['Psi4', '&FCI\nNORB=3,\nNELEC=3,\nMS2=1,\nUHF=.FALSE.,\nORBSYM=1,1,1,\nPNTGRP=C1,\n&END', eightfold],
    ['a hand', '! a comment\n$fci norb = 3 nelec = 3\torbsym = 1 1\n1 $end\n\n-0.5 2 0 0 0', all],
  ])('are read with a header as from %s', async (_, header, keeps) => {
    const found = await expectNoWarning(() => read(restricted(header, writerOf(L), keeps)));
    expectOperator(found, expectedFrom(L));
    expect([found.basis.dim, ...found.basis.quantumNumbers.map(({ value }) => value)]).toEqual([9, 3, 0.5]);
  });

  test('may have Fortran exponents, CRLF and UTF-16', async () => {
    const text = restricted(
      `${HEADER}/`,
      writerOf(L, ({ re }) => re.toExponential().replace('e', 'D')),
      eightfold,
    );
    expectOperator(
      await read(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')),
      expectedFrom(L),
    );
  });

  test('are read as those of real orbitals, with a warning, if only their form is complex', async () => {
    const text = restricted(
      `${HEADER}/`,
      writerOf(L, ({ re }) => `(${re},0)`),
      eightfold,
    );
    expectOperator(await expectWarning(() => read(text), 'AMBIGUOUS_INPUT'), expectedFrom(L));
  });
});

test.each([
  ['(re,im)', '', ({ re, im }) => `( ${re}, ${im})`, complexFourfold],
  ['two columns', 'TREL=F', ({ re, im }) => `${re} ${im}`, all],
])('complex integrals are read from %s', async (_, flag, format, keeps) => {
  const L = randomFactors(true, true);
  const text = restricted(`${HEADER} ${flag} /`, writerOf(L, format), keeps);
  expectOperator(await expectNoWarning(() => read(text)), expectedFrom(L));
});

test.each([
  ['', 1],
  ['IGENERAL=1', 0],
  ['SYMLZ=1,-1', 0],
])('with "%s" in the header, an exchange integral has its pair hopping or not', async (flag, hopping) => {
  const { hamiltonian, basis } = await read(`&FCI NORB=2,NELEC=2 ${flag} /\n1 1 2 2 1\n0 0 0 0 0`);
  expectClose(allLevels(hamiltonian, basis), [-1, -hopping, hopping, 1], 1e-14);
});

describe('unrestricted integrals', () => {
  const L = randomFactors(false, false);
  const linesOf = ({ two, one, constant }, between) =>
    [two(0, 0, eightfold), two(1, 1, eightfold), two(0, 1, fourfold), one(0), one(1)]
      .flatMap((block) => [...block, ...between])
      .concat(constant(1.5));

  test.each([
    ['in blocks, as from Molpro', `${HEADER} IUHF=1 /`, (p) => p + 1, ['0.0 0 0 0 0']],
    [
      'of alternating spins, as from Psi4',
      '&FCI NORB=6,NELEC=3,MS2=1,UHF=.TRUE. /',
      (p, s) => 2 * p + s + 1,
      [],
    ],
    ['with spin down after spin up, as from Qiskit', `${HEADER} /`, (p, s) => p + 3 * s + 1, []],
  ])('are read %s', async (_, header, number, between) => {
    const found = await expectNoWarning(() =>
      read([header, ...linesOf(writerOf(L, undefined, number), between)].join('\n')),
    );
    expectOperator(found, expectedFrom(L));
    expect(found.basis.dim).toBe(9);
  });

  test('may be those of spinors, which leave Sz free', async () => {
    const { hamiltonian, basis } = await read('&FCI NORB=2,NELEC=1,TREL=T /\n0.6 0.8 2 1 0 0\n0 0 0 0 0 0');
    expectClose(allLevels(hamiltonian, basis), [-1, 1], 1e-14);
  });
});

describe('ORBSYM', () => {
  const lowest = ({ hamiltonian, basis }) => fs.eigenstatesSync(hamiltonian, { basis, count: 4 }).energies;

  test('restricts the basis only when asked, and its irreps share out the levels', async () => {
    const whole = await readFcidump(WATER);
    const parts = await Promise.all([1, 2, 3, 4].map((irrep) => readFcidump(WATER, { irrep })));
    expect([whole.basis.dim, ...parts.map(({ basis }) => basis.dim)]).toEqual([441, 133, 88, 128, 92]);
    expectClose(lowest(whole), results.water.energies, 1e-9);
    const levels = parts.flatMap((part) => [...lowest(part)]).sort((a, b) => a - b);
    expectClose(levels.slice(0, 4), results.water.energies, 1e-9);
  });

  const dimer = (labels, more = '') =>
    `&FCI NORB=2,NELEC=1,ORBSYM=${labels} /\n1 1 1 0 0\n2 2 2 0 0\n${more}0 0 0 0 0`;

  test('may count from 0, and is checked against the integrals', async () => {
    const { hamiltonian, basis } = await read(dimer('0,5', '1e-9 2 1 0 0\n'), { irrep: 5 });
    expect(allLevels(hamiltonian, basis)).toEqual([2]);
    await expect(read(dimer('1,5', '0.1 2 1 0 0\n'), { irrep: 1 })).rejects.toThrow(
      failure('PARSE_ERROR', /line 4: .*ORBSYM/),
    );
    await expect(read(dimer('1,1'), { irrep: 2 })).rejects.toThrow(failure('INVALID_ARGUMENT', /irrep/));
  });
});

test.each([
  ['1 1 1 1 1', /line 1: expected &FCI/],
  ['&FCI NORB=2,NELEC=2\n1 1 1 1 1', /ends before the &END/],
  ['&FCI NELEC=2 /\n1 1 1 0 0', /line 1: the header lacks NORB/],
  ['&FCI NORB=2\nNELEC=two /\n1 1 1 0 0', /line 2: expected an integer for NELEC/],
  ['&FCI NORB=2,NELEC=5 /\n1 1 1 0 0', /do not fit/],
  ['&FCI NORB=2,NELEC=2,MS2=1 /\n1 1 1 0 0', /cannot have MS2=1/],
  ['&FCI NORB=2,NELEC=2 /\n1 1 1 1 1\n1 3 1 1 1', /line 3: the index 3 exceeds NORB=2/],
  ['&FCI NORB=2,NELEC=2 /\n1 1 1 1 1\n0.5 2 1', /line 3: expected a value and four indices/],
  ['&FCI NORB=2,NELEC=2 /\n****** 1 1 1 1', /line 2: .*too narrow/],
  ['&FCI NORB=2,NELEC=2 /\n1 1 1 1 0', /line 2: the indices 1 1 1 0/],
  ['&FCI NORB=2,NELEC=2 /\n1 1 1 1 1', /line 2: the file ends before its one-body/],
  ['&FCI NORB=2,NELEC=2 /\n1 2 1 0 0\n2 1 2 0 0\n0 0 0 0 0', /line 3: .*differs from that of line 2/],
  ['&FCI NORB=2,NELEC=2 /\n(1,1) 1 1 0 0\n(0,0) 0 0 0 0', /line 2: .*must be real/],
  ['&FCI NORB=2,NELEC=2 /\n1 1 1 0 0\n1 0 0 0 0\n2 0 0 0 0', /line 4: .*second constant/],
  [
    '&FCI NORB=2,NELEC=2,IUHF=1 /\n1 1 1 1 1\n1 1 1 0 0',
    /line 3: expected the two-body integrals of spin up/,
  ],
  ['&FCI NORB=2,NELEC=2,UHF=T /\n1 2 1 0 0', /line 2: .*flips a spin/],
])('%j is refused', async (text, message) => {
  await expect(read(text)).rejects.toThrow(failure('PARSE_ERROR', message));
});

test.each([
  ['&FCI NORB=1,NELEC=1,MS2=0 /\n1 1 1 0 0\n0 0 0 0 0', /Sz = 1\/2/],
  ['&FCI NORB=1,NELEC=1 /\n1 1 1 0 0', /whole/],
])('%j is read with a warning', async (text, message) => {
  const { hamiltonian, basis } = await expectWarning(() => read(text), 'INCONSISTENT_INPUT', message);
  expect(allLevels(hamiltonian, basis)).toEqual([1]);
});

test('fockspace spectrum takes the file, in its own sector or in another', async () => {
  const flags = [[], ['--fix', 'Sz=1'], ['--irrep', '1']];
  const [own, triplet, symmetric] = await Promise.all(
    flags.map((more) => fockspaceJson(['spectrum', WATER, '-n', '2', ...more])),
  );
  expect([own.dim, triplet.dim, symmetric.dim]).toEqual([441, 245, 133]);
  expectClose(
    [...own.energies, triplet.energies[0]],
    [0, 1, 1].map((k) => results.water.energies[k]),
    1e-8,
  );
  expect(own.states[0].quantumNumbers).toEqual([
    { operator: 'N', value: 10 },
    { operator: 'Sz', value: 0 },
  ]);
});
