// h5wasm can neither remove a link nor write an enum or an array type. For those, unlink.ts and retype.ts edit a
// few bytes of the closed file, after the HDF5 File Format Specification 3.0. This is their access to it.
import * as fs from 'node:fs';
import { FockspaceError } from '../../runtime/errors';
import { seal } from './checksum';

const SIGNATURE = Buffer.from('\x89HDF\r\n\x1a\n', 'latin1');

/** The place of the base address in a superblock of version 0, 1, and 2 or later; and from there to the end address. */
const BASE_ADDRESS_AT = [24, 28, 12];
const BASE_TO_END_ADDRESS = 16;

/** Where the superblock lies: at 0, or after a user block at 512, 1024, ... */
export function findSuperblock(descriptor: number): number | undefined {
  const { size } = fs.fstatSync(descriptor);
  const bytes = Buffer.alloc(SIGNATURE.length);
  for (let position = 0; position < size; position = Math.max(512, 2 * position)) {
    fs.readSync(descriptor, bytes, 0, bytes.length, position);
    if (bytes.equals(SIGNATURE)) return position;
  }
  return undefined;
}

export function addressAt(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64LE(offset));
}

/** Little-endian integers, each given as [value, bytes]. */
export function integers(...fields: [number, number][]): Buffer {
  const parts = fields.map(([value, length]) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64LE(BigInt(value));
    return bytes.subarray(0, length);
  });
  return Buffer.concat(parts);
}

export function paddedTo8(bytes: Buffer): Buffer {
  return Buffer.concat([bytes], Math.ceil(bytes.length / 8) * 8);
}

/** Addresses count from the superblock. */
export class RawFile {
  private readonly descriptor: number;
  private readonly base: number;
  private readonly version: number;

  constructor(name: string) {
    this.descriptor = fs.openSync(name, 'r+');
    this.base = findSuperblock(this.descriptor) ?? 0;
    const superblock = this.read(0, 16);
    this.version = superblock[8];
    if (superblock.readUInt16LE(this.version < 2 ? 13 : 9) !== 0x0808) {
      throw new FockspaceError(
        'FILE_FAILED',
        'its addresses do not have 8 bytes. Copy its groups to a new file',
      );
    }
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }

  read(address: number, length: number): Buffer {
    if (address + length > this.end()) throw new Error('an address lies beyond the end of the file');
    const bytes = Buffer.alloc(length);
    fs.readSync(this.descriptor, bytes, 0, length, this.base + address);
    return bytes;
  }

  /** The start of a structure that opens with a signature. */
  readSigned(signature: string, address: number, length: number): Buffer {
    const bytes = this.read(address, length);
    if (bytes.toString('latin1', 0, 4) !== signature)
      throw new Error(`the signature ${signature} is missing`);
    return bytes;
  }

  write(address: number, bytes: Buffer): void {
    for (let done = 0; done < bytes.length;) {
      done += fs.writeSync(this.descriptor, bytes, done, bytes.length - done, this.base + address + done);
    }
  }

  /** Adds bytes at the end, tells the superblock, and returns their address. */
  append(bytes: Buffer): number {
    const address = this.end();
    this.write(address, bytes);
    // The end counts as the stored base does. h5jam moves the superblock, and leaves both as they were.
    const baseAt = BASE_ADDRESS_AT[Math.min(this.version, 2)];
    const storedBase = addressAt(this.read(baseAt, 8), 0);
    this.write(baseAt + BASE_TO_END_ADDRESS, integers([storedBase + address + bytes.length, 8]));
    if (this.version >= 2) this.write(0, seal(this.read(0, 48)));
    return address;
  }

  private end(): number {
    return fs.fstatSync(this.descriptor).size - this.base;
  }
}
