import { inspect } from 'node:util';
import { type Index, requireIndex } from '../expression/indices';
import { type Complex, conjugate, requireScalar, type Scalar, times } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireInteger } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { BondList, type ListedBond } from './bond-list';
import { type Boundary, Crystal, readDirections } from './crystal';
import {
  type AllowedMomentum,
  type Bond,
  type Geometry,
  type Keeps,
  type NamedIrrep,
  type Permutation,
  phaseFactor,
} from './geometry';
import {
  irrepSymmetries,
  type LatticeSymmetry,
  pointSymmetries,
  simplest,
  translationSymmetries,
} from './lattice-symmetries';
import { readSupercell, type Supercell } from './supercell';
import {
  cubicCell,
  HONEYCOMB_CELL,
  KAGOME_CELL,
  MAX_SHELL,
  TRIANGULAR_CELL,
  type UnitCell,
} from './unit-cells';

export type { LatticeSymmetry };

/** `boundary` is one for all directions or a list with one for each. The default is 'periodic'. */
export interface LatticeOptions {
  boundary?: Boundary | readonly Boundary[];
}

/** The strength of the bonds of one shell: the same for all, or a function of the bond. */
export type BondStrength = Scalar | ((bond: Bond) => Scalar);

const MAX_MATRIX_SITES = 4096;

function addTo(matrix: Scalar[][], i: number, j: number, z: Complex): void {
  const { re, im } = times(matrix[i][j], 1);
  matrix[i][j] = simplest({ re: re + z.re, im: im + z.im });
}

/** `given` holds a length for each direction, or one supercell, and then the options. */
function crystal(kind: string, cell: UnitCell, names: readonly string[], given: readonly unknown[]): Lattice {
  const supercell =
    names.length > 1 && Array.isArray(given[0]) ? readSupercell(given[0], names.length) : undefined;
  const options = given[supercell ? 1 : names.length] as LatticeOptions | undefined;
  const { boundary } = readOptions(options, ['boundary'], `Lattice.${kind}`);
  const lengths = Object.fromEntries(names.map((name, d) => [name, supercell ? 1 : (given[d] as number)]));
  const directions = readDirections(lengths, boundary);
  if (supercell && !directions.every(({ isPeriodic }) => isPeriodic))
    throw invalidArgument("'periodic' or { twist } with a supercell,", 'boundary', boundary);
  return new Lattice(new Crystal(kind, cell, directions, supercell));
}

/**
 * Sites, their bonds and their symmetries. Sites are numbered from 0: within the unit cell first, then along
 * x, y and z. Nearest neighbours are at distance 1.
 *
 * The bonds are those of the infinite lattice, wrapped around. So a periodic direction of length 2 joins its
 * two sites twice (use 'open' for a dimer), and a bond that would join a site to itself, as at length 1, is
 * left out.
 *
 * @example
 * const lattice = Lattice.square(4, 4);
 * heisenberg(lattice.couplings([-1, -0.5])).size; // 192: the J1-J2 antiferromagnet
 */
export class Lattice {
  /** The number of sites. */
  readonly size: number;
  private readonly geometry: Geometry;

