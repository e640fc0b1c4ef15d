// Finds the blocks of a shell and their degeneracies, from Hermitian matrices that have its symmetry.
import type { BlockGreensFunction } from '../../greens/block-greens-function';
import { MatsubaraMesh } from '../../greens/meshes';
import { matrixAt } from '../../greens/samples';
import {
  type Blocks,
  connectedRows,
  distance,
  hermitianPart,
  joined,
  lengthOf,
  mapValues,
  partOf,
  scaled,
  spectralPart,
  transposed,
} from '../../greens/stacks';
import { Matrix } from '../../linalg/matrix';
import type { Matrices } from '../../runtime/addon';
import type { Plan } from '../../runtime/job';
import type { SharedRunOptions } from '../../runtime/communicator';
import { range } from '../../runtime/range';
import { requireArray, requireChoice, requireInteger, requirePositive } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { diagonalized } from '../unitaries';
import { BlockStructure } from './block-structure';
import { type GivenBlockMatrix, readBlockFunction, readBlockMatrix } from './blocks';
import { unitaryBetween } from './equivalence';
import { correlatedProjection, sumOverK } from './k-sums';
import { localDensity, localLevels, type LocalQuantity } from './local';
import {
  type DegenerateBlock,
  readAsSpinBlocks,
  readShellStructure,
  requireList,
  type ShellStructure,
  solverSizes,
  toSolverBlocks,
} from './shell-structure';
import type { Conditions, State } from './state';

const TIMES = 201;
/** In eV: wide enough to smooth a coarse k-mesh, and narrow enough to tell two bandwidths apart. */
const PROBE_BROADENING = 1;

/** The options of `analyseBlockStructureFromGf`. */
export interface BlockAnalysisOptions {
  /** Smaller elements and differences count as 0. Default: 10⁻⁵. */
  readonly threshold?: number;
  /** The inequivalent shells to analyse; the others stay as they are. Default: all. */
  readonly shells?: readonly number[];
}

/** The options of `analyseBlockStructure`. */
export interface DensityAnalysisOptions extends BlockAnalysisOptions, SharedRunOptions {
  /** For each inequivalent shell. Default: that without Σ, at the present μ. */
  readonly densityMatrix?: readonly GivenBlockMatrix[];
  /** For each inequivalent shell. Default: `effAtomicLevels` without double counting. */
  readonly levels?: readonly GivenBlockMatrix[];
}

/** The options of `calculateDiagonalizationMatrix`. */
export interface DiagonalBasisOptions extends SharedRunOptions {
  /** What to make diagonal, without Σ. Default: `'levels'`. */
  readonly of?: 'levels' | 'densityMatrix';
  /** The inequivalent shells to transform. Default: all. */
  readonly shells?: readonly number[];
}

type Relation = (first: Matrices, other: Matrices) => Omit<DegenerateBlock, 'name'> | undefined;

function changeShells(
  { shells: all, corrToInequiv }: BlockStructure,
  shells: readonly number[] = range(all.length),
  change: (shell: ShellStructure, index: number) => ShellStructure,
): BlockStructure {
  const chosen = requireArray(shells, 'shells').map((i) =>
    requireInteger(i, 'an entry of shells', 0, all.length - 1),
  );
  if (chosen.length === 0)
    warn('NO_EFFECT', 'shells is empty, so nothing changes. Leave it out to treat all.');
  return new BlockStructure(
    all.map((shell, i) => (chosen.includes(i) ? change(shell, i) : shell)),
    { corrToInequiv },
  );
}

function analysed(
  { spins, transformation }: ShellStructure,
  samples: Blocks,
  threshold: number,
  relate: Relation,
) {
  const whole = readShellStructure({ spins, transformation });
  const inNewBasis = toSolverBlocks(whole, samples);
  const blocks = whole.blocks.flatMap(({ name, spin }) =>
    connectedRows(inNewBasis[name], threshold).map((orbitals, i) => ({
      name: `${spin}_${i}`,
      spin,
      orbitals,
    })),
  );
  const byBlock = toSolverBlocks({ ...whole, blocks }, samples);
  const sets: DegenerateBlock[][] = [];
  for (const [name, x] of Object.entries(byBlock)) {
    const hasJoined = sets.some((set) => {
      const first = byBlock[set[0].name];
      const relation = first.dim === x.dim && relate(first, x);
      return relation && set.push({ name, ...relation });
    });
    if (!hasJoined) sets.push([{ name }]);
  }
  return { ...whole, blocks, degenerate: sets };
}

function* withoutSigma(
  conditions: Conditions,
  quantity: LocalQuantity,
  given: readonly GivenBlockMatrix[] | undefined,
  name: string,
): Plan<Blocks[]> {
  const { structure, beta, data } = conditions;
  if (given === undefined) {
    const free = { ...conditions, sigma: undefined, dc: undefined, mesh: new MatsubaraMesh(beta, 1) };
    return yield* quantity(free, data.input.inequivToCorr);
  }
  return requireList(given, structure.shells.length, 'inequivalent shell', name).map((matrices, i) => {
    const shell = structure.shells[i];
    return readAsSpinBlocks(
      shell,
      readBlockMatrix(matrices, { ...shell.spins, ...solverSizes(shell) }, name),
      name,
    );
  });
}

/**
 * Both parts of ηG_loc(ε + iη) without Σ, at the mean level ε of each shell. Bands that are empty, full or half filled
 * can agree in their densities and levels, but not in this.
 */
