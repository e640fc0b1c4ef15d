// From a Hamiltonian to the blocks that hold its levels.
import type { Expression } from '../../expression/expression';
import { BOSON } from '../../expression/generator';
import type { Conditions } from '../../loperator/basis';
import { toCharges } from '../../loperator/fix';
import type { HilbertSpace } from '../../loperator/hilbert-space';
import type { Lattice } from '../../models/lattice';
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import { warn } from '../../runtime/warnings';
import { analyse, isWhole, warnOfSubgroup } from '../../loperator/symmetry/analysis';
import { fixedPart } from '../../loperator/symmetry/fixed-part';
import type { TotalSpin } from '../../loperator/symmetry/spin-rotation';
import { TermList } from '../../loperator/symmetry/term-list';
import { quantityOf } from '../charge-sectors';
import { normBound } from '../norm-bound';
import { spinNotConserved } from '../total-spin';
import { familiesOf } from './families';
import { BlockPlanner, type LevelBlock } from './level-blocks';
import { hasSymmetryOf, ringOf } from './naming';
import { AllowedSectors } from './sectors';

interface Wishes {
  readonly space: HilbertSpace;
  readonly conditions: Conditions;
  readonly lattice: Lattice | undefined;
  readonly totalSpin: number | undefined;
  readonly irrep: string | undefined;
}

interface LevelProblem {
  /** The given one is this plus `offset`. */
  readonly hamiltonian: Expression;
  readonly offset: number;
  readonly spin: TotalSpin | undefined;
  /** The coefficient of the total Sz, which splits the multiplets. */
  readonly field: number;
  readonly sectors: AllowedSectors;
  readonly blocks: readonly LevelBlock[];
}

/**
 * H = hamiltonian + offset on the states that `fix` allows. A field or a chemical potential that is constant there
 * would hide symmetries, such as that of particles and holes at half filling.
 */
function withoutConstants(
  given: Expression,
  { space, conditions: { fix } }: Wishes,
): { hamiltonian: Expression; offset: number } {
  const modes = space.elementarySpaces;
  const charges = toCharges(fix, modes).filter(({ weights }) =>
    modes.every((mode, m) => mode.algebraId !== BOSON || !weights[m]),
  );
  const part = charges.length > 0 ? fixedPart(new TermList([given], space).fields(), charges) : undefined;
  const quantity = part && quantityOf({ weights: part.weights, modulus: 0 }, modes);
  const varying = quantity ? given.sub(quantity.operator) : given;
  const { constant } = normBound(varying, space);
  return {
    hamiltonian: varying.sub(constant),
    offset: constant + (quantity?.valueAt(part?.value ?? 0) ?? 0),
  };
}

export function* planLevels(given: Expression, wishes: Wishes, run: RunOptions): Plan<LevelProblem> {
  const { space, conditions, totalSpin, irrep } = wishes;
  const { hamiltonian, offset } = withoutConstants(given, wishes);
  const forms = toCharges(conditions.fix, space.elementarySpaces).map(({ weights, modulus }) => ({
    weights: [...weights],
    modulus,
  }));
  const { spin, found } = yield* analyse(hamiltonian, space, run, {
    sitePermutations: wishes.lattice?.generatingPermutations(),
    canUse: (total) => forms.every((form) => total.shiftOf(form) !== undefined),
  });
  if (totalSpin !== undefined && !spin) throw spinNotConserved();
  if (!isWhole(found))
    warnOfSubgroup(
      found,
      'The degeneracies are right, but those that it does not explain count as accidental.',
    );

  const terms = found.solver.list;
  const sectors = new AllowedSectors(terms, conditions, spin);
  const group = found.usable.subgroup((map) => sectors.admits(map));
  const timeReversal =
    found.timeReversal && sectors.admits(found.timeReversal) ? found.timeReversal : undefined;
  const lattice = wishes.lattice ?? ringOf(group, space);
  if (wishes.lattice?.generatingPermutations().length && !hasSymmetryOf(wishes.lattice, group, space)) {
    warn(
      'NO_EFFECT',
      'No symmetry of the lattice is one of the Hamiltonian, so the labels say nothing of it. The first number among ' +
        "a mode's indices must be its site.",
    );
  }

  const field = spin?.fieldIn(hamiltonian) ?? 0;
  const maps = [...group.generators.map((g) => group.elements[g]), ...(timeReversal ? [timeReversal] : [])];
  const families = familiesOf(sectors, terms, maps, spin !== undefined && field === 0);
  // 'K' stands for every irrep at K.
  const isWanted = (name: string) => irrep === undefined || name === irrep || name.startsWith(`${irrep}.`);
  const planner = new BlockPlanner(sectors, group, timeReversal, spin, lattice, { totalSpin, isWanted });
  const blocks = families.flatMap((family) => planner.blocksOf(family));
  const names = [...planner.irrepNames];
  if (names.length > 0 && !names.some(isWanted))
    throw new FockspaceError(
      'INVALID_SYMMETRY',
      `There is no irrep '${irrep}'. The symmetries have ${names.join(', ')}.`,
    );
  return { hamiltonian, offset, spin, field, sectors, blocks };
}
