// Splits a fit into parts with no parameter in common, and chooses the elements that enter the χ² of each.
import { isZero } from '../../linalg/complex';
import { largestOf } from '../../linalg/doubles';
import type { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { range } from '../../runtime/range';
import type { Bath, BathTerm } from '../baths/bath';
import { agree, blockOf, entriesOf, mixesSpins } from '../baths/one-body';
import { MatrixBath } from '../baths/replica-baths';
import type { FitSettings } from './options';

export interface FitPart {
  /** Its rows of Δ. The terms and elements count within these. */
  readonly rows: readonly number[];
  readonly terms: readonly BathTerm[];
  readonly elements: readonly (readonly [number, number])[];
  /** M, by which χ² is divided. */
  readonly divisor: number;
}

/** Whether spin down merely repeats spin up. */
export function sharesSpins({ mode, nspin }: Bath): boolean {
  return mode === 'normal' && nspin === 1;
}

export function fitParts(bath: Bath, settings: FitSettings): FitPart[] {
  const { norb } = bath;
  const { spin, orbital, levels } = settings;
  const splitsSpins = sharesSpins(bath) || (bath.mode === 'normal' && !(bath instanceof MatrixBath));
  const splitsOrbitals = bath.topology === 'normal' || norb === 1;
  if (spin !== undefined && !splitsSpins && bath.nspin === 2) throw inseparable(bath, 'spin');
  if (orbital !== undefined && !splitsOrbitals) throw inseparable(bath, 'orbital');
  const partOf = (row: number) => (splitsSpins && row >= norb ? norb : 0) + (splitsOrbitals ? row % norb : 0);
  if (levels) checkLevels(levels, bath, partOf);

  const all = range(sharesSpins(bath) ? norb : 2 * norb);
  const isChosen = (row: number) =>
    (orbital ?? row % norb) === row % norb &&
    (!splitsSpins || (spin ?? Math.floor(row / norb)) === Math.floor(row / norb));
  const terms = bath.terms();
  return [...new Set(all.filter(isChosen).map(partOf))].map((part) => {
    const rows = all.filter((row) => partOf(row) === part);
    const hoppings = terms.filter(({ isHopping, row }) => isHopping && rows.includes(row));
    const reached = new Set(hoppings.map(({ col }) => col));
    const elements = range(rows.length)
      .flatMap((i) => range(rows.length).map((j) => [i, j] as const))
      .filter(([i, j]) => enters(bath, settings, rows[i], rows[j]));
    return {
      rows,
      terms: [
        ...hoppings.map((term) => ({ ...term, row: rows.indexOf(term.row) })),
        ...terms.filter(({ isHopping, row }) => !isHopping && reached.has(row)),
      ],
      elements,
      divisor: divisorOf(bath, settings, elements.length),
    };
  });
}

function enters(bath: Bath, { allElements, isFrobenius }: FitSettings, i: number, j: number): boolean {
  const { norb, mode } = bath;
  // The lower Nambu blocks follow from the upper ones.
  if (mode === 'superc' && i >= norb) return false;
  if (mode === 'normal' && i >= norb !== j >= norb) return false;
  if (bath instanceof MatrixBath) {
    return allElements || i === j || bath.basis.some((matrix) => !isZero(matrix.get(i, j)));
  }
  const isSymmetric = mode !== 'nonsu2' && !bath.hasComplexHoppings;
  return isFrobenius || !isSymmetric || i % norb <= j % norb;
}

/** EDIpack's normalization, so that the values of χ² compare. */
function divisorOf(bath: Bath, { isFrobenius, levels }: FitSettings, elements: number): number {
  const { topology, mode, nspin, norb } = bath;
  if (bath instanceof MatrixBath) return isFrobenius ? nspin * norb : elements;
  if (topology === 'normal' || mode === 'nonsu2') return 1;
  if (mode === 'superc') return (norb * (norb + 1)) / 2;
  return levels ? norb : 1;
}

function checkLevels(levels: Matrix, bath: Bath, partOf: (row: number) => number): void {
  const refuse = (cause: string, remedy: string) =>
    new FockspaceError(
      'INVALID_ARGUMENT',
      `A ${bath.toString()} cannot fit a Weiss field whose local part ${cause}. Use ${remedy}, or the scheme 'delta'.`,
    );
  if (bath.mode === 'normal' && mixesSpins(levels)) throw refuse('flips spins', "mode 'nonsu2'");
  if (sharesSpins(bath) && !agree(blockOf(levels, 0, 0), blockOf(levels, 1, 1)))
    throw refuse('depends on the spin', 'nspin 2');
  const largest = largestOf(levels.data);
  if (
    entriesOf(levels).some(
      ([i, j, { re, im }]) => partOf(i) !== partOf(j) && Math.hypot(re, im) > 1e-12 * largest,
    )
  ) {
    throw refuse('mixes orbitals', 'another topology');
  }
}

function inseparable(bath: Bath, option: string): FockspaceError {
  const message = `A ${bath.toString()} is fitted for all ${option}s at once. Leave out the option ${option}.`;
  return new FockspaceError('INVALID_ARGUMENT', message);
}
