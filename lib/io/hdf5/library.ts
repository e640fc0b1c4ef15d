// The HDF5 library, through the low-level functions of h5wasm. Only worker.ts loads it.
import { FockspaceError } from '../../runtime/errors';

export const enum TypeClass {
  Integer = 0,
  Float = 1,
  String = 3,
  Compound = 6,
  Enum = 8,
  VariableLength = 9,
  Array = 10,
}

export const enum ObjectType {
  Missing = -1,
  Group = 0,
  Dataset = 1,
  Datatype = 2,
}

/** The filters that are built into the library. */
export const enum Filter {
  Deflate = 1,
  Shuffle = 2,
  Fletcher32 = 3,
  Szip = 4,
  NBit = 5,
  ScaleOffset = 6,
}

export interface Datatype {
  readonly type: TypeClass;
  readonly size: number;
  readonly signed?: boolean;
  readonly littleEndian?: boolean;
  readonly vlen?: boolean;
  readonly strpad?: number;
  readonly array_type?: Datatype & { readonly total_size: number };
  readonly enum_type?: { readonly members: Record<string, number> };
  readonly compound_type?: {
    readonly nmembers: number;
    readonly members: readonly (Datatype & { readonly name: string; readonly offset: number })[];
  };
}

export interface Metadata extends Datatype {
  readonly shape: readonly number[] | null;
  readonly chunks: readonly number[] | null;
  readonly virtual_sources?: readonly { readonly file_name: string; readonly dset_name: string }[];
}

export interface NewMetadata extends Datatype {
  readonly shape: readonly bigint[];
  readonly maxshape?: readonly bigint[];
  readonly chunks?: readonly bigint[];
  readonly compression?: number;
  readonly compression_opts?: readonly number[];
}

/** The count, offset and stride of a hyperslab on each axis. */
export type Selection = [bigint[], bigint[], bigint[]] | [null, null, null];

export interface Library {
  readonly HEAPU8: Uint8Array;
  readonly H5F_LIBVER_EARLIEST: number;
  readonly H5F_LIBVER_LATEST: number;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  UTF8ToString(pointer: number): string;
  activate_throwing_error_handler(): void;
  open(name: string, mode: number, trackOrder: boolean, oldest: number, newest: number): bigint;
  close_file(file: bigint): number;
  get_type(file: bigint, path: string): ObjectType;
  get_names(file: bigint, path: string, recursive: boolean): string[];
  get_symbolic_link(file: bigint, path: string): string | null;
  get_external_link(file: bigint, path: string): { filename?: string; obj_path?: string };
  create_object_reference(file: bigint, path: string): number[];
  get_attribute_names(file: bigint, path: string): string[];
  get_attribute_metadata(file: bigint, path: string, name: string): Metadata;
  get_attribute_data(file: bigint, path: string, name: string, pointer: bigint): number;
  get_dataset_metadata(file: bigint, path: string): Metadata;
  get_dataset_filters(file: bigint, path: string): { id: Filter; name: string }[];
  get_dataset_data(file: bigint, path: string, ...rest: [...Selection, bigint]): number;
  set_dataset_data(file: bigint, path: string, ...rest: [...Selection, bigint]): number;
  resize_dataset(file: bigint, path: string, shape: bigint[]): number;
  create_group(file: bigint, path: string, trackOrder: boolean): number;
  create_dataset(file: bigint, path: string, pointer: bigint, metadata: NewMetadata): number;
  create_attribute(file: bigint, path: string, name: string, pointer: bigint, metadata: NewMetadata): number;
  create_vlen_str_dataset(file: bigint, path: string, values: string[], metadata: NewMetadata): number;
  create_vlen_str_attribute(
    file: bigint,
    path: string,
    name: string,
    values: string[],
    metadata: NewMetadata,
  ): number;
}

export async function loadLibrary(): Promise<Library> {
  const { ready } = await import('h5wasm/node');
  const library = (await ready) as unknown as Library;
  // Without this, a call that fails returns as if it had worked.
  library.activate_throwing_error_handler();
  return library;
}

/** A name that is not UTF-8 comes back from the library with replacement characters, and cannot be looked up. */
export function isUtf8(name: string): boolean {
  return !name.includes('\uFFFD');
}

/** H5F_ACC_RDONLY, H5F_ACC_RDWR and H5F_ACC_TRUNC. */
const MODES = { read: 0, update: 1, create: 2 };
/** All the memory that the library can have. */
const HEAP_BYTES = 2 ** 31;

/** A soft link, or with `file` an external one. */
export interface Link {
  readonly target: string;
  readonly file?: string;
}

/** An open file. After an error the library is in no state to go on, so nothing here cleans up after one. */
export class Hdf5File {
  readonly id: bigint;

  /** `onStep` is called between calls of the library, as a sign of life. */
  constructor(
    readonly library: Library,
    readonly name: string,
    mode: keyof typeof MODES,
    readonly onStep: () => void,
  ) {
    // The oldest format that can hold each object, as TRIQS and h5py write.
    this.id = library.open(name, MODES[mode], false, library.H5F_LIBVER_EARLIEST, library.H5F_LIBVER_LATEST);
  }

  close(): void {
    this.library.close_file(this.id);
  }

  /** Follows links. One that leads nowhere has a type beyond those listed. */
  typeOf(path: string): ObjectType {
    this.onStep();
    return path === '/' ? ObjectType.Group : this.library.get_type(this.id, path);
  }

  namesIn(path: string): string[] {
    return this.library.get_names(this.id, path, false);
  }

  linkAt(path: string): Link | undefined {
    if (path === '/') return undefined;
    const target = this.library.get_symbolic_link(this.id, path);
    if (target !== null) return { target };
    const { filename, obj_path } = this.library.get_external_link(this.id, path);
    return obj_path === undefined ? undefined : { target: obj_path, file: filename };
  }

  /** Where the header of an object lies. */
  addressOf(path: string): number {
    this.onStep();
    return Number(Buffer.from(this.library.create_object_reference(this.id, path)).readBigUInt64LE());
  }

  /** Lends `bytes` of the library's memory. It may move, so call `view` anew after each call of the library. */
  withMemory<T>(bytes: number, work: (pointer: bigint, view: () => Uint8Array) => T): T {
    this.onStep();
    // A request for 0 bytes might give no pointer, and one in the upper half of the memory comes back negative.
    const pointer = bytes < HEAP_BYTES ? this.library._malloc(Math.max(bytes, 8)) >>> 0 : 0;
    if (pointer === 0) {
      throw new FockspaceError('LIMIT_EXCEEDED', `the HDF5 library has no room for ${bytes} bytes at once`);
    }
    const result = work(BigInt(pointer), () => this.library.HEAPU8.subarray(pointer, pointer + bytes));
    this.library._free(pointer);
    return result;
  }
}
