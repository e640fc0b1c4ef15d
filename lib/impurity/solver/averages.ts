import type { Expression } from '../../expression/expression';
import type { Complex } from '../../linalg/complex';
import type { Communicator } from '../../runtime/communicator';
import type { Plan } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import { spread } from '../../runtime/spread';
import { planExpectations } from '../../solvers/measurements';
import type { States } from './states';

/** Σ_n weight_n ⟨n|O|n⟩ for each operator. */
export function* averagesOf(
  operators: readonly Expression[],
  states: States,
  run: RunOptions,
  comm?: Communicator,
): Plan<Complex[]> {
  let totals: Complex[] | undefined;
  const done = yield* spread(states, comm, run, (state) => planExpectations(operators, state, run));
  for (const { item: state, result: values } of done) {
    totals = values.map(({ re, im }, k) => ({
      re: (totals?.[k].re ?? 0) + state.weight * re,
      im: (totals?.[k].im ?? 0) + state.weight * im,
    }));
  }
  return totals ?? [];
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
