// From sums over the irreducible k-points to the local frame of each shell, and back to the global one.
import { allocateMatrices } from '../../greens/samples';
import { lengthOf, linearlyMapped, plus, transformed, transposed } from '../../greens/stacks';
import type { Matrix } from '../../linalg/matrix';
import type { Matrices } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { refuseIfSetAside } from '../data/side-data';
import type { DftData, Shell, SymmetryInput } from '../data/types';

/** The frames of a list of shells: the correlated ones, or all. */
export class Frames {
  private constructor(
    private readonly rotations: readonly Matrix[] | undefined,
    private readonly isTimeReversed: readonly boolean[],
    private readonly symmetry: SymmetryInput | undefined,
  ) {}

  static ofCorrelatedShells({ input, symmCorr }: DftData): Frames {
    const symmetry = input.symmOp ? required(symmCorr, 'dft_symmcorr_input', 'case.symqmc') : undefined;
    const reversed = input.rotMatTimeInv.map((flag) => flag * input.SO === 1);
    return new Frames(input.useRotations ? input.rotMat : undefined, reversed, symmetry);
  }

  static ofAllShells(data: DftData): Frames {
    const { input, symmPar, parproj } = data;
    refuseIfSetAside(data, 'parproj', ...(input.symmOp ? ['symmPar'] : []));
    const { rotMatAll, rotMatAllTimeInv } = required(parproj, 'dft_parproj_input', 'case.parproj');
    const symmetry = input.symmOp ? required(symmPar, 'dft_symmpar_input', 'case.sympar') : undefined;
    const reversed = rotMatAllTimeInv.map((flag) => flag * input.SO === 1);
    return new Frames(input.useRotations ? rotMatAll : undefined, reversed, symmetry);
  }

  /** R† X R, transposed if the shell is time-reversed. */
  toLocal(shell: number, x: Matrices): Matrices {
    if (!this.rotations) return x;
    const rotated = transformed(this.rotations[shell].adjoint(), x);
    return this.isTimeReversed[shell] ? transposed(rotated) : rotated;
  }

  /** The inverse of `toLocal`. */
  toGlobal(shell: number, x: Matrices): Matrices {
    if (!this.rotations) return x;
    return transformed(this.rotations[shell], this.isTimeReversed[shell] ? transposed(x) : x);
  }

  /** The mean of M X M† over the operations, each from the shell that it sends to this one. */
  symmetrized(shell: number, all: readonly Matrices[]): Matrices {
    if (!this.symmetry?.nSymm) return all[shell];
    const { nSymm, perm, orbits, timeInv, mat } = this.symmetry;
    const sources = perm.map((atoms) => sourceOf(orbits, [atoms].flat(), shell));
    const shareOf = (source: number) => (x: Matrices) =>
      sources.reduce(
        (sum, from, g) =>
          from === source
            ? plus(sum, 1 / nSymm, transformed(mat[g][source], timeInv[g] ? transposed(x) : x))
            : sum,
        allocateMatrices(lengthOf(x), x.dim),
      );
    return [...new Set(sources)]
      .map((source) => linearlyMapped(shareOf(source), all[source]))
      .reduce((a, b) => plus(a, 1, b));
  }

  /** The local quantity of one shell, from the sums over k of all. */
  local(shell: number, all: readonly Matrices[]): Matrices {
    return this.toLocal(shell, this.symmetrized(shell, all));
  }
}

/** A group of the archive that only some conversions write. */
export function required<T>(group: T | undefined, name: string, file: string): T {
  if (group !== undefined) return group;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `This needs ${name}, which the DFT data lack. Convert ${file} too.`,
  );
}

// Shells of one atom that look alike keep their order.
function sourceOf(orbits: readonly Shell[], permutation: readonly number[], target: number): number {
  const { atom, sort, l, dim, irep } = orbits[target];
  const alike = orbits.flatMap((s, i) =>
    s.sort === sort && s.l === l && s.dim === dim && s.irep === irep ? [i] : [],
  );
  const rank = alike.filter((i) => orbits[i].atom === atom).indexOf(target);
  const source = alike.filter((i) => permutation[orbits[i].atom - 1] === atom).at(rank);
  if (source !== undefined) return source;
  throw new FockspaceError(
    'INVALID_SYMMETRY',
    `A symmetry operation sends no shell to that of atom ${atom}. List the shells of all equivalent atoms.`,
  );
}
