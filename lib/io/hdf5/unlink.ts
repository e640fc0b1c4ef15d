// Takes names out of a group, which the library then adds again with new content. A group keeps its links in one
// of three ways: in a symbol table, as messages of its header, or, if they are many, in a heap with an index.
import { FockspaceError } from '../../runtime/errors';
import { type Hdf5File, type Link, ObjectType } from './library';
import { childPath } from './nodes';
import { MessageType, ObjectHeader } from './object-header';
import { addressAt, integers, type RawFile } from './raw-file';

const NO_ADDRESS = Buffer.alloc(8, 0xff);
const SYMBOL_BYTES = 40;
const UTF8 = 1;

const enum LinkFlags {
  LongName = 0x01,
  HasOrder = 0x04,
  HasType = 0x08,
  HasCharset = 0x10,
}

/** Looks at the group while the library has the file open. Returns the edit to make once it is closed. */
export function planUnlink(
  file: Hdf5File,
  raw: RawFile,
  path: string,
  names: ReadonlySet<string>,
): () => void {
  const header = new ObjectHeader(raw, file.addressOf(path));
  const table = header.find(MessageType.SymbolTable);
  if (table) return () => removeSymbols(raw, table.body, names);
  const info = header.find(MessageType.LinkInfo);
  if (!info) throw new Error(`the group ${path} has no list of links`);
  const isOrdered = (info.body[1] & 1) !== 0;
  const heapAt = isOrdered ? 10 : 2;
  if (info.body.subarray(heapAt, heapAt + 8).equals(NO_ADDRESS)) {
    return () => {
      const links = header.messages.filter(
        ({ type, body }) => type === MessageType.Link && names.has(nameIn(body)),
      );
      links.forEach((link) => header.replace(link, MessageType.Nil));
      header.save();
    };
  }
  // The heap is given up, and the links that stay become messages. The next new link makes a heap of them again.
  const links = file
    .namesIn(path)
    .filter((name) => !names.has(name))
    .map((name, order) => ({
      type: MessageType.Link,
      body: linkMessage(name, targetOf(file, childPath(path, name)), isOrdered ? order : undefined),
    }));
  const withoutHeap = { type: MessageType.LinkInfo, body: Buffer.from(info.body).fill(0xff, heapAt) };
  return () => {
    header.expand(info, [withoutHeap, ...links]);
    header.save();
  };
}

// The keys of the B-tree stay as they are. They still bound each node, and lead the name back to the node it left.
function removeSymbols(raw: RawFile, table: Buffer, names: ReadonlySet<string>): void {
  const heapHeader = raw.readSigned('HEAP', addressAt(table, 8), 32);
  const heap = raw.read(addressAt(heapHeader, 24), addressAt(heapHeader, 8));
  const nameAt = (offset: number) => heap.toString('utf8', offset, heap.indexOf(0, offset));
  const branches = new Set([addressAt(table, 0)]);
  for (const branch of branches) {
    const head = raw.readSigned('TREE', branch, 24);
    const [level, count] = [head[5], head.readUInt16LE(6)];
    const entries = raw.read(branch + 24, 16 * count);
    for (let k = 0; k < count; k++) {
      const child = addressAt(entries, 16 * k + 8);
      if (level > 0) branches.add(child);
      else keepSymbols(raw, child, (symbol) => !names.has(nameAt(addressAt(symbol, 0))));
    }
  }
}

function keepSymbols(raw: RawFile, leaf: number, keep: (symbol: Buffer) => boolean): void {
  const count = raw.readSigned('SNOD', leaf, 8).readUInt16LE(6);
  const bytes = raw.read(leaf + 8, count * SYMBOL_BYTES);
  const all = Array.from({ length: count }, (_, k) =>
    bytes.subarray(k * SYMBOL_BYTES, (k + 1) * SYMBOL_BYTES),
  );
  const kept = all.filter(keep);
  if (kept.length < count)
    raw.write(leaf + 6, Buffer.concat([integers([kept.length, 2]), ...kept], 2 + bytes.length));
}

function nameIn(link: Buffer): string {
  const flags = link[1];
  const sizeAt =
    2 +
    (flags & LinkFlags.HasType ? 1 : 0) +
    (flags & LinkFlags.HasOrder ? 8 : 0) +
    (flags & LinkFlags.HasCharset ? 1 : 0);
  const sizeBytes = 1 << (flags & 3);
  const start = sizeAt + sizeBytes;
  return link.toString('utf8', start, start + link.readUIntLE(sizeAt, Math.min(sizeBytes, 4)));
}

function targetOf(file: Hdf5File, path: string): Link | number {
  const target =
    file.typeOf(path) === ObjectType.Missing ? undefined : (file.linkAt(path) ?? file.addressOf(path));
  if (target !== undefined && !JSON.stringify(target).includes('\uFFFD')) return target;
  throw new FockspaceError(
    'FILE_FAILED',
    `the link ${path} is not in UTF-8, and would not survive. Rename it`,
  );
}

function linkMessage(name: string, target: Link | number, order: number | undefined): Buffer {
  const counted = (text: string) =>
    Buffer.concat([integers([Buffer.byteLength(text), 2]), Buffer.from(text)]);
  const [type, value] =
    typeof target === 'number'
      ? [0, integers([target, 8])]
      : target.file === undefined
        ? [1, counted(target.target)]
        : [64, counted(`\0${target.file}\0${target.target}\0`)];
  const flags = LinkFlags.LongName | LinkFlags.HasType | LinkFlags.HasCharset;
  const head =
    order === undefined
      ? integers([1, 1], [flags, 1], [type, 1])
      : integers([1, 1], [flags | LinkFlags.HasOrder, 1], [type, 1], [order, 8]);
  return Buffer.concat([
    head,
    integers([Buffer.byteLength(name) > name.length ? UTF8 : 0, 1]),
    counted(name),
    value,
  ]);
}
