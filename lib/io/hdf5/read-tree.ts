// Reads a part of a file in two passes, so that its size is known before any of it is allocated.
import { emptyData, hasForeignByteOrder } from './elements';
import { Filter, type Hdf5File, isUtf8, type Metadata, ObjectType } from './library';
import { describeLink, type LinkedFiles, type Place } from './links';
import type { Dataset, Hdf5Node, Unreadable } from './nodes';
import { bytesOf, chunkBytesOf, readAttributes, readDataset } from './read-data';

/** Groups are read by recursion, which must not overflow the stack. */
const MAX_DEPTH = 200;
/** A compressed chunk is unpacked whole, within the library's 2 GB. */
const LARGEST_CHUNK_MIB = 512;

export class TreeReader {
  /** What the values of all datasets will take. */
  bytes = 0;
  readonly root: Hdf5Node;
  private readonly datasets: (Place & { metadata: Metadata; node: Dataset })[] = [];
  /** A group may have many names, and may hold itself. */
  private readonly groups = new Map<string, Hdf5Node>();

  /** With `only`, the other members of the group at `place` are left out. */
  constructor(
    private readonly files: LinkedFiles,
    place: Place,
    only?: readonly string[],
  ) {
    this.root = this.survey(place, 0, only);
  }

  load(): Hdf5Node {
    for (const { file, path, metadata, node } of this.datasets) {
      if (!readDataset(file, path, metadata, node.data)) node.failure = 'an array of integers beyond 2^53';
    }
    return this.root;
  }

  private survey(place: Place, depth: number, only?: readonly string[]): Hdf5Node {
    const { file, path } = place;
    const type = file.typeOf(path);
    if (type === ObjectType.Dataset) return this.surveyDataset(place);
    if (type !== ObjectType.Group) return unreadable('neither a group nor a dataset');
    if (depth > MAX_DEPTH) return unreadable(`a group within more than ${MAX_DEPTH} others`);
    const key = `${file.addressOf(path)} ${file.name}`;
    const known = this.groups.get(key);
    if (known) return known;
    this.groups.set(key, unreadable('a link to a group that holds it'));
    const names = file.namesIn(path).filter((name) => only?.includes(name) ?? true);
    const children = new Map(names.map((name) => [name, this.surveyMember(place, name, depth + 1)]));
    const group = { kind: 'group', attributes: readAttributes(file, path), children } as const;
    this.groups.set(key, group);
    return group;
  }

  private surveyMember(parent: Place, name: string, depth: number): Hdf5Node {
    if (!isUtf8(name)) return unreadable('an object whose name is not UTF-8');
    const member = this.files.member(parent, name);
    return 'path' in member
      ? this.survey(member, depth)
      : unreadable(`${describeLink(member)}, which is missing`);
  }

  private surveyDataset({ file, path }: Place): Hdf5Node {
    const { library, id } = file;
    const metadata = library.get_dataset_metadata(id, path);
    if (hasForeignByteOrder(metadata))
      return unreadable('a big-endian enumeration, or records in both byte orders');
    const data = emptyData(metadata);
    if (!data) return unreadable('a dataset that holds neither numbers nor strings');
    const filters = metadata.chunks ? library.get_dataset_filters(id, path) : [];
    const plugin = filters.find((filter) => filter.id > Filter.ScaleOffset);
    if (plugin)
      return unreadable(`a dataset compressed by ${plugin.name || plugin.id}; h5repack can change that`);
    // These have unusual widths, which h5wasm hands over unconverted and does not describe.
    if (filters.some((filter) => filter.id === Filter.NBit)) return unreadable('a dataset of N-bit numbers');
    const source = metadata.virtual_sources?.find(
      (each) => !this.holdsValues(file, each.file_name, each.dset_name),
    );
    if (source) {
      return unreadable(
        `a virtual dataset whose source ${source.dset_name} in ${source.file_name} is missing or virtual`,
      );
    }
    if (filters.length > 0 && chunkBytesOf(metadata) > LARGEST_CHUNK_MIB * 2 ** 20) {
      return unreadable(
        `a dataset compressed in chunks above ${LARGEST_CHUNK_MIB} MiB; h5repack can change that`,
      );
    }
    const node: Dataset = { kind: 'dataset', attributes: readAttributes(file, path), data };
    this.bytes += bytesOf(data, metadata);
    this.datasets.push({ file, path, metadata, node });
    return node;
  }

  // HDF5 silently puts fill values in the place of a source that it cannot find.
  private holdsValues(from: Hdf5File, fileName: string, target: string): boolean {
    const source = this.files.follow(
      { file: from, path: '/' },
      { target, file: fileName === '.' ? undefined : fileName },
    );
    if (!('path' in source)) return false;
    const { file, path } = source;
    return (
      file.typeOf(path) === ObjectType.Dataset &&
      !file.library.get_dataset_metadata(file.id, path).virtual_sources
    );
  }
}

function unreadable(reason: string): Unreadable {
  return { kind: 'unreadable', reason };
}
