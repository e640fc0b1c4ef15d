// Γ_ab(Ω, ω) = Σ_k w Re tr[v_a A(ω + Ω) v_b A(ω)] / V, as a mean over the point group.
import { isDeepStrictEqual } from 'node:util';
import { mapValues, partOf } from '../../greens/stacks';
import { Pace } from '../../io/pace';
import { allocateDoubles } from '../../linalg/doubles';
import type { NativeLattice } from '../../runtime/addon';
import { collectively, type Communicator, type Share } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import { job, type Plan, runAsync } from '../../runtime/job';
import { native, requireMemory } from '../../runtime/native';
import { latticeOf, wholeMesh } from '../sumk/k-sums';
import { type Conditions, spinsOf } from '../sumk/state';
import { Crystal } from './crystal';
import type { Frequencies } from './frequencies';

/** The k-points go to the core in pieces of about this many elements of H(k), and at most this many at once. */
const ELEMENTS_AT_ONCE = 2 ** 17;
const MOST_AT_ONCE = 2048;

/** [3a + b][shift][point]. With polarization it is the sum over the spins, and without, their mean. */
export async function distributionOf(
  conditions: Conditions,
  frequencies: Frequencies,
): Promise<Float64Array[][]> {
  const { comm, data, run, mu, sigma } = conditions;
  const { nK } = data.input;
  if (!comm) return sumOver({ start: 0, end: nK }, conditions, frequencies);
  function* joined(ranks: Communicator, own: Float64Array[][]): Plan<Float64Array[][]> {
    ranks.requireSame(nK, mu, sigma?.shells, frequencies);
    // Waits for the slowest rank off the event loop.
    yield* ranks.gatherValues(undefined, run);
    return own.map((rows) => rows.map((row) => ranks.allReduce(row)));
  }
  return comm.supervise('transport', async () => {
    const own = await sumOver(comm.shareOf(nK), conditions, frequencies);
    return runAsync(collectively('transport', { ...run, comm }, joined(comm, own)));
  });
}

async function sumOver(
  { start, end }: Share,
  conditions: Conditions,
  frequencies: Frequencies,
): Promise<Float64Array[][]> {
  const { data, run } = conditions;
  const { hopping, SP } = data.input;
  const { shifts, transitions } = frequencies;
  const crystal = new Crystal(data);
  const { pairs, factors } = crystal;
  const points = frequencies.end - frequencies.begin;
  requireMemory(8 * shifts.length * points * (9 + pairs.length), 'The transport distribution');
  const gamma = factors.map(() => shifts.map(() => allocateDoubles(points, 'The transport distribution')));

  const pace = new Pace({ signal: run.signal });
  const lattices = distinctLattices(conditions, frequencies);
  const share = SP === 1 ? 1 : 1 / lattices.length;
  const piece = Math.min(Math.ceil(ELEMENTS_AT_ONCE / hopping.shape[2] ** 2), MOST_AT_ONCE);
  for (const lattice of lattices) {
    for (let begin = start; begin < end; begin += piece) {
      const range = { begin, end: Math.min(end, begin + piece) };
      const problem = {
        lattice,
        velocities: crystal.velocities(lattice.hamiltonians.spin, range),
        transitions,
        pairs,
      };
      const sums = await runAsync(
        job((control) => native.transportDistribution(problem, range, control), run),
      );
      for (let t = 0; t < shifts.length; t++) {
        const ofShift = sums.subarray(t * pairs.length * points);
        factors.forEach((row, component) => addRows(gamma[component][t], share, row, ofShift));
        if (pace.isDue) await pace.rest('k-points', range.end);
      }
    }
  }
  return gamma;
}

/** One for each spin, or one for both if they agree. */
function distinctLattices(conditions: Conditions, { begin, end }: Frequencies): NativeLattice[] {
  const { frequencies, sigma } = wholeMesh(conditions);
  const sampling = {
    frequencies: frequencies.subarray(2 * begin, 2 * end),
    sigma: sigma?.map((blocks) => mapValues(blocks, (x) => partOf(x, begin, end))),
  };
  const { input } = conditions.data;
  const lattices = spinsOf(input).map((spin) => latticeOf(conditions, sampling, input, spin));
  return isDeepStrictEqual(lattices[0], lattices[1]) ? [lattices[0]] : lattices;
}

/** target += share Σ_p factors[p] rows[p]. */
function addRows(target: Float64Array, share: number, factors: readonly number[], rows: Float64Array): void {
  factors.forEach((factor, p) => {
    for (let n = 0; factor !== 0 && n < target.length; n++) {
      target[n] += share * factor * rows[p * target.length + n];
      if (Number.isFinite(target[n])) continue;
      throw new FockspaceError('NOT_FINITE', 'The transport distribution overflows. Raise the broadening.');
    }
  });
}
