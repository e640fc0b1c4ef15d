// Takes names out of a group, which the library then adds again with new content. A group keeps its links in one
// of three ways: in a symbol table, as messages of its header, or, if they are many, in a heap with an index.
// The layouts are those of the HDF5 File Format Specification 3.0, with the bytes of each field in brackets.
import { FockspaceError } from '../../runtime/errors';
import { range } from '../../runtime/range';
import { type Hdf5File, isUtf8, type Link, ObjectType } from './library';
import { childPath } from './nodes';
import { MessageType, ObjectHeader } from './object-header';
import { ADDRESS_BYTES, addressAt, integers, type RawFile, widthIn } from './raw-file';

/** An address that leads nowhere has all bits set. */
const ALL_BITS = 0xff;

/** The local heap, which holds the names of a symbol table. */
const HEAP = { headerBytes: 32, dataSizeAt: 8, dataAddressAt: 24 };
/** A node of the B-tree of a symbol table. Each entry after its header is a key (8) and a child (8). */
const TREE_NODE = { headerBytes: 24, levelAt: 5, countAt: 6, entryBytes: 16, childAt: 8 };
/** A leaf of that tree. Each symbol opens with the offset of its name in the heap. */
const SYMBOL_NODE = { headerBytes: 8, countAt: 6, symbolBytes: 40 };

/** The link info message and the link message both open with a version (1) and flags (1). */
const FLAGS_AT = 1;
const AFTER_FLAGS = 2;
const ORDER_BYTES = 8;
/** A flag of the link info, which then has the last creation order before the address of its heap. */
const TRACKS_ORDER = 0x01;

/** A link message goes on with type (1), creation order (8) and character set (1), if flagged, and then the name. */
const LINK_VERSION = 1;
const enum LinkFlags {
  TwoByteNameLength = 0x01,
  HasOrder = 0x04,
  HasType = 0x08,
  HasCharset = 0x10,
}
const enum LinkType {
  Hard = 0,
  Soft = 1,
  External = 64,
}
const enum Charset {
  Ascii = 0,
  Utf8 = 1,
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
  const isOrdered = (info.body[FLAGS_AT] & TRACKS_ORDER) !== 0;
  const heapAt = AFTER_FLAGS + (isOrdered ? ORDER_BYTES : 0);
  const hasHeap = info.body.subarray(heapAt, heapAt + ADDRESS_BYTES).some((byte) => byte !== ALL_BITS);
  if (!hasHeap) {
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
  const withoutHeap = { type: MessageType.LinkInfo, body: Buffer.from(info.body).fill(ALL_BITS, heapAt) };
  return () => {
    header.expand(info, [withoutHeap, ...links]);
    header.save();
  };
}

// The keys of the B-tree stay as they are. They still bound each node, and lead the name back to the node it left.
function removeSymbols(raw: RawFile, table: Buffer, names: ReadonlySet<string>): void {
  const [treeAddress, heapAddress] = [addressAt(table, 0), addressAt(table, ADDRESS_BYTES)];
  const heapHeader = raw.readWithSignature('HEAP', heapAddress, HEAP.headerBytes);
  const heap = raw.read(addressAt(heapHeader, HEAP.dataAddressAt), addressAt(heapHeader, HEAP.dataSizeAt));
  const nameAt = (offset: number) => heap.toString('utf8', offset, heap.indexOf(0, offset));
  const nodes = new Set([treeAddress]);
  for (const node of nodes) {
    const header = raw.readWithSignature('TREE', node, TREE_NODE.headerBytes);
    const count = header.readUInt16LE(TREE_NODE.countAt);
    const entries = raw.read(node + TREE_NODE.headerBytes, count * TREE_NODE.entryBytes);
    for (let k = 0; k < count; k++) {
      const child = addressAt(entries, k * TREE_NODE.entryBytes + TREE_NODE.childAt);
      if (header[TREE_NODE.levelAt] > 0) nodes.add(child);
      else keepSymbols(raw, child, (symbol) => !names.has(nameAt(addressAt(symbol, 0))));
    }
  }
}

function keepSymbols(raw: RawFile, leaf: number, keep: (symbol: Buffer) => boolean): void {
  const { headerBytes, countAt, symbolBytes } = SYMBOL_NODE;
  const count = raw.readWithSignature('SNOD', leaf, headerBytes).readUInt16LE(countAt);
  const bytes = raw.read(leaf + headerBytes, count * symbolBytes);
  const kept = range(count)
    .map((k) => bytes.subarray(k * symbolBytes, (k + 1) * symbolBytes))
    .filter(keep);
  if (kept.length === count) return;
  raw.write(leaf + countAt, integers([kept.length, 2]));
  raw.write(leaf + headerBytes, Buffer.concat(kept, bytes.length));
}

function nameIn(link: Buffer): string {
  const flags = link[FLAGS_AT];
  let lengthAt = AFTER_FLAGS;
  if (flags & LinkFlags.HasType) lengthAt += 1;
  if (flags & LinkFlags.HasOrder) lengthAt += ORDER_BYTES;
  if (flags & LinkFlags.HasCharset) lengthAt += 1;
  const start = lengthAt + widthIn(flags);
  // A message is shorter than 64 kB, so the upper half of an 8-byte length is 0.
  const length = link.readUIntLE(lengthAt, Math.min(widthIn(flags), 4));
  return link.toString('utf8', start, start + length);
}

/** For a hard link, the address of its object. */
function targetOf(file: Hdf5File, path: string): Link | number {
  if (file.typeOf(path) !== ObjectType.Missing) {
    const link = file.linkAt(path);
    if (!link) return file.addressOf(path);
    if (isUtf8(link.target) && isUtf8(link.file ?? '')) return link;
  }
  throw new FockspaceError(
    'FILE_FAILED',
    `the link ${path} is not in UTF-8, and would not survive. Rename it`,
  );
}

function withLength(text: string): Buffer {
  return Buffer.concat([integers([Buffer.byteLength(text), 2]), Buffer.from(text)]);
}

function encodeTarget(link: Link | number): { type: LinkType; value: Buffer } {
  if (typeof link === 'number') return { type: LinkType.Hard, value: integers([link, ADDRESS_BYTES]) };
  if (link.file === undefined) return { type: LinkType.Soft, value: withLength(link.target) };
  return { type: LinkType.External, value: withLength(`\0${link.file}\0${link.target}\0`) };
}

function linkMessage(name: string, target: Link | number, order: number | undefined): Buffer {
  const { type, value } = encodeTarget(target);
  let flags = LinkFlags.TwoByteNameLength | LinkFlags.HasType | LinkFlags.HasCharset;
  if (order !== undefined) flags |= LinkFlags.HasOrder;
  const charset = Buffer.byteLength(name) > name.length ? Charset.Utf8 : Charset.Ascii;
  return Buffer.concat([
    Buffer.of(LINK_VERSION, flags, type),
    order === undefined ? Buffer.of() : integers([order, ORDER_BYTES]),
    Buffer.of(charset),
    withLength(name),
    value,
  ]);
}
