import { Expression } from '../expression/expression';
import { FERMION } from '../expression/generator';
import { requireExpression, termTable } from '../expression/term-table';
import { namingTerm } from '../loperator/encoding';
import type { Communicator } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireChoice } from '../runtime/validate';
import {
  readAccuracy,
  SPECTRUM_OPTIONS,
  type SpectrumOptions,
  toPoles,
  warnOfUnusedAccuracy,
} from './accuracy';
import { requireOperators } from './arguments';
import { readStates, toSources, warnOfNonEigenstates, type WeightedState } from './correlator-sources';
import type { Poles } from './poles';

export interface GreensFunctionOptions extends SpectrumOptions {
  /** Default: `'fermion'` if every term has an odd number of fermionic factors, and `'boson'` if none has. */
  readonly statistics?: 'fermion' | 'boson';
}

type Operators = Expression | readonly Expression[];
type States = WeightedState | readonly WeightedState[];
/** One function for two operators, and a matrix of them for two lists. */
type PolesFor<Given extends Operators> = Given extends Expression ? Poles : Poles[][];
/** The second argument is of the kind of the first. */
type Like<Given extends Operators> = Given extends Expression ? Expression : readonly Expression[];

function readOperands(left: Operators, right: Operators): Expression[][] {
  if (left instanceof Expression) return [[left], [requireExpression(right, 'right, as left is one,')]];
  if (!Array.isArray(left)) throw invalidArgument('an Expression or an array of them', 'left', left);
  return [requireOperators(left, 'left'), requireOperators(right as Expression[], 'right')];
}

function statisticsOf(operators: readonly Expression[]): 'fermion' | 'boson' {
  const parities = new Set<number>();
  for (const { generators, offsets, factors } of operators.map(termTable)) {
    for (let k = 0; k + 1 < offsets.length; k++) {
      const term = factors.subarray(offsets[k], offsets[k + 1]);
      parities.add(term.filter((g) => generators[g].algebraId === FERMION).length % 2);
    }
  }
  if (parities.size < 2) return parities.has(1) ? 'fermion' : 'boson';
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    "The operators have both fermionic and bosonic terms. Give statistics: 'fermion' or 'boson'.",
  );
}

/**
 * With `comm`, whose ranks all hold the whole states, the Lanczos runs are dealt out among them. `checksStates`
 * spends one application of H on each state, to warn if it is no eigenstate.
 */
export function* planCorrelator<Given extends Operators>(
  owner: 'dynamicalCorrelator' | 'greensFunction',
  hamiltonian: Expression,
  left: Given,
  right: Operators,
  states: States,
  options: GreensFunctionOptions | undefined,
  comm?: Communicator,
  checksStates = false,
): Plan<PolesFor<Given>> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const hasBothParts = owner === 'greensFunction';
  const given = readOptions(
    options,
    hasBothParts ? ['statistics', ...SPECTRUM_OPTIONS] : SPECTRUM_OPTIONS,
    owner,
  );
  const [rows, columns] = readOperands(left, right);
  const acting = hasBothParts ? [...rows, ...columns] : columns;
  let sign = 0;
  if (hasBothParts) {
    const statistics = requireChoice(given.statistics ?? statisticsOf(acting), 'statistics', [
      'fermion',
      'boson',
    ]);
    sign = statistics === 'fermion' ? 1 : -1;
  }
  const accuracy = readAccuracy(given);
  comm?.requireSame(rows, columns, sign, accuracy);
  const byBasis = yield* readStates(states, given);
  const sources = toSources(byBasis, hamiltonian, [rows, columns], acting);
  try {
    const { table, checks } = yield* job(
      (control) => native.correlate(sources, sign, accuracy, checksStates, comm?.handle, control),
      given,
    );
    warnOfNonEigenstates(byBasis, checks);
    const all = toPoles(table, accuracy);
    const matrix = rows.map((_, i) => all.slice(i * columns.length, (i + 1) * columns.length));
    return (left instanceof Expression ? all[0] : matrix) as PolesFor<Given>;
  } catch (error) {
    // An overflowing term may be an operator's.
    throw error instanceof FockspaceError && error.code === 'NOT_FINITE'
      ? error
      : namingTerm(error, hamiltonian);
  }
}

/** `planCorrelator` with options that come straight from the user. */
function* planOwnCall<Given extends Operators>(
  ...[owner, hamiltonian, left, right, states, options]: Parameters<typeof planCorrelator<Given>>
): Plan<PolesFor<Given>> {
  const poles = yield* planCorrelator(owner, hamiltonian, left, right, states, options, undefined, true);
  warnOfUnusedAccuracy(options ?? {});
  return poles;
}

/**
 * C(z) = Σ_n weight_n ⟨n|left (z − H + E_n)⁻¹ right|n⟩, with poles at the excitation energies. Its
 * `spectralFunction` is a dynamical structure factor. The sectors to which `right` leads are found here. Two
 * lists of operators give the matrix C[i][j].
 *
 * @example
 * const H = sum([Sx, Sy, Sz].map((S) => S(0).mul(S(1))));
 * const triplet = await dynamicalCorrelator(H, Sm(0), Sp(0), await groundState(H));
 * [triplet.energies, triplet.weights]; // [[1], [0.5]]
 */
export function dynamicalCorrelator<Given extends Operators>(
  hamiltonian: Expression,
  left: Given,
  right: Like<Given>,
  states: States,
  options?: SpectrumOptions,
): Promise<PolesFor<Given>> {
  return runAsync(planOwnCall('dynamicalCorrelator', hamiltonian, left, right, states, options));
}

/**
 * `dynamicalCorrelator` on the calling thread.
 *
 * @example
 * dynamicalCorrelatorSync(Sz(0), Sx(0), Sx(0), groundStateSync(Sz(0))).weights; // [0.25]
 */
export function dynamicalCorrelatorSync<Given extends Operators>(
  hamiltonian: Expression,
  left: Given,
  right: Like<Given>,
  states: States,
  options?: SpectrumOptions,
): PolesFor<Given> {
  return runSync(planOwnCall('dynamicalCorrelator', hamiltonian, left, right, states, options));
}

/**
 * G(z) = Σ_n weight_n [⟨n|A (z − H + E_n)⁻¹ B|n⟩ ± ⟨n|B (z + H − E_n)⁻¹ A|n⟩] for A = left and B = right, with +
 * for fermions and − for bosons. It is the retarded function above the real axis, and the Matsubara function on
 * the imaginary one. Two lists of operators give the matrix G[i][j].
 *
 * @example
 * const atom = op`2 * n('up') * n('dn') - n('up') - n('dn')`;
 * const { states } = await thermalStates(atom, 0);
 * (await greensFunction(atom, c('up'), cDag('up'), states)).energies; // [-1, 1]
 */
export function greensFunction<Given extends Operators>(
  hamiltonian: Expression,
  left: Given,
  right: Like<Given>,
  states: States,
  options?: GreensFunctionOptions,
): Promise<PolesFor<Given>> {
  return runAsync(planOwnCall('greensFunction', hamiltonian, left, right, states, options));
}

/**
 * `greensFunction` on the calling thread.
 *
 * @example
 * greensFunctionSync(n(0), c(0), cDag(0), groundStateSync(n(0))).at(3).re; // 0.5
 */
export function greensFunctionSync<Given extends Operators>(
  hamiltonian: Expression,
  left: Given,
  right: Like<Given>,
  states: States,
  options?: GreensFunctionOptions,
): PolesFor<Given> {
  return runSync(planOwnCall('greensFunction', hamiltonian, left, right, states, options));
}
