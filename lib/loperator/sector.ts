import { Expression } from '../expression/expression';
import { BOSON } from '../expression/generator';
import { requireExpression } from '../expression/term-table';
import type { Charge, NativeSymmetry } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { type BasisHandle, culpritOf, native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray } from '../runtime/validate';
import { Basis, type Conditions } from './basis';
import { type ElementarySpace, MAX_MODE_DIM } from './elementary-space';
import { encodeExpression, encodeSpace } from './encoding';
import {
  checkNamedModes,
  type FixedQuantity,
  highestOccupations,
  readFix,
  toCharges,
  warnOfIdleConditions,
} from './fix';
import { modesOf } from './generator-modes';
import {
  HilbertSpace,
  readBosonDim,
  requireMatchingBosonDim,
  warnOfIdleBosonDim,
  withBosonDims,
} from './hilbert-space';
import { type LimitedQuantity, readLimits, toLimits } from './limits';
import { requireDiagonal } from './occupation-shifts';
import { readSymmetries, type Symmetry } from './symmetries';

export interface SectorOptions {
  /** Conserved quantities and their values. An operator that breaks one is an error. */
  readonly fix?: readonly FixedQuantity[];
  /** Bounds on quantities that need not be conserved, such as the number of phonons. Operators are projected. */
  readonly limit?: readonly LimitedQuantity[];
  /** Keeps the states on which each of these diagonal operators is 0. Operators are projected onto them. */
  readonly forbid?: readonly Expression[];
  /** Generators of a group, each with its eigenvalue. An operator that breaks one is an error. */
  readonly symmetries?: readonly Symmetry[];
  /** Truncates each boson of an expression. Required unless `fix` or `limit` bounds the occupations. */
  readonly bosonDim?: number;
}

/**
 * The basis of the states that meet some conditions. Built from an expression, the space holds its modes and
 * those named in `fix`, `limit` and `forbid`. No state is listed until something needs it.
 *
 * @example
 * const total = sum([0, 1, 2, 3].map((i) => Sz(i)));
 * const shift = { map: ([i]) => [(i + 1) % 4], eigenvalue: 1 };
 * sector(total, { fix: [{ operator: total, value: 0 }], symmetries: [shift] }).dim; // 2
 */
export function sector(source: HilbertSpace | Expression, options?: SectorOptions): Basis {
  const given = readOptions(options, ['fix', 'limit', 'forbid', 'symmetries', 'bosonDim'], 'sector');
  if (!(source instanceof HilbertSpace || source instanceof Expression)) {
    throw invalidArgument('a HilbertSpace or an Expression', 'the space', source);
  }
  const bosonDim = readBosonDim(given.bosonDim);
  const fix = readFix(given.fix);
  const limit = readLimits(given.limit);
  const forbid = readForbids(given.forbid);
  const [fixed, limited] = [fix, limit].map((entries) => entries.map(({ operator }) => operator));
  const modes =
    source instanceof HilbertSpace
      ? source.elementarySpaces
      : modesOf([source, ...fixed, ...limited, ...forbid]);
  if (source instanceof HilbertSpace) {
    requireMatchingBosonDim(modes, bosonDim);
  } else {
    checkNamedModes(source, 'fix', fixed);
    checkNamedModes(source, 'limit', limited);
  }
  warnOfIdleBosonDim(modes, bosonDim);
  warnOfIdleConditions(source, 'fix', fixed);
  warnOfIdleConditions(source, 'limit', limited);
  warnOfIdleConditions(source, 'forbid', forbid);

  const sums = sumsOf(fix, limit, modes);
  const space =
    source instanceof HilbertSpace
      ? source
      : new HilbertSpace(withBosonDims(modes, (k) => bosonDim ?? dimToHold(sums.highest[k], modes[k])));
  const symmetries = readSymmetries(given.symmetries ?? [], space);
  const sizesBosons = source instanceof Expression && bosonDim === undefined;
  return sectorWith(space, { fix, limit, forbid, symmetries, sizesBosons }, sums);
}

export function readForbids(forbid: readonly Expression[] = []): Expression[] {
  return requireArray(forbid, 'forbid').map((entry, k) =>
    requireDiagonal(requireExpression(entry, `forbid[${k}]`), `forbid[${k}]`),
  );
}

function sumsOf(fix: Conditions['fix'], limit: Conditions['limit'], modes: readonly ElementarySpace[]) {
  const [charges, limits] = [toCharges(fix, modes), toLimits(limit, modes)];
  return { charges, limits, highest: highestOccupations(charges, modes, limits) };
}

/** The conditions have been checked. */
export function sectorWith(
  space: HilbertSpace,
  conditions: Conditions,
  { charges, limits, highest } = sumsOf(conditions.fix, conditions.limit, space.elementarySpaces),
): Basis {
  const { forbid, symmetries } = conditions;
  const isOpen = space.elementarySpaces.map(
    ({ algebraId, dim }, k) => algebraId === BOSON && dim > Math.max(1, highest[k]),
  );
  const build = (on: HilbertSpace): BasisHandle => {
    const forbids = forbid.map((operator) => encodeExpression(operator, on));
    return withSymmetries(native.makeSector(encodeSpace(on, isOpen), charges, forbids, limits), symmetries);
  };
  const isCostlyToCount =
    symmetries.length + forbid.length > 0 || [...charges, ...limits].some((sum) => hasManyValues(sum, space));
  return new Basis({ space, build, isOpen, conditions, isCostlyToCount });
}

/** Counting goes through the values that a charge takes, and this many take a second. */
const MANY_VALUES = 1e6;

function hasManyValues({ weights }: Pick<Charge, 'weights'>, { elementarySpaces }: HilbertSpace): boolean {
  return weights.reduce((span, w, k) => span + Math.abs(w) * (elementarySpaces[k].dim - 1), 0) > MANY_VALUES;
}

function dimToHold(highest: number, boson: ElementarySpace): number {
  if (highest < MAX_MODE_DIM) return Math.max(2, highest + 1);
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Nothing bounds the occupation of ${boson.toString()}. Give bosonDim, the number of occupations to keep, ` +
      'or a sector that fixes or limits the number of bosons.',
  );
}

function withSymmetries(plain: BasisHandle, symmetries: readonly NativeSymmetry[]): BasisHandle {
  if (symmetries.length === 0) return plain;
  try {
    return native.makeSymmetricBasis(plain, symmetries);
  } catch (error) {
    const culprit = culpritOf(error);
    if (culprit === undefined || !(error instanceof FockspaceError)) throw error;
    throw new FockspaceError(error.code, `${error.message} It shows at symmetries[${culprit}].`);
  }
}

const wholeBases = new WeakMap<HilbertSpace, Basis>();

/** All states of a space, ascending. */
export function wholeBasis(space: HilbertSpace): Basis {
  let basis = wholeBases.get(space);
  if (!basis) wholeBases.set(space, (basis = sector(space)));
  return basis;
}
