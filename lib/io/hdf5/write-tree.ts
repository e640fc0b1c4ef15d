// Writes new groups, datasets and attributes through the library.
import { BYTES, layoutOf, packNumbers } from './elements';
import { type Datatype, Filter, type Hdf5File, type NewMetadata, TypeClass } from './library';
import { childPath, type Data, type Hdf5Node, type Numbers, type Records, sizeOf } from './nodes';
import { needsStandIn, standInFor } from './retype';
import { blockOf, slabsOf } from './slabs';

/** Larger datasets are written in chunks of at most this many elements. */
const CHUNK_SIZE = 2 ** 17;
/** An array is compressed if more than this share of it is 0. */
const MOSTLY = 0.75;
/** Each element is a pointer of the 32-bit library. */
const VARIABLE_STRING = { type: TypeClass.String, size: 4, vlen: true, shape: [] };

/** The objects that wait for `retype`. */
export type Unfinished = { address: number; data: Data | undefined }[];

export function writeNode(file: Hdf5File, path: string, node: Hdf5Node, unfinished: Unfinished): void {
  if (node.kind === 'unreadable') return;
  const { library, id } = file;
  const data = node.kind === 'dataset' ? node.data : undefined;
  if (data) writeDataset(file, path, data);
  else library.create_group(id, path, node.kind === 'group' && node.isOrdered === true);
  for (const [name, value] of node.attributes) {
    if (isOneString(value)) {
      library.create_vlen_str_attribute(id, path, name, value.values, VARIABLE_STRING);
    } else {
      createWhole(file, value, (pointer, metadata) =>
        library.create_attribute(id, path, name, pointer, metadata),
      );
    }
  }
  const hasWrongType = data !== undefined && (data.kind === 'strings' || needsStandIn(data));
  if (hasWrongType || node.attributes.size > 0) unfinished.push({ address: file.addressOf(path), data });
  if (node.kind !== 'group') return;
  node.children.forEach((child, name) => writeNode(file, childPath(path, name), child, unfinished));
}

/** Into a dataset that exists, with this shape and type. */
export function writeValues(file: Hdf5File, path: string, data: Numbers | Records): void {
  for (const { first, size, selection } of slabsOf(data.shape, CHUNK_SIZE)) {
    file.withMemory(size * layoutOf(data).size, (pointer, view) => {
      packNumbers(data, first, view());
      file.library.set_dataset_data(file.id, path, ...selection, pointer);
    });
  }
}

// Other doubles hardly shrink, and deflate takes ten times as long as the rest of writing.
function isMostlyZero(values: Float64Array): boolean {
  let zeros = 0;
  for (let k = 0; k < values.length; k++) if (values[k] === 0) zeros++;
  return zeros > MOSTLY * values.length;
}

/** Level 0 packs nothing, so the size stays fixed. Every level adds a checksum, which each reader verifies. */
function deflated(level: number): Pick<NewMetadata, 'compression' | 'compression_opts'> {
  return { compression: Filter.Deflate, compression_opts: [level] };
}

function isOneString(data: Data): data is Extract<Data, { kind: 'strings' }> {
  return data.kind === 'strings' && data.shape.length === 0;
}

function writeDataset(file: Hdf5File, path: string, data: Data): void {
  const { library, id } = file;
  if (data.kind !== 'strings' && sizeOf(data.shape) > CHUNK_SIZE) {
    // h5wasm writes a dataset as it creates it, so one that is to be filled in pieces starts empty.
    const maxshape = data.shape.map(BigInt);
    const chunks = blockOf(data.shape, CHUNK_SIZE).map(BigInt);
    const storage = {
      shape: maxshape.with(0, 0n),
      maxshape,
      chunks,
      ...deflated(isMostlyZero(data.values) ? 1 : 0),
    };
    file.withMemory(0, (pointer) =>
      library.create_dataset(id, path, pointer, { ...datatypeOf(data), ...storage }),
    );
    library.resize_dataset(id, path, maxshape);
    writeValues(file, path, data);
  } else if (isOneString(data)) {
    library.create_vlen_str_dataset(id, path, data.values, VARIABLE_STRING);
  } else {
    const isArray = data.shape.length > 0 && sizeOf(data.shape) > 0;
    const storage = isArray && { chunks: data.shape.map(BigInt), ...deflated(0) };
    createWhole(file, data, (pointer, metadata) =>
      library.create_dataset(id, path, pointer, { ...metadata, ...storage }),
    );
  }
}

/** Puts all values into the library's memory at once, for `create`. */
function createWhole(
  file: Hdf5File,
  data: Data,
  create: (pointer: bigint, metadata: NewMetadata) => void,
): void {
  const datatype = datatypeOf(data);
  file.withMemory(sizeOf(data.shape) * datatype.size, (pointer, view) => {
    const bytes = view().fill(0);
    if (data.kind !== 'strings') packNumbers(data, 0, bytes);
    else data.values.forEach((text, k) => bytes.set(Buffer.from(text), k * datatype.size));
    create(pointer, { ...datatype, shape: data.shape.map(BigInt) });
  });
}

function datatypeOf(data: Data): Datatype {
  if (data.kind === 'strings') {
    const longest = data.values.reduce((most, text) => Math.max(most, Buffer.byteLength(text)), 0);
    return { type: TypeClass.String, size: longest + 1 };
  }
  if (data.kind === 'records' || needsStandIn(data)) return standInFor(data);
  return {
    type: data.type === 'float64' ? TypeClass.Float : TypeClass.Integer,
    size: BYTES[data.type],
    signed: data.type !== 'uint64',
  };
}
