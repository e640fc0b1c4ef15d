// The electrons of an impurity problem: which mode is which, and what a term does to them.
import type { Expression } from '../../expression/expression';
import { c } from '../../expression/factories';
import { FERMION, type Generator } from '../../expression/generator';
import { type Index, type Indices, requireIndices } from '../../expression/indices';
import type { GeneratorFermion } from '../../expression/ladder-generators';
import type { Monomial } from '../../expression/monomial';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireArray } from '../../runtime/validate';

/** The indices of some fermionic modes. */
export type ModeIndices = readonly (readonly Index[])[];

export interface ElectronLists {
  /** The impurity's orbitals with spin up, in the order of the rows of all results. */
  readonly impurityUp: ModeIndices;
  /** The same orbitals with spin down. */
  readonly impurityDn: ModeIndices;
  /** Default: none. */
  readonly bathUp?: ModeIndices;
  /** The partners of `bathUp`, in its order. */
  readonly bathDn?: ModeIndices;
}

export interface Electron {
  readonly indices: Indices;
  /** In `Electrons.all`. */
  readonly position: number;
  readonly isDown: boolean;
  readonly isImpurity: boolean;
}

/** One factor of a term. */
export interface Ladder extends Electron {
  readonly dagger: boolean;
}

const LISTS = ['impurityUp', 'impurityDn', 'bathUp', 'bathDn'] as const;

export class Electrons {
  /** Impurity up, impurity down, bath up, bath down. */
  readonly all: Electron[] = [];
  readonly norb: number;
  /** The number of bath levels of one spin. */
  readonly levels: number;
  readonly #byLabel = new Map<string, Electron>();

  constructor(given: Partial<ElectronLists>) {
    const lists = LISTS.map((name, k) =>
      requireArray((given[name] ?? (k < 2 ? undefined : [])) as ModeIndices, name),
    );
    [this.norb, this.levels] = [lists[0].length, lists[2].length];
    if (this.norb === 0) throw invalidArgument('at least one mode', 'impurityUp', lists[0]);
    lists.forEach((list, k) => {
      const { length } = lists[k - (k % 2)];
      if (list.length !== length)
        throw invalidArgument(`${length} modes, as in ${LISTS[k - 1]},`, LISTS[k], list);
      list.forEach((label, i) => this.#add(requireIndices(label, `${LISTS[k]}[${i}]`), k));
    });
  }

  /** The annihilators, in the order of `all`. */
  annihilators(): Expression[] {
    return this.all.map(({ indices }) => c(...indices));
  }

  /** The impurity's annihilators by spin and orbital. */
  impurity(): [Expression[], Expression[]] {
    const all = this.annihilators();
    return [all.slice(0, this.norb), all.slice(this.norb, 2 * this.norb)];
  }

  find(indices: Indices): Electron {
    const electron = this.#byLabel.get(indices.toString());
    if (electron) return electron;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The Hamiltonian acts on c(${indices.toString()}), which is in none of ${LISTS.join(', ')}. Add it to one.`,
    );
  }

  /** The fermionic factors of a term. */
  laddersOf(monomial: Monomial): Ladder[] {
    return monomial.generators
      .filter(isFermion)
      .map(({ indices, dagger }) => ({ ...this.find(indices), dagger }));
  }

  /** That of the opposite spin. */
  partnerOf({ position, isDown, isImpurity }: Electron): Electron {
    return this.all[position + (isDown ? -1 : 1) * (isImpurity ? this.norb : this.levels)];
  }

  #add(indices: Indices, list: number): void {
    const label = indices.toString();
    if (this.#byLabel.has(label)) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `The mode (${label}) is listed a second time in ${LISTS[list]}. List each mode once.`,
      );
    }
    const electron = { indices, position: this.all.length, isDown: list % 2 === 1, isImpurity: list < 2 };
    this.all.push(electron);
    this.#byLabel.set(label, electron);
  }
}

function isFermion(generator: Generator): generator is GeneratorFermion {
  return generator.algebraId === FERMION;
}
