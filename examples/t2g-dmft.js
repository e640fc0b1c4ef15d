// DFT+DMFT for a cubic t2g model like SrVO3: writes the model as Wannier90 would, and runs `fockspace dmft` on it.
// The plots need `npm install echarts@6`. Takes minutes; run it again after a stop, and it goes on.
// Usage: node t2g-dmft.js [folder] [bath levels for each orbital] [k-points along each axis] [beta]
const fs = require('node:fs');
const path = require('node:path');
const { hrFile, runDmft } = require('./support/wannier-model');

/** In eV: along the two axes in the plane of an orbital, across that plane, and along its diagonals. */
const [IN_PLANE, ACROSS, DIAGONAL] = [-0.27, -0.03, -0.085];

/** Orbital i lies across axis i. */
function hopping(R, normal, other) {
  if (other !== normal) return 0;
  const steps = R.filter((component) => component !== 0).length;
  if (steps === 1) return R[normal] === 0 ? IN_PLANE : ACROSS;
  return steps === 2 && R[normal] === 0 ? DIAGONAL : 0;
}

function main(folder = 't2g', nbath = 2, points = 10, beta = 40) {
  const settings = `beta = ${beta}

[input]
code = "wannier90"
name = "t2g"
kPath = "R=1/2,1/2,1/2 Γ=0,0,0 X=1/2,0,0 M=1/2,1/2,0 Γ=0,0,0"

[interaction]
U = 4.0
J = 0.65

[doubleCounting]
formula = "Held"

[solver]
nbath = ${nbath}
`;
  const shell = '1 1 2 3 0 0'; // atom, sort, l, orbitals, spin-orbit, representation
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 't2g_hr.dat'), hrFile('yz, xz, xy', 3, 1, hopping));
  fs.writeFileSync(path.join(folder, 't2g.inp'), `0 ${points} ${points} ${points}\n1.0\n1\n${shell}\n`);
  fs.writeFileSync(path.join(folder, 't2g.toml'), settings);
  runDmft(path.join(folder, 't2g.toml'));
}

main(...process.argv.slice(2));
