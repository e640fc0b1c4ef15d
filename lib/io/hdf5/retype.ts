// Gives new objects the datatypes that h5wasm cannot write. Booleans and records are written under a stand-in type
// of the same size, and strings come out padded with spaces where TRIQS ends them with a zero.
// The layouts are those of the HDF5 File Format Specification 3.0, "Datatype Message" and "Attribute Message".
import { FockspaceError } from '../../runtime/errors';
import { BYTES, layoutOf } from './elements';
import { type Datatype, TypeClass } from './library';
import type { Data, Numbers, NumberType, Records } from './nodes';
import { MessageType, ObjectHeader } from './object-header';
import { integers, paddedTo8, type RawFile } from './raw-file';

// A datatype opens with a byte of version and class, and three bytes of flags whose meaning depends on the class.
const LOW_BITS = 0x0f;
const HIGH_BITS = 0xf0;
const SIGNED_INTEGER = 0x08;

/** IEEE 754, with positions and sizes in bits. */
const DOUBLE = { signAt: 63, exponentAt: 52, exponentBits: 11, mantissaAt: 0, mantissaBits: 52, bias: 1023 };
/** A flag of floats: the leading 1 of the mantissa is not stored. */
const IMPLIED_LEADING_BIT = 0x20;

/** An attribute opens with version (1 byte), flags (1) and three sizes (2 each); version 3 adds a character set (1). */
const ATTRIBUTE = { flagsAt: 1, nameSizeAt: 2, headBytes: 8, sharesDatatype: 0x01 };

export function needsStandIn(data: Data): boolean {
  return data.kind === 'records' || (data.kind === 'numbers' && data.type === 'boolean');
}

/** A compound whose one member has so long a name that its description leaves room for the true one. */
export function standInFor(data: Numbers | Records): Datatype {
  const name = '_'.repeat(datatypeMessage(data).length);
  const members = [{ name, offset: 0, type: TypeClass.Integer, size: 1 }];
  return { type: TypeClass.Compound, size: layoutOf(data).size, compound_type: { nmembers: 1, members } };
}

/** `data` is that of a dataset, and absent for a group. */
export function retype(raw: RawFile, address: number, data: Data | undefined): void {
  const header = new ObjectHeader(raw, address);
  for (const { type, body, isShared } of header.messages) {
    if (type === MessageType.Datatype && data && data.kind !== 'strings' && needsStandIn(data)) {
      if (isShared) {
        const cause =
          'it shares datatypes among datasets, and so cannot take booleans or operators. Use another file';
        throw new FockspaceError('FILE_FAILED', cause);
      }
      body.fill(0).set(datatypeMessage(data));
    } else if (type === MessageType.Datatype && !isShared) {
      endWithZero(body);
    } else if (type === MessageType.Attribute && !isShared) {
      const sharesDatatype = (body[ATTRIBUTE.flagsAt] & ATTRIBUTE.sharesDatatype) !== 0;
      if (!sharesDatatype) endWithZero(datatypeOfAttribute(body));
    }
  }
  header.save();
}

/** It follows the name, which version 1 pads to a multiple of 8 bytes. */
function datatypeOfAttribute(attribute: Buffer): Buffer {
  const version = attribute[0];
  const nameAt = ATTRIBUTE.headBytes + (version === 3 ? 1 : 0);
  const nameBytes = attribute.readUInt16LE(ATTRIBUTE.nameSizeAt);
  return attribute.subarray(nameAt + (version === 1 ? Math.ceil(nameBytes / 8) * 8 : nameBytes));
}

/** Clears the kind of padding: the high bits of the first flags for a variable length, the low ones for a fixed. */
function endWithZero(datatype: Buffer): void {
  const typeClass: TypeClass = datatype[0] & LOW_BITS;
  if (typeClass === TypeClass.VariableLength) datatype[1] &= ~HIGH_BITS;
  else if (typeClass === TypeClass.String) datatype[1] &= ~LOW_BITS;
}

/** For an enumeration or a compound, `flags` is the number of members. */
function head(version: number, typeClass: TypeClass, flags: number, size: number): Buffer {
  return integers([(version << 4) | typeClass, 1], [flags, 3], [size, 4]);
}

function nameOf(member: string): Buffer {
  return paddedTo8(Buffer.from(`${member}\0`));
}

function numberMessage(type: NumberType): Buffer {
  const size = BYTES[type];
  const offsetAndPrecision = integers([0, 2], [8 * size, 2]);
  if (type === 'float64') {
    const { signAt, exponentAt, exponentBits, mantissaAt, mantissaBits, bias } = DOUBLE;
    return Buffer.concat([
      head(1, TypeClass.Float, (signAt << 8) | IMPLIED_LEADING_BIT, size),
      offsetAndPrecision,
      Buffer.of(exponentAt, exponentBits, mantissaAt, mantissaBits),
      integers([bias, 4]),
    ]);
  }
  const integer = Buffer.concat([head(1, TypeClass.Integer, SIGNED_INTEGER, size), offsetAndPrecision]);
  if (type !== 'boolean') return integer;
  const names = ['FALSE', 'TRUE'].map(nameOf);
  return Buffer.concat([head(1, TypeClass.Enum, names.length, size), integer, ...names, Buffer.of(0, 1)]);
}

function arrayMessage(type: NumberType, count: number): Buffer {
  const [rank, permutation] = [1, 0];
  return Buffer.concat([
    head(2, TypeClass.Array, 0, count * BYTES[type]),
    integers([rank, 4], [count, 4], [permutation, 4]),
    numberMessage(type),
  ]);
}

function datatypeMessage(data: Numbers | Records): Buffer {
  if (data.kind === 'numbers') return numberMessage(data.type);
  const { members, size } = layoutOf(data);
  const parts = members.flatMap(({ name, offset, type, count }) => [
    nameOf(name),
    integers([offset, 4]),
    count > 1 ? arrayMessage(type, count) : numberMessage(type),
  ]);
  return Buffer.concat([head(2, TypeClass.Compound, members.length, size), ...parts]);
}
