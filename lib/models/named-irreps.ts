// The irreps of a lattice's symmetries, as permutations of its sites.
import type { Complex } from '../linalg/complex';
import { invalidArgument } from '../runtime/validate';
import { blockFor, isExact } from '../loperator/symmetry/blocks';
import type { Irrep } from '../loperator/symmetry/characters';
import { type FiniteGroup, TwistedGroup } from '../loperator/symmetry/finite-group';
import { phaseAt } from '../loperator/symmetry/turns';
import type { NamedIrrep, Permutation } from './geometry';

/** Of a group without translations. */
export function pointIrrep(
  name: string,
  irrep: Irrep,
  group: FiniteGroup,
  permutationOf: (element: number) => Permutation,
): NamedIrrep {
  return {
    name,
    characters: () => irrep.characters.map((character, g) => [permutationOf(g), character]),
    translations: () => [],
    generators: () => {
      const twisted = new TwistedGroup(group);
      const block = blockFor(irrep, twisted);
      if (!isExact(block, irrep, twisted)) return undefined;
      return block.generators.map((g): [Permutation, Complex] => [
        permutationOf(g),
        nearestRoot(block.turns.get(g) as number, group.order),
      ]);
    },
  };
}

function nearestRoot(turn: number, order: number): Complex {
  return phaseAt(Math.round(turn * order) / order);
}

/** As tables list them: A before B before E, and 1 before 2. */
export function byName(a: NamedIrrep, b: NamedIrrep): number {
  const rank = ({ name }: NamedIrrep) => name.replace(/^T/, 'F');
  return rank(a).localeCompare(rank(b), 'en', { numeric: true });
}

/** As we write it. A keyboard may lack the Γ. */
export function plainIrrepName(name: unknown, what: string): string {
  if (typeof name !== 'string') throw invalidArgument("a name such as 'K.A1'", what, name);
  return name.replace(/^Gamma(?=\.|$)/, 'Γ');
}
