// From the groups of an archive to the parts of a DftData. What has the wrong type is left for the check to report.
import { type ArchiveGroup, UnreadableValue } from '../../archive';
import { NdArray } from '../../io/nd-array';
import { widened } from '../../linalg/doubles';
import { withPlainLayout } from './layouts';
import { fieldsOf, GROUPS, type Kind, PARTS } from './schema';
import type { DftData } from './types';

export function fromGroups(groups: ArchiveGroup): Partial<DftData> {
  const parts = PARTS.filter((part) => groups[GROUPS[part].name] !== undefined);
  const data = Object.fromEntries(
    parts.map((part) => [part, fromStored(groups[GROUPS[part].name], GROUPS[part])]),
  );
  if (data.transport && !(data.transport instanceof UnreadableValue)) {
    // Old archives have the lattice here.
    const repeated = fromStored(groups[GROUPS.transport.name], GROUPS.misc) as object;
    if (Object.keys(repeated).length > 0) data.misc ??= repeated;
  }
  const { bands } = data as { bands?: { nParproj?: unknown; projMatAll?: unknown } };
  if (bands?.projMatAll instanceof NdArray && bands.projMatAll.shape.length === 1) {
    // A path without partial projectors has the array [0] in their place.
    delete bands.nParproj;
    delete bands.projMatAll;
  }
  return withPlainLayout(data);
}

function fromStored(value: unknown, kind: Kind): unknown {
  if (kind === 'integer') return typeof value === 'boolean' ? Number(value) : value;
  if (kind === 'integer or integers') return fromStored(value, { list: 'integer' });
  if (kind === 'matrix' || kind === 'real matrix') return isMatrix(value) ? value.toMatrix() : value;
  if (typeof kind === 'string' || typeof value !== 'object' || value === null) return value;
  if ('array' in kind) {
    if (!(value instanceof NdArray) || value.type === kind.array || value.type === 'complex') return value;
    const data = kind.array === 'complex' ? widened(value.data, false) : value.data;
    return new NdArray(value.shape, { type: kind.array, data });
  }
  if ('list' in kind) {
    // VASP's dummy symmetry has one matrix where others have a list.
    if (kind.list === 'matrix' && isMatrix(value)) return [value.toMatrix()];
    // Velocities of a Wannier model are one array [k, band, band, 3], without the list of spins.
    if (
      kind === GROUPS.transport.members.velocities_k &&
      value instanceof NdArray &&
      value.shape.length === 4
    )
      return [fromStored(value, kind.list)];
    const items: unknown = value instanceof NdArray ? slicesOf(value) : value;
    return Array.isArray(items) ? items.map((item) => fromStored(item, kind.list)) : value;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  const stored = value as ArchiveGroup;
  const fields = fieldsOf(kind.members).filter(({ key }) => stored[key] !== undefined);
  return Object.fromEntries(
    fields.map(({ key, field, kind: inner }) => [field, fromStored(stored[key], inner)]),
  );
}

function isMatrix(value: unknown): value is NdArray & { readonly shape: [number, number] } {
  return value instanceof NdArray && value.shape.length === 2;
}

/** TRIQS's C++ writes arrays where its Python writes lists. */
function slicesOf(array: NdArray): unknown {
  const [[length, ...shape], { type, data }] = [array.shape, array];
  if (shape.length === 0) return array.toArray();
  if (data.length === 0) return [];
  const size = data.length / length;
  return Array.from(
    { length },
    (_, k) => new NdArray(shape, { type, data: data.slice(k * size, (k + 1) * size) }),
  );
}
