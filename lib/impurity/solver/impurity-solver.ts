import { inspect } from 'node:util';
import type { Expression } from '../../expression/expression';
import type { Matrix } from '../../linalg/matrix';
import { collectively } from '../../runtime/communicator';
import { type Plan, runAsync, runSync } from '../../runtime/job';
import { invalidArgument } from '../../runtime/validate';
import { type AndersonParameters, andersonParts, type AndersonParts } from '../anderson-model';
import type { Bath, BathMode } from '../baths/bath';
import { findBath } from './find-bath';
import { greensRecipe } from './greens-function';
import { lanczosPoles } from './lanczos-poles';
import { type ImpurityProblem, type Model, readModel } from './model';
import { measure } from './observables';
import { type OneBody, oneBodyOf } from './one-body';
import { type ImpuritySolveOptions, readSettings } from './options';
import { ImpuritySolution } from './solution';
import { findStates } from './states';

/**
 * Solves an impurity in a finite bath by exact diagonalization, in all sectors. It keeps nothing from one solve
 * to the next.
 *
 * @example
 * const hamiltonian = op`2 * n('up') * n('dn') - n('up') - n('dn')
 *   + 0.5 * (cDag('up') * c('B_up') + cDag('dn') * c('B_dn') + h.c.)`;
 * const solver = new ImpuritySolver({
 *   hamiltonian, impurityUp: [['up']], impurityDn: [['dn']], bathUp: [['B_up']], bathDn: [['B_dn']],
 * });
 * (await solver.solve({ beta: 50 })).density; // [1]
 */
export class ImpuritySolver {
  readonly #model: Model;
  readonly #oneBody: OneBody;
  #bath: Bath | undefined;

  constructor(problem: ImpurityProblem);
  /** @internal */
  constructor(problem: ImpurityProblem, parts: AndersonParts);
  constructor(problem: ImpurityProblem, parts?: AndersonParts) {
    if (parts !== undefined && !parts?.model)
      throw invalidArgument('nothing', 'the second argument of ImpuritySolver', parts);
    this.#model = readModel(
      problem,
      parts && { local: parts.localEnergy, interaction: parts.interaction, hartree: parts.hartree },
    );
    this.#oneBody = oneBodyOf(this.#model);
    this.#bath = parts?.bath;
  }

  /**
   * The solver of `andersonModel(parameters)`. Its Hartree shift is part of Σ and not of G0, and its mode is at
   * least that of the bath.
   *
   * @example
   * ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(5) });
   */
  static fromParameters(parameters: AndersonParameters): ImpuritySolver {
    const parts = andersonParts(parameters);
    const mode = parts.bath?.mode === 'normal' ? undefined : parts.bath?.mode;
    return new ImpuritySolver({ ...parts.model, mode }, parts);
  }

  /** The bath that was given, or the first of the normal, hybrid and general topologies that fits, if any does. */
  get bath(): Bath | undefined {
    return (this.#bath ??= findBath(this.#model, this.#oneBody));
  }

  get hamiltonian(): Expression {
    return this.#model.hamiltonian;
  }

  /** Found from the terms of the Hamiltonian. */
  get mode(): BathMode {
    return this.#model.mode;
  }

  /** The number of the impurity's orbitals. */
  get norb(): number {
    return this.#model.electrons.norb;
  }

  /** 1 if exchanging the spins keeps the Hamiltonian, and otherwise 2. Matrices hold both spins either way. */
  get nspin(): 1 | 2 {
    return this.#model.symmetries.isSpinSymmetric ? 1 : 2;
  }

  /** The impurity's one-body matrix h, with the chemical potential: G0⁻¹ = z − h − Δ. With pairing, in Nambu form. */
  get localHamiltonian(): Matrix {
    return this.#oneBody.local;
  }

  /**
   * Finds the states that matter at this temperature, their averages and G, off the event loop.
   *
   * @example
   * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
   * const { g, sigma, doubleOccupancy } = await solver.solve({ beta: 200, zeroTemperature: true });
   */
  solve(options: ImpuritySolveOptions): Promise<ImpuritySolution> {
    return runAsync(this.plan(options));
  }

  /**
   * `solve` on the calling thread.
   *
   * @example
   * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
   * solver.solveSync({ beta: 10 }).groundStateEnergy;
   */
  solveSync(options: ImpuritySolveOptions): ImpuritySolution {
    return runSync(this.plan(options));
  }

  /** @internal */
  plan(options: ImpuritySolveOptions): Plan<ImpuritySolution> {
    return collectively('ImpuritySolver.solve', options, this.#steps(options));
  }

  *#steps(options: ImpuritySolveOptions): Plan<ImpuritySolution> {
    const model = this.#model;
    const { settings, run } = readSettings(options, model);
    const { comm } = options;
    comm?.requireSame(model.hamiltonian, model.bosonDim, { ...settings, resources: undefined });
    const ensemble = yield* findStates(model, settings, run, options);
    const observables = yield* measure(model, ensemble.states, run, comm);
    const g = yield* lanczosPoles(greensRecipe(model, ensemble.states, settings), settings, run, comm);
    return new ImpuritySolution({ model, oneBody: this.#oneBody, settings, ensemble, observables, g });
  }

  /** @internal */
  [inspect.custom](): string {
    return `ImpuritySolver(${this.mode}, norb ${this.norb}, bath levels ${this.#model.electrons.levels})`;
  }
}
