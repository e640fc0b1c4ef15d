import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Complex } from '../linalg/complex';
import { type Numbers, requireNumbers } from '../linalg/numbers';
import type { Basis } from '../loperator/basis';
import { encodeExpression } from '../loperator/encoding';
import type { NativeEnsembles } from '../runtime/addon';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { range } from '../runtime/range';
import { RUN_OPTIONS, type RunOptions } from '../runtime/run-options';
import { invalidArgument, requireInteger } from '../runtime/validate';
import {
  emptySector,
  readMethod,
  requireOperators,
  requireTolerance,
  type SpectralMethod,
} from './arguments';
import { BasisSplitter } from './basis-splitter';
import { withHamiltonian } from './bound-hamiltonian';
import { type Ensemble, estimate, union } from './ensemble';
import { exactParts, LARGEST_EXACT } from './exact-parts';
import { pulledBack, transposed } from './mode-map';
import { requireResolvable } from './temperature';
import { readSectors, type Sectors, type TraceOptions } from './thermal-sectors';

export interface ThermalAveragesOptions extends TraceOptions, RunOptions {
  /** Any operators; they need not keep the charges or the symmetries of a basis. */
  readonly observables?: readonly Expression[];
  /** For each basis. Default: `'auto'`, which is exact up to 2000 states, or further with symmetries, and else finite-temperature Lanczos. */
  readonly method?: SpectralMethod;
  /** The number of random vectors in each basis. Errors fall as its square root. Default: 20. */
  readonly samples?: number;
  /** Chooses the random vectors. Default: 0. */
  readonly seed?: number;
  /** The relative error of exp(−H/2T) on a random vector. Default: 1e-6. */
  readonly tolerance?: number;
  /** The most Lanczos steps for each random vector. Default: 2000. */
  readonly maxIterations?: number;
}

interface Thermodynamics<Average> {
  /** ⟨H⟩ */
  readonly energy: number;
  /** (⟨H²⟩ − ⟨H⟩²) / T², of the whole system. */
  readonly specificHeat: number;
  /** ln Z + ⟨H⟩/T */
  readonly entropy: number;
  /** −T ln Z */
  readonly freeEnergy: number;
  /** For each observable. */
  readonly averages: Average[];
}

/** The system at one temperature. */
export interface ThermalPoint extends Thermodynamics<Complex> {
  readonly temperature: number;
  /** One standard error of each, from the spread of the random vectors. All are 0 if every trace was exact. */
  readonly errors: Thermodynamics<number>;
}

const OPTIONS = [
  'basis',
  'bosonDim',
  'observables',
  'method',
  'samples',
  'seed',
  'tolerance',
  'maxIterations',
  ...RUN_OPTIONS,
] as const;

function readTemperatures(value: Numbers, hamiltonian: Expression): Float64Array {
  const temperatures = requireNumbers(value, 'temperatures');
  if (temperatures.length === 0) throw invalidArgument('at least one number', 'temperatures', value);
  temperatures.forEach((temperature, k) => requireResolvable(temperature, `temperatures[${k}]`, hamiltonian));
  return temperatures;
}

/**
 * The trace of O in a twin is that of U† O U here. Only exact traces are shared: sampling a sector once for two
 * would double its weight in the errors, which costs what it saves.
 */
function twinsTracedWith(
  basis: Basis,
  sectors: Sectors,
  operators: readonly Expression[],
  method: SpectralMethod,
): { basis: Basis; operators: Expression[] }[] {
  const twins = sectors.twinsOf(basis);
  if (twins.length === 0 || !(method === 'auto' ? basis.dim <= LARGEST_EXACT : method === 'dense')) return [];
  const traced = twins.map((twin) => ({
    basis: twin.basis,
    operators: operators.flatMap((operator) => pulledBack(operator, twin.maps, basis.space) ?? []),
  }));
  return traced.every((twin) => twin.operators.length === operators.length) ? traced : [];
}

/** Of a basis and its twins, at the temperature t. Each has the averages of its own observables. */
function ensemblesAt(
  { lowest, partition, mean, variance, averages }: NativeEnsembles,
  t: number,
  bases: number,
  observables: number,
): Ensemble[] {
  const width = 2 * observables;
  return range(bases).map((b) => ({
    lowest: lowest[t],
    partition: partition[t],
    mean: mean[t],
    variance: variance[t],
    averages: averages.slice((t * bases + b) * width, (t * bases + b + 1) * width),
  }));
}

