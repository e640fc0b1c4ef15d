// The projectors that dmftproj writes: case.ctqmcout, case.parproj and case.outband.
import { parseInteger, parseReal } from '../../../io/fortran-values';
import type { TextReader } from '../../../io/text-reader';
import type { Matrix } from '../../../linalg/matrix';
import type { BandsInput, DftInput, PartialProjectors } from '../../data/types';
import { readMatrices, readMatrix, readWeights } from '../blocks';
import type { Conversion } from '../conversion';
import {
  equivalenceOf,
  readCorrelatedShells,
  readFlag,
  readRepresentations,
  readShellCount,
  readShells,
} from '../shells';
import { BandFile } from './bands';

export async function readCtqmcout(conversion: Conversion, file: string): Promise<DftInput> {
  const reader = await conversion.open(file);
  const energyUnit = reader.real('the energy unit');
  if (energyUnit <= 0) throw reader.error(`expected a positive energy unit but found ${energyUnit}`);
  const nK = reader.integer('the number of k-points', 1);
  const SP = readFlag(reader, 'the flag of spin polarization');
  const SO = readFlag(reader, 'the flag of spin-orbit coupling');
  if (SO > SP) throw reader.error('spin-orbit coupling needs spin polarization. Run dmftproj with -sp -so');
  const chargeBelow = reader.real('the charge below the window');
  const densityRequired = reader.real('the number of electrons');
  const shells = readShells(reader);
  const corrShells = readCorrelatedShells(reader, readShellCount(reader, 'the number of correlated shells'));
  const equivalence = equivalenceOf(corrShells);
  const rotations = corrShells.map(({ dim }) => readRotation(reader, dim, SP));
  const classes = equivalence.inequivToCorr.map((c) => ({
    dims: readRepresentations(reader),
    T: readMatrix(reader, (2 * corrShells[c].l + 1) * (corrShells[c].SO + 1), 'the basis of a shell'),
  }));
  const bands = BandFile.withCounts(conversion, reader, nK, SP + 1 - SO);
  const projMat = await bands.projectors(corrShells);
  const bzWeights = readWeights(conversion, reader, nK);
  const hopping = await bands.energies(energyUnit);
  reader.requireEnd('the band energies');
  return {
    dftCode: 'wien2k',
    energyUnit,
    kDepProjection: 1,
    SP,
    SO,
    chargeBelow,
    densityRequired,
    symmOp: 1,
    useRotations: 1,
    shells,
    corrShells,
    ...equivalence,
    rotMat: rotations.map(({ matrix }) => matrix),
    rotMatTimeInv: rotations.map(({ timeInv }) => timeInv),
    nReps: classes.map(({ dims }) => dims.length),
    dimReps: classes.map(({ dims }) => dims),
    T: classes.map(({ T }) => T),
    nK,
    nOrbitals: bands.nOrbitals,
    projMat,
    hopping,
    bzWeights,
  };
}

export async function readParproj(
  conversion: Conversion,
  file: string,
  input: DftInput,
): Promise<PartialProjectors> {
  const reader = await conversion.open(file);
  const { SP, SO, shells, nOrbitals } = input;
  const densMatBelow = Array.from({ length: SP + 1 - SO }, (): Matrix[] => []);
  const rotations: Rotation[] = [];
  const projectors = await new BandFile(conversion, reader, nOrbitals).partialProjectors(
    shells,
    ({ dim }) => {
      const densities = readMatrices(reader, densMatBelow.length, dim, 'the density matrix below the window');
      // Without polarization, the file holds the sum over both spins.
      densities.forEach((density, s) => densMatBelow[s].push(SP === 0 ? density.mul(0.5) : density));
      rotations.push(readRotation(reader, dim, SP));
    },
  );
  reader.requireEnd('the shells and bands of the ctqmcout file');
  return {
    ...projectors,
    densMatBelow,
    rotMatAll: rotations.map(({ matrix }) => matrix),
    rotMatAllTimeInv: rotations.map(({ timeInv }) => timeInv),
  };
}

export async function readOutband(
  conversion: Conversion,
  file: string,
  input: DftInput,
): Promise<BandsInput> {
  const reader = await conversion.open(file);
  const nK = reader.integer('the number of k-points', 1);
  const bands = BandFile.withCounts(conversion, reader, nK, input.SP + 1 - input.SO);
  const projMat = await bands.projectors(input.corrShells);
  const hopping = await bands.energies(input.energyUnit);
  const partial = await bands.partialProjectors(input.shells);
  skipLabels(reader);
  return { nK, nOrbitals: bands.nOrbitals, projMat, hopping, ...partial };
}

interface Rotation {
  readonly matrix: Matrix;
  readonly timeInv: number;
}

function readRotation(reader: TextReader, dim: number, SP: number): Rotation {
  const matrix = readMatrix(reader, dim, 'the rotation of a shell');
  return { matrix, timeInv: SP === 1 ? readFlag(reader, 'the time reversal of a shell') : 0 };
}

/** Lines that name k-points may follow, but no more projectors. */
function skipLabels(reader: TextReader): void {
  const cause = 'the file goes on after the shells of the ctqmcout file';
  if (reader.lineGoesOn()) throw reader.error(cause);
  for (const line of reader) {
    const [first] = line.words();
    const isReal =
      parseReal(first) !== undefined && (parseInteger(first) === undefined || first.includes('.'));
    if (isReal) throw line.error(cause);
  }
}
