import type { Complex } from '../linalg/complex';
import type { Mode } from './modes';

// The layout of native/algebra/stored.hpp.
const HEADER_LENGTH = 6;
const MOST_MODES_WITH_BYTE_SYMBOLS = 64;

/** Canonical terms in a block that JavaScript owns and nobody changes, and the modes that they use. */
export class Polynomial {
  constructor(
    readonly block: Float64Array,
    readonly modes: readonly Mode[],
  ) {}

  /** The result of a native operation on `modes`, of which it keeps those that it uses. */
  static fromOperation(block: Float64Array, modes: readonly Mode[]): Polynomial {
    const whole = new Polynomial(block, modes);
    const used = block[2];
    if (used === modes.length) return whole;
    const origins = used === 0 ? [] : new Uint32Array(block.buffer, whole.originsStart(), used);
    return new Polynomial(
      block,
      Array.from(origins, (origin) => modes[origin]),
    );
  }

  get size(): number {
    return this.block[0];
  }

  get symbolCount(): number {
    return this.block[1];
  }

  get isComplex(): boolean {
    return this.block[3] !== 0;
  }

  /** The largest real or imaginary part of a coefficient, in absolute value. */
  get largestPart(): number {
    return this.block[4];
  }

  /** How many terms the operation that made it formed. */
  get termsFormed(): number {
    return this.block[5];
  }

  coefficient(term: number): Complex {
    const at = this.block.length - (this.isComplex ? 4 : 2) * (this.size - term);
    return { re: this.block[at], im: this.isComplex ? this.block[at + 2] : 0 };
  }

  /** Term k is the product of symbols[offsets[k]] up to symbols[offsets[k + 1] - 1]. Both are views. */
  words(): { offsets: Uint32Array; symbols: Uint8Array | Uint32Array } {
    const buffer = this.block.buffer as ArrayBuffer;
    const Symbols = this.modes.length <= MOST_MODES_WITH_BYTE_SYMBOLS ? Uint8Array : Uint32Array;
    return {
      offsets: new Uint32Array(buffer, 8 * HEADER_LENGTH, this.size + 1),
      symbols: new Symbols(buffer, this.originsStart() + 4 * this.modes.length, this.symbolCount),
    };
  }

  /** Its value, if it is a multiple of the identity. */
  asConstant(): Complex | undefined {
    if (this.modes.length > 0) return undefined;
    return this.size === 0 ? { re: 0, im: 0 } : this.coefficient(0);
  }

  private originsStart(): number {
    return 8 * HEADER_LENGTH + 4 * (this.size + 1);
  }
}
