// The projector of a group at each k-point: cut to the window, transformed and orthonormalized.
import { Matrix } from '../../linalg';
import { allocateDoubles } from '../../linalg/doubles';
import { FockspaceError } from '../../runtime/errors';
import type { Range } from './config';
import type { RawBlock } from './locproj';
import { completeToUnitary, orthonormalize } from './orthonormal';
import type { Layout } from './sites';
import { report } from './warnings';

/** An orbital with less weight in the window is mostly made by the normalization. */
const WEAK_OVERLAP = 1e-3;

/** The bands within the window, at one spin and k-point. */
export interface Window {
  /** The first band, from 0. */
  readonly first: number;
  /** From the Fermi energy. */
  readonly energies: Float64Array;
  readonly occupations: Float64Array;
  /** P[orbital][band], in complex storage. The rows of the complement come last. */
  readonly projector: Matrix;
}

/** The rows of one site, without a copy. */
export function rowsOf({ cols, data }: Matrix, { offset, dim }: { offset: number; dim: number }): Matrix {
  return Matrix.wrap(dim, cols, data.subarray(2 * offset * cols, 2 * (offset + dim) * cols), true);
}

/** Collects the windows of one group, as the blocks of LOCPROJ go by. */
export class Projection {
  /** [spin · nK + k] */
  readonly windows: Window[] = [];
  bytes = 0;
  #weakest = { overlap: Infinity, place: '' };
  #unorderedAt?: string;

  constructor(readonly layout: Layout) {}

  /** The energies of `block` count from the Fermi energy. */
  add(block: RawBlock): void {
    const { config, sites, rows } = this.layout;
    const place = `k-point ${block.k + 1}, spin ${block.spin + 1}`;
    const [first, end] = this.selectBands(block.energies, place);
    let projector = this.combine(block, first, end);

    const parts = config.normIon ? sites : [{ offset: 0, dim: rows.length }];
    for (const part of config.normalize ? parts : []) {
      const overlap = part.dim > end - first ? 0 : orthonormalize(rowsOf(projector, part));
      if (overlap < this.#weakest.overlap) this.#weakest = { overlap, place };
      if (overlap > 0) continue;
      const cause = `the ${end - first} bands in the window at ${place} do not span the ${part.dim} orbitals`;
      const remedy = 'Widen the window, or keep fewer, independent orbitals with TRANSFORM';
      throw new FockspaceError('SINGULAR_MATRIX', config.windowLine.describe(`${cause}. ${remedy}`));
    }
    if (config.complement) {
      const usual = this.windows[0]?.energies.length ?? end - first;
      if (usual !== end - first) {
        const counts = `the window has ${usual} at the first and ${end - first} at ${place}`;
        throw config.complement.error(
          `COMPLEMENT needs as many bands at each k-point, but ${counts}. Set BANDS`,
        );
      }
      projector = completeToUnitary(projector);
    }
    const [energies, occupations] = [block.energies.slice(first, end), block.occupations.slice(first, end)];
    this.windows.push({ first, energies, occupations, projector });
    this.bytes += projector.data.byteLength + 2 * energies.byteLength;
  }

  /** The lowest and the highest band in any window, from 0. */
  bandRange(): Range {
    return this.windows.reduce<Range>(
      ([low, high], { first, energies }) => [
        Math.min(low, first),
        Math.max(high, first + energies.length - 1),
      ],
      [Infinity, 0],
    );
  }

  reportDoubts(warnings: string[]): void {
    const { overlap, place } = this.#weakest;
    const { windowLine } = this.layout.config;
    if (overlap < WEAK_OVERLAP) {
      const cause = `an orbital has only the weight ${overlap.toPrecision(2)} in the window at ${place}`;
      report(warnings, 'ILL_CONDITIONED', windowLine.describe(`${cause}. Widen the window`));
    }
    if (this.#unorderedAt) {
      const cause = `the bands at ${this.#unorderedAt} are out of order, so one outside the window is kept`;
      report(warnings, 'INCONSISTENT_INPUT', windowLine.describe(cause));
    }
  }

  /** The first band, and one past the last. */
  private selectBands(energies: Float64Array, place: string): Range {
    const { bands, energyWindow, windowLine } = this.layout.config;
    if (bands && bands[1] > energies.length) {
      throw windowLine.error(`BANDS ends at ${bands[1]}, but LOCPROJ has ${energies.length} bands`);
    }
    if (bands) return [bands[0] - 1, bands[1]];
    const [low, high] = energyWindow as Range;
    const isInside = (energy: number): boolean => energy >= low && energy <= high;
    const [first, last] = [energies.findIndex(isInside), energies.findLastIndex(isInside)];
    if (first < 0) {
      throw windowLine.error(
        `no band lies in EWINDOW at ${place}. It counts from the Fermi energy; widen it`,
      );
    }
    if (!energies.subarray(first, last).every(isInside)) this.#unorderedAt ??= place;
    return [first, last + 1];
  }

  private combine({ amplitudes, energies }: RawBlock, first: number, end: number): Matrix {
    const { rows } = this.layout;
    const stride = amplitudes.length / energies.length;
    const p = allocateDoubles(2 * rows.length * (end - first), 'The projector of one k-point');
    rows.forEach((terms, row) => {
      for (const { re, im, projector } of terms) {
        let to = 2 * row * (end - first);
        for (let from = first * stride + 2 * projector; from < end * stride; from += stride) {
          p[to++] += re * amplitudes[from] - im * amplitudes[from + 1];
          p[to++] += re * amplitudes[from + 1] + im * amplitudes[from];
        }
      }
    });
    return Matrix.wrap(rows.length, end - first, p, true);
  }
}
