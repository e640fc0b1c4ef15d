// Writes the files of a made-up VASP run. Its bands come from a known H(k), and its raw projectors are A·U for the
// eigenvectors U of H(k) and a positive matrix A, so that orthonormalizing them must give U again.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { eighSync, Matrix } = require('fockspace');

const FERMI_ENERGY = 5.25;
const D_ORBITALS = ['dxy', 'dyz', 'dz2', 'dxz', 'dx2-y2'];
const range = (n, entry = (k) => k) => Array.from({ length: n }, (_, k) => entry(k));
const square = (n, entry) => new Matrix(range(n, (i) => range(n, (j) => entry(i, j))));
const fixed = (x, width = 20) => x.toFixed(10).padStart(width);
const integers = (...values) => values.map((n) => String(n).padStart(6)).join('');
const occupation = (energy) => 1 / (1 + Math.exp(4 * energy));

const folders = [];
afterAll(() => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A complex H(k) of n orbitals whose bands lie within ±3. */
function modelHamiltonian(n) {
  return ([x, y, z], spin) => {
    const phase = (i, j) => 2 * Math.PI * (x + 2 * y * i + z * j) + i - 3 * j;
    const t = square(n, (i, j) => ({
      re: Math.cos(phase(i, j)) / (2 * n),
      im: Math.sin(phase(j, i)) / (2 * n),
    }));
    return t.add(t.adjoint()).add(square(n, (i, j) => (i === j ? i / n - 0.5 + 0.4 * spin : 0)));
  };
}

function meshOf(sizes) {
  const [a, b, c] = sizes;
  const points = range(a * b * c, (k) => [
    (k % a) / a,
    (Math.floor(k / a) % b) / b,
    Math.floor(k / a / b) / c,
  ]);
  const tetrahedra = points.flatMap((point) =>
    ['012', '021', '102', '120', '201', '210'].map((axes) => {
      const at = point.map((x, axis) => Math.round(x * sizes[axis]));
      const index = () => 1 + (at[0] % a) + a * ((at[1] % b) + b * (at[2] % c));
      return [index(), ...Array.from(axes, (axis) => (at[axis]++, index()))];
    }),
  );
  return { points, tetrahedra };
}

/** The bands of H, between one far below and one far above. `below` adds a band at -3.5 where it returns true. */
function bandsOf(h, distort, hasExtraBand) {
  const n = h.rows;
  const { eigenvalues, eigenvectors } = eighSync(h);
  const u = new Matrix(eigenvectors).transpose();
  const a = square(n, (i, j) =>
    i === j ? 0.9 - (0.2 * i) / n : { re: 0.1 / n, im: (0.1 * (i - j)) / n / n },
  );
  const raw = distort ? a.mul(u) : u;
  const outside = (energy, size) => ({ energy, amplitudes: range(n, (i) => ({ re: size, im: size * i })) });
  return [
    outside(hasExtraBand ? -3.5 : -20, hasExtraBand ? 0 : 0.01),
    ...range(n, (band) => ({ energy: eigenvalues[band], amplitudes: range(n, (i) => raw.get(i, band)) })),
    outside(15, 0.02),
  ];
}

/** `orbitals` lists [site, label]. Sites 1 and 2 are V, and site 3 is O. */
function vaspFiles({
  orbitals = D_ORBITALS.map((label) => [1, label]),
  components = 1,
  sizes = [3, 2, 1],
  hamiltonian = modelHamiltonian(orbitals.length),
  distort = true,
  extraBand = () => false,
} = {}) {
  const { points, tetrahedra } = meshOf(sizes);
  const spins = components === 2 ? 2 : 1;
  const bands = range(spins, (spin) =>
    points.map((k, at) => bandsOf(hamiltonian(k, spin), distort, extraBand(at))),
  );
  const count = orbitals.length + 2;
  const opening = [
    integers(3, 3, 1, spins),
    ' 0.48E+02 0.2E-09 0.4E-09 0.6E-09 0.5E-15',
    ' 1.0E-004',
    ' CAR',
    ' V2O',
  ];
  const files = {
    POSCAR: [
      'V2O',
      '2.0',
      '1 0 0',
      '1 2 0',
      '0 0 3',
      'V O',
      '2 1',
      'Direct',
      '0 0 0',
      '0.5 0.5 0.5',
      '0.5 0 0.25',
    ],
    IBZKPT: [
      'Automatically generated mesh',
      integers(points.length),
      'Reciprocal lattice',
      ...points.map((k) => k.map((x) => fixed(x)).join('') + integers(1)),
      'Tetrahedra',
      `${integers(tetrahedra.length)} ${(1 / tetrahedra.length).toFixed(14)}`,
      ...tetrahedra.map((corners) => integers(1, ...corners)),
    ],
    DOSCAR: [...opening, ` 20.0 -15.0 301 ${FERMI_ENERGY} 1.0`, ' -15.000 0.0000E+00 0.0000E+00'],
    EIGENVAL: [
      ...opening,
      integers(7, points.length, count),
      ...points.flatMap((k, at) => [
        '',
        [...k, 1 / points.length].map((x) => x.toExponential(7)).join('  '),
        ...range(count, (band) => {
          const energies = bands.map((ofSpin) => ofSpin[at][band].energy);
          const columns = [...energies.map((e) => e + FERMI_ENERGY), ...energies.map(occupation)];
          return `${integers(band + 1)} ${columns.map((x) => x.toFixed(6)).join(' ')}`;
        }),
      ]),
    ],
    LOCPROJ: [
      `${integers(components, points.length, count, orbitals.length)} ${FERMI_ENERGY}  # of spin, # of proj`,
      ...orbitals.map(
        ([site, label]) => `   ISITE:${integers(site)}  R=  0.0 0.0 0.0  Hydrogen-like  :  ${label} `,
      ),
      ' ',
      ...bands.flatMap((ofSpin, spin) =>
        ofSpin.flatMap((ofK, k) =>
          ofK.flatMap(({ energy, amplitudes }, band) => [
            `orbital${integers(spin + 1, k + 1, band + 1)}${fixed(energy + FERMI_ENERGY)}${fixed(occupation(energy))}`,
            ...amplitudes.map(({ re, im }, i) => integers(i + 1) + fixed(re) + fixed(im)),
            ' ',
          ]),
        ),
      ),
    ],
  };
  const texts = Object.fromEntries(
    Object.entries(files).map(([name, lines]) => [name, `${lines.join('\n')}\n`]),
  );
  return { texts, points, hamiltonian };
}

/** A new folder with these files, but for those that are undefined. Gives a function from names to paths. */
function folderWith(texts) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-vasp-'));
  folders.push(folder);
  for (const [name, text] of Object.entries(texts)) {
    if (text !== undefined) fs.writeFileSync(path.join(folder, name), text);
  }
  return (name = '') => path.join(folder, name);
}

function expectRejection(promise, code, message) {
  return expect(promise).rejects.toMatchObject({
    name: 'FockspaceError',
    code,
    message: expect.stringMatching(message),
  });
}

module.exports = {
  D_ORBITALS,
  expectRejection,
  FERMI_ENERGY,
  folderWith,
  occupation,
  range,
  square,
  vaspFiles,
};
