// The modes and the conditions of a stored state, as JSON.
import { Expression } from '../expression';
import { BOSON, FERMION, SPIN } from '../expression/generator';
import type { Index } from '../expression/indices';
import type { Reviver } from '../expression/json';
import { requireScalar } from '../linalg/complex';
import type { Conditions } from '../loperator/basis';
import {
  type ElementarySpace,
  ESpaceBoson,
  ESpaceCustom,
  ESpaceFermion,
  ESpaceSpin,
} from '../loperator/elementary-space';
import { type FixedQuantity, readFix } from '../loperator/fix';
import { HilbertSpace } from '../loperator/hilbert-space';
import { readLimits } from '../loperator/limits';
import { readForbids } from '../loperator/sector';
import type { NativeSymmetry } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import {
  invalidArgument,
  requireArray,
  requireBoolean,
  requireFinite,
  requireInteger,
} from '../runtime/validate';

const KINDS = new Map([
  [FERMION, 'fermion'],
  [BOSON, 'boson'],
  [SPIN, 'spin'],
]);

type Fields = Record<string, unknown>;

function parsed(text: unknown, name: string): unknown {
  if (typeof text !== 'string') throw invalidArgument('a text', name, text);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new FockspaceError('PARSE_ERROR', `Its ${name} is not valid JSON.`, { cause });
  }
}

function fieldsOf(value: unknown, name: string): Fields {
  if (typeof value === 'object' && value !== null) return value as Fields;
  throw invalidArgument('an object', name, value);
}

function listOf(value: unknown, name: string): Fields[] {
  return requireArray(value as unknown[], name).map((entry) => fieldsOf(entry, `each of ${name}`));
}

/** `kind` is the algebraId for a user-defined algebra. */
export function modesText(space: HilbertSpace): string {
  const modes = space.elementarySpaces.map((mode) => ({
    kind: KINDS.get(mode.algebraId) ?? mode.algebraId,
    indices: [...mode.indices],
    dim: mode.dim,
    firstBit: space.bitRange(mode)[0],
  }));
  return JSON.stringify(modes);
}

function readMode(fields: Fields): ElementarySpace {
  const [indices, dim] = [fields.indices as Index[], requireInteger(fields.dim, 'the dim of a mode', 1)];
  if (fields.kind === 'fermion') return new ESpaceFermion(indices);
  if (fields.kind === 'boson') return new ESpaceBoson(dim, indices);
  if (fields.kind === 'spin') return new ESpaceSpin((dim - 1) / 2, indices);
  return new ESpaceCustom(requireInteger(fields.kind, 'the kind of a mode', 0), dim, indices);
}

export function readModes(text: unknown): HilbertSpace {
  const modes = listOf(parsed(text, 'modes'), 'modes').map(readMode);
  const space = new HilbertSpace(modes);
  if (modes.every((mode, k) => mode === space.elementarySpaces[k])) return space;
  throw new FockspaceError('PARSE_ERROR', 'Its modes are not in the order of a HilbertSpace.');
}

export function conditionsText({ symmetries, ...others }: Conditions): string {
  const maps = symmetries.map(({ map, character }) => ({
    image: [...map.image],
    isReversed: [...map.isReversed],
    phases: [...map.phases],
    eigenvalue: character,
  }));
  return JSON.stringify({ ...others, symmetries: maps });
}

export function readConditions(
  text: unknown,
  space: HilbertSpace,
  generator: Reviver | undefined,
): Conditions {
  const { fix, limit, forbid, symmetries, sizesBosons } = fieldsOf(parsed(text, 'sector'), 'sector');
  const revived = (json: unknown) =>
    Expression.fromJSON(JSON.stringify(fieldsOf(json, 'an operator')), { generator });
  const withOperators = (list: unknown, name: string) =>
    listOf(list, name).map((entry) => ({ ...entry, operator: revived(entry.operator) }));
  return {
    fix: readFix(withOperators(fix, 'fix') as FixedQuantity[]),
    limit: readLimits(withOperators(limit, 'limit')),
    forbid: readForbids(listOf(forbid, 'forbid').map(revived)),
    symmetries: listOf(symmetries, 'symmetries').map((symmetry) => readSymmetry(symmetry, space)),
    sizesBosons: requireBoolean(sizesBosons, 'sizesBosons'),
  };
}

function readSymmetry(fields: Fields, { elementarySpaces: modes }: HilbertSpace): NativeSymmetry {
  const [image, isReversed, phases] = ['image', 'isReversed', 'phases'].map((name) =>
    requireArray(fields[name] as unknown[], name).map((x) => requireFinite(x, `each of ${name}`)),
  );
  const isSound = ({ algebraId, dim }: ElementarySpace, m: number) => {
    const target = modes[image[m]] as ElementarySpace | undefined;
    const canReverse = algebraId === FERMION || algebraId === SPIN;
    const isPhase = phases.length === 0 || Math.abs(Math.hypot(phases[2 * m], phases[2 * m + 1]) - 1) < 1e-8;
    return (
      target?.algebraId === algebraId &&
      target.dim === dim &&
      (isReversed[m] === 0 || (isReversed[m] === 1 && canReverse)) &&
      isPhase
    );
  };
  const lengths = [image.length, new Set(image).size, isReversed.length, phases.length / 2 || modes.length];
  if (lengths.some((length) => length !== modes.length) || !modes.every(isSound))
    throw new FockspaceError('PARSE_ERROR', 'One of its symmetries is no map of its modes.');
  const map = {
    image: Int32Array.from(image),
    isReversed: Uint8Array.from(isReversed),
    phases: Float64Array.from(phases),
  };
  return { map, character: requireScalar(fields.eigenvalue, 'eigenvalue') };
}
