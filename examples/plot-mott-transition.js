// The Mott transition of the Hubbard model on the Bethe lattice, in DMFT. Needs `npm install echarts@6`.
// Usage: node plot-mott-transition.js [file.svg] [bath levels] [step in U]
const { defaultBath, DmftLattice, solveDmft } = require('fockspace/impurity');
const { plotCurves } = require('fockspace/plot');

async function main(file = 'mott-transition.svg', levels = 5, step = 0.25) {
  const lattice = DmftLattice.bethe(1);
  const options = { beta: 200, zeroTemperature: true, maxIterations: 300, fit: { particleHole: true } };
  const [x, weights, doubles] = [[], [], []];
  let bath = defaultBath(Number(levels));
  for (let U = 0; U <= 4; U += Number(step)) {
    const { baths, solutions } = await solveDmft(lattice, { interaction: { U }, bath }, options);
    [bath] = baths; // each U starts from the last, which follows the metal for as long as it exists
    const [[Z], [d]] = [solutions[0].quasiparticleWeight, solutions[0].doubleOccupancy];
    console.log(`U = ${U.toFixed(2)}  Z = ${Z.toFixed(4)}  double occupancy = ${d.toFixed(4)}`);
    x.push(U);
    weights.push(Z);
    doubles.push(4 * d);
  }
  const curves = {
    Z: { x, y: weights, style: 'linePoints' },
    '4 ⟨n↑ n↓⟩': { x, y: doubles, style: 'linePoints' },
  };
  await plotCurves(curves, { title: 'The Mott transition on the Bethe lattice', xLabel: 'U / D' }).save(file);
}

main(...process.argv.slice(2));
