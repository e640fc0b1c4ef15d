// One native sum over k-points, of which each rank takes a run.
import type { KRange, KSum, KSumResult } from '../../runtime/addon';
import { collectively, type Communicator } from '../../runtime/communicator';
import { job, type Plan } from '../../runtime/job';
import { native } from '../../runtime/native';
import type { Conditions } from './state';

/** Enough of H(k) to tell two materials apart. */
const SAMPLE_LENGTH = 4096;

export function runKSum(problem: KSum, range: KRange, { comm, run }: Conditions): Plan<KSumResult> {
  const sum = (own: KRange) => job((control) => native.sumOverK(problem, own, control), run);
  function* onRanks(ranks: Communicator): Plan<KSumResult> {
    const { frequencies, selfEnergies, hamiltonians } = problem.lattice;
    ranks.requireSame(range, frequencies, selfEnergies, hamiltonians.data.subarray(-SAMPLE_LENGTH));
    const { start, end } = ranks.shareOf(range.end - range.begin);
    const { greens, moments } = yield* sum({ begin: range.begin + start, end: range.begin + end });
    // Waits for the slowest rank off the event loop.
    yield* ranks.gatherValues(undefined, run);
    const join = (part: Float64Array) => (problem.weights ? ranks.allReduce(part) : ranks.allGather(part));
    return { greens: greens.map(join), moments: moments.map(join) };
  }
  return comm ? collectively('a sum over k-points', { ...run, comm }, onRanks(comm)) : sum(range);
}
