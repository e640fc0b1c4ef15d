// Gives new objects the datatypes that h5wasm cannot write. Booleans and records are written under a stand-in type
// of the same size, and strings come out padded with spaces where TRIQS ends them with a zero.
import { FockspaceError } from '../../runtime/errors';
import { BYTES, layoutOf } from './elements';
import { type Datatype, TypeClass } from './library';
import type { Data, Numbers, NumberType, Records } from './nodes';
import { MessageType, ObjectHeader } from './object-header';
import { integers, paddedTo8, type RawFile } from './raw-file';

const VARIABLE_LENGTH = 9;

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
    } else if (type === MessageType.Attribute && !isShared && (body[1] & 1) === 0) {
      const [version, nameBytes] = [body[0], body.readUInt16LE(2)];
      endWithZero(body.subarray(version === 1 ? 8 + Math.ceil(nameBytes / 8) * 8 : 6 + version + nameBytes));
    }
  }
  header.save();
}

function endWithZero(datatype: Buffer): void {
  const typeClass = datatype[0] & 0x0f;
  if (typeClass === VARIABLE_LENGTH) datatype[1] &= 0x0f;
  else if (typeClass === (TypeClass.String as number)) datatype[1] &= 0xf0;
}

function head(version: number, typeClass: TypeClass, bits: number, size: number): Buffer {
  return integers([(version << 4) | typeClass, 1], [bits, 3], [size, 4]);
}

function nameOf(member: string): Buffer {
  return paddedTo8(Buffer.from(`${member}\0`));
}

function numberMessage(type: NumberType): Buffer {
  const size = BYTES[type];
  const precision = integers([0, 2], [8 * size, 2]);
  if (type === 'float64') {
    const exponentAndMantissa = integers([52, 1], [11, 1], [0, 1], [52, 1], [1023, 4]);
    return Buffer.concat([head(1, TypeClass.Float, 0x3f20, size), precision, exponentAndMantissa]);
  }
  const signed = Buffer.concat([head(1, TypeClass.Integer, 0x08, size), precision]);
  if (type !== 'boolean') return signed;
  return Buffer.concat([
    head(1, TypeClass.Enum, 2, size),
    signed,
    nameOf('FALSE'),
    nameOf('TRUE'),
    Buffer.of(0, 1),
  ]);
}

function datatypeMessage(data: Numbers | Records): Buffer {
  if (data.kind === 'numbers') return numberMessage(data.type);
  const { members, size } = layoutOf(data);
  const parts = members.flatMap(({ name, offset, type, count }) => {
    const array = [head(2, TypeClass.Array, 0, count * BYTES[type]), integers([1, 4], [count, 4], [0, 4])];
    return [nameOf(name), integers([offset, 4]), ...(count > 1 ? array : []), numberMessage(type)];
  });
  return Buffer.concat([head(2, TypeClass.Compound, members.length, size), ...parts]);
}
