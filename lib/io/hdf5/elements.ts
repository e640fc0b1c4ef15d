// Converts the little-endian elements in the library's memory to doubles, and back.
import { type Datatype, type Metadata, TypeClass } from './library';
import type { Data, Field, Numbers, NumberType, Records } from './nodes';

export const BYTES: Record<NumberType, number> = { boolean: 1, int32: 4, int64: 8, uint64: 8, float64: 8 };

/** One number within an element. */
interface Column {
  readonly offset: number;
  readonly read: (view: DataView, at: number) => number;
}

/** Of an array that is a member of a record. */
const LONGEST_FIELD = 1024;

/** By NumPy's names: float, signed or unsigned integer, and the bytes. */
const READERS: Record<string, Column['read'] | undefined> = {
  f4: (view, at) => view.getFloat32(at, true),
  f8: (view, at) => view.getFloat64(at, true),
  i1: (view, at) => view.getInt8(at),
  i2: (view, at) => view.getInt16(at, true),
  i4: (view, at) => view.getInt32(at, true),
  i8: (view, at) => exact(view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true)),
  u1: (view, at) => view.getUint8(at),
  u2: (view, at) => view.getUint16(at, true),
  u4: (view, at) => view.getUint32(at, true),
  u8: (view, at) => exact(view.getUint32(at + 4, true) * 2 ** 32 + view.getUint32(at, true)),
};

/** An integer that a double would round. */
export class InexactInteger extends Error {}

function exact(integer: number): number {
  if (Number.isSafeInteger(integer)) return integer;
  throw new InexactInteger();
}

function readerOf({ type, size, signed }: Datatype): Column['read'] | undefined {
  if (type === TypeClass.Float) return READERS[`f${size}`];
  if (type !== TypeClass.Integer && type !== TypeClass.Enum) return undefined;
  return READERS[`${signed ? 'i' : 'u'}${size}`];
}

function numberTypeOf({ type, size, signed, enum_type }: Datatype): NumberType {
  if (type === TypeClass.Float) return 'float64';
  // TRIQS and h5py store a boolean as this enumeration.
  const { FALSE, TRUE, ...others } = enum_type?.members ?? {};
  if (FALSE === 0 && TRUE === 1 && Object.keys(others).length === 0) return 'boolean';
  if (size === 8 && !signed) return 'uint64';
  return size === 4 ? 'int32' : 'int64';
}

/** The members of a record. Any other type counts as a record of one member. */
function membersOf(datatype: Datatype) {
  return (datatype.compound_type?.members ?? [{ ...datatype, name: '', offset: 0 }]).map((member) => {
    const isArray = member.array_type !== undefined && datatype.type === TypeClass.Compound;
    const base = isArray ? member.array_type : member;
    return { ...member, base, count: isArray ? member.array_type.total_size : 1, read: readerOf(base) };
  });
}

/** h5wasm swaps the bytes of a type that is big-endian throughout, and fails at that on an enumeration. */
export function hasForeignByteOrder(datatype: Datatype): boolean {
  const parts = membersOf(datatype).filter(({ read }) => read);
  const bigEndian = parts.filter(({ base }) => !base.littleEndian);
  if (bigEndian.length === 0) return false;
  return bigEndian.length < parts.length || bigEndian.some(({ base }) => base.type === TypeClass.Enum);
}

/** The data that this metadata describes, as yet without values, or nothing if we cannot read its type. */
export function emptyData(metadata: Metadata): Data | undefined {
  const { shape, type } = metadata;
  if (shape === null) return undefined;
  if (type === TypeClass.String) return { kind: 'strings', shape, values: [] };
  const members = membersOf(metadata);
  const values = new Float64Array(0);
  if (members.some(({ read, count }) => !read || count > LONGEST_FIELD) || hasForeignByteOrder(metadata))
    return undefined;
  if (type !== TypeClass.Compound) return { kind: 'numbers', shape, type: numberTypeOf(metadata), values };
  const fields = members.map(({ name, base, count }) => ({ name, type: numberTypeOf(base), count }));
  return { kind: 'records', shape, fields, values };
}

/** How many numbers each element has. */
export function widthOf(data: Data): number {
  return data.kind === 'records' ? data.fields.reduce((width, { count }) => width + count, 0) : 1;
}

/** Fills `values` from the elements in `bytes`. */
export function unpackNumbers(bytes: Uint8Array, datatype: Datatype, values: Float64Array): void {
  if (datatype.type === TypeClass.Float && datatype.size === 8) {
    new Uint8Array(values.buffer, values.byteOffset, values.byteLength).set(bytes);
    return;
  }
  const columns = membersOf(datatype).flatMap(({ offset, base, count, read }) =>
    Array.from({ length: count }, (_, k) => ({ offset: offset + k * base.size, read }) as Column),
  );
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let next = 0;
  for (let start = 0; start < bytes.length; start += datatype.size) {
    for (const { offset, read } of columns) values[next++] = read(view, start + offset);
  }
}

/** The fields with the offsets, and the size, that a C compiler gives them. */
export function layoutOf(data: Numbers | Records): { members: (Field & { offset: number })[]; size: number } {
  const fields = data.kind === 'records' ? data.fields : [{ name: '', type: data.type, count: 1 }];
  const aligned = (offset: number, bytes: number) => Math.ceil(offset / bytes) * bytes;
  let end = 0;
  const members = fields.map((field) => {
    const offset = aligned(end, BYTES[field.type]);
    end = offset + field.count * BYTES[field.type];
    return { ...field, offset };
  });
  return { members, size: aligned(end, Math.max(...fields.map(({ type }) => BYTES[type]))) };
}

/** Fills `bytes` with the elements from `first` on. */
export function packNumbers(data: Numbers | Records, first: number, bytes: Uint8Array): void {
  const { values } = data;
  if (data.kind === 'numbers' && data.type === 'float64') {
    bytes.set(new Uint8Array(values.buffer, values.byteOffset + 8 * first, bytes.length));
    return;
  }
  const { members, size } = layoutOf(data);
  const large = data.kind === 'numbers' ? data.large : undefined;
  const view = new DataView(bytes.fill(0).buffer, bytes.byteOffset, bytes.length);
  let next = first * widthOf(data);
  for (let start = 0; start < bytes.length; start += size) {
    for (const { type, count, offset } of members) {
      for (let k = 0; k < count; k++) {
        const at = start + offset + k * BYTES[type];
        const value = values[next++];
        if (type === 'float64') view.setFloat64(at, value, true);
        else if (type === 'int32') view.setInt32(at, value, true);
        else if (type === 'boolean') view.setInt8(at, value);
        else view.setBigInt64(at, large ?? BigInt(value), true);
      }
    }
  }
}
