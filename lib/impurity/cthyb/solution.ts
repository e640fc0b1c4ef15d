// What CT-HYB returns. Values and errors have the same shape, and come from the same code.
import { inspect } from 'node:util';
import { continueSigma } from '../../greens/continuation/real-sigma';
import { GreensFunction } from '../../greens/greens-function';
import { ImaginaryTimeMesh, MatsubaraMesh, type Mesh, type RealMesh } from '../../greens/meshes';
import { matrixAt } from '../../greens/samples';
import type { Matrix } from '../../linalg/matrix';
import type { NativeCtHybResult, NativeMeasured } from '../../runtime/addon';
import { SHARED_RUN_OPTIONS, type SharedRunOptions } from '../../runtime/communicator';
import { readOptions } from '../../runtime/options';
import type { ShellProblem } from '../shell-problem';

/** What `CtHybSolver` measures. Matrices have the rows of the problem. */
export interface CtHybAverages {
  /** Σ(iω) on the mesh of the problem, with its constant part. */
  readonly sigma: GreensFunction<MatsubaraMesh>;
  /** Σ∞ and Σ₁ of Σ(iω) → Σ∞ + Σ₁/iω, from static averages. */
  readonly sigmaMoments: readonly [Matrix, Matrix];
  /** G(iω) = (iω − levels − Δ − Σ)⁻¹ */
  readonly g: GreensFunction<MatsubaraMesh>;
  /** G(τ), at one time more than the mesh has points. */
  readonly gTau: GreensFunction<ImaginaryTimeMesh>;
  /** n_ij = ⟨c†_j c_i⟩ */
  readonly densityMatrix: Matrix;
  /** ⟨H_int⟩ */
  readonly interactionEnergy: number;
  /** The average of each of the option `observables`, by its name. */
  readonly averages: Readonly<Record<string, number>>;
  /** The probability of each Fock state of the impurity. Bit i of the index is the occupation of row i. */
  readonly stateProbabilities: Float64Array;
  /** The probability of each of `multiplets`, with all its states. */
  readonly multipletProbabilities: Float64Array;
  /** χ(τ) = ⟨A(τ) A⟩ − ⟨A⟩² at 129 times and χ(iν) at 32 frequencies, for the impurity's total Sz and its charge. */
  readonly susceptibilities: {
    readonly spin: GreensFunction<MatsubaraMesh>;
    readonly charge: GreensFunction<MatsubaraMesh>;
    readonly spinTau: GreensFunction<ImaginaryTimeMesh>;
    readonly chargeTau: GreensFunction<ImaginaryTimeMesh>;
  };
  /** Σ w / Σ |w| over the terms of the partition function. The time for a given error grows as its inverse square. */
  readonly averageSign: number;
  /** The share of the partition function with each number of hybridization lines. The last counts all higher ones. */
  readonly orderHistogram: Float64Array;
  /** The mean number of lines. The energy of the hybridization is −2 meanOrder/β. */
  readonly meanOrder: number;
}

/** The result of `CtHybSolver.solve`. */
export interface CtHybSolution extends CtHybAverages {
  /** One standard error of each average, autocorrelation included: that of a real part in re, of an imaginary in im. */
  readonly errors: CtHybAverages;
  /** The levels of the isolated impurity, by electrons and then by their energy above the lowest. */
  readonly multiplets: readonly {
    readonly electrons: number;
    readonly energy: number;
    readonly degeneracy: number;
  }[];
  /** How the run went. The cycles are those of all walkers, and `acceptance` is that of inserting or removing a pair. */
  readonly sampling: {
    readonly picture: 'segment' | 'matrix';
    readonly cycles: number;
    readonly warmUpCycles: number;
    readonly walkers: number;
    readonly movesPerCycle: number;
    readonly acceptance: number;
  };
  /** As the `state` of the next problem, it gives that solve new random numbers. */
  readonly state: readonly number[];
  /** Σ(ω + iη), by maximum entropy. */
  readonly realSigma: (mesh: RealMesh, options?: SharedRunOptions) => Promise<GreensFunction<RealMesh>>;
}

