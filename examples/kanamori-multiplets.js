// Two electrons in a t2g shell: 9 triplet states at U - 3J, 5 singlets at U - J and one at U + 2J.
const { eigenstatesSync, kanamoriInt, LOperator, sector, totalN, totalS2 } = require('fockspace');

const [U, J] = [4, 0.5];
const H = kanamoriInt(3, U, J);
const basis = sector(H, { fix: [{ operator: totalN(3, 'electrons'), value: 2 }] });
const spinSquared = new LOperator(totalS2(3, 'electrons'), basis);

const multiplets = new Map();
for (const { energy, vector } of eigenstatesSync(H, { basis, count: basis.dim }).states) {
  const label = `E = ${energy.toFixed(8)}, S(S+1) = ${Math.abs(spinSquared.expectation(vector).re).toFixed(4)}`;
  multiplets.set(label, (multiplets.get(label) ?? 0) + 1);
}
for (const [label, count] of multiplets) console.log(`${count} × ${label}`);
