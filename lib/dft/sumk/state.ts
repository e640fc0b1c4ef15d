// What a SumkDFT holds. A call takes the state at its start, with its own options laid over it.
import { type FrequencyMesh, RealMesh, requireKind, requireSameMesh } from '../../greens/meshes';
import type { Blocks } from '../../greens/stacks';
import {
  type Communicator,
  readComm,
  SHARED_RUN_OPTIONS,
  type SharedRunOptions,
} from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import { checkCallbacks, type RunOptions } from '../../runtime/run-options';
import { invalidArgument, requireBoolean, requireFinite } from '../../runtime/validate';
import type { DftData, DftInput } from '../data/types';
import { warnOnce } from '../warn-once';
import type { BlockStructure } from './block-structure';
import type { Frames } from './frames';

export interface SelfEnergy {
  readonly mesh: FrequencyMesh;
  /** The spin blocks of each inequivalent shell, in its local frame. */
  readonly shells: readonly Blocks[];
}

export interface State {
  readonly data: DftData;
  readonly frames: Frames;
  /** No band energy is larger in size. */
  readonly largestEnergy: number;
  readonly beta: number;
  readonly hField: number;
  readonly mesh: FrequencyMesh;
  readonly mu: number;
  readonly sigma?: SelfEnergy;
  /** The spin blocks of each correlated shell, in its local frame. */
  readonly dc?: readonly Blocks[];
  readonly dcEnerg: readonly number[];
  readonly structure: BlockStructure;
  readonly comm?: Communicator;
}

/** What one call may change of G(k, z), for that call alone. */
export interface LatticeGfOptions {
  /** Default: `chemicalPotential`. */
  readonly mu?: number;
  /** With `false`, neither Σ nor the double counting enter. Default: true. */
  readonly withSigma?: boolean;
  /** Whether the double counting is subtracted from Σ. Default: true. */
  readonly withDc?: boolean;
  /** Default: that of Σ, from which it must not differ, or else that of the SumkDFT. */
  readonly mesh?: FrequencyMesh;
  /** η on a real mesh. Default: that of the mesh. */
  readonly broadening?: number;
}

/** The options of a sum over k. */
export interface KSumOptions extends LatticeGfOptions, SharedRunOptions {}

export const LATTICE_OPTIONS = ['mu', 'withSigma', 'withDc', 'mesh', 'broadening'] as const;
export const K_SUM_OPTIONS = [...LATTICE_OPTIONS, ...SHARED_RUN_OPTIONS] as const;

/** The state that one call works on. */
export interface Conditions extends State {
  readonly run: RunOptions;
}

export function spinsOf({ SO }: DftInput): readonly string[] {
  return SO ? ['ud'] : ['up', 'down'];
}

/** Where the arrays keep a spin: without polarization, up and down share their place. */
export function storedSpin({ SP, SO }: DftInput, spin: string): number {
  return spin === 'down' ? SP - SO : 0;
}

/** The field lowers up and raises down. */
export function fieldOn({ hField }: State, spin: string): number {
  return spin === 'down' ? -hField : hField;
}

export function readMesh(mesh: FrequencyMesh, beta: number, name: string): FrequencyMesh {
  requireKind(mesh, ['matsubara', 'real'], name);
  if (mesh.kind === 'real' || (mesh.statistics === 'fermion' && mesh.beta === beta)) return mesh;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `${name} has ${mesh.toString()}, but this SumkDFT needs fermionic frequencies at beta = ${beta}. ` +
      'Make another SumkDFT for another temperature.',
  );
}

export function conditionsOf(state: State, options: KSumOptions): Conditions {
  const {
    mu = state.mu,
    withSigma = true,
    withDc = true,
    broadening,
    signal,
    onProgress,
    threads,
    memoryLimit,
  } = options;
  const sigma = requireBoolean(withSigma, 'withSigma') ? state.sigma : undefined;
  let mesh = readMesh(
    options.mesh === undefined ? (sigma ?? state).mesh : options.mesh,
    state.beta,
    'The option mesh',
  );
  if (sigma) requireSameMesh(sigma.mesh, mesh);
  if (broadening !== undefined) {
    if (mesh.kind !== 'real')
      throw invalidArgument('nothing, on a Matsubara mesh,', 'broadening', broadening);
    mesh = new RealMesh(mesh.min, mesh.max, mesh.size, broadening);
  }
  const run = { signal, onProgress, threads, memoryLimit };
  checkCallbacks(run);
  const dc = requireBoolean(withDc, 'withDc') ? state.dc : undefined;
  const lacksSigma = options.withSigma === true && !sigma;
  if (lacksSigma || (options.withDc === true && !dc)) {
    const [option, remedy] = lacksSigma ? ['withSigma', 'setSigma'] : ['withDc', 'calcDc or setDc'];
    warnOnce(
      state.frames,
      'NO_EFFECT',
      `${option}: true has no effect, since none is set. Call ${remedy} first.`,
    );
  }
  return {
    ...state,
    mu: requireFinite(mu, 'mu'),
    sigma,
    dc,
    mesh,
    run,
    comm: readComm(options.comm) ?? state.comm,
  };
}
