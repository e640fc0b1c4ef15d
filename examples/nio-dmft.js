// DFT+DMFT with CT-HYB for a d-p model of NiO: writes the model as Wannier90 would, and runs `fockspace dmft` on it.
// Without the interaction it is a metal. With it, it is a charge-transfer insulator, with or without magnetic order.
// The antiferromagnet has only the density terms: with all, CT-HYB needs far longer to turn the ordered spin.
// The plots need `npm install echarts@6`. Takes minutes; run it again after a stop, and it goes on.
// Usage: node nio-dmft.js [folder] [paramagnet | antiferromagnet] [k-points along each axis] [cycles of CT-HYB]
const fs = require('node:fs');
const path = require('node:path');
const { hrFile, runDmft } = require('./support/wannier-model');

/** In eV, of the size that Wannier functions of NiO have. The hoppings are Slater and Koster's σ and π integrals. */
const LEVELS = { eg: 0.2, t2g: 0, p: -2.8 };
const BONDS = { dp: [-1.25, 0.6], pp: [0.6, -0.1], dd: [-0.2, 0.05] };

/** Lengths are in units of the distance from Ni to O. The antiferromagnet has alternating (111) planes. */
const PHASES = {
  paramagnet: {
    cell: [
      [0, 1, 1],
      [1, 0, 1],
      [1, 1, 0],
    ],
    nickel: [0],
    oxygen: [1],
    points: 6,
  },
  antiferromagnet: {
    cell: [
      [2, 1, 1],
      [1, 2, 1],
      [1, 1, 2],
    ],
    nickel: [0, 2],
    oxygen: [1, -1],
    points: 4,
  },
};

const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);

// Each orbital gives its angular part in the direction u, and the gradient of that. The order is Wannier90's.
const ROOT3 = Math.sqrt(3);
const D_ORBITALS = [
  ['eg', ([x, y, z]) => [z * z - (x * x + y * y) / 2, [-x, -y, 2 * z]]],
  ['t2g', ([x, , z]) => [ROOT3 * x * z, [ROOT3 * z, 0, ROOT3 * x]]],
  ['t2g', ([, y, z]) => [ROOT3 * y * z, [0, ROOT3 * z, ROOT3 * y]]],
  ['eg', ([x, y]) => [(ROOT3 * (x * x - y * y)) / 2, [ROOT3 * x, -ROOT3 * y, 0]]],
  ['t2g', ([x, y]) => [ROOT3 * x * y, [ROOT3 * y, ROOT3 * x, 0]]],
].map(([level, shape]) => ({ l: 'd', level, shape, norm: ROOT3 }));
const P_ORBITALS = [2, 0, 1].map((axis) => ({
  l: 'p',
  level: 'p',
  shape: (u) => [u[axis], u.map((_, i) => Number(i === axis))],
  norm: 1,
}));

/** The parts of an orbital along a bond, and across it. */
function bondParts({ shape, norm }, u) {
  const [sigma, gradient] = shape(u);
  return { sigma, pi: gradient.map((slope, i) => (slope - dot(gradient, u) * u[i]) / norm) };
}

function element(from, to, bond) {
  const length = Math.hypot(...bond);
  if (length === 0) return from === to ? LEVELS[from.level] : 0;
  if (length > 1.5) return 0;
  const [sigma, pi] = BONDS[[from.l, to.l].sort().join('')];
  // Slater and Koster count a p-d bond from the p orbital.
  const u = bond.map((x) => (from.l === 'd' ? -x : x) / length);
  const [a, b] = [bondParts(from, u), bondParts(to, u)];
  return sigma * a.sigma * b.sigma + pi * dot(a.pi, b.pi);
}

function main(folder = 'nio', phase = 'paramagnet', points = PHASES[phase]?.points, cycles = 100000) {
  if (!Object.hasOwn(PHASES, phase))
    throw new Error(`The phase is one of ${Object.keys(PHASES).join(', ')}.`);
  const { cell, nickel, oxygen } = PHASES[phase];
  const placed = (places, shell) => places.flatMap((x) => shell.map((orbital) => ({ ...orbital, x })));
  const orbitals = [...placed(nickel, D_ORBITALS), ...placed(oxygen, P_ORBITALS)];
  const hopping = (R, i, j) => {
    const bond = [orbitals[j].x - orbitals[i].x, 0, 0].map(
      (x, axis) =>
        x +
        dot(
          R,
          cell.map((a) => a[axis]),
        ),
    );
    return element(orbitals[i], orbitals[j], bond);
  };
  const magnet = `
[magnetism]
moments = [2, -2]

# That of the paramagnet. The one of DFT's occupation would make a metal at first, in which the moments fade.
[doubleCounting]
value = 57.85

# The order and its k-mesh are not cubic, which leaves small elements between the orbitals.
[blocks]
threshold = 0.02
`;
  const settings = `beta = 20
frequencyCount = 512

[input]
code = "wannier90"
name = "nio"
rotMatType = "none" # the orbitals are cubic as they are

[interaction]
type = "slater"
U = 8.0
J = 1.0
densityOnly = ${nickel.length > 1}

[solver]
type = "cthyb"
cycles = ${cycles}

[mixing]
factor = 0.8

[realAxis]
min = -14
max = 10
broadening = 0.1
${nickel.length > 1 ? magnet : ''}`;
  const shells = nickel.map((_, atom) => `${atom + 1} 1 2 5 0 0`); // atom, sort, l, orbitals, spin-orbit, representation
  const input = [`0 ${points} ${points} ${points}`, 14 * nickel.length, shells.length, ...shells, ''];
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'nio_hr.dat'), hrFile('Ni d, O p', orbitals.length, 3, hopping));
  fs.writeFileSync(path.join(folder, 'nio.inp'), input.join('\n'));
  fs.writeFileSync(path.join(folder, `${phase}.toml`), settings);
  runDmft(path.join(folder, `${phase}.toml`));
}

main(...process.argv.slice(2));
