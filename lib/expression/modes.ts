// A mode is a fermion, a boson or a spin, and any of its generators stands for it. Each user-defined
// generator counts as a mode of its own. Modes are numbered afresh in each operation, so no table of labels
// outlives the expressions that use them.
import { BuiltInGenerator, type Generator } from './generator';
import { compareUserGenerators } from './user-order';

export type Mode = Generator;

const USER_KIND = 0x7fffffff;

/** See native/algebra/alphabet.hpp. */
export function kindOf(mode: Mode): number {
  return mode instanceof BuiltInGenerator ? mode.kind : USER_KIND;
}

/** 4·mode + role: how a polynomial stores a generator. */
export function symbolOf(generator: Generator, mode: number): number {
  return 4 * mode + (generator instanceof BuiltInGenerator ? generator.role : 0);
}

export function generatorOf(symbol: number, modes: readonly Mode[]): Generator {
  const mode = modes[symbol >>> 2];
  return mode instanceof BuiltInGenerator ? mode.withRole(symbol & 3) : mode;
}

export function compareModes(a: Mode, b: Mode): number {
  if (a === b) return 0;
  const kind = kindOf(a);
  return (
    kind - kindOf(b) || (kind === USER_KIND ? compareUserGenerators(a, b) : a.indices.compare(b.indices))
  );
}

/** The distinct modes, ascending. numbers[start + k] becomes the position among them of listed[k]. */
export function sortModes(listed: readonly Mode[], numbers: Uint32Array, start: number): Mode[] {
  const order = listed.map((_, k) => k);
  if (order.length > 8) order.sort((j, k) => compareModes(listed[j], listed[k]));
  else insertionSort(order, listed);
  const modes: Mode[] = [];
  for (const k of order) {
    if (modes.length === 0 || compareModes(modes[modes.length - 1], listed[k]) !== 0) modes.push(listed[k]);
    numbers[start + k] = modes.length - 1;
  }
  return modes;
}

// Array's own sort takes longer to start than a small product takes in all.
function insertionSort(order: number[], listed: readonly Mode[]): void {
  for (let k = 1; k < order.length; k++) {
    let at = k;
    for (; at > 0 && compareModes(listed[order[at - 1]], listed[k]) > 0; at--) order[at] = order[at - 1];
    order[at] = k;
  }
}

/** Numbers modes as they come. */
export class ModeNumbering {
  readonly modes: Mode[] = [];
  private readonly byLabel = new Map<string, number[]>();

  numberOf(mode: Mode): number {
    const label = `${mode.algebraId} ${JSON.stringify(mode.indices.indices)}`;
    const candidates = this.byLabel.get(label) ?? [];
    const known = candidates.find((number) => compareModes(this.modes[number], mode) === 0);
    if (known !== undefined) return known;
    this.byLabel.set(label, [...candidates, this.modes.length]);
    return this.modes.push(mode) - 1;
  }
}
