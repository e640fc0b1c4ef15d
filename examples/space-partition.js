// The invariant subspaces of the three-orbital Kanamori atom, found without naming a quantum number.
const { c, cDag, HilbertSpace, kanamoriInt, LOperator, SpacePartition } = require('fockspace');

const H = kanamoriInt(3, 4, 0.5);
const space = new HilbertSpace(H);
let partition = new SpacePartition(new LOperator(H, space), space);

const sizes = partition.subspaceBases().map((states) => states.length);
console.log(`${space.dim} states in ${partition.nSubspaces} subspaces of at most ${Math.max(...sizes)}`);

// For Green's functions, each c† and c must take a subspace to a single other one.
for (const { indices } of space.elementarySpaces) {
  const [create, remove] = [cDag, c].map((operator) => new LOperator(operator(...indices), space));
  partition = partition.mergeSubspaces(create, remove);
}
console.log(`${partition.nSubspaces} subspaces that c† and c connect one to one`);
