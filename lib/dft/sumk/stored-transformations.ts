// TRIQS stores a square `transformation` for each correlated shell, and turns Σ and G of a class by that of its first
// shell. fockspace's first layout had one for each inequivalent shell, with as many rows as the solver's basis.
import { isDeepStrictEqual } from 'node:util';
import { keepingOrder } from '../../archive/origins';
import { mapValues } from '../../greens/stacks';
import { NdArray } from '../../io/nd-array';
import { Matrix, requireMatrix } from '../../linalg/matrix';
import { range } from '../../runtime/range';
import { invalidArgument } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { diagonalized } from '../unitaries';
import type { BlockStructure } from './block-structure';
import { storedMatrix } from './blocks';
import { type GivenShellStructure, requireRecord, type ShellStructure } from './shell-structure';

type Transformation = ShellStructure['transformation'];

export function transformationsToArchive({ shells, corrToInequiv }: BlockStructure): unknown {
  if (!shells.some((shell) => shell.transformation)) return 'None';
  const squares = shells.map(({ spins, transformation }) =>
    mapValues(spins, (dim, spin) =>
      transformation ? completed(transformation[spin]) : Matrix.identity(dim),
    ),
  );
  // TRIQS demands the spins in the order of gf_struct_sumk.
  return corrToInequiv.map((shell) => keepingOrder(squares[shell]));
}

/** One for each inequivalent shell. */
export function transformationsFromArchive(
  stored: unknown,
  shells: readonly GivenShellStructure[],
  corrToInequiv: readonly number[],
): Transformation[] {
  if (!Array.isArray(stored)) return [];
  if (stored.length !== corrToInequiv.length) {
    if (stored.length === shells.length) return shells.map((shell, i) => transformationOf(stored[i], shell));
    throw invalidArgument(
      `${corrToInequiv.length} entries, one for each correlated shell,`,
      'transformation',
      stored,
    );
  }
  const firstOf = (shell: number) => corrToInequiv.indexOf(shell);
  const unused = range(stored.length).filter(
    (c) => !isDeepStrictEqual(stored[c], stored[firstOf(corrToInequiv[c])]),
  );
  if (unused.length > 0) {
    warn(
      'IGNORED_INPUT',
      `The stored transformation of the correlated shells ${unused.join(', ')} is not that of the first shell of their ` +
        'class. As in TRIQS, that one turns the Σ of all. Sites that differ by a rotation need it in rot_mat.',
    );
  }
  if (stored.length === shells.length && corrToInequiv.some((shell, c) => shell !== c)) {
    warn(
      'AMBIGUOUS_INPUT',
      `With corr_to_inequiv [${corrToInequiv.join(', ')}], the stored transformations could follow the correlated or the ` +
        'inequivalent shells. They are taken to follow the correlated ones. Number the classes in their order.',
    );
  }
  return shells.map((shell, i) => transformationOf(stored[firstOf(i)], shell));
}

function transformationOf(stored: unknown, { spins, blocks = [] }: GivenShellStructure): Transformation {
  if (stored === 'None') return undefined;
  return mapValues(spins, (_, spin) => {
    const own =
      stored instanceof NdArray
        ? stored
        : requireRecord(stored as Record<string, unknown>, 'transformation')[spin];
    const matrix = requireMatrix(storedMatrix(own), `the transformation of '${spin}'`);
    // TRIQS leaves zeros in the rows that are in no block.
    const isUsed = (row: number) =>
      blocks.some((block) => block.spin === spin && block.orbitals.includes(row));
    const isEmpty = (row: number) =>
      !isUsed(row) && range(matrix.cols).every((col) => isZero(matrix, row, col));
    const gaps = range(matrix.rows).filter(isEmpty);
    return gaps.length > 0 && matrix.rows <= matrix.cols ? completed(matrix, gaps) : matrix;
  });
}

function isZero(matrix: Matrix, row: number, col: number): boolean {
  const { re, im } = matrix.get(row, col);
  return re === 0 && im === 0;
}

/** With rows that are orthonormal to all others in the gaps, which by default are those up to a square. */
function completed(matrix: Matrix, gaps = range(matrix.cols).slice(matrix.rows)): Matrix {
  if (gaps.length === 0) return matrix;
  // The lowest eigenvalues of T†T are 0.
  const spare = diagonalized(matrix.adjoint().mul(matrix)).vectors.adjoint().toArray();
  const rows = matrix.toArray();
  gaps.forEach((row, k) => (rows[row] = spare[k]));
  return new Matrix(rows);
}
