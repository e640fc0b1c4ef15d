import { requireVector, type Vector } from '../linalg/vector';
import { Basis } from '../loperator/basis';
import type { ElementarySpace } from '../loperator/elementary-space';
import { HilbertSpace } from '../loperator/hilbert-space';
import { wholeBasis } from '../loperator/sector';
import type { NativeReduction } from '../runtime/addon';
import { invalidArgument } from '../runtime/validate';
import { FockSpace, type SpaceLike } from './fock-space';
import { type ModeLabel, ModeList } from './mode-list';

/** What a vector or a matrix is written in. */
export type BasisLike = Basis | SpaceLike;

/** Some modes in order, or a space on them. */
export type Subsystem = readonly ModeLabel[] | SpaceLike;

/** The modes of a subsystem, each checked to be in the list. */
export function modesOf(subsystem: Subsystem, list: ModeList, name: string): ElementarySpace[] {
  if (!(subsystem instanceof FockSpace || subsystem instanceof HilbertSpace))
    return list.select(subsystem, name);
  const modes = subsystem instanceof FockSpace ? subsystem.modes : subsystem.elementarySpaces;
  return Array.from(list.positionsOf(modes), (position) => list.modes[position]);
}

/** The system from which a subsystem is cut. */
export class WholeSystem {
  readonly basis: Basis;
  /** In the order in which the caller's Fock states are defined. */
  readonly list: ModeList;
  readonly #hasGaps: boolean;

  constructor(source: BasisLike, name: string) {
    if (source instanceof FockSpace) this.basis = source.basis;
    else if (source instanceof HilbertSpace) this.basis = wholeBasis(source);
    else if (source instanceof Basis) this.basis = source;
    else throw invalidArgument('a Basis, a FockSpace or a HilbertSpace', name, source);
    this.list = source instanceof FockSpace ? source.list : ModeList.from(this.basis.space);
    this.#hasGaps = source instanceof HilbertSpace && source.isSparse;
  }

  /** A caller's vector in `basis`; that of a HilbertSpace is a plain one. The job checks its length. */
  readVector(vector: Vector): Vector {
    return this.#hasGaps ? this.basis.project(vector) : requireVector(vector, 'vector');
  }

  reductionTo(modes: readonly ElementarySpace[], phases = true): NativeReduction {
    const positions = Int32Array.from(modes, (mode) => this.basis.space.index(mode));
    return { basis: this.basis.handle, positions, signOrder: phases ? positions : this.list.order };
  }
}
