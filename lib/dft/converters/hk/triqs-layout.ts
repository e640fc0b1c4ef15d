// The general H(k) of TRIQS: a header that lists the shells, then one matrix for each k-point.
import type { TextReader } from '../../../io/text-reader';
import { warn } from '../../../runtime/warnings';
import type { Shell } from '../../data/types';
import { readWeights } from '../blocks';
import type { Conversion } from '../conversion';
import {
  equivalenceOf,
  offsetsOf,
  readCorrelatedShells,
  readRepresentations,
  readShellCount,
  readShells,
  requireDensity,
  totalDim,
} from '../shells';
import { numbersInMatrix, readHamiltonian } from './matrices';
import { type HkModel, warnOfUnusedOptions } from './model';
import type { HkRequest } from './options';

export type TriqsHeader = Omit<HkModel, 'SO' | 'hopping' | 'weights'> & { readonly nK: number };

export function readTriqsHeader(reader: TextReader): TriqsHeader {
  const nK = reader.integer('the number of k-points', 1);
  const density = reader.real('the density');
  const densityLine = reader.here();
  const shells = readShells(reader);
  requireDensity(densityLine, density, 2 * totalDim(shells));
  const { corrShells, offsets } = locateCorrelatedShells(reader, shells);
  const dimReps = equivalenceOf(corrShells).inequivToCorr.map(() => readRepresentations(reader));
  return { nK, density, shells, corrShells, offsets, dimReps };
}

export async function readTriqsMatrices(
  conversion: Conversion,
  reader: TextReader,
  { nK, ...header }: TriqsHeader,
  request: HkRequest,
): Promise<HkModel> {
  const layout = {
    isPaired: !request.firstRealPartMatrix,
    isTriangular: request.onlyUpperTriangle,
    coordinates: 0,
    advice: 'Check also the options firstRealPartMatrix, onlyUpperTriangle and weightsInFile',
  };
  const size = totalDim(header.shells);
  reader.ignore('(),');
  reader.requireRoom(nK * numbersInMatrix(size, layout), `${nK} matrices of ${size} × ${size}`);
  const weights = request.weightsInFile ? readWeights(conversion, reader, nK) : undefined;
  const hopping = await readHamiltonian(conversion, reader, nK, size, layout);
  reader.requireEnd(`the ${nK} matrices of ${size} × ${size} that its header announces`);

  const { shells, spinOrbit } = request;
  warnOfUnusedOptions({ shells: shells !== undefined, spinOrbit }, `${reader.file} is not of w2dynamics`);
  if (header.corrShells.some(({ SO }) => SO === 1)) {
    warn(
      'IGNORED_INPUT',
      `${reader.file}: a shell has SO 1, but this layout has no spinors, and each orbital holds two electrons. ` +
        'For spin-orbit coupling, use the layout of w2dynamics with spinOrbit, or readWannier90.',
    );
  }
  return { ...header, SO: 0, hopping, weights };
}

/** A correlated shell starts where the shell of its atom and sort does; among several, that of its l. */
function locateCorrelatedShells(reader: TextReader, shells: readonly Shell[]) {
  const starts = offsetsOf(shells);
  const offsets: number[] = [];
  const count = readShellCount(reader, 'the number of correlated shells');
  const corrShells = readCorrelatedShells(reader, count, ({ atom, sort, l, dim }, name) => {
    const isOnAtom = (shell: Shell): boolean => shell.atom === atom && shell.sort === sort;
    const exact = shells.findIndex((shell) => isOnAtom(shell) && shell.l === l);
    const match = exact < 0 ? shells.findIndex(isOnAtom) : exact;
    if (match < 0) throw reader.error(`${name} has atom ${atom} and sort ${sort}, which no shell has`);
    if (exact < 0 && shells.findLastIndex(isOnAtom) !== match) {
      const cause = `none of the shells on the atom of ${name} has l = ${l}. The first is taken. Correct l`;
      warn('AMBIGUOUS_INPUT', reader.here().describe(cause));
    }
    if (dim > shells[match].dim) {
      throw reader.error(
        `${name} has dimension ${dim}, but shell ${match + 1} has only ${shells[match].dim}`,
      );
    }
    if (offsets.includes(starts[match])) {
      throw reader.error(`${name} has the orbitals of an earlier one. Give each shell its own atom or l`);
    }
    offsets.push(starts[match]);
  });
  return { corrShells, offsets };
}
