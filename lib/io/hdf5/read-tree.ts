// Reads a part of a file in two passes, so that its size is known before any of it is allocated.
import { FockspaceError } from '../../runtime/errors';
import { emptyData } from './elements';
import { describeLink, type Hdf5File, type Metadata, ObjectType } from './library';
import { childPath, type Dataset, type Hdf5Node, pathOf, type Unreadable } from './nodes';
import { bytesOf, chunkBytesOf, readAttributes, readDataset } from './read-data';

export const DEEPEST = 200;

/** Deflate, shuffle, Fletcher32, szip, N-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const LARGEST_CHUNK = 2 ** 29;

/** Throws, and names what there is instead, unless the path leads to something. */
export function requireObject(file: Hdf5File, names: readonly string[]): string {
  names.forEach((name, depth) => {
    const parent = pathOf(names.slice(0, depth));
    const isGroup = file.typeOf(parent) === ObjectType.Group;
    if (isGroup && file.typeOf(childPath(parent, name)) !== ObjectType.Missing) return;
    const keys = isGroup ? file.namesIn(parent) : [];
    const listed = [...keys.slice(0, 12), ...(keys.length > 12 ? ['...'] : [])].join(', ');
    const content = isGroup ? `holds ${listed || 'nothing'}` : 'is no group';
    throw new FockspaceError('INVALID_ARGUMENT', `it has no ${pathOf(names)}. ${parent} ${content}`);
  });
  return pathOf(names);
}

export class TreeReader {
  /** What the values of all datasets will take. */
  bytes = 0;
  readonly root: Hdf5Node;
  private readonly datasets: { path: string; metadata: Metadata; node: Dataset }[] = [];
  /** A group may have many names, and may hold itself. */
  private readonly groups = new Map<string, Hdf5Node>();

  /** With `only`, the other members of the group at `path` are left out. */
  constructor(
    private readonly file: Hdf5File,
    path: string,
    only?: readonly string[],
  ) {
    this.root = this.survey(path, {}, 0, only);
  }

  load(): Hdf5Node {
    for (const { path, metadata, node } of this.datasets) {
      if (!readDataset(this.file, path, metadata, node.data))
        node.failure = 'an array of integers beyond 2^53';
    }
    return this.root;
  }

  /** An address is unique only within one file, so `via` has the last links, which may have led to another. */
  private survey(path: string, via: object, depth: number, only?: readonly string[]): Hdf5Node {
    const { file } = this;
    const type = file.typeOf(path);
    if (type === ObjectType.Dataset) return this.surveyDataset(path);
    if (type === ObjectType.Datatype) return unreadable('a named datatype');
    if (type === ObjectType.Missing) return unreadable('an object whose name is damaged or not UTF-8');
    const link = file.linkAt(path);
    if (type !== ObjectType.Group)
      return unreadable(`${link ? describeLink(link) : 'a link'}, which is missing`);
    if (depth > DEEPEST) return unreadable(`a group within more than ${DEEPEST} others`);
    if (link) via = link.file === undefined ? { ...via, soft: link.target } : link;
    const key = JSON.stringify([via, file.addressOf(path)]);
    const known = this.groups.get(key);
    if (known) return known;
    this.groups.set(key, unreadable('a link to a group that holds it'));
    const names = file.namesIn(path).filter((name) => only?.includes(name) ?? true);
    const children = new Map(names.map((name) => [name, this.survey(childPath(path, name), via, depth + 1)]));
    const group = { kind: 'group', attributes: readAttributes(file, path), children } as const;
    this.groups.set(key, group);
    return group;
  }

  private surveyDataset(path: string): Hdf5Node {
    const { library, id } = this.file;
    const metadata = library.get_dataset_metadata(id, path);
    const data = emptyData(metadata);
    if (!data) return unreadable('a dataset that holds neither numbers nor strings');
    const filters = metadata.chunks ? library.get_dataset_filters(id, path) : [];
    const filter = filters.find((candidate) => candidate.id > LAST_BUILT_IN_FILTER);
    if (filter)
      return unreadable(`a dataset compressed by ${filter.name || filter.id}; h5repack can change that`);
    if (filters.length > 0 && chunkBytesOf(metadata) > LARGEST_CHUNK) {
      return unreadable('a dataset compressed in chunks above 512 MiB; h5repack can change that');
    }
    const node: Dataset = { kind: 'dataset', attributes: readAttributes(this.file, path), data };
    this.bytes += bytesOf(data, metadata);
    this.datasets.push({ path, metadata, node });
    return node;
  }
}

function unreadable(reason: string): Unreadable {
  return { kind: 'unreadable', reason };
}
