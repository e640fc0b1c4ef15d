import type { Expression } from '../../expression/expression';
import type { Complex } from '../../linalg/complex';
import { ComplexArray } from '../../linalg/complex-array';
import type { Basis } from '../../loperator/basis';
import { encodeExpression } from '../../loperator/encoding';
import type { HilbertSpace } from '../../loperator/hilbert-space';
import { toNative } from '../../loperator/vectors';
import type { Communicator } from '../../runtime/communicator';
import { job, type Plan } from '../../runtime/job';
import { native } from '../../runtime/native';
import type { RunOptions } from '../../runtime/run-options';
import { spread } from '../../runtime/spread';
import { requireOperators } from '../../solvers/arguments';
import type { States } from './states';

/** Σ_n weight_n ⟨n|O|n⟩ for each operator. */
export function* averagesOf(
  operators: readonly Expression[],
  states: States,
  run: RunOptions,
  comm?: Communicator,
): Plan<Complex[]> {
  const list = requireOperators(operators, 'operators');
  const byBasis = new Map<Basis, States>();
  for (const state of states) byBasis.set(state.basis, [...(byBasis.get(state.basis) ?? []), state]);
  // One job takes the bases of one space together, unless ranks deal them out.
  const jobs = new Map<HilbertSpace | Basis, Basis[]>();
  for (const basis of byBasis.keys()) {
    const key = comm ? basis : basis.space;
    jobs.set(key, [...(jobs.get(key) ?? []), basis]);
  }
  const done = yield* spread(jobs.values(), comm, run, (bases) => {
    const encoded = list.map((operator) => encodeExpression(operator, bases[0].space));
    const parts = bases.map((basis) => {
      const own = byBasis.get(basis) as States;
      return {
        basis: basis.handle,
        vectors: own.map(({ vector }) => toNative(vector)),
        weights: Float64Array.from(own, ({ weight }) => weight),
      };
    });
    return job((control) => native.ensembleAverages(encoded, parts, control), run);
  });
  const totals = done
    .map(({ result }) => result)
    .reduce((sum, share) => sum.map((part, k) => part + share[k]));
  return [...ComplexArray.wrap(totals)];
}

/** The same for named lists of operators, in one pass over the states. */
export function* namedAverages<Name extends string>(
  lists: Record<Name, readonly Expression[]>,
  states: States,
  run: RunOptions,
  comm?: Communicator,
): Plan<Record<Name, Complex[]>> {
  const entries = Object.entries<readonly Expression[]>(lists);
  const values = yield* averagesOf(
    entries.flatMap(([, list]) => list),
    states,
    run,
    comm,
  );
  return Object.fromEntries(entries.map(([name, { length }]) => [name, values.splice(0, length)])) as Record<
    Name,
    Complex[]
  >;
}

/** c†_i c_j, row after row. */
export function densityOperators(annihilators: readonly Expression[]): Expression[] {
  return annihilators.flatMap((left) => annihilators.map((right) => left.conj().mul(right)));
}

export function squareOf(values: readonly Complex[]): Complex[][] {
  const dim = Math.sqrt(values.length);
  return Array.from({ length: dim }, (_, i) => values.slice(i * dim, (i + 1) * dim));
}

export function realPartsOf(values: readonly Complex[]): number[] {
  return values.map(({ re }) => re);
}
