// The thread in which the HDF5 library runs. workers.ts is the other half.
import * as fs from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { type ErrorCode, FockspaceError } from '../../runtime/errors';
import { type Piece, toBatches } from './batches';
import { Hdf5File, type Library, loadLibrary, ObjectType } from './library';
import { LinkedFiles } from './links';
import { buffersOf, type Change, pathOf } from './nodes';
import { findSuperblock } from './raw-file';
import { TreeReader } from './read-tree';
import { updateTree } from './update-tree';

/** A request is the name of an operation and its argument. */
export type Operations = ReturnType<typeof operationsOf>;
export type Reply = { result: unknown } | { code: ErrorCode; reason: string };

interface Part {
  readonly name: string;
  readonly path: readonly string[];
  readonly only?: readonly string[];
}

/** Of the library's own words, in a message of ours. */
const LONGEST_DETAIL = 200;

/** Counts the calls of the library, for the watchdog of the other half. */
const steps = workerData as Int32Array;

function operationsOf(library: Library) {
  let reading: { files: LinkedFiles; tree: TreeReader; batches?: Piece[][] };
  const open = (name: string, mode: 'read' | 'update' | 'create') =>
    new Hdf5File(library, name, mode, () => Atomics.add(steps, 0, 1));
  const openLinked = (name: string) => new LinkedFiles(name, (each) => open(requireHdf5(each), 'read'));
  return {
    list({ name, path }: Part): string[] {
      const files = openLinked(name);
      const { file, path: group } = files.require(path);
      if (file.typeOf(group) !== ObjectType.Group)
        throw new FockspaceError('INVALID_ARGUMENT', `${pathOf(path)} is no group`);
      const names = file.namesIn(group);
      files.close();
      return names;
    },
    /** Returns the bytes that `load` will need. */
    survey({ name, path, only }: Part): number {
      const files = openLinked(name);
      reading = { files, tree: new TreeReader(files, files.require(path), only) };
      return reading.tree.bytes;
    },
    /** The next batch of what was surveyed, and in the end an empty one. */
    load(_: undefined): Piece[] {
      if (!reading.batches) {
        reading.batches = toBatches(reading.tree.load()).reverse();
        reading.files.close();
      }
      return reading.batches.pop() ?? [];
    },
    /** An empty file becomes a new archive. */
    update({ name, changes }: { name: string; changes: readonly Change[] }): void {
      if (fs.statSync(name).size === 0) open(name, 'create').close();
      updateTree(requireHdf5(name), (mode) => open(name, mode), changes);
    },
  };
}

function ownBuffers(piece: Piece): ArrayBuffer[] {
  return piece.kind === 'dataset' ? buffersOf(piece) : [];
}

function requireHdf5(name: string): string {
  const descriptor = fs.openSync(name, 'r');
  const position = findSuperblock(descriptor);
  fs.closeSync(descriptor);
  if (position !== undefined) return name;
  throw new FockspaceError('PARSE_ERROR', 'it is not an HDF5 file. Check the name, or unpack it');
}

// The library's message is a stack of lines like "#003: H5Fsuper.c line 605 in H5F__super_read(): truncated file".
function failureOf(error: unknown): Reply {
  if (error instanceof FockspaceError) return { code: error.code, reason: error.message };
  const { message = String(error), syscall } = error as NodeJS.ErrnoException;
  const systemError = syscall ? message : /error message = '([^']*)'/.exec(message)?.[1];
  if (systemError) return { code: 'FILE_FAILED', reason: systemError };
  const innermost = [...message.matchAll(/\(\): (.*)/g)].at(-1)?.[1];
  const detail = (innermost ?? message).slice(0, LONGEST_DETAIL);
  const reason = `it is damaged, or another program is writing it (${detail}). Restore it from a copy`;
  return { code: 'PARSE_ERROR', reason };
}

// Listens before the library has loaded, since Bun drops a message that finds no listener. A failure to load
// is left unhandled, and so reaches the other half as the worker's error.
const loaded = loadLibrary().then(operationsOf);
parentPort?.on('message', ([operation, argument]: [keyof Operations, never]) => {
  void loaded.then((operations) => {
    try {
      const result = operations[operation](argument);
      parentPort?.postMessage(
        { result },
        operation === 'load' ? (result as Piece[]).flatMap(ownBuffers) : [],
      );
    } catch (error) {
      parentPort?.postMessage(failureOf(error));
    }
  });
});
