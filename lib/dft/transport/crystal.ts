// What transport needs of the crystal: the velocities, the volume of the cell, and the mean over the point group.
import { type NdArray, requireNdArray } from '../../io/nd-array';
import { allocateDoubles } from '../../linalg/doubles';
import type { Matrix } from '../../linalg/matrix';
import type { KRange, NativeVelocities } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument } from '../../runtime/validate';
import { refuseIfSetAside } from '../data/side-data';
import type { DftData, DftInput, TransportInput } from '../data/types';
import { required } from '../sumk/frames';
import { CELLS_IN_CONVENTIONAL, unitVolume } from './cell';

const NEEDED_OF_MISC = ['bandWindow', 'rotSymmetries', 'latticeType', 'latticeConstants', 'latticeAngles'];

export class Crystal {
  /** The components 3c + d of T that the mean needs. In a cubic crystal, these are the diagonal ones. */
  readonly pairs: Uint32Array;
  /** Γ_ab = Σ_p factors[3a + b][p] T_p, where the factor is the mean of R_ac R_bd, over the volume. */
  readonly factors: number[][];
  readonly #input: DftInput;
  readonly #optics: TransportInput;
  readonly #bandWindow: readonly NdArray[];

  constructor(data: DftData) {
    refuseIfSetAside(data, 'transport', 'misc', ...NEEDED_OF_MISC.map((field) => `misc.${field}`));
    this.#input = data.input;
    this.#optics = required(data.transport, 'the velocities', 'case.pmat');
    this.#bandWindow = required(data.misc?.bandWindow, 'the window of the bands', 'case.oubwin');
    const rotations = required(data.misc?.rotSymmetries, 'the point group', 'case.outputs');
    if (rotations.length === 0)
      throw invalidArgument('at least the identity', 'misc.rotSymmetries', rotations);
    const volume = cellVolume(data);
    const components = [0, 1, 2, 3, 4, 5, 6, 7, 8];
    const factors = components.map((to) => components.map((from) => factorOf(rotations, to, from) / volume));
    const pairs = components.filter((from) => factors.some((row) => row[from] !== 0));
    this.pairs = Uint32Array.from(pairs);
    this.factors = factors.map((row) => pairs.map((from) => row[from]));
  }

  /** Between the bands that lie in the windows of both the projectors and the optics. */
  velocities(spin: number, { begin, end }: KRange): NativeVelocities {
    const windows = new Uint32Array(2 * (end - begin));
    const common = Array.from({ length: end - begin }, (_, n) => this.commonBands(spin, begin + n));
    const length = common.reduce((total, { bands }) => total + 6 * bands ** 2, 0);
    const values = allocateDoubles(length, 'The velocities');
    let at = 0;
    common.forEach(({ bands, inProjectors, inOptics }, n) => {
      if (bands === 0) return;
      windows.set([inProjectors, bands], 2 * n);
      const { data, shape } = requireNdArray(this.#optics.velocitiesK[spin][begin + n], 'the velocities');
      for (let i = 0; i < bands; i++, at += 6 * bands) {
        const first = 6 * ((inOptics + i) * shape[0] + inOptics);
        values.set(data.subarray(first, first + 6 * bands), at);
      }
    });
    return { weights: this.#input.bzWeights.data.slice(begin, end), windows, values };
  }

  private commonBands(spin: number, k: number): { bands: number; inProjectors: number; inOptics: number } {
    const [projectors, optics] = [this.#bandWindow, this.#optics.bandWindowOptics].map((windows) =>
      requireNdArray(windows[spin], 'a band window').data.subarray(2 * k, 2 * k + 2),
    );
    const count = this.#input.nOrbitals.get(k, spin).re;
    if (projectors[1] - projectors[0] + 1 !== count) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `misc.bandWindow has the bands ${projectors.join(' to ')} at k-point ${k}, where H(k) has ${count}. ` +
          'Convert the files of one run of dmftproj.',
      );
    }
    const first = Math.max(projectors[0], optics[0]);
    const bands = Math.max(Math.min(projectors[1], optics[1]) - first + 1, 0);
    return { bands, inProjectors: first - projectors[0], inOptics: first - optics[0] };
  }
}

/** T is symmetric, since v and A are Hermitian: T_cd with c < d stands for T_dc too. */
function factorOf(rotations: readonly Matrix[], to: number, from: number): number {
  const [a, b, c, d] = [Math.floor(to / 3), to % 3, Math.floor(from / 3), from % 3];
  const mean = (i: number, j: number): number =>
    rotations.reduce((sum, R) => sum + R.get(a, i).re * R.get(b, j).re, 0) / rotations.length;
  if (c === d) return mean(c, d);
  return c < d ? mean(c, d) + mean(d, c) : 0;
}

/** Of the primitive cell, in bohr³. */
function cellVolume({ misc }: DftData): number {
  const type = required(misc?.latticeType, 'the lattice type', 'case.struct');
  const [lengths, angles] = [misc?.latticeConstants, misc?.latticeAngles].map(
    (array) => required(array, 'the lattice constants and angles', 'case.struct').data,
  );
  const cells = CELLS_IN_CONVENTIONAL.get(type);
  if (!cells)
    throw invalidArgument(`one of ${[...CELLS_IN_CONVENTIONAL.keys()].join(' ')}`, 'misc.latticeType', type);
  const volume = (lengths[0] * lengths[1] * lengths[2] * unitVolume(angles)) / cells;
  if (volume > 0 && volume < Infinity) return volume;
  throw invalidArgument('a cell with a volume', 'the lattice constants and angles', [...lengths, ...angles]);
}
