// L, S and J = L + S of three orbitals that turn like x, y and z: (l_k)_ab = −i ε_kab.
import type { Expression } from '../../expression/expression';
import { sum } from '../../expression/operations';
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import { namedAverages, realPartsOf } from './averages';
import type { Electrons } from './electrons';
import type { States } from './states';

/** Averages of the impurity's total angular momenta. */
export interface AngularMomenta {
  /** The components x, y and z. */
  readonly L: number[];
  readonly S: number[];
  readonly J: number[];
  /** The many-body squares, such as S(S + 1) in a multiplet. */
  readonly L2: number;
  readonly S2: number;
  readonly J2: number;
  /** The one-body sum of l·s over the electrons. */
  readonly spinOrbit: number;
}

const AXES = [0, 1, 2];
const MINUS_I = { re: 0, im: -1 };

export function* angularMomentaOf(
  electrons: Electrons,
  states: States,
  run: RunOptions,
): Plan<AngularMomenta> {
  if (electrons.norb !== 3) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `angularMomenta needs 3 orbitals, but the impurity has ${electrons.norb}. Give your own operators to averages.`,
    );
  }
  const c = electrons.impurity();
  const hop = (a: number, b: number, s: number, t: number) => c[s][a].conj().mul(c[t][b]);
  const spin = (k: number, a: number, b: number) =>
    [
      hop(a, b, 0, 1).add(hop(a, b, 1, 0)),
      hop(a, b, 0, 1)
        .sub(hop(a, b, 1, 0))
        .mul(MINUS_I),
      hop(a, b, 0, 0).sub(hop(a, b, 1, 1)),
    ][k].mul(0.5);
  const withOrbital = (k: number, term: (a: number, b: number) => Expression) =>
    term((k + 1) % 3, (k + 2) % 3)
      .sub(term((k + 2) % 3, (k + 1) % 3))
      .mul(MINUS_I);

  const L = AXES.map((k) => withOrbital(k, (a, b) => hop(a, b, 0, 0).add(hop(a, b, 1, 1))));
  const S = AXES.map((k) => sum(AXES.map((a) => spin(k, a, a))));
  const J = AXES.map((k) => L[k].add(S[k]));
  const squares = [L, S, J].map((vector) => sum(vector.map((component) => component.pow(2))));
  const coupling = sum(AXES.map((k) => withOrbital(k, (a, b) => spin(k, a, b))));
  const found = yield* namedAverages({ L, S, J, scalars: [...squares, coupling] }, states, run);
  const [L2, S2, J2, spinOrbit] = realPartsOf(found.scalars);
  return { L: realPartsOf(found.L), S: realPartsOf(found.S), J: realPartsOf(found.J), L2, S2, J2, spinOrbit };
}
