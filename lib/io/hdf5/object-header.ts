// Reads and edits the header of a group or dataset: a chain of chunks, each a row of messages. The layouts are those
// of the HDF5 File Format Specification 3.0, "Data Object Headers", with the bytes of each field in brackets.
//
//   version 1   prefix:  version (1), unused (1), messages (2), link count (4), chunk size (4), padding (4)
//               message: type (2), size (2), flags (1), unused (3), body padded to a multiple of 8
//   version 2   prefix:  "OHDR", version (1), flags (1), optional fields, chunk size (1 to 8)
//               message: type (1), size (2), flags (1), optional creation order (2), body
//               Further chunks open with "OCHK", and each chunk ends in a checksum.
import { CHECKSUM_BYTES, withChecksum } from './checksum';
import { ADDRESS_BYTES, addressAt, integers, paddedTo8, type RawFile, widthIn } from './raw-file';

export const enum MessageType {
  Nil = 0x00,
  LinkInfo = 0x02,
  Datatype = 0x03,
  Link = 0x06,
  ExternalStorage = 0x07,
  Attribute = 0x0c,
  Continuation = 0x10,
  SymbolTable = 0x11,
  ReferenceCount = 0x16,
}

const VERSION_1 = { prefixBytes: 16, messageCountAt: 2, linkCountAt: 4, chunkSizeAt: 8, headBytes: 8 };
const VERSION_2 = { flagsAt: 5, timesBytes: 16, attributeLimitsBytes: 4, headBytes: 4, orderBytes: 2 };
const CHUNK_SIGNATURE = 'OCHK';

/** Of a header in version 2. */
const enum HeaderFlags {
  HasCreationOrder = 0x04,
  HasAttributeLimits = 0x10,
  HasTimes = 0x20,
}

/** A flag of a message. */
const IS_SHARED = 0x02;

/** `head` and `body` are views of the chunk, so that `save` writes what was changed in them. */
export interface Message {
  readonly type: MessageType;
  readonly head: Buffer;
  readonly body: Buffer;
  /** The body only points to the message, which lies elsewhere. */
  readonly isShared: boolean;
}

export class ObjectHeader {
  readonly messages: Message[] = [];
  private readonly chunks = new Map<number, Buffer>();
  private readonly isVersion1: boolean;
  /** Of the head of each message. */
  private readonly headBytes: number;
  /** With the prefix. */
  private readonly firstChunk: Buffer;

  constructor(
    private readonly file: RawFile,
    address: number,
  ) {
    const prefix = file.read(address, VERSION_1.prefixBytes);
    this.isVersion1 = prefix[0] === 1;
    if (this.isVersion1) {
      this.headBytes = VERSION_1.headBytes;
      this.firstChunk = file.read(address, prefix.length + prefix.readUInt32LE(VERSION_1.chunkSizeAt));
      this.addChunk(address, this.firstChunk, prefix.length);
    } else {
      const flags = prefix[VERSION_2.flagsAt];
      let sizeAt = VERSION_2.flagsAt + 1;
      if (flags & HeaderFlags.HasTimes) sizeAt += VERSION_2.timesBytes;
      if (flags & HeaderFlags.HasAttributeLimits) sizeAt += VERSION_2.attributeLimitsBytes;
      const size = addressAt(paddedTo8(file.read(address + sizeAt, widthIn(flags))), 0);
      const start = sizeAt + widthIn(flags);
      this.headBytes =
        VERSION_2.headBytes + (flags & HeaderFlags.HasCreationOrder ? VERSION_2.orderBytes : 0);
      this.firstChunk = file.readWithSignature('OHDR', address, start + size + CHECKSUM_BYTES);
      this.addChunk(address, this.firstChunk, start);
    }
    // The list grows meanwhile. A continuation holds the address and the length of the next chunk.
    for (const { type, body } of this.messages) {
      if (type !== MessageType.Continuation) continue;
      const next = addressAt(body, 0);
      const chunk = file.read(next, addressAt(body, ADDRESS_BYTES));
      this.addChunk(next, chunk, this.isVersion1 ? 0 : CHUNK_SIGNATURE.length);
    }
  }

  /** How many hard links lead to the object. */
  get linkCount(): number {
    if (this.isVersion1) return this.firstChunk.readUInt32LE(VERSION_1.linkCountAt);
    // The message is version (1) and count (4), and is left out for a count of 1.
    return this.find(MessageType.ReferenceCount)?.body.readUInt32LE(1) ?? 1;
  }

  find(type: MessageType): Message | undefined {
    return this.messages.find((message) => message.type === type);
  }

  /** Puts another message in the place of one, which must be large enough. */
  replace({ head, body }: Message, type: MessageType, content: Buffer = Buffer.alloc(0)): void {
    head[0] = type;
    head[this.flagsAt] = 0;
    body.fill(0).set(content);
  }

  /** Puts any number of messages in the place of one, by way of a new chunk at the end of the file. */
  expand(message: Message, others: readonly { type: MessageType; body: Buffer }[]): void {
    const parts = others.flatMap(({ type, body }) => {
      const content = this.isVersion1 ? paddedTo8(body) : body;
      const head = integers([type, this.typeBytes], [content.length, 2]);
      return [Buffer.concat([head], this.headBytes), content];
    });
    const chunk = this.isVersion1
      ? Buffer.concat(parts)
      : withChecksum(Buffer.concat([Buffer.from(CHUNK_SIGNATURE), ...parts, Buffer.alloc(CHECKSUM_BYTES)]));
    const continuation = integers([this.file.append(chunk), ADDRESS_BYTES], [chunk.length, ADDRESS_BYTES]);
    this.replace(message, MessageType.Continuation, continuation);
    if (this.isVersion1) {
      const count = this.firstChunk.readUInt16LE(VERSION_1.messageCountAt) + others.length;
      this.firstChunk.writeUInt16LE(count % 2 ** 16, VERSION_1.messageCountAt);
    }
  }

  save(): void {
    for (const [address, bytes] of this.chunks)
      this.file.write(address, this.isVersion1 ? bytes : withChecksum(bytes));
  }

  private get typeBytes(): number {
    return this.isVersion1 ? 2 : 1;
  }

  /** In the head of a message, after its type and size. */
  private get flagsAt(): number {
    return this.typeBytes + 2;
  }

  private addChunk(address: number, bytes: Buffer, start: number): void {
    if (this.chunks.has(address)) throw new Error('an object header continues in itself');
    this.chunks.set(address, bytes);
    const end = bytes.length - (this.isVersion1 ? 0 : CHECKSUM_BYTES);
    let at = start;
    while (at + this.headBytes <= end) {
      const bodyAt = at + this.headBytes;
      const head = bytes.subarray(at, bodyAt);
      at = bodyAt + head.readUInt16LE(this.typeBytes);
      const isShared = (head[this.flagsAt] & IS_SHARED) !== 0;
      this.messages.push({ type: head[0], head, body: bytes.subarray(bodyAt, at), isShared });
    }
  }
}
