import { closest } from 'fastest-levenshtein';
import { FERMION } from '../expression/generator';
import { type Index, Indices, requireIndices } from '../expression/indices';
import { ElementarySpace, ESpaceFermion } from '../loperator/elementary-space';
import { encodeSpace } from '../loperator/encoding';
import { HilbertSpace } from '../loperator/hilbert-space';
import type { NativeMode } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireArray, requireBoolean } from '../runtime/validate';
import { warn } from '../runtime/warnings';

/**
 * Names modes. Indices, such as `[0, 'up']` or a lone `3`, name every mode that has exactly those; an
 * ElementarySpace names one. In a new space, indices make a fermion.
 */
export type ModeLabel = Index | readonly Index[] | Indices | ElementarySpace;

function readLabel(label: ModeLabel, name: string): Indices | ElementarySpace {
  if (label instanceof ElementarySpace) return label;
  if (typeof label === 'number' || typeof label === 'string') return new Indices(label);
  if (label instanceof Indices || Array.isArray(label)) return requireIndices(label, name);
  throw invalidArgument("indices, such as [0, 'up'], or an ElementarySpace", name, label);
}

/** Distinct modes in a chosen order. */
export class ModeList {
  readonly modes: readonly ElementarySpace[];
  /** The same modes in the library's order. */
  readonly space: HilbertSpace;
  /** The position in `space` of each mode. */
  readonly order: Int32Array;

  constructor(modes: readonly ElementarySpace[], space = new HilbertSpace(modes)) {
    this.modes = Object.freeze([...modes]);
    this.space = space;
    this.order = Int32Array.from(modes, (mode) => space.index(mode));
  }

  static from(source: readonly ModeLabel[] | HilbertSpace): ModeList {
    if (source instanceof HilbertSpace) return new ModeList(source.elementarySpaces, source);
    if (!Array.isArray(source)) throw invalidArgument('an array of modes or a HilbertSpace', 'modes', source);
    const labels = Array.from(source, (label: ModeLabel, k) => readLabel(label, `modes[${k}]`));
    return new ModeList(labels.map((label) => (label instanceof Indices ? new ESpaceFermion(label) : label)));
  }

  get encoded(): NativeMode[] {
    const sorted = encodeSpace(this.space);
    return Array.from(this.order, (position) => sorted[position]);
  }

  /** The modes that some labels name, in the order of the labels. */
  select(labels: readonly ModeLabel[], name: string): ElementarySpace[] {
    const modes = requireArray(labels, name).flatMap((given, k) => {
      const label = readLabel(given, `${name}[${k}]`);
      const named = this.modes.filter((mode) =>
        label instanceof Indices ? mode.indices.equals(label) : mode.equals(label),
      );
      if (named.length === 0) throw this.#lacks(label);
      return named;
    });
    return requireDistinct(modes, name);
  }

  /** Where the modes of another space are in this list. */
  positionsOf(modes: readonly ElementarySpace[]): Int32Array {
    return Int32Array.from(modes, (mode) => {
      const position = this.modes.findIndex((own) => own.equals(mode));
      if (position < 0) throw this.#lacks(mode);
      if (this.modes[position].dim === mode.dim) return position;
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `${mode.toString()} has dimension ${mode.dim} in the subsystem but ${this.modes[position].dim} in ` +
          'the whole space. Make the subsystem with subregion().',
      );
    });
  }

  #lacks(label: Indices | ElementarySpace): FockspaceError {
    const text = label instanceof Indices ? `(${label.toString()})` : label.toString();
    const nearest = closest(text.slice(0, 64), this.modes.map(String)) as string | undefined;
    const hint = nearest ? ` Give all the indices of each mode, as those of ${nearest}.` : '';
    return new FockspaceError('INVALID_ARGUMENT', `The space has no mode ${text}.${hint}`);
  }
}

/** The option `phases`, in a whole space of these modes. */
export function readPhases(phases: unknown, { space }: ModeList): boolean {
  if (phases === undefined || requireBoolean(phases, 'phases')) return true;
  if (!space.hasAlgebra(FERMION))
    warn(
      'NO_EFFECT',
      'phases: false has no effect: the space has no fermions, so there are no signs to drop.',
    );
  return false;
}

export function requireDistinct(modes: ElementarySpace[], name: string): ElementarySpace[] {
  const seen = new Set<string>();
  const repeated = modes.find((mode) => seen.size === seen.add(mode.key).size);
  if (!repeated) return modes;
  throw new FockspaceError('INVALID_ARGUMENT', `The mode ${repeated.toString()} is in ${name} twice.`);
}
