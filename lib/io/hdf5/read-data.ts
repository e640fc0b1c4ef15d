// Reads the values of one dataset or attribute.
import { FockspaceError } from '../../runtime/errors';
import { emptyData, InexactInteger, unpackNumbers, widthOf } from './elements';
import { type Hdf5File, isUtf8, type Metadata } from './library';
import { type Data, type Numbers, type Records, sizeOf } from './nodes';
import { type Slab, slabsOf } from './slabs';

/** How much passes through the library's memory at once. */
const SLAB_BYTES = 2 ** 25;
/** A larger attribute is left out, since it cannot be read in slabs. */
const LARGEST_ATTRIBUTE_BYTES = 2 ** 24;
/** Roughly what a string takes in JavaScript beside its characters. */
const STRING_OVERHEAD_BYTES = 32;
/** H5T_STR_SPACEPAD, as Fortran writes. */
const SPACE_PADDED = 2;

/** What the values take in JavaScript. */
export function bytesOf(data: Data, { size }: Metadata): number {
  return sizeOf(data.shape) * (data.kind === 'strings' ? STRING_OVERHEAD_BYTES + size : 8 * widthOf(data));
}

export function chunkBytesOf({ chunks, size }: Metadata): number {
  return chunks ? sizeOf(chunks) * size : 0;
}

/** Gives `data` its values. Returns false if it has integers that a double cannot hold. */
export function readDataset(file: Hdf5File, path: string, metadata: Metadata, data: Data): boolean {
  // A smaller slab would unpack the same chunk again and again.
  const slabSize = Math.ceil(Math.max(SLAB_BYTES, chunkBytesOf(metadata)) / metadata.size);
  return fill(file, metadata, data, slabSize, ({ selection }, pointer) =>
    file.library.get_dataset_data(file.id, path, ...selection, pointer),
  );
}

/** Those attributes that we can read. */
export function readAttributes(file: Hdf5File, path: string): Map<string, Data> {
  const { library, id } = file;
  const attributes = new Map<string, Data>();
  for (const name of library.get_attribute_names(id, path)) {
    if (!isUtf8(name)) continue;
    const metadata = library.get_attribute_metadata(id, path, name);
    const data = emptyData(metadata);
    if (!data || bytesOf(data, metadata) > LARGEST_ATTRIBUTE_BYTES) continue;
    const read = (_: Slab, pointer: bigint) => library.get_attribute_data(id, path, name, pointer);
    if (fill(file, metadata, data, Infinity, read)) attributes.set(name, data);
  }
  return attributes;
}

function fill(
  file: Hdf5File,
  metadata: Metadata,
  data: Data,
  slabSize: number,
  read: (slab: Slab, pointer: bigint) => void,
): boolean {
  if (data.kind !== 'strings') data.values = allocate(sizeOf(data.shape) * widthOf(data));
  for (const slab of slabsOf(data.shape, slabSize)) {
    const isExact = file.withMemory(slab.size * metadata.size, (pointer, view) => {
      view().fill(0);
      read(slab, pointer);
      if (data.kind !== 'strings') return unpackExactly(view(), metadata, data, slab);
      unpackStrings(file, view(), metadata, data.values);
      return true;
    });
    if (!isExact) return false;
  }
  return true;
}

/** False if a double would round an integer. A lone one is kept as a bigint instead. */
function unpackExactly(
  memory: Uint8Array,
  metadata: Metadata,
  data: Numbers | Records,
  { first, size }: Slab,
): boolean {
  const width = widthOf(data);
  try {
    unpackNumbers(memory, metadata, data.values.subarray(first * width, (first + size) * width));
  } catch (error) {
    if (!(error instanceof InexactInteger)) throw error;
    if (data.kind !== 'numbers' || data.shape.length > 0) return false;
    const bytes = Buffer.from(memory);
    data.large = metadata.signed ? bytes.readBigInt64LE() : bytes.readBigUInt64LE();
  }
  return true;
}

function allocate(length: number): Float64Array {
  try {
    return new Float64Array(length);
  } catch {
    throw new FockspaceError(
      'LIMIT_EXCEEDED',
      `a dataset has ${length} numbers, more than a typed array holds`,
    );
  }
}

function unpackStrings(
  { library }: Hdf5File,
  memory: Uint8Array,
  metadata: Metadata,
  values: string[],
): void {
  const bytes = Buffer.from(memory.buffer, memory.byteOffset, memory.length);
  for (let at = 0; at < bytes.length; at += metadata.size) {
    if (metadata.vlen) {
      const pointer = bytes.readUInt32LE(at);
      values.push(library.UTF8ToString(pointer));
      library._free(pointer);
    } else {
      const [text] = bytes.toString('utf8', at, at + metadata.size).split('\0', 1);
      values.push(metadata.strpad === SPACE_PADDED ? text.trimEnd() : text);
    }
  }
}
