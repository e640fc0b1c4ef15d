// case.symqmc and case.sympar: how each operation permutes the atoms and rotates the orbitals of each shell.
import { repeated, type TextReader } from '../../../io/text-reader';
import { Matrix } from '../../../linalg/matrix';
import type { DftInput, Shell, SymmetryInput } from '../../data/types';
import { readMatrix } from '../blocks';
import type { Conversion } from '../conversion';
import { readFlag } from '../shells';

const MOST_PERMUTED = 2 ** 22;

export async function readSymmetries(
  conversion: Conversion,
  file: string,
  { SP, SO }: DftInput,
  orbits: readonly Shell[],
): Promise<SymmetryInput> {
  const { pace } = conversion;
  const reader = await conversion.open(file);
  const nSymm = reader.integer('the number of symmetry operations', 1);
  const nAtoms = reader.integer('the number of atoms', 1);
  const outside = orbits.find(({ atom }) => atom < 1 || atom > nAtoms);
  if (outside)
    throw reader.error(
      `there are ${nAtoms} atoms, but the ctqmcout file has a shell on atom ${outside.atom}`,
    );
  const elements = orbits.reduce((total, { dim }) => total + 2 * dim ** 2, 0);
  reader.requireRoom(nSymm * (nAtoms + elements), `${nSymm} operations on ${nAtoms} atoms`);
  if (nSymm * nAtoms > MOST_PERMUTED)
    throw reader.error(`no crystal has ${nSymm} operations on ${nAtoms} atoms`);

  const keyOf = ({ sort, l, dim }: Shell, atom: number): string => `${atom} ${sort} ${l} ${dim}`;
  const keys = new Set(orbits.map((shell) => keyOf(shell, shell.atom)));
  const perm = repeated(nSymm, (g) => {
    const images = readPermutation(reader, nAtoms, g);
    const lost = orbits.find((shell) => !keys.has(keyOf(shell, images[shell.atom - 1])));
    if (!lost) return images;
    const move = `operation ${g + 1} takes atom ${lost.atom} to atom ${images[lost.atom - 1]}`;
    throw reader.error(`${move}, which lacks its shell in the ctqmcout file`);
  });
  const timeInv = perm.map(() => (SP === 1 ? readFlag(reader, 'the time reversal of an operation') : 0));
  const mat: Matrix[][] = [];
  while (mat.length < nSymm) {
    mat.push(orbits.map(({ dim }) => readMatrix(reader, dim, `a matrix of operation ${mat.length + 1}`)));
    if (pace.isDue) await pace.rest('reading', mat.length);
  }
  const matTinv = orbits.map(({ dim }) =>
    SP === 0 ? readMatrix(reader, dim, 'a matrix of time reversal') : Matrix.identity(dim),
  );
  reader.requireEnd(`${nSymm} operations on the shells of the ctqmcout file`);
  return { nSymm, nAtoms, SO, SP, perm, orbits, timeInv, mat, matTinv };
}

function readPermutation(reader: TextReader, nAtoms: number, g: number): number[] {
  const images = new Set<number>();
  while (images.size < nAtoms) {
    const image = reader.integer(`the image of an atom under operation ${g + 1}`, 1);
    if (image > nAtoms || images.has(image)) {
      throw reader.error(
        `operation ${g + 1} is no permutation of ${nAtoms} atoms: it cannot hold this ${image}`,
      );
    }
    images.add(image);
  }
  return [...images];
}