function* probed(conditions: Conditions, levels: readonly Blocks[]): Plan<Blocks[]> {
  const { input } = conditions.data;
  const frequencies = levels.flatMap((bySpin) => {
    const [x] = Object.values(bySpin);
    return [matrixAt(x, 0).trace().re / x.dim, PROBE_BROADENING];
  });
  const sums = yield* sumOverK(
    conditions,
    { frequencies: Float64Array.from(frequencies) },
    correlatedProjection(input),
  );
  return input.inequivToCorr.map((shell, i) =>
    mapValues(sums, ({ greens }) => {
      const g = scaled(PROBE_BROADENING, partOf(conditions.frames.local(shell, greens.shells), i));
      return joined(hermitianPart(g), scaled(Math.PI, spectralPart(g)));
    }),
  );
}

export function* analyseDensity(
  conditions: Conditions,
  options: DensityAnalysisOptions,
): Plan<BlockStructure> {
  const { threshold = 1e-5, shells } = options;
  requirePositive(threshold, 'threshold');
  const density = yield* withoutSigma(conditions, localDensity(), options.densityMatrix, 'densityMatrix');
  const levels = yield* withoutSigma(conditions, localLevels, options.levels, 'levels');
  const probes = options.densityMatrix ? undefined : yield* probed(conditions, levels);
  // The levels and the probe are more sensitive to noise, and need to agree less closely.
  const areEqual: Relation = (a, b) =>
    range(lengthOf(a)).every((t) => distance(partOf(a, t), partOf(b, t)) <= (t === 1 ? 100 : 1) * threshold)
      ? {}
      : undefined;
  const samplesOf = (i: number) =>
    mapValues(density[i], (n, spin) => {
      const given = joined(n, levels[i][spin]);
      return probes ? joined(given, scaled(1 / 100, probes[i][spin])) : given;
    });
  return changeShells(conditions.structure, shells, (shell, i) =>
    analysed(shell, samplesOf(i), threshold, areEqual),
  );
}

/** G(τ), or A(ω). */
function hermitianSamples(g: BlockGreensFunction): Blocks {
  const onItsAxis = g.mesh.kind === 'matsubara' ? g.toImaginaryTime(TIMES, { tolerance: Infinity }) : g;
  return mapValues(readBlockFunction(onItsAxis, 'G'), g.mesh.kind === 'real' ? spectralPart : hermitianPart);
}

export function analyseGreens(
  { structure }: State,
  list: readonly BlockGreensFunction[],
  options: BlockAnalysisOptions,
): BlockStructure {
  const { threshold = 1e-5, shells } = options;
  requirePositive(threshold, 'threshold');
  const functions = requireList(list, structure.shells.length, 'inequivalent shell', 'the functions');
  functions.forEach((g, i) =>
    readAsSpinBlocks(structure.shells[i], readBlockFunction(g, `G[${i}]`), `G[${i}]`),
  );
  const relate: Relation = (first, other) => {
    if (distance(first, other) <= threshold) return {};
    for (const isTransposed of [false, true]) {
      const unitary = unitaryBetween(isTransposed ? transposed(first) : first, other, threshold);
      if (unitary) return { unitary, transposed: isTransposed };
    }
    return undefined;
  };
  return changeShells(structure, shells, (shell, i) =>
    analysed(shell, readAsSpinBlocks(shell, hermitianSamples(functions[i]), 'G'), threshold, relate),
  );
}

/** The structure in which each solver block has turned by its W, as W X W†. */
function turned(shell: ShellStructure, turns: Record<string, Matrix>): ShellStructure {
  const transformation = mapValues(shell.spins, (dim, spin) => {
    const old = shell.transformation?.[spin] ?? Matrix.identity(dim);
    const turn = Matrix.identity(old.rows).toArray();
    for (const { name, orbitals } of shell.blocks.filter((block) => block.spin === spin)) {
      orbitals.forEach((row, i) => orbitals.forEach((col, j) => (turn[row][col] = turns[name].get(i, j))));
    }
    return new Matrix(turn).mul(old);
  });
  return { ...shell, transformation };
}

/** Diagonalizes within each solver block. Degenerate blocks turn together, and are simply equal afterwards. */
export function* diagonalBasis(
  conditions: Conditions,
  { of = 'levels', shells }: DiagonalBasisOptions,
): Plan<BlockStructure> {
  const quantity =
    requireChoice(of, 'of', ['levels', 'densityMatrix']) === 'levels' ? localLevels : localDensity();
  const matrices = yield* withoutSigma(conditions, quantity, undefined, of);
  return changeShells(conditions.structure, shells, (shell, i) => {
    const blocks = toSolverBlocks(shell, matrices[i]);
    const turns = mapValues(blocks, (x) => diagonalized(matrixAt(x, 0)).vectors.adjoint());
    for (const [first, ...others] of shell.degenerate) {
      const shared = first.unitary ? turns[first.name].mul(first.unitary) : turns[first.name];
      for (const member of others) {
        const turn = member.transposed === first.transposed ? shared : shared.adjoint().transpose();
        turns[member.name] = member.unitary ? turn.mul(member.unitary.adjoint()) : turn;
      }
    }
    const degenerate = shell.degenerate.map((set) =>
      set.map((member) => ({ ...member, unitary: undefined })),
    );
    return { ...turned(shell, turns), degenerate };
  });
}
