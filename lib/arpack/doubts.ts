// What a finished solve has to warn of.
import { ComplexArray } from '../linalg/complex-array';
import { warnOfDrifts } from '../linalg/conditioning';
import type { ArpackRequest, ArpackSolution } from '../runtime/addon';
import { warn } from '../runtime/warnings';

export function warnOfDoubts(request: ArpackRequest, solution: ArpackSolution): void {
  const cause = request.tolerance > 0 ? `the tolerance ${request.tolerance}` : 'rounding';
  // Where the search is unreliable, a value that is not found again says nothing of its condition.
  const drifts = solution.drifts.map((drift) =>
    solution.statistics.mayHaveSkipped && drift === Infinity ? 0 : drift,
  );
  warnOfDrifts(ComplexArray.wrap(solution.values), drifts, cause);
  if (solution.statistics.mayHaveSkipped) {
    warn(
      'UNRESOLVED',
      `With select: '${request.rule}', the wanted eigenvalues lie inside the spectrum or at a crowded part of ` +
        "its edge, where Arnoldi's method can pass over some, or over their copies. Those returned are eigenvalues, " +
        'but may not be the most wanted. Give a sigma near them and leave out select, or raise ncv.',
    );
  }
  const unused = [request.start && 'start', request.choosesShifts && 'shifts'].filter(Boolean);
  if (unused.length > 0 && solution.statistics.iterations === 0) {
    warn(
      'NO_EFFECT',
      `${unused.join(' and ')} had no effect: the problem of dimension ${request.size} was diagonalized whole, ` +
        'without an iteration.',
    );
  }
}
