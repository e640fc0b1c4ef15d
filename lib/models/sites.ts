// The operators on the sites of a model, under their default labels or the caller's.
import { BOSON, FERMION, type Generator } from '../expression/generator';
import { type Index, Indices, requireIndex, requireIndices } from '../expression/indices';
import { GeneratorBoson, GeneratorFermion } from '../expression/ladder-generators';
import { GeneratorSpin, requireSpin, SpinComponent } from '../expression/spin-generator';
import { FockspaceError } from '../runtime/errors';
import { requireArray, requireChoice } from '../runtime/validate';
import { local, type LocalOperator } from './model-sum';

/** One label for each site: an index, or a list of indices. It is used as it stands. */
export type SiteLabels = readonly (Index | readonly Index[] | Indices)[];

/** The labels of electrons. By default they are (i, 'up') and (i, 'dn'). */
export interface ElectronOptions {
  indicesUp?: SiteLabels;
  indicesDn?: SiteLabels;
}

/** The labels and the size of spins. By default they are (i) and, unless the model says otherwise, 1/2. */
export interface SpinOptions {
  indices?: SiteLabels;
  spin?: number;
}

/** The labels and the kind of particles. By default they are (i) and 'fermion'. */
export interface ParticleOptions {
  indices?: SiteLabels;
  statistics?: 'fermion' | 'boson' | typeof FERMION | typeof BOSON;
}

export const ELECTRON_OPTIONS = ['indicesUp', 'indicesDn'] as const;
export const SPIN_OPTIONS = ['indices', 'spin'] as const;
export const PARTICLE_OPTIONS = ['indices', 'statistics'] as const;

function readLabels(
  labels: SiteLabels | undefined,
  name: string,
  count: number,
  defaultLabel = (i: number): Index[] => [i],
): Indices[] {
  if (labels === undefined) return Array.from({ length: count }, (_, i) => new Indices(...defaultLabel(i)));
  const list = requireArray(labels, name);
  if (list.length !== count) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `Expected ${count} labels for ${name}, one for each site, but received ${list.length}.`,
    );
  }
  return list.map((label, i) => {
    if (label instanceof Indices) return label;
    const indices: unknown[] = Array.isArray(label) ? requireArray(label, `${name}[${i}]`) : [label];
    return requireIndices(
      indices.map((index) => requireIndex(index, `${name}[${i}]`)),
      name,
    );
  });
}

interface Particle {
  create: LocalOperator;
  destroy: LocalOperator;
  n: LocalOperator;
}

function particle(creator: Generator, annihilator: Generator): Particle {
  return {
    create: local([1, creator]),
    destroy: local([1, annihilator]),
    n: local([1, creator, annihilator]),
  };
}

export function particles(
  count: number,
  { indices, statistics = 'fermion' }: ParticleOptions,
  name = 'indices',
): Particle[] {
  const kind = statistics === FERMION ? 'fermion' : statistics === BOSON ? 'boson' : statistics;
  const Ladder =
    requireChoice(kind, 'statistics', ['fermion', 'boson']) === 'fermion' ? GeneratorFermion : GeneratorBoson;
  return readLabels(indices, name, count).map((label) =>
    particle(new Ladder(true, label), new Ladder(false, label)),
  );
}

export function bosons(count: number, indices: SiteLabels | undefined, name = 'indicesBoson'): Particle[] {
  return particles(count, { indices, statistics: 'boson' }, name);
}

export interface Spin {
  plus: LocalOperator;
  minus: LocalOperator;
  /** The x, y and z components. */
  vector: readonly [LocalOperator, LocalOperator, LocalOperator];
}

function spinOf(plus: Generator[], minus: Generator[], z: LocalOperator): Spin {
  const x = local([0.5, ...plus], [0.5, ...minus]);
  const y = local([{ re: 0, im: -0.5 }, ...plus], [{ re: 0, im: 0.5 }, ...minus]);
  return { plus: local([1, ...plus]), minus: local([1, ...minus]), vector: [x, y, z] };
}

export function spins(count: number, { indices, spin = 0.5 }: SpinOptions, name = 'indices'): Spin[] {
  requireSpin(spin, 'spin');
  return readLabels(indices, name, count).map((label) => {
    const of = (component: SpinComponent) => new GeneratorSpin(spin, component, label);
    return spinOf([of(SpinComponent.PLUS)], [of(SpinComponent.MINUS)], local([1, of(SpinComponent.Z)]));
  });
}

/** An orbital. Its spin is s = ½ Σ c†_σ τ_σσ' c_σ'. */
export interface Electron extends Spin {
  up: Particle;
  dn: Particle;
  n: LocalOperator;
}

/** The default labels count from `first`. */
export function electrons(count: number, { indicesUp, indicesDn }: ElectronOptions, first = 0): Electron[] {
  const pairOf = (label: Indices) => [true, false].map((dagger) => new GeneratorFermion(dagger, label));
  const ups = readLabels(indicesUp, 'indicesUp', count, (i) => [first + i, 'up']).map(pairOf);
  const dns = readLabels(indicesDn, 'indicesDn', count, (i) => [first + i, 'dn']).map(pairOf);
  return ups.map(([upDag, up], i) => {
    const [dnDag, dn] = dns[i];
    return {
      ...spinOf([upDag, dn], [dnDag, up], local([0.5, upDag, up], [-0.5, dnDag, dn])),
      up: particle(upDag, up),
      dn: particle(dnDag, dn),
      n: local([1, upDag, up], [1, dnDag, dn]),
    };
  });
}
