// Checks what a caller puts into a SumkDFT.
import type { BlockGreensFunction } from '../../greens/block-greens-function';
import { type FrequencyMesh, MatsubaraMesh, requireSameMesh } from '../../greens/meshes';
import { type Communicator, readComm } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireFinite, requirePositive } from '../../runtime/validate';
import { checkDftData } from '../data/check';
import type { DftData, DftInput } from '../data/types';
import { BlockStructure, haveSameSpins } from './block-structure';
import { readBlockFunction } from './blocks';
import { Frames } from './frames';
import { readAsSpinBlocks, requireList } from './shell-structure';
import { readMesh, type SelfEnergy, spinsOf, type State } from './state';

/** The options of `new SumkDFT` and `SumkDFT.open`. */
export interface SumkOptions {
  /** The inverse temperature, in 1/eV. Default: that of a Matsubara `mesh`, or 40. */
  readonly beta?: number;
  /** The frequencies while there is no Σ. Default: `new MatsubaraMesh(beta, 1025)`. */
  readonly mesh?: FrequencyMesh;
  /** A field that lowers up and raises down by this energy. Not with spin-orbit coupling. Default: 0. */
  readonly hField?: number;
  /** Whether to start with `analyseBlockStructure()`. Default: false. */
  readonly useDftBlocks?: boolean;
  /** The default `comm` of every sum over k, whose points the ranks share. With it, only rank 0 writes in `save`. */
  readonly comm?: Communicator;
}

export const SUMK_OPTIONS = ['beta', 'mesh', 'hField', 'useDftBlocks', 'comm'] as const;

/** The largest sum over a row of any H(k). */
function largestEnergyOf({ hopping: { data, shape } }: DftInput): number {
  const width = 2 * shape[3];
  let largest = 0;
  for (let start = 0; start < data.length; start += width) {
    let sum = 0;
    for (let i = start; i < start + width; i++) sum += Math.abs(data[i]);
    largest = Math.max(largest, sum);
  }
  return largest;
}

function wholeSpinBlocks(input: DftInput): BlockStructure {
  const shells = input.inequivToCorr.map((shell) => ({
    spins: Object.fromEntries(spinsOf(input).map((spin) => [spin, input.corrShells[shell].dim])),
  }));
  return new BlockStructure(shells, { corrToInequiv: input.corrToInequiv });
}

export function initialState(data: DftData, options: SumkOptions): State {
  checkDftData(data);
  const { mesh: given, hField = 0, beta = given instanceof MatsubaraMesh ? given.beta : 40 } = options;
  requirePositive(beta, 'beta');
  if (requireFinite(hField, 'hField') !== 0 && data.input.SO) {
    const message = 'With spin-orbit coupling the bands have no spin for hField to act on. Leave it out.';
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  return {
    data,
    frames: Frames.ofCorrelatedShells(data),
    largestEnergy: largestEnergyOf(data.input),
    beta,
    hField,
    mesh: given === undefined ? new MatsubaraMesh(beta, 1025) : readMesh(given, beta, 'The option mesh'),
    mu: 0,
    dcEnerg: data.input.corrShells.map(() => 0),
    structure: wholeSpinBlocks(data.input),
    comm: readComm(options.comm),
  };
}

export function requireFittingStructure(
  { structure: own }: State,
  structure: BlockStructure,
): BlockStructure {
  if (
    structure instanceof BlockStructure &&
    structure.shells.length === own.shells.length &&
    own.shells.every((shell, i) => haveSameSpins(shell, structure.shells[i]))
  ) {
    return new BlockStructure(structure.shells, { corrToInequiv: own.corrToInequiv });
  }
  const spins = JSON.stringify(own.shells.map((shell) => shell.spins));
  throw invalidArgument(`a BlockStructure whose shells have the spins ${spins}`, 'the structure', structure);
}

export function readSelfEnergy(
  { structure, beta }: State,
  sigma: readonly BlockGreensFunction[],
): SelfEnergy {
  const list = requireList(sigma, structure.shells.length, 'inequivalent shell', 'sigma');
  const shells = list.map((g, i) => {
    const name = `sigma[${i}]`;
    const blocks = readAsSpinBlocks(structure.shells[i], readBlockFunction(g, name), name);
    requireSameMesh(list[0].mesh, g.mesh);
    return blocks;
  });
  return { mesh: readMesh(list[0].mesh as FrequencyMesh, beta, 'Σ'), shells };
}