function toPoint(samples: readonly Ensemble[], temperature: number): ThermalPoint {
  const { values, errors } = estimate(samples, temperature);
  const named = <Average>(list: number[], average: (re: number, im: number) => Average) => {
    const [energy, specificHeat, entropy, freeEnergy, ...parts] = list;
    const averages = Array.from({ length: parts.length / 2 }, (_, k) =>
      average(parts[2 * k], parts[2 * k + 1]),
    );
    return { energy, specificHeat, entropy, freeEnergy, averages };
  };
  return { temperature, ...named(values, (re, im) => ({ re, im })), errors: named(errors, Math.hypot) };
}

function* plan(
  hamiltonian: Expression,
  list: Numbers,
  options?: ThermalAveragesOptions,
): Plan<ThermalPoint[]> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const given = readOptions(options, OPTIONS, 'thermalAverages');
  const temperatures = readTemperatures(list, hamiltonian);
  const operators = requireOperators(given.observables ?? [], 'observables');
  const settings = {
    temperatures,
    method: readMethod(given.method),
    samples: requireInteger(given.samples ?? 20, 'samples', 2),
    seed: requireInteger(given.seed ?? 0, 'seed', 0),
    tolerance: requireTolerance(given.tolerance ?? 1e-6),
    maxIterations: requireInteger(given.maxIterations ?? 2000, 'maxIterations', 1),
  };
  const { signal, onProgress, threads, memoryLimit } = given;
  const run = { signal, onProgress, threads, memoryLimit };
  // By temperature. The sampled parts are kept apart for each sample.
  const exact: (Ensemble | undefined)[] = [];
  const sampled = Array.from(temperatures, (): Ensemble[] => []);
  const sectors = yield* readSectors(hamiltonian, given, run);
  const expectsSampling = [given.samples, given.seed, given.tolerance, given.maxIterations].some(
    (x) => x !== undefined,
  );
  const splitter = new BasisSplitter(hamiltonian);
  const done = new Set<Basis>();
  let position = 0;
  for (const basis of sectors) {
    const stream = position++;
    if (done.has(basis)) continue;
    done.add(basis);
    const encode = (operator: Expression) => encodeExpression(operator, basis.space);
    const parts = yield* exactParts(
      basis,
      splitter,
      { operators, method: settings.method, expectsSampling },
      run,
    );
    const method = parts ? 'dense' : settings.method;
    const twins = twinsTracedWith(basis, sectors, operators, method).filter((twin) => !done.has(twin.basis));
    const all = [...operators, ...twins.flatMap((twin) => twin.operators)];
    for (const { basis: part, isPaired } of parts ?? [{ basis, isPaired: false }]) {
      // The conjugate part has the trace of the transpose.
      const observables = all.map((each) => encode(isPaired ? each.add(transposed(each)).mul(0.5) : each));
      const request = { ...settings, method, observables, stream };
      const samples = yield* withHamiltonian(hamiltonian, part, (handle) =>
        job((control) => native.thermalTraces(handle, request, control), run),
      );
      if (parts) part[Symbol.dispose]();
      samples.forEach((sample, r) =>
        temperatures.forEach((temperature, t) => {
          for (const own of ensemblesAt(sample, t, 1 + twins.length, operators.length)) {
            const ensemble = isPaired ? { ...own, partition: 2 * own.partition } : own;
            if (samples.length === 1) exact[t] = union(exact[t], ensemble, temperature);
            else sampled[t][r] = union(sampled[t][r], ensemble, temperature);
          }
        }),
      );
    }
    for (const twin of twins) done.add(twin.basis);
  }
  if (exact.length + sampled[0].length === 0) throw emptySector();
  return Array.from(temperatures, (temperature, t) => {
    const samples = sampled[t].map((sample) => union(exact[t], sample, temperature));
    return toPoint(samples.length > 0 ? samples : [exact[t] as Ensemble], temperature);
  });
}

/**
 * Thermodynamics and ⟨O⟩ = Tr exp(−H/T) O / Z at each temperature, with k_B = 1. The trace leaves no state out:
 * it is exact in small sectors, and is sampled by finite-temperature Lanczos, with error bars, in large ones.
 *
 * @example
 * const [point] = await thermalAverages(Sz(0).neg(), [2], { observables: [Sz(0)] });
 * point.averages[0].re; // tanh(1/4) / 2 = 0.122459
 */
export function thermalAverages(
  hamiltonian: Expression,
  temperatures: Numbers,
  options?: ThermalAveragesOptions,
): Promise<ThermalPoint[]> {
  return runAsync(plan(hamiltonian, temperatures, options));
}

/**
 * `thermalAverages` on the calling thread.
 *
 * @example
 * thermalAveragesSync(Sz(0), [1e9])[0].entropy; // ln 2 = 0.693147
 */
export function thermalAveragesSync(
  hamiltonian: Expression,
  temperatures: Numbers,
  options?: ThermalAveragesOptions,
): ThermalPoint[] {
  return runSync(plan(hamiltonian, temperatures, options));
}
