// The lowest states of total spin S in a basis with Sz = S. They are those that S₊ annihilates; all others have a larger
// spin S', and S₋S₊ = S'(S' + 1) − S(S + 1). In an antiferromagnet few of those lie low, and are passed over. Where
// there are many, λ S₋S₊ is added to H, which lifts them and leaves the wanted ones as they are.
import { Expression } from '../expression/expression';
import type { Vector } from '../linalg/vector';
import type { Basis } from '../loperator/basis';
import type { JobOptions, Plan } from '../runtime/job';
import { native } from '../runtime/native';
import type { TotalSpin } from '../loperator/symmetry/spin-rotation';
import type { CommOptions } from './arguments';
import { measureFactors } from './measurements';
import { normBound } from './norm-bound';
import {
  type BoundProblem,
  type Eigenstate,
  type Found,
  isSolvedDensely,
  solveInBasis,
  type WithVector,
} from './solve-in-basis';
import { partOf, transferStates } from './transfer';

/** A step with the penalty has the terms of all pairs, and so costs more than this many times as many states. */
const MOST_EXTRA_STATES = 4;

const PENALTY_GROWTH = 4;

/** Whether ⟨S₋S₊⟩ is that of a pure spin above S. */
function isOfLargerSpin(excess: number, spin: number): boolean {
  const larger = Math.round(Math.sqrt(0.25 + excess + spin * (spin + 1)) - 0.5 - spin) + spin;
  return larger > spin && Math.abs(larger * (larger + 1) - spin * (spin + 1) - excess) < 1e-6;
}

/** S₊ has a far faster kernel in a plain sector. That is worth a copy of twice the size, if one flip is all the symmetry. */
function unfoldedBasis(basis: Basis): Basis | undefined {
  const [only, ...others] = basis.conditions?.symmetries ?? [];
  const isFlip =
    only && others.length === 0 && only.map.image.every((target, m, image) => image[target] === m);
  return isFlip ? partOf(basis, []) : undefined;
}

/** The states come with their vectors, and may be fewer than asked for. */
export function* lowestOfSpin(
  hamiltonian: Expression,
  { basis, request, start }: Omit<BoundProblem, 'handle'>,
  total: TotalSpin,
  spin: number,
  run: JobOptions & CommOptions,
): Plan<Found> {
  const { constant, norm } = normBound(hamiltonian, basis.space);
  const [raising, lowering] = [total.raising, total.raising.conj()];
  // S₋S₊ at Sz = S, written so that a flip keeps it.
  const penalized = (weight: number) =>
    hamiltonian.add(lowering.mul(raising).add(raising.mul(lowering)).mul(0.5).sub(spin).mul(weight));
  // This weight lifts every other state above constant + 2 norm.
  const sure = (3 * norm) / (2 * spin + 2);
  const solve = (weight: number, count: number, guesses: readonly Vector[]) => {
    const asked = { ...request, count, needsAll: false, wantsVectors: true };
    return solveInBasis(weight === 0 ? hamiltonian : penalized(weight), basis, asked, run, guesses);
  };

  const unfolded = run.comm ? undefined : unfoldedBasis(basis);
  const dim = native.estimatedDim(basis.handle);
  let [weight, count, guesses, iterations] = [0, request.count, start, 0];
  if (!run.comm && (request.method === 'dense' || isSolvedDensely(dim, request))) weight = sure;
  while (weight < sure) {
    const found = yield* solve(weight, count, guesses);
    iterations += found.iterations;
    const wanted: Eigenstate[] = [];
    let arePure = true;
    const measured = unfolded
      ? yield* transferStates(found.states, new Expression(1), unfolded, run)
      : found.states;
    for (const [k, state] of found.states.entries()) {
      if (wanted.length === request.count || !arePure) break;
      const [excess] = yield* measureFactors(
        [lowering],
        [raising],
        measured[k] as WithVector<Eigenstate>,
        run,
      );
      if (excess < 100 * Math.max(request.tolerance, 1e-12) && excess < 1e-4) wanted.push(state);
      else arePure = isOfLargerSpin(excess, spin);
    }
    if (arePure && (wanted.length === request.count || found.states.length < count))
      return { ...found, states: wanted, iterations };

    const more = Math.ceil(1.25 * count * (request.count / wanted.length)) + 1;
    const asksForMore = arePure && weight === 0 && more <= MOST_EXTRA_STATES * (request.count + 1);
    guesses = (asksForMore ? found.states : wanted).map(({ vector }) => vector as Vector);
    if (request.method === 'arpack') guesses = [];
    count = asksForMore ? more : request.count;
    // The first weight about doubles the width of the spectrum.
    if (!asksForMore) weight = PENALTY_GROWTH * weight || norm / (total.largest * (total.largest + 1));
  }
  const found = yield* solve(sure, request.count, guesses);
  const states = found.states.filter(({ energy }) => energy < constant + 1.5 * norm);
  return { ...found, states, iterations: iterations + found.iterations };
}
