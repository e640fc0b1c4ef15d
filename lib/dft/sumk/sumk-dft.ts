import path from 'node:path';
import { inspect } from 'node:util';
import { BlockGreensFunction } from '../../greens/block-greens-function';
import { type FrequencyMesh, type Mesh, requireSameMesh } from '../../greens/meshes';
import { type Blocks, mapValues } from '../../greens/stacks';
import { requirePath } from '../../io/paths';
import type { Matrices } from '../../runtime/addon';
import { onRootOf, SHARED_RUN_OPTIONS, type SharedRunOptions } from '../../runtime/communicator';
import { runAsync, runSync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import { requireBoolean, requireChoice, requireFinite, requireInteger } from '../../runtime/validate';
import { readDftData } from '../data/files';
import type { DftData } from '../data/types';
import {
  analyseDensity,
  analyseGreens,
  type BlockAnalysisOptions,
  type DensityAnalysisOptions,
  diagonalBasis,
  type DiagonalBasisOptions,
} from './analysis';
import type { BlockStructure } from './block-structure';
import {
  type BlockMatrix,
  type GivenBlockMatrix,
  readBlockFunction,
  readBlockMatrix,
  toBlockFunction,
  toBlockMatrix,
} from './blocks';
import { type CalcMuOptions, findChemicalPotential } from './chemical-potential';
import { type DensityOptions, totalDensity } from './densities';
import {
  type DensityCorrection,
  densityCorrection,
  type DensityCorrectionOptions,
} from './density-correction';
import {
  type DoubleCounting,
  doubleCountingOf,
  type DoubleCountingOptions,
  readDoubleCounting,
  withDoubleCounting,
} from './double-counting';
import { folded, latticeGreens, projectorsAt } from './folding';
import {
  initialState,
  readSelfEnergy,
  requireFittingStructure,
  SUMK_OPTIONS,
  type SumkOptions,
} from './initial-state';
import { inSpace, localDensity, localGreens, localLevels, type SpaceOption } from './local';
import { averageDegenerate, requireList, requireSizes, solverSizes } from './shell-structure';
import {
  type Conditions,
  conditionsOf,
  K_SUM_OPTIONS,
  type KSumOptions,
  LATTICE_OPTIONS,
  type LatticeGfOptions,
  type State,
} from './state';
import { load, save, type SavedName, type SavedValues, type StorageOptions } from './storage';

/**
 * The sums over k of a DFT+DMFT calculation, with G(k, z) = [z + μ ± h − H(k) − Σ_c P_c† (Σ_c − dc_c) P_c]⁻¹.
 * It holds μ, Σ, the double counting and the block structure. Each call works on them as they are when it starts.
 *
 * @example
 * require('node:fs').writeFileSync('atom.hk', '1  0.5  1  1 1 0 1  1  1 1 0 1 0 0  1 1  0.3 0');
 * const sumk = new SumkDFT(await readHk('atom.hk'), { beta: 40 });
 * await sumk.calcMu({ precision: 1e-6 }); // 0.3 − ln(3)/40 = 0.27253
 * const [g] = await sumk.extractGLoc();
 */
export class SumkDFT {
  #state: State;
  #file?: string;
  #calls = 0;
  /** Which call set each of these. One that started earlier does not replace it. */
  readonly #setBy = { mu: 0, structure: 0 };

  constructor(data: DftData, options?: SumkOptions) {
    const { useDftBlocks = false, ...given } = readOptions(options, SUMK_OPTIONS, 'SumkDFT');
    this.#state = initialState(data, given);
    if (requireBoolean(useDftBlocks, 'useDftBlocks')) {
      this.#set('structure', runSync(analyseDensity(this.conditions({}), {})));
    }
  }

  /** From an archive that a converter of fockspace or of TRIQS wrote. */
  static async open(file: string | URL, options?: SumkOptions & RunOptions): Promise<SumkDFT> {
    const given = readOptions(options, [...SUMK_OPTIONS, ...RUN_OPTIONS], 'SumkDFT.open');
    const { beta, mesh, hField, useDftBlocks = false, comm, ...run } = given;
    const name = requirePath(file, 'the file');
    const absolute = path.resolve(name);
    const data = await readDftData(name, { signal: run.signal, memoryLimit: run.memoryLimit });
    const sumk = new SumkDFT(data, { beta, mesh, hField, comm });
    sumk.#file = absolute;
    if (requireBoolean(useDftBlocks, 'useDftBlocks')) await sumk.analyseBlockStructure(run);
    return sumk;
  }

  /** What the converter wrote. */
  get data(): DftData {
    return this.#state.data;
  }

  get beta(): number {
    return this.#state.beta;
  }

  get hField(): number {
    return this.#state.hField;
  }

  /** The mesh of Σ, if there is one. */
  get mesh(): FrequencyMesh {
    return (this.#state.sigma ?? this.#state).mesh;
  }

  /** μ, which is 0 at first. */
  get chemicalPotential(): number {
    return this.#state.mu;
  }

  /** The double counting of each correlated shell, by spin, in its local frame. */
  get dcImp(): BlockMatrix[] {
    return doubleCountingOf(this.#state).map(toBlockMatrix);
  }

  /** Its energy, for each correlated shell. */
  get dcEnerg(): number[] {
    return [...this.#state.dcEnerg];
  }

  get blockStructure(): BlockStructure {
    return this.#state.structure;
  }

  setMu(mu: number): void {
    this.#set('mu', requireFinite(mu, 'mu'));
  }

  /** Σ for each inequivalent shell, in solver or spin blocks, at this β or on a real mesh. `null` removes it. */
  setSigma(sigma: readonly BlockGreensFunction[] | null): void {
    this.#state = { ...this.#state, sigma: sigma === null ? undefined : readSelfEnergy(this.#state, sigma) };
  }

  /** The older name of `setSigma`. */
  putSigma(sigma: readonly BlockGreensFunction[] | null): void {
    this.setSigma(sigma);
  }

  /** In the form of `dcImp` and `dcEnerg`. The energies are 0 by default. */
  setDc(dcImp: readonly GivenBlockMatrix[], dcEnerg?: readonly number[]): void {
    const dc = readDoubleCounting(this.#state, dcImp);
    const energies = requireList(dcEnerg ?? dc.map(() => 0), dc.length, 'correlated shell', 'dcEnerg');
    this.#state = { ...this.#state, dc, dcEnerg: energies.map((energy) => requireFinite(energy, 'dcEnerg')) };
  }

  /** A Σ that is already set keeps its values. */
  setBlockStructure(structure: BlockStructure): void {
    this.#set('structure', requireFittingStructure(this.#state, structure));
  }

  /** Finds the μ at which `totalDensity` is that of the DFT data, and keeps it. */
  async calcMu(options?: CalcMuOptions): Promise<number> {
    const given = readOptions(
      options,
      ['precision', 'delta', 'density', 'tolerance', ...K_SUM_OPTIONS],
      'calcMu',
    );
    const call = ++this.#calls;
    return this.#set('mu', await runAsync(findChemicalPotential(this.conditions(given), given)), call);
  }

  /** Computes the double counting of one inequivalent shell from its density matrix, and keeps it. */
  calcDc(densityMatrix: GivenBlockMatrix, options: DoubleCountingOptions): DoubleCounting {
    const { state, result } = withDoubleCounting(this.#state, densityMatrix, options);
    this.#state = state;
    return result;
  }

  /** G_loc = Σ_k w P G(k) P†, symmetrized and in the local frame. */
  async extractGLoc(options?: KSumOptions & SpaceOption): Promise<BlockGreensFunction<FrequencyMesh>[]> {
    const given = readOptions(options, ['space', ...K_SUM_OPTIONS], 'extractGLoc');
    const conditions = this.conditions(given);
    return (await runAsync(inSpace(conditions, localGreens, given, 'G_loc'))).map((blocks) =>
      toBlockFunction(conditions.mesh, blocks),
    );
  }

  /** n_ij = ⟨c†_j c_i⟩ of G_loc. */
  async densityMatrix(options?: DensityOptions & SpaceOption): Promise<BlockMatrix[]> {
    const given = readOptions(options, ['space', 'tolerance', ...K_SUM_OPTIONS], 'densityMatrix');
    return (
      await runAsync(
        inSpace(this.conditions(given), localDensity(given.tolerance), given, 'the density matrix'),
      )
    ).map(toBlockMatrix);
  }

  /** The electrons in all bands and both spins, Σ_k w tr n(k), without `chargeBelow`. */
  async totalDensity(options?: DensityOptions): Promise<number> {
    const given = readOptions(options, ['tolerance', ...K_SUM_OPTIONS], 'totalDensity');
    return runAsync(totalDensity(this.conditions(given), given.tolerance));
  }

  /** How Σ changes the density matrix of the bands at each k-point, and with it the band energy. */
  async calcDensityCorrection(options?: DensityCorrectionOptions): Promise<DensityCorrection> {
    const given = readOptions(options, ['reference', 'tolerance', ...K_SUM_OPTIONS], 'calcDensityCorrection');
    return runAsync(densityCorrection(this.conditions(given), given));
  }

  /** Σ_k w P (H(k) ∓ h) P† − μ − dc, symmetrized and in the local frame. */
  async effAtomicLevels(
    options?: Pick<LatticeGfOptions, 'mu' | 'withDc'> & SpaceOption & SharedRunOptions,
  ): Promise<BlockMatrix[]> {
    const given = readOptions(options, ['space', 'mu', 'withDc', ...SHARED_RUN_OPTIONS], 'effAtomicLevels');
    return (await runAsync(inSpace(this.conditions(given), localLevels, given, 'the levels'))).map(
      toBlockMatrix,
    );
  }

  /** Finds the blocks and their degeneracies from the density matrix and the levels, and keeps them. */
  async analyseBlockStructure(options?: DensityAnalysisOptions): Promise<BlockStructure> {
    const given = readOptions(
      options,
      ['threshold', 'shells', 'densityMatrix', 'levels', ...SHARED_RUN_OPTIONS],
      'analyseBlockStructure',
    );
    const call = ++this.#calls;
    return this.#set('structure', await runAsync(analyseDensity(this.conditions(given), given)), call);
  }

  /** The same from G of each inequivalent shell, also for blocks that differ by a rotation. Returns G in the new blocks. */
  analyseBlockStructureFromGf<M extends Mesh>(
    functions: readonly BlockGreensFunction<M>[],
    options?: BlockAnalysisOptions,
  ): BlockGreensFunction<M>[] {
    const given = readOptions(options, ['threshold', 'shells'], 'analyseBlockStructureFromGf');
    const from = this.blockStructure;
    const structure = this.#set('structure', analyseGreens(this.#state, functions, given));
    return functions.map((g, shell) => structure.convertGf(g, { shell, from }));
  }

  /** Turns each solver block so that its levels, or its density matrix, are diagonal, and keeps that structure. */
  async calculateDiagonalizationMatrix(options?: DiagonalBasisOptions): Promise<BlockStructure> {
    const given = readOptions(
      options,
      ['of', 'shells', ...SHARED_RUN_OPTIONS],
      'calculateDiagonalizationMatrix',
    );
    const call = ++this.#calls;
    return this.#set('structure', await runAsync(diagonalBasis(this.conditions(given), given)), call);
  }

  /** A function, or matrices, in which each degenerate block is the mean of its set. */
  symmDegGf<M extends Mesh>(
    g: BlockGreensFunction<M>,
    options?: { readonly shell?: number },
  ): BlockGreensFunction<M>;
  symmDegGf(matrices: GivenBlockMatrix, options?: { readonly shell?: number }): BlockMatrix;
  symmDegGf(
    value: BlockGreensFunction | GivenBlockMatrix,
    options?: { readonly shell?: number },
  ): BlockGreensFunction | BlockMatrix {
    const shell = this.blockStructure.shellAt(readOptions(options, ['shell'], 'symmDegGf').shell);
    const [sizes, name] = [solverSizes(shell), 'the argument of symmDegGf'];
    const averaged = (blocks: Blocks) => averageDegenerate(shell, requireSizes(blocks, sizes, name));
    return value instanceof BlockGreensFunction
      ? toBlockFunction(value.mesh, averaged(readBlockFunction(value, name)))
      : toBlockMatrix(averaged(readBlockMatrix(value, sizes, name)));
  }

  /** G(k, z) in the space of the bands, by spin, at the k-point with this number. */
  latticeGf(k: number, options?: LatticeGfOptions): BlockGreensFunction<FrequencyMesh> {
    const conditions = this.conditions(readOptions(options, LATTICE_OPTIONS, 'latticeGf'));
    return toBlockFunction(conditions.mesh, latticeGreens(conditions, k));
  }

  /** P G P†, from the bands at k to a correlated shell in the global frame. */
  downfold<M extends Mesh>(k: number, shell: number, g: BlockGreensFunction<M>): BlockGreensFunction<M> {
    return folded(projectorsAt(this.data.input, k, shell), g);
  }

  /** P† G P, the other way. */
  upfold<M extends Mesh>(k: number, shell: number, g: BlockGreensFunction<M>): BlockGreensFunction<M> {
    return folded(
      mapValues(projectorsAt(this.data.input, k, shell), (p) => p.adjoint()),
      g,
    );
  }

  /** R† G R or R G R†, for the spin blocks of a correlated shell. */
  rotloc<M extends Mesh>(
    shell: number,
    g: BlockGreensFunction<M>,
    direction: 'toLocal' | 'toGlobal',
  ): BlockGreensFunction<M> {
    const method = requireChoice(direction, 'direction', ['toLocal', 'toGlobal']);
    const rotated = mapValues(this.#spinBlocks(shell, g), (x) => this.#state.frames[method](shell, x));
    return toBlockFunction(g.mesh, rotated);
  }

  /** The mean over the symmetry operations, for the spin blocks of all correlated shells in the global frame. */
  symmetrize<M extends Mesh>(functions: readonly BlockGreensFunction<M>[]): BlockGreensFunction<M>[] {
    const list = requireList(
      functions,
      this.data.input.corrShells.length,
      'correlated shell',
      'the functions',
    );
    const all = list.map((g, shell) => this.#spinBlocks(shell, g));
    for (const { mesh } of list) requireSameMesh(list[0].mesh, mesh);
    const mean = (shell: number, spin: string): Matrices =>
      this.#state.frames.symmetrized(
        shell,
        all.map((blocks) => blocks[spin]),
      );
    return all.map((blocks, shell) =>
      toBlockFunction(
        list[0].mesh,
        mapValues(blocks, (_, spin) => mean(shell, spin)),
      ),
    );
  }

  /** Writes some of `'chemicalPotential'`, `'dcImp'`, `'dcEnerg'` and `'blockStructure'` to the archive. */
  save(names: readonly SavedName[], options?: StorageOptions): Promise<void> {
    return onRootOf(this.#state.comm, () => save(this, this.#file, names, options));
  }

  /** The saved values, in the order of `names`, for `setMu`, `setDc` and `setBlockStructure`. */
  load<const Names extends readonly SavedName[]>(
    names: Names,
    options?: StorageOptions,
  ): Promise<{ [I in keyof Names]: SavedValues[Names[I]] }> {
    return load(this.#file, names, options) as Promise<{ [I in keyof Names]: SavedValues[Names[I]] }>;
  }

  /** @internal The state as it is now, under the options of one call. */
  conditions(options: KSumOptions): Conditions {
    return conditionsOf(this.#state, options);
  }

  /** @internal */
  [inspect.custom](): string {
    const { data, mu, sigma } = this.#state;
    const shells = data.input.corrShells.map(({ dim }) => dim);
    return (
      `SumkDFT(${data.input.nK} k-points, shells: ${inspect(shells, { maxArrayLength: 6 })}, ` +
      `μ = ${Number(mu.toPrecision(8))}, ${sigma ? 'Σ on' : 'no Σ,'} ${this.mesh.toString()})`
    );
  }

  #set<Key extends 'mu' | 'structure'>(key: Key, value: State[Key], call = ++this.#calls): State[Key] {
    if (call < this.#setBy[key]) return value;
    this.#setBy[key] = call;
    this.#state = { ...this.#state, [key]: value };
    return value;
  }

  #spinBlocks(shell: number, g: BlockGreensFunction): Blocks {
    const sizes = this.blockStructure.gfStructSumk;
    requireInteger(shell, 'shell', 0, sizes.length - 1);
    return requireSizes(readBlockFunction(g, 'the function'), sizes[shell], 'the function');
  }
}
