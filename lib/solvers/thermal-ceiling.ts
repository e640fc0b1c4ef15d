// The energy up to which a thermal list must know its states. For any T′ ≥ T, the states above c weigh
//   Σ exp(−E/T) ≤ exp(−c (1/T − 1/T′)) Z(T′),
// with energies counted from the lowest. At T′ = ∞, Z is the dimension; at a finite T′ it is far smaller.
import type { Expression } from '../expression/expression';
import type { Basis } from '../loperator/basis';
import type { Communicator } from '../runtime/communicator';
import { job, type Plan } from '../runtime/job';
import { native } from '../runtime/native';
import { spread, where } from '../runtime/spread';
import { readMethod } from './arguments';
import { withHamiltonian } from './bound-hamiltonian';
import type { Search } from './solver-options';
import { type Sectors, withoutTwins } from './thermal-sectors';

/** Up to this dimension, finding all states at once is quicker than asking twice. */
export const SMALL_DIM = 200;

/** The values of T/T′ to try. */
const SHARES = [0.1, 0.2, 0.3, 0.45, 0.6];

/** A sampled Z, whose terms are at most 1, falls short by 2√(Z x) with a probability below exp(−x). */
const CONFIDENCE = 20;

/** How far above the lowest energy to look: beyond that, the sectors with an entry in `energies` weigh at most `weight`. */
export function* windowLeavingOut(
  weight: number,
  hamiltonian: Expression,
  sectors: Sectors,
  energies: ReadonlyMap<Basis, number>,
  temperature: number,
  { request: { seed, maxIterations }, run }: Search,
  comm: Communicator | undefined,
): Plan<number> {
  const lowest = [...energies.values()].reduce((a, b) => Math.min(a, b));
  const temperatures = Float64Array.from(SHARES, (share) => temperature / share);
  const partitions = SHARES.map(() => 0);
  const low = where(withoutTwins(sectors), (basis) => energies.has(basis));
  // Each twin has a sample of its own, since one that counted several times would weaken the bound.
  const copiesOf = (basis: Basis) => 1 + sectors.twinsOf(basis).length;
  const traces = yield* spread(low, comm, run, (basis, stream) => {
    const method = readMethod(basis.dim <= SMALL_DIM ? 'dense' : 'lanczos');
    const request = { temperatures, method, samples: copiesOf(basis), seed, tolerance: 1e-3, maxIterations };
    return withHamiltonian(hamiltonian, basis, (handle) =>
      job((control) => native.thermalTraces(handle, { ...request, observables: [], stream }, control), run),
    );
  });
  for (const { item: basis, result: samples } of traces) {
    const share = copiesOf(basis) / samples.length; // an exact trace comes once
    for (const sample of samples) {
      temperatures.forEach((warmer, t) => {
        partitions[t] += share * sample.partition[t] * Math.exp((lowest - sample.lowest[t]) / warmer);
      });
    }
  }
  const heights = partitions.map((sampled, t) => {
    const most = (Math.sqrt(sampled + CONFIDENCE) + Math.sqrt(CONFIDENCE)) ** 2;
    return (temperature * Math.log(most / weight)) / (1 - SHARES[t]);
  });
  return Math.min(...heights);
}
