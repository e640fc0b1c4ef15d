// The header of a group or dataset, in version 1 or 2: a chain of chunks, each a row of messages.
import { seal } from './checksum';
import { addressAt, integers, paddedTo8, type RawFile } from './raw-file';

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
  private readonly isOld: boolean;
  private readonly headSize: number;
  private readonly first: Buffer;

  constructor(
    private readonly file: RawFile,
    address: number,
  ) {
    const prefix = file.read(address, 16);
    this.isOld = prefix[0] === 1;
    if (this.isOld) {
      this.headSize = 8;
      this.first = file.read(address, 16 + prefix.readUInt32LE(8));
      this.addChunk(address, this.first, 16);
    } else {
      const flags = prefix[5];
      const [sizeAt, sizeBytes] = [6 + (flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0), 1 << (flags & 3)];
      const size = addressAt(paddedTo8(file.read(address + sizeAt, sizeBytes)), 0);
      this.headSize = flags & 4 ? 6 : 4;
      this.first = file.readSigned('OHDR', address, sizeAt + sizeBytes + size + 4);
      this.addChunk(address, this.first, sizeAt + sizeBytes);
    }
    for (const { type, body } of this.messages) {
      if (type !== MessageType.Continuation) continue;
      const next = addressAt(body, 0);
      this.addChunk(next, file.read(next, addressAt(body, 8)), this.isOld ? 0 : 4);
    }
  }

  /** How many hard links lead to the object. */
  get linkCount(): number {
    if (this.isOld) return this.first.readUInt32LE(4);
    return this.find(MessageType.ReferenceCount)?.body.readUInt32LE(1) ?? 1;
  }

  find(type: MessageType): Message | undefined {
    return this.messages.find((message) => message.type === type);
  }

  /** Puts another message in the place of one, which must be large enough. */
  replace({ head, body }: Message, type: MessageType, content: Buffer = Buffer.alloc(0)): void {
    head[0] = type;
    head[this.isOld ? 4 : 3] = 0;
    body.fill(0).set(content);
  }

  /** Puts any number of messages in the place of one, by way of a new chunk at the end of the file. */
  expand(message: Message, others: readonly { type: MessageType; body: Buffer }[]): void {
    const parts = others.flatMap(({ type, body }) => {
      const content = this.isOld ? paddedTo8(body) : body;
      const head = integers([type, this.isOld ? 2 : 1], [content.length, 2]);
      return [Buffer.concat([head], this.headSize), content];
    });
    const chunk = this.isOld
      ? Buffer.concat(parts)
      : seal(Buffer.concat([Buffer.from('OCHK'), ...parts, Buffer.alloc(4)]));
    this.replace(
      message,
      MessageType.Continuation,
      integers([this.file.append(chunk), 8], [chunk.length, 8]),
    );
    if (this.isOld) this.first.writeUInt16LE((this.first.readUInt16LE(2) + others.length) & 0xffff, 2);
  }

  save(): void {
    this.chunks.forEach((bytes, address) => this.file.write(address, this.isOld ? bytes : seal(bytes)));
  }

  private addChunk(address: number, bytes: Buffer, start: number): void {
    if (this.chunks.has(address)) throw new Error('an object header continues in itself');
    this.chunks.set(address, bytes);
    const end = bytes.length - (this.isOld ? 0 : 4);
    for (let at = start; at + this.headSize <= end;) {
      const head = bytes.subarray(at, (at += this.headSize));
      const body = bytes.subarray(at, (at += head.readUInt16LE(this.isOld ? 2 : 1)));
      this.messages.push({ type: head[0], head, body, isShared: (head[this.isOld ? 4 : 3] & 2) !== 0 });
    }
  }
}
