import { inspect } from 'node:util';
import type { Expression } from '../../expression/expression';
import type { Complex } from '../../linalg/complex';
import { Matrix } from '../../linalg/matrix';
import { ESpaceFermion } from '../../loperator/elementary-space';
import { collectively, type Communicator } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import { type Plan, runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import { requireBoolean, requireChoice } from '../../runtime/validate';
import type { ThermalStates } from '../../solvers/thermal-states';
import { reducedDensityMatrixAsync } from '../../subsystem/reduction';
import type { BathMode } from '../baths/bath';
import { type AngularMomenta, angularMomentaOf } from './angular-momenta';
import { averagesOf, densityOperators, squareOf } from './averages';
import { exactPoles, ImpurityFunction, type PoleSource, SelfEnergy } from './functions';
import { lanczosPoles } from './lanczos-poles';
import type { Model } from './model';
import {
  bosonsOf,
  type ImpurityEnergies,
  type Magnetization,
  type Observables,
  type PhononAverages,
  type TwoBodyAverages,
} from './observables';
import type { OneBody } from './one-body';
import type { Settings } from './options';
import {
  CHANNELS,
  type Response,
  responseOf,
  type SusceptibilityChannel,
  susceptibilityRecipe,
} from './susceptibilities';

/** The options of `susceptibility` and `phononPropagator`. */
export interface SusceptibilityOptions extends RunOptions {
  /** As in `solve`. Default: that of the solve. */
  readonly broadening?: number;
  /** At zero temperature, gives each pole the factor 1 − exp(−βω), as EDIpack does. Default: false. */
  readonly thermalFactor?: boolean;
  /** Deals out the Lanczos runs among these ranks, which must all hold this solution. */
  readonly comm?: Communicator;
}

/** @internal */
interface Solved {
  readonly model: Model;
  readonly oneBody: OneBody;
  readonly settings: Settings;
  readonly ensemble: ThermalStates;
  readonly observables: Observables;
  readonly g: PoleSource;
}

/**
 * What `ImpuritySolver.solve` gives. The row of a matrix is spin · norb + orbital, up first. In the mode
 * `'superc'`, `g`, `sigma`, `g0` and `delta` are Nambu matrices in the spinor (c↑, c†↓), and the anomalous
 * function is the upper right block.
 *
 * @example
 * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
 * const solution = await solver.solve({ beta: 50, zeroTemperature: true });
 * [solution.density, solution.sigma.at({ re: 0, im: Math.PI / 50 })];
 */
export class ImpuritySolution {
  readonly mode: BathMode;
  readonly beta: number;
  readonly zeroTemperature: boolean;
  /** The lowest eigenvalue of the Hamiltonian, its constant included. */
  readonly groundStateEnergy: number;
  /** The eigenstates that were kept, ascending, with their weights. */
  readonly states: ThermalStates['states'];
  /** A bound on the Boltzmann weight of all other states; at most `cutoff`. */
  readonly truncatedWeight: number;
  /** ⟨n↑ + n↓⟩ of each orbital. */
  readonly density: number[];
  /** ⟨n↑ n↓⟩ of each orbital. */
  readonly doubleOccupancy: number[];
  readonly magnetization: Magnetization;
  /** φ[a][b] = ⟨c_b↑ c_a↓⟩ */
  readonly pairing: Matrix;
  /** n[i][j] = ⟨c†_j c_i⟩ on the impurity. */
  readonly densityMatrix: Matrix;
  readonly energies: ImpurityEnergies;
  readonly twoBody: TwoBodyAverages;
  /** If the model has exactly one boson. */
  readonly phonon: PhononAverages | undefined;
  /** Z = 1 / (1 + |Im Σ_ii(iω₀)| / ω₀) of each row. */
  readonly quasiparticleWeight: number[];
  /** G_ij = ⟨⟨c_i; c†_j⟩⟩, which tends to 1/z. */
  readonly g: ImpurityFunction;
  /** Σ = G0⁻¹ − G⁻¹ */
  readonly sigma: SelfEnergy;
  /** The Weiss field G0 = (z − h − Δ)⁻¹, with h the solver's `localHamiltonian`. */
  readonly g0: ImpurityFunction;
  /** The hybridization Δ = V (z − h_bath)⁻¹ V†. */
  readonly delta: ImpurityFunction;
  readonly #model: Model;
  readonly #settings: Settings;
  readonly #states: ThermalStates['states'];

  /** @internal */
  constructor({ model, oneBody, settings, ensemble, observables, g }: Solved) {
    [this.#model, this.#settings, this.#states] = [model, settings, ensemble.states];
    this.mode = model.mode;
    ({ beta: this.beta, zeroTemperature: this.zeroTemperature } = settings);
    this.states = [...ensemble.states];
    this.truncatedWeight = ensemble.truncatedWeight;
    this.groundStateEnergy = ensemble.states[0].energy;
    ({
      density: this.density,
      doubleOccupancy: this.doubleOccupancy,
      magnetization: this.magnetization,
      pairing: this.pairing,
      densityMatrix: this.densityMatrix,
      energies: this.energies,
      twoBody: this.twoBody,
      phonon: this.phonon,
    } = observables);
    this.g = new ImpurityFunction(g, this.beta);
    this.g0 = new ImpurityFunction(exactPoles(oneBody.g0), this.beta);
    this.delta = new ImpurityFunction(exactPoles(oneBody.delta), this.beta);
    this.sigma = new SelfEnergy(this.g, this.delta, oneBody.local);
    const omega = Math.PI / this.beta;
    const lowest = this.sigma.at({ re: 0, im: omega });
    this.quasiparticleWeight = Array.from(
      { length: lowest.rows },
      (_, i) => 1 / (1 + Math.abs(lowest.get(i, i).im) / omega),
    );
  }

  /**
   * The norb × norb matrix χ(iν) = ∫₀^β e^(iντ) ⟨X(τ) Y⟩ dτ, with ⟨X⟩⟨Y⟩ left in. Element [a][b] has X = O_a†
   * and Y = O_b for O = Sz, n or c↑ c↓; for an exciton it has X = O† and Y = O with O = c†_a σ c_b.
   *
   * @example
   * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
   * const solution = await solver.solve({ beta: 50 });
   * (await solution.susceptibility('spin')).at(0).get(0, 0).re; // the static spin susceptibility
   */
  async susceptibility(
    channel: SusceptibilityChannel,
    options?: SusceptibilityOptions,
  ): Promise<ImpurityFunction> {
    const response = responseOf(requireChoice(channel, 'channel', CHANNELS), this.#model.electrons);
    return runAsync(
      collectively('susceptibility', options, this.#respond(response, options, 'susceptibility')),
    );
  }

  /**
   * D = −χ_XX with X = B + B†, a row for each boson. A free one has D(iν) = −2ω₀ / (ν² + ω₀²).
   *
   * @example
   * const phonon = { frequency: 1, coupling: 0.3, maxOccupation: 8 };
   * const solution = await ImpuritySolver.fromParameters({ norb: 1, phonon }).solve({ beta: 50 });
   * (await solution.phononPropagator()).on(new MatsubaraMesh(solution.beta, 64, { statistics: 'boson' }));
   */
  async phononPropagator(options?: SusceptibilityOptions): Promise<ImpurityFunction> {
    const displacements = bosonsOf(this.#model).map((boson) => boson.add(boson.conj()));
    if (displacements.length === 0)
      throw new FockspaceError('INVALID_ARGUMENT', 'The model has no boson. Give it a phonon.');
    const response: Response = {
      lists: [displacements],
      arrange: ([chi]) => chi.map((row) => row.map((element) => element.mul(-1))),
    };
    return runAsync(
      collectively('phononPropagator', options, this.#respond(response, options, 'phononPropagator')),
    );
  }

  /**
   * ⟨O⟩ for any operators on impurity and bath.
   *
   * @example
   * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
   * const solution = await solver.solve({ beta: 50 });
   * await solution.averages([n('up', 0).mul(n('B_dn', 0))]);
   */
  async averages(operators: readonly Expression[], options?: RunOptions): Promise<Complex[]> {
    return runAsync(averagesOf(operators, this.#states, this.#readRun(options, 'averages')));
  }

  /**
   * n[i][j] = ⟨c†_j c_i⟩ of all electrons, in the order `impurityUp`, `impurityDn`, `bathUp`, `bathDn`.
   *
   * @example
   * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
   * const solution = await solver.solve({ beta: 50 });
   * (await solution.fullDensityMatrix()).trace().re; // the number of electrons
   */
  async fullDensityMatrix(options?: RunOptions): Promise<Matrix> {
    const operators = densityOperators(this.#model.electrons.annihilators());
    const averages = await this.averages(operators, this.#readRun(options, 'fullDensityMatrix'));
    return new Matrix(squareOf(averages)).transpose();
  }

  /**
   * The many-body density matrix of the impurity, on its 4^norb states. Bit i of a row is the occupation of
   * the mode spin · norb + orbital.
   *
   * @example
   * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
   * const solution = await solver.solve({ beta: 50 });
   * (await solution.reducedDensityMatrix()).get(3, 3).re; // of one orbital, the double occupancy
   */
  async reducedDensityMatrix(options?: RunOptions): Promise<Matrix> {
    const run = this.#readRun(options, 'reducedDensityMatrix');
    const modes = this.#model.electrons.all
      .filter(({ isImpurity }) => isImpurity)
      .map(({ indices }) => new ESpaceFermion(indices));
    let total: Matrix | undefined;
    for (const { vector, basis, weight } of this.#states) {
      const share = (await reducedDensityMatrixAsync(vector, basis, modes, run)).mul(weight);
      total = total?.add(share) ?? share;
    }
    return total as Matrix;
  }

  /**
   * L, S and J = L + S of three orbitals that turn like x, y and z, such as yz, zx and xy: (l_k)_ab = −i ε_kab.
   *
   * @example
   * const atom = ImpuritySolver.fromParameters({ norb: 3, interaction: { U: 4, J: 0.6 } });
   * const solution = await atom.solve({ beta: 50 });
   * (await solution.angularMomenta()).S2; // 15/4 = 3.75: three parallel spins
   */
  async angularMomenta(options?: RunOptions): Promise<AngularMomenta> {
    return runAsync(
      angularMomentaOf(this.#model.electrons, this.#states, this.#readRun(options, 'angularMomenta')),
    );
  }

  /** @internal */
  [inspect.custom](): string {
    const list = (values: number[]) => `[${values.map((value) => value.toPrecision(6)).join(', ')}]`;
    return (
      `ImpuritySolution(${this.mode}, beta ${this.beta}${this.zeroTemperature ? ', T = 0' : ''}, ` +
      `states ${this.#states.length}, groundStateEnergy ${this.groundStateEnergy.toPrecision(10)}, ` +
      `density ${list(this.density)}, doubleOccupancy ${list(this.doubleOccupancy)})`
    );
  }

  #readRun(options: RunOptions | undefined, owner: string): RunOptions {
    return { ...this.#settings.resources, ...readOptions(options, RUN_OPTIONS, owner) };
  }

  *#respond(
    response: Response,
    options: SusceptibilityOptions | undefined,
    owner: string,
  ): Plan<ImpurityFunction> {
    const {
      broadening = this.#settings.broadening,
      thermalFactor = false,
      comm,
      ...run
    } = readOptions(options, ['broadening', 'thermalFactor', 'comm', ...RUN_OPTIONS], owner);
    const settings = { ...this.#settings, broadening };
    requireBoolean(thermalFactor, 'thermalFactor');
    comm?.requireSame(
      this.#model.hamiltonian,
      this.#states.map(({ energy, weight }) => [energy, weight]),
      thermalFactor,
    );
    const recipe = susceptibilityRecipe(
      this.#model.hamiltonian,
      this.#states,
      response,
      settings,
      thermalFactor,
    );
    return new ImpurityFunction(
      yield* lanczosPoles(recipe, settings, this.#readRun(run, owner), comm),
      this.beta,
    );
  }
}
