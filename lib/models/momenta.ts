// The momenta that a finite crystal allows, and their stars. A momentum is kept as the whole numbers
// κ_e = cellCount · k·a_e / 2π for the cell's vectors a_e, so that two compare exactly.
import type { Crystal } from './crystal';
import type { Isometry } from './point-group';
import { combine, dot, grid, range } from './unit-cells';

export interface Wavevector {
  readonly kappa: readonly number[];
  /** Cartesian, in the first Brillouin zone. */
  readonly k: readonly number[];
}

export interface Star {
  readonly name: string;
  /** The one that gives the name comes first. */
  readonly members: readonly Wavevector[];
}

/** By the number of periodic directions, and then by κ in sixths of the reciprocal vectors. */
const CUBIC_NAMES: Readonly<Record<string, string>> = {
  '3': 'X',
  '3,0': 'X',
  '0,3': 'Y',
  '3,3': 'M',
  '3,0,0': 'X',
  '0,3,0': 'Y',
  '0,0,3': 'Z',
  '3,3,0': 'M',
  '3,0,3': "M'",
  '0,3,3': "M''",
  '3,3,3': 'R',
};
const HEXAGONAL_NAMES: Readonly<Record<string, string>> = {
  '3': 'X',
  '4,2': 'K',
  '2,4': "K'",
  '3,3': 'M',
  '3,0': "M'",
  '0,3': "M''",
};

export function gcd(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : gcd(b, a % b);
}

/** Shorter ones first, and among equals those furthest along x, then y. */
function byPreference({ k: a }: Wavevector, { k: b }: Wavevector): number {
  const differences = [dot(a, a) - dot(b, b), ...a.map((x, axis) => b[axis] - x)];
  return differences.find((difference) => Math.abs(difference) > 1e-11) ?? 0;
}

export class Momenta {
  /** Ascending in length. Of those that the translations cannot tell apart, only the first. */
  readonly all: readonly Wavevector[];
  private readonly byKey = new Map<string, Wavevector>();

  /** `steps` generate the translations that count, in cells. */
  constructor(
    private readonly crystal: Crystal,
    private readonly steps: readonly (readonly number[])[],
  ) {
    const { cellCount, periodicAxes, dual } = crystal;
    const origin = dual.map(() => 0);
    const allowed = new Map([[origin.join(), origin]]);
    for (const kappa of allowed.values()) {
      for (const d of periodicAxes) {
        const next = kappa.map((x, e) => (((x + dual[d][e]) % cellCount) + cellCount) % cellCount);
        allowed.set(next.join(), next);
      }
    }
    const reciprocal = this.reciprocalVectors();
    const shifts = grid(origin.map((_, e) => (periodicAxes.includes(e) ? [0, -cellCount] : [0])));
    const shortest = (kappa: number[]) =>
      shifts
        .map((shift) => kappa.map((x, e) => x + shift[e]))
        .map((shifted) => ({
          kappa: shifted,
          k: combine(
            reciprocal,
            shifted.map((x) => x / cellCount),
          ).map((x) => (Math.abs(x) < 1e-12 ? 0 : x)),
        }))
        .sort(byPreference)[0];
    for (const wavevector of Array.from(allowed.values(), shortest).sort(byPreference)) {
      if (!this.byKey.has(this.keyOf(wavevector.kappa)))
        this.byKey.set(this.keyOf(wavevector.kappa), wavevector);
    }
    this.all = [...this.byKey.values()];
  }

  /** Under the inverse of the isometry. */
  imageOf({ kappa }: Wavevector, isometry: Isometry): Wavevector {
    return this.byKey.get(this.keyOf(isometry.map((image) => dot(image, kappa)))) as Wavevector;
  }

  stars(isometries: readonly Isometry[]): Star[] {
    const left = new Set(this.all);
    return Array.from(left, (first) => {
      const members = [...new Set([first, ...isometries.map((isometry) => this.imageOf(first, isometry))])];
      for (const member of members) left.delete(member);
      return { name: this.nameOf(first), members: members.sort(byPreference) };
    });
  }

  private keyOf(kappa: readonly number[]): string {
    const { cellCount } = this.crystal;
    return this.steps.map((step) => ((dot(kappa, step) % cellCount) + cellCount) % cellCount).join();
  }

  /** A letter, or else the fractions of the reciprocal vectors, as in k(1/4,0). */
  private nameOf({ kappa }: Wavevector): string {
    const { cellCount, periodicAxes, isHexagonal } = this.crystal;
    const own = periodicAxes.map((e) => kappa[e]);
    if (own.every((x) => x === 0)) return 'Γ';
    const sixths = own.map((x) => ((6 * x) / cellCount + 6) % 6);
    const fraction = (x: number) =>
      x === 0 ? '0' : `${x / gcd(x, cellCount)}/${cellCount / gcd(x, cellCount)}`;
    return (isHexagonal ? HEXAGONAL_NAMES : CUBIC_NAMES)[sixths.join()] ?? `k(${own.map(fraction).join()})`;
  }

  /** b_d · a_e = 2π δ_de, within the span of the periodic vectors. At most two of these are not at right angles. */
  private reciprocalVectors(): number[][] {
    const { cell, periodicAxes } = this.crystal;
    return range(0, cell.vectors.length).map((d) => {
      let normal = cell.vectors[d];
      for (const other of periodicAxes.filter((e) => e !== d).map((e) => cell.vectors[e])) {
        const share = dot(normal, other) / dot(other, other);
        normal = normal.map((x, axis) => x - share * other[axis]);
      }
      return normal.map((x) => (2 * Math.PI * x) / dot(normal, normal));
    });
  }
}
