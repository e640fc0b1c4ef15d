import * as fs from 'node:fs/promises';
import { NdArray, type NdArrayType } from '../../io/nd-array';
import { TextReader } from '../../io/text-reader';
import { Work } from '../../io/work';
import { allocateDoubles, widthOf } from '../../linalg/doubles';
import { type JobOptions, type Plan, runAsync } from '../../runtime/job';

// The documentation of TRIQS annotates its samples with arrows.
const COMMENT = /[#!]|<-/;

/** One run of a converter that holds all its files and arrays at once. */
export class Conversion extends Work {
  #bytes = 0;

  async open(file: string): Promise<TextReader> {
    // The reader explains a file that is missing.
    const { size } = await fs.stat(file).catch(() => ({ size: 0 }));
    this.reserve(size, `Reading ${file}`);
    const reader = await TextReader.open(file, COMMENT);
    reader.splitTouching();
    await this.pace.rest('reading', 0);
    return reader;
  }

  doubles(length: number, purpose: string): Float64Array {
    this.reserve(8 * length, purpose);
    return allocateDoubles(length, purpose);
  }

  /** The result of a native job, which gets the memory that is left. */
  async computed(plan: (options: JobOptions) => Plan<Float64Array>, purpose: string): Promise<Float64Array> {
    const doubles = await runAsync(plan({ ...this.options, heldBytes: this.#bytes }));
    this.reserve(doubles.byteLength, purpose);
    return doubles;
  }

  /** A longer copy, which takes the place of `doubles`. */
  lengthened(doubles: Float64Array, length: number, purpose: string): Float64Array {
    const longer = this.doubles(length, purpose);
    longer.set(doubles);
    this.#bytes -= doubles.byteLength;
    return longer;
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
    this.requireWithinLimit((this.#bytes += bytes), `${purpose}, with what came before,`);
  }
}
