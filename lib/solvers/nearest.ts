// The states nearest to an energy, in one basis or in all sectors.
import type { Expression } from '../expression/expression';
import type { Basis } from '../loperator/basis';
import type { NearestRequest } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { job, type JobOptions, type Plan } from '../runtime/job';
import { native } from '../runtime/native';
import { requireFinite } from '../runtime/validate';
import { withHamiltonian } from './bound-hamiltonian';
import { sectorsWithStates } from './charge-sectors';
import { bytesOfVectors, type Eigenstate, toStates } from './solve-in-basis';
import type { Search } from './solver-options';

interface Nearest {
  readonly states: Eigenstate[];
  readonly iterations: number;
}

/** `search` holds the checked options, and `given` tells which of them the caller set. */
export function readNearestRequest(
  given: { readonly near?: number; readonly maxIterations?: number },
  { request, run }: Search,
): NearestRequest {
  const { count, wantsVectors, method, tolerance, maxIterations, seed } = request;
  const near = requireFinite(given.near, 'near');
  if (run.comm) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'A search with near cannot be distributed. Leave out comm, and give each rank problems of its own.',
    );
  }
  if (method === 'arpack') {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      "near takes the methods 'auto', 'lanczos' and 'dense'. For ARPACK's shift-and-invert, use SymmetricSolver " +
        'with sigma.',
    );
  }
  const limit = given.maxIterations === undefined ? {} : { maxIterations };
  return { near, count, needsAll: true, wantsVectors, method, tolerance, seed, ...limit };
}

export function* searchNearest(
  hamiltonian: Expression,
  search: Search,
  request: NearestRequest,
): Plan<Nearest> {
  if (search.basis) return yield* nearestInBasis(hamiltonian, search.basis, request, search.run);
  const sectors = sectorsWithStates(hamiltonian, search.bosonDim, request.count);
  let states: Eigenstate[] = [];
  let iterations = 0;
  for (const sector of sectors) {
    const basis = sector.makeBasis();
    const run = { ...search.run, heldBytes: bytesOfVectors(states) };
    const found = yield* nearestInBasis(hamiltonian, basis, { ...request, needsAll: false }, run);
    basis[Symbol.dispose]();
    iterations += found.iterations;
    states = nearestOf([...states, ...found.states], request);
  }
  return { states, iterations };
}

/** Ascending. They are neighbours, so the farther end goes until few enough are left. */
function nearestOf(states: Eigenstate[], { near, count }: NearestRequest): Eigenstate[] {
  states.sort((a, b) => a.energy - b.energy);
  let first = 0;
  while (first + count < states.length && (states[first].energy + states[first + count].energy) / 2 < near)
    first++;
  return states.slice(first, first + count);
}

function nearestInBasis(
  hamiltonian: Expression,
  basis: Basis,
  request: NearestRequest,
  run: JobOptions,
): Plan<Nearest> {
  return withHamiltonian(hamiltonian, basis, function* (handle) {
    const found = yield* job((control) => native.solveNearest(handle, request, control), run);
    return { states: toStates(found.states, { handle, basis, request }), iterations: found.iterations };
  });
}
