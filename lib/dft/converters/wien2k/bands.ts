// The parts that case.ctqmcout, case.parproj and case.outband have in common.
import type { NdArray } from '../../../io/nd-array';
import type { TextReader } from '../../../io/text-reader';
import type { Shell } from '../../data/types';
import { type Block, readBlocks, requireEnergy } from '../blocks';
import type { Conversion } from '../conversion';
import { largestDim, totalDim } from '../shells';

/** A file, read from top to bottom, that holds bands on the k-points of `nOrbitals`. */
export class BandFile {
  readonly nK: number;
  readonly #spins: number;
  readonly #mostBands: number;
  readonly #allBands: number;

  constructor(
    private readonly conversion: Conversion,
    private readonly reader: TextReader,
    readonly nOrbitals: NdArray,
  ) {
    [this.nK, this.#spins] = nOrbitals.shape;
    this.#mostBands = nOrbitals.data.reduce((most, bands) => Math.max(most, bands), 0);
    this.#allBands = nOrbitals.data.reduce((total, bands) => total + bands, 0);
  }

  /** Reads the numbers of bands: all k-points of one spin, then of the other. */
  static withCounts(conversion: Conversion, reader: TextReader, nK: number, spins: number): BandFile {
    reader.requireRoom(nK * spins, `the band counts of ${nK} k-points`);
    const counts = conversion.array([nK, spins], 'integer', 'The band counts');
    const what = `the number of bands at one of ${nK} k-points`;
    for (let s = 0; s < spins; s++) {
      for (let k = 0; k < nK; k++) counts.data[k * spins + s] = reader.integer(what, 1);
    }
    return new BandFile(conversion, reader, counts);
  }

  /** [k, spin, shell, orbital, band], from a file in the order k, shell. */
  async projectors(shells: readonly Shell[]): Promise<NdArray> {
    const { conversion, reader, nK } = this;
    reader.requireRoom(2 * totalDim(shells) * this.#allBands, `the projectors on ${this.#allBands} bands`);
    const shape = [nK, this.#spins, shells.length, largestDim(shells), this.#mostBands];
    const projectors = conversion.array(shape, 'complex', 'The projectors');
    for (let k = 0; k < nK; k++) {
      shells.forEach(({ dim }, c) => this.readProjector(projectors, k, c, dim));
      if (conversion.pace.isDue) await conversion.pace.rest('reading', k);
    }
    return projectors;
  }

  /** The diagonal H(k) in eV, from energies in the order spin, k, band. */
  async energies(energyUnit: number): Promise<NdArray> {
    const { conversion, reader, nK } = this;
    const [spins, size] = [this.#spins, this.#mostBands];
    reader.requireRoom(this.#allBands, 'the band energies');
    const hopping = conversion.array([nK, spins, size, size], 'complex', `H(k) of up to ${size} bands`);
    for (let s = 0; s < spins; s++) {
      for (let k = 0; k < nK; k++) {
        for (let band = 0; band < this.nOrbitals.data[k * spins + s]; band++) {
          const energy = requireEnergy(reader, energyUnit * reader.real('a band energy'));
          hopping.data[2 * (((k * spins + s) * size + band) * size + band)] = energy;
        }
        if (conversion.pace.isDue) await conversion.pace.rest('reading', k);
      }
    }
    return hopping;
  }

  /**
   * The numbers of radial functions, then [k, spin, shell, radial, orbital, band] from a file in the order
   * shell, k, radial. `afterShell` reads whatever follows each shell.
   */
  async partialProjectors(
    shells: readonly Shell[],
    afterShell?: (shell: Shell) => void,
  ): Promise<{ nParproj: NdArray; projMatAll: NdArray }> {
    const { conversion, reader, nK } = this;
    const nParproj = conversion.array([shells.length], 'integer', 'The partial projectors');
    const counts = shells.map((_, c) =>
      reader.integer(`the number of radial functions of shell ${c + 1}`, 0),
    );
    nParproj.data.set(counts);
    const rows = shells.reduce((total, { dim }, c) => total + dim * counts[c], 0);
    reader.requireRoom(2 * rows * this.#allBands, `the partial projectors on ${this.#allBands} bands`);
    const most = Math.max(...counts);
    const shape = [nK, this.#spins, shells.length, most, largestDim(shells), this.#mostBands];
    const projMatAll = conversion.array(shape, 'complex', 'The partial projectors');
    for (const [c, shell] of shells.entries()) {
      for (let k = 0; k < nK; k++) {
        for (let radial = 0; radial < counts[c]; radial++) {
          this.readProjector(projMatAll, k, c * most + radial, shell.dim);
        }
        if (conversion.pace.isDue) await conversion.pace.rest('reading', k);
      }
      afterShell?.(shell);
    }
    return { nParproj, projMatAll };
  }

  /** Matrix number `slot` of a k-point: the real parts of both spins, then the imaginary parts. */
  private readProjector({ shape, data }: NdArray, k: number, slot: number, rows: number): void {
    const [spins, stride] = [this.#spins, this.#mostBands];
    const perSpin = data.length / (2 * this.nK * spins);
    const blocks: Block[] = [];
    for (let at = k * spins; at < (k + 1) * spins; at++) {
      const first = at * perSpin + slot * shape[shape.length - 2] * stride;
      blocks.push({ first, rows, cols: this.nOrbitals.data[at], stride });
    }
    readBlocks(this.reader, data, blocks, 'a projector');
  }
}
