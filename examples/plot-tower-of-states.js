// The tower of states of the triangular antiferromagnet, on a tilted cluster of 12 sites. The lowest multiplets of each
// spin have the irreps of the 120° order: Γ.A1, Γ.B1 and K.A1. Needs `npm install echarts@6`.
// Usage: node plot-tower-of-states.js [file.svg]
const { energyLevels, heisenberg, Lattice } = require('fockspace');
const { plotTower } = require('fockspace/plot');

async function main(file = 'tower-of-states.svg') {
  // prettier-ignore
  const lattice = Lattice.triangular([[2, 2], [-2, 4]]);
  const levels = await energyLevels(heisenberg(lattice.couplings(-1)), { lattice });
  for (const { energy, degeneracy, label } of levels.slice(0, 4))
    console.log(energy.toFixed(6), degeneracy, label);
  await plotTower(levels, { title: 'Triangular antiferromagnet, 12 sites' }).save(file);
}

main(...process.argv.slice(2));
