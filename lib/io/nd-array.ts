export type NdArrayType = 'integer' | 'real' | 'complex';

/** An array of any number of axes, the last running fastest. */
export class NdArray {
  readonly shape: readonly number[];
  readonly type: NdArrayType;
  /** The elements; a complex one takes two places, re and im. */
  readonly data: Float64Array;

  constructor(shape: readonly number[], options: { type?: NdArrayType; data?: Float64Array } = {}) {
    this.shape = [...shape];
    this.type = options.type ?? 'real';
    const size = shape.reduce((product, length) => product * length, 1);
    this.data = options.data ?? new Float64Array(this.type === 'complex' ? 2 * size : size);
  }
}
