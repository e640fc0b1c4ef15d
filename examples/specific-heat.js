// The specific heat of the Heisenberg ring of 16 sites, by finite-temperature Lanczos over all sectors.
// The infinite chain has its maximum, 0.3497 for each site, at T = 0.4803.
const { heisenberg, Lattice, thermalAverages } = require('fockspace');

async function main(L = 16) {
  const H = heisenberg(Lattice.chain(L).couplings(-1)); // heisenberg is -Σ J S·S
  const temperatures = [0.2, 0.3, 0.4803, 0.7, 1, 2, 5];
  for (const { temperature, specificHeat, errors } of await thermalAverages(H, temperatures, {
    samples: 80,
  })) {
    const [value, error] = [specificHeat, errors.specificHeat].map((x) => (x / L).toFixed(6));
    console.log(`T = ${temperature.toFixed(4)}: C/L = ${value} ± ${error}`);
  }
}

main();
