// The symmetries that spare an impurity solver work: reversing the spins, exchanging equal orbitals together with their
// baths, and exchanging particles and holes in a mirrored bath. All relate sectors, and the first two elements of G.
import type { Expression } from '../../expression/expression';
import type { Complex } from '../../linalg/complex';
import { ESpaceFermion } from '../../loperator/elementary-space';
import type { HilbertSpace } from '../../loperator/hilbert-space';
import { packedPhases } from '../../loperator/symmetries';
import type { ModeMap } from '../../runtime/addon';
import { range } from '../../runtime/range';
import { isCheapToTransform, transformed } from '../../solvers/mode-map';
import { largestCoupling } from '../../solvers/temperature';
import type { Electrons } from './electrons';

/** The share of the largest coupling that is put down to rounding. */
export const ROUNDING = 1e-14;

export interface Symmetries {
  /** Those that keep the Hamiltonian. */
  readonly maps: readonly ModeMap[];
  readonly isSpinSymmetric: boolean;
  /** For each orbital, the first with which it can be exchanged. That may be itself. */
  readonly firstEqual: readonly number[];
}

/** c → sign · c of the electron at this position of `Electrons.all`. */
interface Image {
  readonly position: number;
  readonly sign: number;
}

export function symmetriesOf(
  hamiltonian: Expression,
  electrons: Electrons,
  space: HilbertSpace,
  conservesSz: boolean,
): Symmetries {
  const tolerance = ROUNDING * largestCoupling(hamiltonian);
  const maps: ModeMap[] = [];
  const admit = (images: readonly Image[] | undefined, swapsHoles = false) => {
    const map = images && toModeMap(images, swapsHoles, electrons, space);
    if (!map || !transformed(hamiltonian, map, space).equals(hamiltonian, { tolerance })) return false;
    maps.push(map);
    return true;
  };
  const isSpinSymmetric = conservesSz && admit(spinReversal(electrons));
  const { norb } = electrons;
  const [h, rows] = [hoppingsOf(hamiltonian, electrons), range(2 * norb)];
  const admitExchange = (a: number, b: number) => {
    const exchanged = rows.map((row) => exchangedRow(row, a, b, norb));
    return admit(withBath(exchanged, false, h, electrons, tolerance));
  };
  const firstEqual: number[] = [];
  for (const b of range(norb))
    firstEqual.push(firstEqual.find((first, a) => first === a && admitExchange(a, b)) ?? b);
  if (isCheapToTransform(hamiltonian)) admit(withBath(rows, true, h, electrons, tolerance), true);
  return { maps, isSpinSymmetric, firstEqual };
}

/** Half a turn of all spins, c↑ → c↓ and c↓ → −c↑, which keeps a singlet pair. */
function spinReversal(electrons: Electrons): Image[] {
  return electrons.all.map((electron) => ({
    position: electrons.partnerOf(electron).position,
    sign: electron.isDown ? -1 : 1,
  }));
}

/** The coefficient of c†_i c_j. */
function hoppingsOf(hamiltonian: Expression, electrons: Electrons): Complex[][] {
  const h = electrons.all.map(() => electrons.all.map((): Complex => ({ re: 0, im: 0 })));
  for (const [monomial, coefficient] of hamiltonian) {
    if (monomial.length !== 2) continue;
    const [left, right] = electrons.laddersOf(monomial);
    if (right && left.dagger && !right.dagger) h[left.position][right.position] = coefficient;
  }
  return h;
}

/**
 * A guess at the rest of a map of the impurity's rows: each bath level goes to one of the same spin that has the right
 * energy and hoppings. Exchanging particles and holes negates and conjugates those.
 */
function withBath(
  rows: readonly number[],
  swapsHoles: boolean,
  h: readonly Complex[][],
  { all }: Electrons,
  tolerance: number,
): Image[] | undefined {
  const images = rows.map((position) => ({ position, sign: 1 }));
  const isImage = (x: Complex, sign: number, { re, im }: Complex) =>
    Math.hypot(x.re - sign * (swapsHoles ? -re : re), x.im - sign * im) <= tolerance;
  const free = new Set(all.slice(rows.length));
  for (const { position: p, isDown } of all.slice(rows.length)) {
    const fits = ({ position: q, sign }: Image) =>
      all[q].isDown === isDown &&
      isImage(h[q][q], 1, h[p][p]) &&
      rows.every((target, row) => isImage(h[target][q], sign, h[row][p]));
    const image = [...free].flatMap(({ position }) => [1, -1].map((sign) => ({ position, sign }))).find(fits);
    if (!image) return undefined;
    images.push(image);
    free.delete(all[image.position]);
  }
  return images;
}

/** Where exchanging two orbitals takes the row spin · norb + orbital. */
export function exchangedRow(row: number, a: number, b: number, norb: number): number {
  const orbital = row % norb;
  return row - orbital + (orbital === a ? b : orbital === b ? a : orbital);
}

/** Bosons and spins stay as they are. */
function toModeMap(
  images: readonly Image[],
  swapsHoles: boolean,
  { all }: Electrons,
  space: HilbertSpace,
): ModeMap {
  const modes = all.map(({ indices }) => space.positionOf(new ESpaceFermion(indices).key) as number);
  const image = Int32Array.from(range(space.size));
  const phases = range(space.size).map(() => ({ re: 1, im: 0 }));
  const isReversed = new Uint8Array(space.size);
  images.forEach(({ position, sign }, k) => {
    image[modes[k]] = modes[position];
    isReversed[modes[k]] = Number(swapsHoles);
    phases[modes[k]].re = sign;
  });
  return { image, isReversed, phases: packedPhases(phases) };
}
