// The lowest states of one total spin, one member of each multiplet.
import { Expression } from '../expression/expression';
import type { Basis } from '../loperator/basis';
import { sector } from '../loperator/sector';
import type { SolveRequest } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import type { Plan } from '../runtime/job';
import { native } from '../runtime/native';
import { invalidArgument } from '../runtime/validate';
import { findTotalSpin } from '../loperator/symmetry/analysis';
import { findGroup } from '../loperator/symmetry/search';
import type { TotalSpin } from '../loperator/symmetry/spin-rotation';
import { sectorsIn } from './charge-sectors';
import { checkLengths } from './given-vectors';
import { lowestOfSpin } from './highest-weights';
import type { Lowest } from './search';
import { bytesOfVectors, type Eigenstate } from './solve-in-basis';
import type { Search } from './solver-options';
import { ladderOf, szOf } from './spin-ladder';
import { partOf, transferStates } from './transfer';

/** From here on, it pays to look for several singlets among the states of even spin alone. */
const SMALLEST_HALVED = 2000;

export function requireTotalSpin(value: unknown): number {
  if (typeof value === 'number' && value >= 0 && Number.isSafeInteger(2 * value)) return value;
  throw invalidArgument('0, 0.5, 1, 1.5 or the like', 'totalSpin', value);
}

export function spinNotConserved(): FockspaceError {
  return new FockspaceError(
    'NOT_CONSERVED',
    'totalSpin needs a Hamiltonian that commutes with the rotation of all spins and electrons together, but for a ' +
      'uniform field along z. This one does not, or has neither. Leave out totalSpin.',
  );
}

export function withoutVector<State extends Eigenstate>({
  vector: _vector,
  ...rest
}: State): Omit<State, 'vector'> {
  return rest;
}

function* searchBasis(
  hamiltonian: Expression,
  basis: Basis,
  total: TotalSpin,
  spin: number,
  request: SolveRequest,
  { run, start }: Search,
): Plan<Lowest> {
  const sz = szOf(basis, total);
  const field = total.fieldIn(hamiltonian) as number;
  const rungs = ladderOf(basis, total, spin);
  if (rungs.length === 0) return { states: [], iterations: 0 };
  if (run.comm && rungs.length > 1 && request.wantsVectors) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'With comm and vectors, the basis must fix Sz to totalSpin.',
    );
  }
  const [top, ...lower] = rungs;
  const guesses =
    top === basis ? (yield* checkLengths(start, run, run.comm)).map(({ vector }) => vector) : [];
  const isHalved =
    spin === 0 &&
    request.count > 1 &&
    guesses.length === 0 &&
    !run.comm &&
    top.conditions?.symmetries.length === 0 &&
    native.estimatedDim(top.handle) >= SMALLEST_HALVED;
  const where = isHalved ? partOf(top, [total.halfTurn(0)]) : top;
  const shift = field * ((sz ?? spin) - spin);
  const asked = { ...request, ceiling: request.ceiling - shift };
  const found = yield* lowestOfSpin(
    hamiltonian,
    { basis: where, request: asked, start: guesses },
    total,
    spin,
    run,
  );

  let states = found.states.map((state): Eigenstate => {
    const shifted = { ...state, energy: state.energy + shift };
    return request.wantsVectors ? shifted : withoutVector(shifted);
  });
  const [same, lowering] = [new Expression(1), total.raising.conj()];
  if (isHalved) states = yield* transferStates(states, same, top, run);
  for (const rung of lower)
    states = yield* transferStates(states, sz === undefined ? same : lowering, rung, run);
  return { states, iterations: found.iterations };
}

export function* searchTotalSpin(hamiltonian: Expression, search: Search, spin: number): Plan<Lowest> {
  const { basis, bosonDim, request, run } = search;
  const { space } = basis ?? sector(hamiltonian, { bosonDim });
  const total = yield* findTotalSpin(hamiltonian, space, () => findGroup([hamiltonian], space, run));
  if (!total) throw spinNotConserved();
  if (total.fieldIn(hamiltonian) !== 0 && (!basis || szOf(basis, total) === undefined)) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'A field splits the multiplets, so totalSpin needs a basis that fixes Sz. energyLevels gives all members.',
    );
  }
  const withHighestSz = ({ quantumNumbers }: Basis) =>
    sector(space, { fix: [{ operator: total.sz, value: spin }, ...quantumNumbers] });
  // H + S₊ conserves the charges that a multiplet has as a whole.
  const bases = basis
    ? [basis]
    : sectorsIn(space, hamiltonian.add(total.raising)).map((each) => withHighestSz(each.makeBasis()));

  let [kept, iterations] = [[] as Eigenstate[], 0];
  for (const each of bases) {
    const ceiling = kept[request.count - 1]?.energy ?? Infinity;
    const held = { ...search, run: { ...run, heldBytes: bytesOfVectors(kept) } };
    const found = yield* searchBasis(hamiltonian, each, total, spin, { ...request, ceiling }, held);
    if (!basis) each[Symbol.dispose]();
    kept = [...kept, ...found.states].sort((a, b) => a.energy - b.energy).slice(0, request.count);
    iterations += found.iterations;
  }
  if (kept.length === request.count) return { states: kept, iterations };
  const holder = `the ${basis ? 'basis' : 'space'}`;
  throw kept.length === 0
    ? new FockspaceError('EMPTY_SECTOR', `No state of ${holder} has the total spin ${spin}.`)
    : new FockspaceError(
        'INVALID_ARGUMENT',
        `count is ${request.count}, but ${holder} has only ${kept.length} multiplets of total spin ${spin}.`,
      );
}
