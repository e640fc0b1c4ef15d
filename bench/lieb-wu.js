// The ground state of the half-filled Hubbard ring with t = 1, from the Bethe ansatz of Lieb and Wu,
// Phys. Rev. Lett. 20, 1445 (1968). With u = U / 4 and θ(x) = 2 arctan(x / u):
//   L k_j = 2π I_j − Σ_α θ(sin k_j − Λ_α),      Σ_j θ(Λ_α − sin k_j) = 2π J_α + Σ_β θ((Λ_α − Λ_β) / 2).

/** Numbers in steps of 1, centred on 0. */
const centred = (count) => Array.from({ length: count }, (_, j) => j - (count - 1) / 2);
const total = (numbers) => numbers.reduce((sum, x) => sum + x, 0);

/** Each sweep gains a fixed factor; at U = 4 the digits stand still after 200. */
const SWEEPS = 1000;

/** For a ring of 4n + 2 sites, whose I and J are centred on 0. */
function liebWuEnergy(sites, U) {
  const u = U / 4;
  const theta = (x) => 2 * Math.atan(x / u);
  const slope = (x) => (2 * u) / (u * u + x * x);
  const [I, J] = [centred(sites), centred(sites / 2)];
  let momenta = I.map((i) => (2 * Math.PI * i) / sites);
  let rapidities = J.map(() => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const sines = momenta.map(Math.sin);
    rapidities = rapidities.map((own, a, all) => {
      const excess =
        total(sines.map((s) => theta(own - s))) -
        total(all.map((other) => theta((own - other) / 2))) -
        2 * Math.PI * J[a];
      return own - excess / total(sines.map((s) => slope(own - s)));
    });
    momenta = momenta.map((k, j) => {
      const wanted = (2 * Math.PI * I[j] - total(rapidities.map((other) => theta(sines[j] - other)))) / sites;
      return (k + wanted) / 2;
    });
  }
  return -2 * total(momenta.map(Math.cos));
}

module.exports = { liebWuEnergy };
