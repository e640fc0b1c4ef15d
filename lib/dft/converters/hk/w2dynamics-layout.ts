// The H(k) of w2dynamics, as wien2wannier's convham writes it: a line with the counts of k-points, Wannier functions
// and bands; then for each k-point its three coordinates, and the matrix row by row in pairs (re, im).
import { parseInteger } from '../../../io/fortran-values';
import type { Line, TextReader } from '../../../io/text-reader';
import { invalidArgument } from '../../../runtime/validate';
import { warn } from '../../../runtime/warnings';
import type { Conversion } from '../conversion';
import { equivalenceOf } from '../shells';
import { interleaveSpins } from '../spinors';
import { numbersInMatrix, readHamiltonian } from './matrices';
import { type HkModel, warnOfUnusedOptions } from './model';
import type { HkRequest } from './options';

const LAYOUT = {
  isPaired: true,
  isTriangular: false,
  coordinates: 3,
  advice: 'In this layout of w2dynamics, each matrix follows the three coordinates of its k-point',
};

/** Whether the file opens as one of w2dynamics does. Its older headers are refused. The reader does not move. */
export function opensAsW2dynamics(reader: TextReader): boolean {
  const rewind = reader.mark();
  const [first, second] = [reader.nextLine(), reader.nextLine()];
  rewind();
  if (!first) return false;
  const words = first.words();
  const areCounts = words.every((word) => /^\d+$/.test(word));
  const isOld = areCounts && [4, 5].includes(words.length) && second?.words().length === 3;
  if (isOld || /^version$/i.test(words[0])) {
    throw first.error(
      'this is an old header of w2dynamics, which lists the atoms and is not read. Replace it by one line with ' +
        'the numbers of k-points, Wannier functions and bands',
    );
  }
  return words.length === 3 && words.every((word) => parseInteger(word) !== undefined);
}

export async function readW2dynamics(
  conversion: Conversion,
  reader: TextReader,
  request: HkRequest,
): Promise<HkModel> {
  const header = reader.line('the counts');
  const [nK, size] = ['k-points', 'Wannier functions'].map((name, k) =>
    header.integer(header.words()[k], `the number of ${name} in the header of w2dynamics`, 1),
  );
  const matrices = `${nK} matrices of ${size} × ${size}`;
  reader.requireRoom(nK * numbersInMatrix(size, LAYOUT), `as the H(k) of w2dynamics, ${matrices}`);
  const SO = Number(request.spinOrbit);
  if (SO && size % 2 === 1) {
    throw header.error(`spinOrbit needs an even number of Wannier functions, but there are ${size}`);
  }
  reader.ignore('(),');
  const hopping = await readHamiltonian(conversion, reader, nK, size, LAYOUT);
  reader.requireEnd(`the ${matrices} that its header announces, as the H(k) of w2dynamics`);
  if (SO) await interleaveSpins(conversion, { size, count: nK, values: hopping.data });

  const { onlyUpperTriangle, weightsInFile } = request;
  warnOfUnusedOptions({ onlyUpperTriangle, weightsInFile }, `${reader.file} has the layout of w2dynamics`);
  return { SO, hopping, ...placeShells(request.shells ?? [oneShell(header, size / (1 + SO))], size, SO) };
}

/** One orbital is taken as s, up to five as d, and more as f. */
function oneShell(header: Line, dim: number) {
  if (dim === 1) return { l: 0, dim, sort: 1, offset: 0 };
  const l = dim <= 5 ? 2 : 3;
  const taken = `All ${dim} orbitals are taken as one correlated shell with l = ${l}`;
  warn(
    'AMBIGUOUS_INPUT',
    header.describe(`a file of w2dynamics names no shells. ${taken}. Set the option shells`),
  );
  return { l, dim, sort: 1, offset: 0 };
}

/** With spin-orbit coupling, spin counts in the dimensions and offsets. */
function placeShells(given: NonNullable<HkRequest['shells']>, size: number, SO: number) {
  const spins = 1 + SO;
  const shells = given.map(({ sort, l, dim, offset }, c) => {
    if (spins * (offset + dim) <= size) return { atom: c + 1, sort, l, dim: spins * dim };
    throw invalidArgument(
      `a shell within the ${size / spins} orbitals of the file`,
      `shells[${c}]`,
      given[c],
    );
  });
  const { corrToInequiv, inequivToCorr } = equivalenceOf(shells);
  shells.forEach(({ dim }, c) => {
    const first = inequivToCorr[corrToInequiv[c]];
    if (dim === shells[first].dim) return;
    const expected = `${given[first].dim}, as for shells[${first}] of the same sort and l,`;
    throw invalidArgument(expected, `shells[${c}].dim`, given[c].dim);
  });
  return {
    shells,
    corrShells: shells.map((shell) => ({ ...shell, SO, irep: 0 })),
    offsets: given.map(({ offset }) => spins * offset),
    dimReps: inequivToCorr.map((c) => [shells[c].dim]),
  };
}