/** An even real function, from its values on one half. `placeOf` gives the value of each index. */
function evenFunction<M extends Mesh>(mesh: M, half: Float64Array, placeOf: (index: number) => number) {
  return GreensFunction.fromFunction(mesh, (_, index) => half[placeOf(index)]);
}

function averagesOf(
  result: NativeCtHybResult,
  part: keyof NativeMeasured,
  { mesh, dim }: ShellProblem['hybridization'],
  names: readonly string[],
): CtHybAverages {
  const { functions, spin, charge } = result;
  const on = <M extends Mesh>(points: M, measured: NativeMeasured) =>
    GreensFunction.wrap({ mesh: points, dim, data: measured[part] });
  const matrix = (measured: NativeMeasured, position: number) =>
    matrixAt({ dim, data: measured[part] }, position);
  const frequencies = new MatsubaraMesh(mesh.beta, spin.inFrequency[part].length, { statistics: 'boson' });
  const times = new ImaginaryTimeMesh(mesh.beta, 2 * spin.inTime[part].length - 1, { statistics: 'boson' });
  const folded = (index: number) => Math.min(index, times.last - index);
  const [interactionEnergy, ...averages] = result.observables[part];
  return {
    sigma: on(mesh, functions.sigma),
    sigmaMoments: [matrix(functions.sigmaMoments, 0), matrix(functions.sigmaMoments, 1)],
    g: on(mesh, functions.greens),
    gTau: on(new ImaginaryTimeMesh(mesh.beta, mesh.size + 1), functions.greensInTime),
    densityMatrix: matrix(result.densityMatrix, 0),
    interactionEnergy,
    averages: Object.fromEntries(names.map((name, k) => [name, averages[k]])),
    stateProbabilities: result.stateProbabilities[part],
    multipletProbabilities: result.multipletProbabilities[part],
    susceptibilities: {
      spin: evenFunction(frequencies, spin.inFrequency[part], Math.abs),
      charge: evenFunction(frequencies, charge.inFrequency[part], Math.abs),
      spinTau: evenFunction(times, spin.inTime[part], folded),
      chargeTau: evenFunction(times, charge.inTime[part], folded),
    },
    averageSign: Math.min(result.sign[part][0], 1),
    orderHistogram: result.orders[part],
    meanOrder: result.meanOrder[part][0],
  };
}

/** The sampler's Σ includes `sampledLevels`. `names` are those of the observables. */
export function solutionOf(
  result: NativeCtHybResult,
  { levels, hybridization }: ShellProblem,
  sampledLevels: Matrix,
  names: readonly string[],
  state: readonly number[],
): CtHybSolution {
  const [values, errors] = (['values', 'errors'] as const).map((part) =>
    averagesOf(result, part, hybridization, names),
  );
  const sigma = values.sigma.sub(sampledLevels);

  const { isSegmentPicture, cycles, warmUpCycles, walkers, movesPerCycle, acceptance } = result.diagnosis;
  const picture = isSegmentPicture ? 'segment' : 'matrix';
  const solution: CtHybSolution = {
    ...values,
    sigma,
    sigmaMoments: [values.sigmaMoments[0].sub(sampledLevels), values.sigmaMoments[1]],
    g: GreensFunction.frequency(sigma.mesh, sigma.dim).sub(levels).sub(hybridization).sub(sigma).inverse(),
    errors,
    multiplets: result.multiplets,
    sampling: { picture, cycles, warmUpCycles, walkers, movesPerCycle, acceptance },
    state,
    async realSigma(mesh, options) {
      const { comm: _, ...run } = readOptions(options, SHARED_RUN_OPTIONS, 'realSigma');
      return continueSigma(sigma, errors.sigma, mesh, run);
    },
  };
  const summary =
    `CtHybSolution(${picture} picture, ${cycles} cycles, ${values.densityMatrix.trace().re.toFixed(4)} electrons, ` +
    `order ${values.meanOrder.toFixed(1)}, sign ${values.averageSign.toFixed(3)})`;
  return Object.defineProperty(solution, inspect.custom, { value: () => summary });
}
