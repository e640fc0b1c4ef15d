import * as fs from 'node:fs/promises';
import { NdArray, type NdArrayType } from '../../io/nd-array';
import { Pace } from '../../io/pace';
import { TextReader } from '../../io/text-reader';
import { allocateDoubles, widthOf } from '../../linalg/doubles';
import { FockspaceError } from '../../runtime/errors';
import { readMemoryLimit, readThreads, type RunOptions } from '../../runtime/run-options';

// The documentation of TRIQS annotates its samples with arrows.
const COMMENT = /[#!]|<-/;

/** One run of a converter: it paces the work, and holds its files and arrays to the memory limit. */
export class Conversion {
  readonly pace: Pace;
  readonly #memoryLimit: number;
  #bytes = 0;

  constructor(readonly options: RunOptions) {
    readThreads(options.threads);
    this.#memoryLimit = readMemoryLimit(options.memoryLimit);
    this.pace = new Pace(options);
  }

  async open(file: string): Promise<TextReader> {
    // The reader explains a file that is missing.
    const { size } = await fs.stat(file).catch(() => ({ size: 0 }));
    this.reserve(size, `Reading ${file}`);
    const reader = await TextReader.open(file, COMMENT);
    await this.pace.rest('reading', 0);
    return reader;
  }

  doubles(length: number, purpose: string): Float64Array {
    this.reserve(8 * length, purpose);
    return allocateDoubles(length, purpose);
  }

  array(shape: number[], type: NdArrayType, purpose: string): NdArray {
    const length = shape.reduce<number>((product, n) => product * n, widthOf(type === 'complex'));
    return new NdArray(shape, { type, data: this.doubles(length, purpose) });
  }

  filled(shape: number[], type: 'integer' | 'real', value: number, purpose: string): NdArray {
    const array = this.array(shape, type, purpose);
    array.data.fill(value);
    return array;
  }

  private reserve(bytes: number, purpose: string): void {
    this.#bytes += bytes;
    if (this.#bytes <= this.#memoryLimit) return;
    const sizes = `needs ${this.#bytes} bytes with what came before, but memoryLimit is ${this.#memoryLimit}`;
    throw new FockspaceError('OUT_OF_MEMORY', `${purpose} ${sizes}. Raise the limit.`);
  }
}