  /** @internal */
  constructor(geometry: Geometry) {
    if (!(geometry instanceof Crystal || geometry instanceof BondList)) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'Make a Lattice with Lattice.chain, Lattice.square and the like.',
      );
    }
    this.geometry = geometry;
    this.size = geometry.size;
  }

  /** L sites in a row: a ring unless `boundary` is 'open'. */
  static chain(L: number, options?: LatticeOptions): Lattice {
    return crystal('chain', cubicCell(1), ['L'], [L, options]);
  }

  /** `legs` (default 2) chains side by side; site x + L·leg. `boundary` is that of the chains; rungs are open. */
  static ladder(L: number, options?: LatticeOptions & { legs?: number }): Lattice {
    const { boundary, legs = 2 } = readOptions(options, ['boundary', 'legs'], 'Lattice.ladder');
    const directions = [...readDirections({ L }, boundary), ...readDirections({ legs }, 'open')];
    return new Lattice(new Crystal('ladder', cubicCell(2), directions));
  }

  /** Site x + Lx·y. */
  static square(Lx: number, Ly: number, options?: LatticeOptions): Lattice;
  /** The cluster that repeats after two vectors, given in cells: [[2, 1], [-1, 2]] has 5 sites. */
  static square(supercell: Supercell, options?: LatticeOptions): Lattice;
  static square(...given: unknown[]): Lattice {
    return crystal('square', cubicCell(2), ['Lx', 'Ly'], given);
  }

  /** Site x + Lx·y, along two vectors at 60°. */
  static triangular(Lx: number, Ly: number, options?: LatticeOptions): Lattice;
  /** With a supercell: [[2, 2], [-2, 4]] has 12 sites. */
  static triangular(supercell: Supercell, options?: LatticeOptions): Lattice;
  static triangular(...given: unknown[]): Lattice {
    return crystal('triangular', TRIANGULAR_CELL, ['Lx', 'Ly'], given);
  }

  /** Lx × Ly cells of two sites, along two vectors at 60°; site s + 2(x + Lx·y) is on sublattice s. */
  static honeycomb(Lx: number, Ly: number, options?: LatticeOptions): Lattice;
  /** With a supercell: [[2, 2], [-2, 4]] has 24 sites. */
  static honeycomb(supercell: Supercell, options?: LatticeOptions): Lattice;
  static honeycomb(...given: unknown[]): Lattice {
    return crystal('honeycomb', HONEYCOMB_CELL, ['Lx', 'Ly'], given);
  }

  /** Lx × Ly triangles, along two vectors at 60°; site s + 3(x + Lx·y) is on sublattice s. */
  static kagome(Lx: number, Ly: number, options?: LatticeOptions): Lattice;
  /** With a supercell: [[2, 2], [-2, 4]] has 36 sites. */
  static kagome(supercell: Supercell, options?: LatticeOptions): Lattice;
  static kagome(...given: unknown[]): Lattice {
    return crystal('kagome', KAGOME_CELL, ['Lx', 'Ly'], given);
  }

  /** Site x + Lx·(y + Ly·z). */
  static cubic(Lx: number, Ly: number, Lz: number, options?: LatticeOptions): Lattice;
  /** With a supercell of three vectors. */
  static cubic(supercell: Supercell, options?: LatticeOptions): Lattice;
  static cubic(...given: unknown[]): Lattice {
    return crystal('cubic', cubicCell(3), ['Lx', 'Ly', 'Lz'], given);
  }

  /**
   * `size` sites with the listed bonds, each [i, j] or [i, j, phase], as shell 1. List each bond once.
   *
   * @example
   * Lattice.fromBonds(3, [[0, 1], [1, 2], [2, 0]]).bonds().length; // 3
   */
  static fromBonds(
    size: number,
    bonds: readonly ListedBond[],
    options?: { positions?: readonly (readonly number[])[] },
  ): Lattice {
    return new Lattice(
      new BondList(size, bonds, readOptions(options, ['positions'], 'Lattice.fromBonds').positions),
    );
  }

  /** The Cartesian position of each site. */
  positions(): number[][] {
    return this.geometry.positions();
  }

  /** The bonds between nearest neighbours (shell 1), next-nearest ones (2) and so on, each once. */
  bonds(shell = 1): Bond[] {
    return this.geometry.bonds(requireInteger(shell, 'shell', 1, MAX_SHELL));
  }

  /**
   * The label (i, ...rest) of each site, for the option `indices` of a model.
   *
   * @example
   * Lattice.chain(2).indices('up'); // [[0, 'up'], [1, 'up']]
   */
  indices(...rest: Index[]): Index[][] {
    const tail = rest.map((index) => requireIndex(index, 'an index'));
    return Array.from({ length: this.size }, (_, i) => [i, ...tail]);
  }

  /** The same value for each site, for `hubbardInt` and the like. */
  onSite<T>(value: T): T[] {
    return new Array<T>(this.size).fill(value);
  }

  /**
   * A matrix with J at (i,j) but not at (j,i) for each bond, so that the spin models and `tJInt` count each bond
   * once. A list gives one strength for each shell. A twist does not enter, and gives a warning, unless J is a
   * function that uses the bond's `phase`.
   *
   * @example
   * Lattice.chain(3, { boundary: 'open' }).couplings([1, 0.5]); // [[0, 1, 0.5], [0, 0, 1], [0, 0, 0]]
   */
  couplings(J: BondStrength | readonly BondStrength[]): Scalar[][] {
    const { matrix, usesPhase } = this.matrixOf(J, 'J', (entries, { i, j }, z) => addTo(entries, i, j, z));
    if (this.geometry.isTwisted && !usesPhase) {
      warn(
        'NO_EFFECT',
        'A twist or a phase does not enter couplings, so this is the matrix of the lattice without it. Only hoppings ' +
          'carries it: take couplings from an untwisted lattice, or for twisted spins sum over bonds() with their phase.',
      );
    }
    return matrix;
  }

  /**
   * The Hermitian matrix for `tightBinding`: t e^(i·phase) at (i,j) and its conjugate at (j,i) for each bond.
   * No minus sign is implied. A list gives one strength for each shell. A twist is spread evenly over the
   * bonds, so that translations remain symmetries.
   *
   * @example
   * Lattice.chain(2, { boundary: 'open' }).hoppings(-1); // [[0, -1], [-1, 0]]
   */
  hoppings(t: BondStrength | readonly BondStrength[]): Scalar[][] {
    const { matrix, usesPhase } = this.matrixOf(t, 't', (entries, { i, j, phase }, z) => {
      const amplitude = times(z, phaseFactor(phase));
      addTo(entries, i, j, amplitude);
      addTo(entries, j, i, conjugate(amplitude));
    });
    if (this.geometry.isTwisted && !usesPhase) {
      warn(
        'NO_EFFECT',
        `The twist has no effect: no bond of the lattice (${this.geometry.name}) runs along it. ` +
          `Make that direction longer.`,
      );
    }
    return matrix;
  }

  /**
   * The translation by one cell along each periodic direction, for the momentum k = 2π m / L: its eigenvalue
   * is e^(-ik). `momenta` holds one integer m for each periodic direction, by default 0. With a supercell,
   * k · T = 2π m for each of its vectors T.
   *
   * @example
   * Lattice.chain(4).translations(2)[0].eigenvalue; // -1
   */
  translations(momenta?: number | readonly number[]): LatticeSymmetry[] {
    return translationSymmetries(this.geometry, momenta);
  }

  /**
   * The names of the rotations and reflections that this finite lattice has. Each is the image of the point
   * (x, y, z), in the lattice's own axes. For a bond list, each is a permutation of the sites, as in '(0,1)(2,3)'.
   *
   * @example
   * Lattice.square(4, 6).pointOperations().sort(); // ['-x,-y', '-x,y', 'x,-y']
   */
  pointOperations(): string[] {
    return [...this.geometry.pointOperations().keys()];
  }

  /**
   * Generators of the point group, each with the eigenvalue 1. With `eigenvalues`, just the operations that it
   * names, each with its own.
   *
   * @example
   * Lattice.square(6, 6).pointGroup().length; // 2
   * Lattice.square(4, 4).pointGroup({ '-y,x': -1, 'x,-y': 1 }); // the symmetry of x² - y²
   */
  pointGroup(eigenvalues?: Readonly<Record<string, Scalar>>): LatticeSymmetry[] {
    return pointSymmetries(this.geometry, eigenvalues);
  }

  /**
   * The momenta that the lattice allows, star by star, with their names and little groups.
   *
   * @example
   * const stars = Lattice.triangular([[2, 2], [-2, 4]]).momenta().map(({ name }) => name);
   * [...new Set(stars)]; // ['Γ', 'k(1/3,1/6)', 'M', 'K']
   */
  momenta(): AllowedMomentum[] {
    return this.geometry.allowedMomenta();
  }

  /**
   * The names of the irreps of all its symmetries: that of a momentum, a dot, and Mulliken's for the little group.
   *
   * @example
   * Lattice.chain(4).irreps(); // ["Γ.A'", "Γ.A''", 'k(1/4).A', "X.A'", "X.A''"]
   */
  irreps(): string[] {
    return this.geometry.irreps().map(({ name }) => name);
  }

  /**
   * The `symmetries` for a `sector` that holds one state of each multiplet of this irrep, whatever its dimension.
   *
   * @example
   * const lattice = Lattice.square(4, 4);
   * sector(totalSz(lattice, 'spins'), { symmetries: lattice.irrep('Γ.E') }).dim; // 927
   */
  irrep(name: string): LatticeSymmetry[] {
    return irrepSymmetries(this.geometry, name);
  }

  /** @internal */
  namedIrreps(keeps: Keeps): NamedIrrep[] {
    return this.geometry.irreps(keeps);
  }

  /** @internal */
  generatingPermutations(): Permutation[] {
    return this.geometry.generators();
  }

  /** @internal */
  [inspect.custom](): string {
    return `Lattice(${this.geometry.name}, ${this.size} sites)`;
  }

  /** `usesPhase` tells whether `enter` or a strength has read a phase other than 0. */
  private matrixOf(
    strengths: BondStrength | readonly BondStrength[],
    name: string,
    enter: (matrix: Scalar[][], bond: Bond, strength: Complex) => void,
  ): { matrix: Scalar[][]; usesPhase: boolean } {
    if (this.size > MAX_MATRIX_SITES) {
      throw new FockspaceError(
        'LIMIT_EXCEEDED',
        `A dense matrix of couplings takes at most ${MAX_MATRIX_SITES} sites, not ${this.size}. Sum over bonds() instead.`,
      );
    }
    const matrix = Array.from({ length: this.size }, () => this.onSite<Scalar>(0));
    const byShell = (
      Array.isArray(strengths) ? requireArray(strengths, 'the strengths') : [strengths]
    ) as BondStrength[];
    let usesPhase = false;
    const watched = ({ phase, ...rest }: Bond): Bond => ({
      ...rest,
      get phase() {
        usesPhase ||= phase !== 0;
        return phase;
      },
    });
    const emptyShells: number[] = [];
    byShell.forEach((strength, k) => {
      const isZero = typeof strength !== 'function' && simplest(requireScalar(strength, name)) === 0;
      const bonds = this.bonds(k + 1);
      if (bonds.length === 0 && !isZero) emptyShells.push(k + 1);
      for (const bond of this.geometry.isTwisted ? bonds.map(watched) : bonds) {
        enter(matrix, bond, requireScalar(typeof strength === 'function' ? strength(bond) : strength, name));
      }
    });
    if (emptyShells.length > 0) {
      warn(
        'NO_EFFECT',
        `The lattice (${this.geometry.name}) has no bonds of shell ${emptyShells.join(', ')}, so ${name} has no effect ` +
          'there. A list gives one strength for each shell, not for each bond; for that, give a function of the bond.',
      );
    }
    return { matrix, usesPhase };
  }
}
