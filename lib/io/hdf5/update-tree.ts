// Changes a copy of the user's file where it lies, so that all else in it stays, byte for byte. HDF5 does not use the
// space of a removed object again, so a value that has the layout of the one it replaces is written over it.
import { isDeepStrictEqual } from 'node:util';
import { FockspaceError } from '../../runtime/errors';
import { emptyData, layoutOf } from './elements';
import { Filter, type Hdf5File, isUtf8, ObjectType, TypeClass } from './library';
import { describeLink } from './links';
import {
  type Change,
  childPath,
  type Data,
  type Hdf5Node,
  type Numbers,
  pathOf,
  type Records,
} from './nodes';
import { MessageType, ObjectHeader } from './object-header';
import { RawFile } from './raw-file';
import { chunkBytesOf, readAttributes, readDataset } from './read-data';
import { retype } from './retype';
import { planUnlink } from './unlink';
import { type Unfinished, writeNode, writeValues } from './write-tree';

const PLAIN_GROUP: Hdf5Node = { kind: 'group', attributes: new Map(), children: new Map() };
/** In bytes. Values are written in slabs, for each of which a chunk would be unpacked and packed again. */
const LARGEST_CHUNK_TO_REWRITE = 2 ** 22;

/** Removes links in the closed file, writes through the library, corrects the datatypes, and checks the result. */
export function updateTree(
  name: string,
  open: (mode: 'read' | 'update') => Hdf5File,
  changes: readonly Change[],
): void {
  const raw = new RawFile(name);
  const before = open('read');
  const plan = new UpdatePlan(before, raw);
  changes.forEach((change) => plan.add(change));
  const edits = [...plan.removals].map(([path, names]) => planUnlink(before, raw, path, names));
  const mustSurvive = [...plan.removals.keys()]
    .flatMap((path) => before.namesIn(path).map((name) => childPath(path, name)))
    .filter(isUtf8);
  before.close();
  edits.forEach((edit) => edit());

  const file = open('update');
  const unfinished: Unfinished = [];
  plan.overwrites.forEach((data, path) => writeValues(file, path, data));
  for (const [path, node] of inSafeOrder(plan.additions)) writeNode(file, path, node, unfinished);
  file.close();
  for (const { address, data } of unfinished) {
    file.onStep();
    retype(raw, address, data);
  }
  raw.close();

  const after = open('read');
  for (const path of mustSurvive) {
    if (after.typeOf(path) !== ObjectType.Missing) continue;
    throw new FockspaceError(
      'INTERNAL',
      `the update would have lost ${path}, and was not made. Please report this`,
    );
  }
  after.close();
}

// Parents first, and names descending. The library takes a name that it puts at the end of a node of a symbol table
// for that node's upper bound, so the name that was the bound has to be back before any smaller one.
function inSafeOrder(additions: ReadonlyMap<string, Hdf5Node>): [string, Hdf5Node][] {
  return [...additions]
    .map((entry) => ({ entry, depth: entry[0].split('/').length, bytes: Buffer.from(entry[0]) }))
    .sort((a, b) => a.depth - b.depth || Buffer.compare(b.bytes, a.bytes))
    .map(({ entry }) => entry);
}

/** Sorts the changes into what is removed, written over and added. */
class UpdatePlan {
  /** The names to take out of each group. */
  readonly removals = new Map<string, Set<string>>();
  readonly overwrites = new Map<string, Numbers | Records>();
  readonly additions = new Map<string, Hdf5Node>();

  constructor(
    private readonly file: Hdf5File,
    private readonly raw: RawFile,
  ) {}

  add({ path, node }: Change): void {
    let parent = '/';
    for (const name of path.slice(0, -1)) {
      const isNew = this.additions.has(parent);
      parent = childPath(parent, name);
      if (isNew || this.file.typeOf(parent) === ObjectType.Missing) this.additions.set(parent, PLAIN_GROUP);
      else this.requireGroup(parent, pathOf(path));
    }
    this.place(parent, path[path.length - 1], node);
  }

  // Through a link, the library could write to another file, and not to a copy of it.
  private requireGroup(path: string, key: string): void {
    const link = this.file.linkAt(path);
    if (!link && this.file.typeOf(path) === ObjectType.Group) return;
    const cause = link
      ? `is ${describeLink(link)}. Write there`
      : 'is no group. Replace it, or choose another key';
    throw new FockspaceError('INVALID_ARGUMENT', `${key} has no place, since ${path} ${cause}`);
  }

  private place(parent: string, name: string, node: Hdf5Node): void {
    const path = childPath(parent, name);
    if (!this.additions.has(parent) && this.file.typeOf(path) !== ObjectType.Missing) {
      if (!this.file.linkAt(path) && this.reuse(path, node)) return;
      this.removals.set(parent, (this.removals.get(parent) ?? new Set<string>()).add(name));
    }
    this.additions.set(path, node);
  }

  /** Plans to keep the object at `path`, if nothing of its old value would remain and it has no other name. */
  private reuse(path: string, node: Hdf5Node): boolean {
    const { file } = this;
    if (node.kind === 'unreadable') return false;
    if (file.typeOf(path) !== (node.kind === 'group' ? ObjectType.Group : ObjectType.Dataset)) return false;
    const header = new ObjectHeader(this.raw, file.addressOf(path));
    if (header.linkCount !== 1 || header.find(MessageType.ExternalStorage)) return false;
    if (file.library.get_attribute_names(file.id, path).length !== node.attributes.size) return false;
    if (!isDeepStrictEqual(readAttributes(file, path), node.attributes)) return false;
    if (node.kind === 'dataset') return this.reuseDataset(path, node.data);
    if (node.isOrdered && header.find(MessageType.SymbolTable)) return false;
    if (!file.namesIn(path).every((name) => node.children.has(name))) return false;
    node.children.forEach((child, name) => this.place(path, name, child));
    return true;
  }

  private reuseDataset(path: string, wanted: Data): boolean {
    const { library, id } = this.file;
    const metadata = library.get_dataset_metadata(id, path);
    const old = emptyData(metadata);
    if (old?.kind !== wanted.kind || !isDeepStrictEqual(old.shape, wanted.shape)) return false;
    if (metadata.virtual_sources || chunkBytesOf(metadata) > LARGEST_CHUNK_TO_REWRITE) return false;
    if (library.get_dataset_filters(id, path).some((filter) => filter.id !== Filter.Deflate)) return false;
    if (old.kind === 'strings' || wanted.kind === 'strings') {
      return readDataset(this.file, path, metadata, old) && isDeepStrictEqual(old.values, wanted.values);
    }
    const staysFloat = wanted.kind === 'numbers' && wanted.mayBeFloat && metadata.type === TypeClass.Float;
    const data = staysFloat ? ({ ...wanted, type: 'float64' } as const) : wanted;
    const layout = layoutOf(data);
    if (!isDeepStrictEqual(layoutOf(old), layout) || metadata.size !== layout.size) return false;
    if (metadata.compound_type?.members.some(({ offset }, k) => offset !== layout.members[k].offset))
      return false;
    const isInteger = data.kind === 'numbers' && data.type.startsWith('int');
    if (isInteger && !(metadata.type === TypeClass.Integer && metadata.signed)) return false;
    this.overwrites.set(path, data);
    return true;
  }
}
