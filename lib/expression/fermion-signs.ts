// All fermions of an Expression anticommute. Species that are meant to commute carry parity factors, which hold only
// among the operators that were converted together. So the modes remember their conversion, and operators that
// are odd under two different ones warn when they meet.
import { warn } from '../runtime/warnings';
import type { Indices } from './indices';
import type { Polynomial } from './polynomial';

export interface SignOrigin {
  /** The species that anticommute with each other. */
  readonly group: string;
  /** Equal for modes whose signs agree. It is the group, if there are no parity factors. */
  readonly convention: string;
}

// Each operator has its own Indices, which every expression made from it keeps.
const origins = new WeakMap<Indices, SignOrigin>();
const oddOrigins = new WeakMap<Polynomial, SignOrigin[]>();
const reported = new WeakSet<SignOrigin>();
/** Spares the look-ups in programs that convert nothing. */
let hasOrigins = false;

export function noteSignOrigin(indices: Indices, origin: SignOrigin): void {
  origins.set(indices, origin);
  hasOrigins = true;
}

function originsOf(modes: readonly { indices: Indices }[]): SignOrigin[] {
  return modes.flatMap(({ indices }) => origins.get(indices) ?? []);
}

/** One origin for each group in which some term is odd. */
function oddOriginsOf(polynomial: Polynomial): SignOrigin[] {
  const known = oddOrigins.get(polynomial);
  if (known) return known;
  const byMode = polynomial.modes.map(({ indices }) => origins.get(indices));
  const { offsets, symbols } = polynomial.words();
  const odd = new Map<string, SignOrigin>();
  for (let term = 0; term < polynomial.size; term++) {
    const unpaired = new Map<string, SignOrigin>();
    for (const symbol of symbols.subarray(offsets[term], offsets[term + 1])) {
      const origin = byMode[symbol >>> 2];
      if (origin && !unpaired.delete(origin.group)) unpaired.set(origin.group, origin);
    }
    for (const [group, origin] of unpaired) odd.set(group, origin);
  }
  oddOrigins.set(polynomial, [...odd.values()]);
  return [...odd.values()];
}

function findMismatch(list: readonly SignOrigin[]): SignOrigin | undefined {
  return list.find(({ convention }) => convention !== list[0].convention);
}

/**
 * For the operands of a sum or a product, or for an operator and the modes of the space that it acts on. Of the
 * space, only modes with parity factors count, since only those stem from an operator that is known to be odd.
 */
export function checkFermionSigns(
  operands: readonly Polynomial[],
  space: readonly { indices: Indices }[] = [],
): void {
  if (!hasOrigins) return;
  const withParities = originsOf(space).filter(({ group, convention }) => convention !== group);
  if (!findMismatch([...withParities, ...operands.flatMap(({ modes }) => originsOf(modes))])) return;
  const odd = [...withParities, ...operands.flatMap(oddOriginsOf)];
  const other = findMismatch(odd);
  if (!other || reported.has(other) || reported.has(odd[0])) return;
  reported.add(other).add(odd[0]);
  const names = [...new Set(odd.map(({ group }) => group))].join(' and ');
  warn(
    'INCONSISTENT_INPUT',
    `Fermions of ${names} from separate calls of toExpression meet here. They anticommute, although the species ` +
      'were declared to commute. Convert all operators in one call, as in toExpression([H, A]), or declare the ' +
      'species with fermionGroup.',
  );
}
