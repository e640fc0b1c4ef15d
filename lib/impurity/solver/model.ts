// What the solver reads off a Hamiltonian: its mode, its symmetries and its parts.
import { Expression } from '../../expression/expression';
import type { Monomial } from '../../expression/monomial';
import { requireExpression } from '../../expression/term-table';
import { type HilbertSpace, readBosonDim, requireNarrow } from '../../loperator/hilbert-space';
import { sector } from '../../loperator/sector';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { requireChoice } from '../../runtime/validate';
import { largestCoupling } from '../../solvers/temperature';
import { BATH_MODES, type BathMode } from '../baths/bath';
import { type ElectronLists, Electrons, type Ladder } from './electrons';
import { ROUNDING, type Symmetries, symmetriesOf } from './symmetries';

/** The argument of `new ImpuritySolver`. */
export interface ImpurityProblem extends ElectronLists {
  /** Of impurity and bath, with the chemical potential. It may hold bosons and spins too. */
  readonly hamiltonian: Expression;
  /** The number of occupations to keep of each boson. */
  readonly bosonDim?: number;
  /** Treats a Hamiltonian that conserves N↑ and N↓ in a wider mode. Default: the mode that its terms need. */
  readonly mode?: BathMode;
}

/** The parts of the Hamiltonian whose averages are reported. G0 has neither `interaction` nor `hartree`. */
interface EnergyParts {
  readonly local: Expression;
  readonly interaction: Expression;
  readonly hartree: Expression;
}

export interface Model {
  readonly hamiltonian: Expression;
  readonly electrons: Electrons;
  readonly bosonDim: number | undefined;
  /** Has the terms of the Hamiltonian, and every electron even if that has none. */
  readonly outline: Expression;
  readonly space: HilbertSpace;
  readonly mode: BathMode;
  readonly symmetries: Symmetries;
  readonly parts: EnergyParts;
}

export function readModel(problem: ImpurityProblem, parts?: EnergyParts): Model {
  const given = readOptions(
    problem,
    ['hamiltonian', 'impurityUp', 'impurityDn', 'bathUp', 'bathDn', 'bosonDim', 'mode'],
    'ImpuritySolver',
  );
  const hamiltonian = requireExpression(given.hamiltonian, 'hamiltonian');
  const electrons = new Electrons(given);
  const bosonDim = readBosonDim(given.bosonDim);
  const needed = modeOf(hamiltonian, electrons);
  const mode = requireChoice(
    given.mode ?? needed,
    'mode, given the terms of the Hamiltonian,',
    needed === 'normal' ? BATH_MODES : [needed],
  );
  requireHermitian(hamiltonian, 100 * ROUNDING * largestCoupling(hamiltonian));
  const outline = electrons.annihilators().reduce(
    (total, c) => total.add(c.conj().mul(c)),
    hamiltonian.transform(() => 1),
  );
  const { space } = sector(outline, { bosonDim });
  requireNarrow(
    space,
    'The impurity solver, which goes through all sectors,',
    'Use fewer bath levels, or a smaller bosonDim.',
  );
  const isElectronic = (ladders: Ladder[], { length }: Monomial) => ladders.length === length;
  const select = (test: (ladders: Ladder[]) => boolean) =>
    termsWith(
      hamiltonian,
      electrons,
      (ladders, monomial) => isElectronic(ladders, monomial) && test(ladders),
    );
  return {
    hamiltonian,
    electrons,
    bosonDim,
    outline,
    space,
    mode,
    symmetries: symmetriesOf(hamiltonian, electrons, space, mode !== 'nonsu2'),
    parts: parts ?? {
      local: select((ladders) => ladders.length === 2 && ladders.every(({ isImpurity }) => isImpurity)),
      interaction: select((ladders) => ladders.length > 2),
      hartree: new Expression(),
    },
  };
}

export function termsWith(
  operator: Expression,
  electrons: Electrons,
  test: (ladders: Ladder[], monomial: Monomial) => boolean,
): Expression {
  return operator.transform((monomial, coefficient) =>
    test(electrons.laddersOf(monomial), monomial) ? coefficient : 0,
  );
}

function modeOf(hamiltonian: Expression, electrons: Electrons): BathMode {
  let pairing: Monomial | undefined, flip: Monomial | undefined;
  for (const [monomial] of hamiltonian) {
    const ladders = electrons.laddersOf(monomial);
    if (ladders.length % 2 === 1) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `The term ${monomial.toString()} has an odd number of fermionic factors. Remove it from the Hamiltonian.`,
      );
    }
    const [up, down] = [false, true].map((spin) =>
      ladders.reduce(
        (change, { isDown, dagger }) => (isDown === spin ? change + (dagger ? 1 : -1) : change),
        0,
      ),
    );
    if (up + down !== 0) pairing ??= monomial;
    if (up !== down) flip ??= monomial;
  }
  if (!pairing || !flip) return pairing ? 'superc' : flip ? 'nonsu2' : 'normal';
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The Hamiltonian must conserve N or Sz, but ${pairing.toString()} changes N and ${flip.toString()} changes Sz. ` +
      'Check the lists of modes, or use thermalStates and greensFunction, which take any Hamiltonian.',
  );
}

function requireHermitian(hamiltonian: Expression, tolerance: number): void {
  for (const [monomial, { re, im }] of hamiltonian.sub(hamiltonian.conj())) {
    if (Math.hypot(re, im) <= tolerance) continue;
    throw new FockspaceError(
      'NOT_HERMITIAN',
      `The Hamiltonian is not Hermitian: the term ${monomial.toString()} does not match its conjugate. Correct one of them.`,
    );
  }
}
