import { inspect } from 'node:util';
import { type Index, requireIndex } from '../expression/indices';
import { type Complex, conjugate, requireScalar, type Scalar, times } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireInteger } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { BondList, type ListedBond } from './bond-list';
import { type Boundary, Crystal, readDirections } from './crystal';
import { type Bond, type Geometry, type Permutation, phaseFactor } from './geometry';
import { generatorsOf } from './point-group';
import {
  cubicCell,
  HONEYCOMB_CELL,
  KAGOME_CELL,
  MAX_SHELL,
  TRIANGULAR_CELL,
  type UnitCell,
} from './unit-cells';

/** `boundary` is one for all directions or a list with one for each. The default is 'periodic'. */
export interface LatticeOptions {
  boundary?: Boundary | readonly Boundary[];
}

/** The strength of the bonds of one shell: the same for all, or a function of the bond. */
export type BondStrength = Scalar | ((bond: Bond) => Scalar);

/** An entry for the option `symmetries` of `sector`: U c†(i) U† = c†(map(i)), and U|ψ> = eigenvalue |ψ>. */
export interface LatticeSymmetry {
  map: (indices: Index[]) => Index[];
  eigenvalue: Scalar;
}

const MAX_MATRIX_SITES = 4096;

function simplest({ re, im }: Complex): Scalar {
  return im === 0 ? re + 0 : { re: re + 0, im };
}

function addTo(matrix: Scalar[][], i: number, j: number, z: Complex): void {
  const { re, im } = times(matrix[i][j], 1);
  matrix[i][j] = simplest({ re: re + z.re, im: im + z.im });
}

/** It moves the first index. Labels that do not start with a site, such as a cavity's, stay. */
function symmetryOf(permutation: Permutation, eigenvalue: Scalar): LatticeSymmetry {
  const move = (index: Index, k: number) =>
    k === 0 && typeof index === 'number' ? (permutation[index] ?? index) : index;
  return { map: (indices) => indices.map(move), eigenvalue };
}

function crystal(
  kind: string,
  cell: UnitCell,
  lengths: Record<string, number>,
  options?: LatticeOptions,
): Lattice {
  const { boundary } = readOptions(options, ['boundary'], `Lattice.${kind}`);
  return new Lattice(new Crystal(kind, cell, readDirections(lengths, boundary)));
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
    return crystal('chain', cubicCell(1), { L }, options);
  }

  /** `legs` (default 2) chains side by side; site x + L·leg. `boundary` is that of the chains; rungs are open. */
  static ladder(L: number, options?: LatticeOptions & { legs?: number }): Lattice {
    const { boundary, legs = 2 } = readOptions(options, ['boundary', 'legs'], 'Lattice.ladder');
    const directions = [...readDirections({ L }, boundary), ...readDirections({ legs }, 'open')];
    return new Lattice(new Crystal('ladder', cubicCell(2), directions));
  }

  /** Site x + Lx·y. */
  static square(Lx: number, Ly: number, options?: LatticeOptions): Lattice {
    return crystal('square', cubicCell(2), { Lx, Ly }, options);
  }

  /** Site x + Lx·y, along two vectors at 60°. */
  static triangular(Lx: number, Ly: number, options?: LatticeOptions): Lattice {
    return crystal('triangular', TRIANGULAR_CELL, { Lx, Ly }, options);
  }

  /** Lx × Ly cells of two sites, along two vectors at 60°; site s + 2(x + Lx·y) is on sublattice s. */
  static honeycomb(Lx: number, Ly: number, options?: LatticeOptions): Lattice {
    return crystal('honeycomb', HONEYCOMB_CELL, { Lx, Ly }, options);
  }

  /** Lx × Ly triangles, along two vectors at 60°; site s + 3(x + Lx·y) is on sublattice s. */
  static kagome(Lx: number, Ly: number, options?: LatticeOptions): Lattice {
    return crystal('kagome', KAGOME_CELL, { Lx, Ly }, options);
  }

  /** Site x + Lx·(y + Ly·z). */
  static cubic(Lx: number, Ly: number, Lz: number, options?: LatticeOptions): Lattice {
    return crystal('cubic', cubicCell(3), { Lx, Ly, Lz }, options);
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
   * is e^(-ik). `momenta` holds one integer m for each periodic direction, by default 0.
   *
   * @example
   * Lattice.chain(4).translations(2)[0].eigenvalue; // -1
   */
  translations(momenta?: number | readonly number[]): LatticeSymmetry[] {
    const steps = this.geometry.translations();
    const given =
      typeof momenta === 'number' ? [momenta] : requireArray(momenta ?? steps.map(() => 0), 'momenta');
    if (given.length !== steps.length) {
      throw invalidArgument(
        `one integer for each of the ${steps.length} periodic directions`,
        'momenta',
        momenta,
      );
    }
    if (steps.length === 0) {
      warn(
        'NO_EFFECT',
        `The lattice (${this.geometry.name}) has no periodic direction, and so no translations. Make it periodic.`,
      );
    }
    return steps.flatMap(({ permutation, period }, d) => {
      const m = requireInteger(given[d], 'a momentum, in units of 2π/L,') % period;
      if (period === 1 && given[d] !== 0) {
        warn(
          'NO_EFFECT',
          `The momentum ${given[d]} has no effect: a direction of length 1 has only the momentum 0.`,
        );
      }
      return period === 1 ? [] : symmetryOf(permutation, simplest(phaseFactor((-2 * Math.PI * m) / period)));
    });
  }

  /**
   * The names of the rotations and reflections that this finite lattice has. Each is the image of the point
   * (x, y, z), in the lattice's own axes.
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
    const operations = this.geometry.pointOperations();
    if (eigenvalues === undefined) {
      return generatorsOf(operations.values(), this.size).map((permutation) => symmetryOf(permutation, 1));
    }
    if (typeof eigenvalues !== 'object' || eigenvalues === null || Array.isArray(eigenvalues)) {
      throw invalidArgument("an object such as { '-x': 1 }", 'eigenvalues', eigenvalues);
    }
    return Object.entries(eigenvalues).map(([name, eigenvalue]) => {
      const permutation = operations.get(name.replace(/\s/g, ''));
      if (permutation)
        return symmetryOf(permutation, simplest(requireScalar(eigenvalue, `the eigenvalue of '${name}'`)));
      const known = [...operations.keys()].map((key) => `'${key}'`).join(', ') || 'none';
      throw new FockspaceError(
        'INVALID_SYMMETRY',
        `The lattice (${this.geometry.name}) has no point operation '${name}'. It has ${known}.`,
      );
    });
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
