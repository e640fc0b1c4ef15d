// h5wasm can neither remove a link nor write an enum or an array type. For those, unlink.ts and retype.ts edit a
// few bytes of the closed file, after the HDF5 File Format Specification 3.0. This is their access to it.
import * as fs from 'node:fs';
import { FockspaceError } from '../../runtime/errors';
import { withChecksum } from './checksum';

const SIGNATURE = Buffer.from('\x89HDF\r\n\x1a\n', 'latin1');

/** We edit only files whose addresses and lengths have this size, which is HDF5's default. */
export const ADDRESS_BYTES = 8;

const VERSION_AT = SIGNATURE.length;
/** By the version of the superblock: where it has the sizes of addresses and lengths, and the base address. */
const SUPERBLOCKS = [
  { sizesAt: 13, baseAddressAt: 24 },
  { sizesAt: 13, baseAddressAt: 28 },
  { sizesAt: 9, baseAddressAt: 12 },
];
/** One other address lies between the base address and that of the end of the file. */
const BASE_TO_END_ADDRESS = 2 * ADDRESS_BYTES;
/** From version 2 on, the superblock has one layout and length, and ends in a checksum. */
const CHECKED_SUPERBLOCK = { version: 2, bytes: 48 };
const SMALLEST_USER_BLOCK = 512;

/** Where the superblock lies: at 0, or after a user block at 512, 1024, ... */
export function findSuperblock(descriptor: number): number | undefined {
  const { size } = fs.fstatSync(descriptor);
  const bytes = Buffer.alloc(SIGNATURE.length);
  for (let position = 0; position < size; position = Math.max(SMALLEST_USER_BLOCK, 2 * position)) {
    fs.readSync(descriptor, bytes, 0, bytes.length, position);
    if (bytes.equals(SIGNATURE)) return position;
  }
  return undefined;
}

export function addressAt(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64LE(offset));
}

/** The two lowest bits of some flags give the width of a later field: 1, 2, 4 or 8 bytes. */
export function widthIn(flags: number): number {
  return 2 ** (flags & 0b11);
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
    this.version = Math.min(this.read(VERSION_AT, 1)[0], CHECKED_SUPERBLOCK.version);
    const sizes = this.read(SUPERBLOCKS[this.version].sizesAt, 2);
    if (sizes.some((size) => size !== ADDRESS_BYTES)) {
      const cause = `its addresses do not have ${ADDRESS_BYTES} bytes. Copy its groups to a new file`;
      throw new FockspaceError('FILE_FAILED', cause);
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
  readWithSignature(signature: string, address: number, length: number): Buffer {
    const bytes = this.read(address, length);
    if (bytes.toString('latin1', 0, signature.length) !== signature)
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
    const { baseAddressAt } = SUPERBLOCKS[this.version];
    const storedBase = addressAt(this.read(baseAddressAt, ADDRESS_BYTES), 0);
    const end = storedBase + address + bytes.length;
    this.write(baseAddressAt + BASE_TO_END_ADDRESS, integers([end, ADDRESS_BYTES]));
    if (this.version === CHECKED_SUPERBLOCK.version) {
      this.write(0, withChecksum(this.read(0, CHECKED_SUPERBLOCK.bytes)));
    }
    return address;
  }

  private end(): number {
    return fs.fstatSync(this.descriptor).size - this.base;
  }
}
