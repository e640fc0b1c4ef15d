// What TRIQS has no type for: groups with a Format of ours and a member `version`.
import { Expression, type ExpressionJSON } from '../expression';
import type { Reviver } from '../expression/json';
import type { Bath } from '../impurity/baths/bath';
import { HybridBath, LevelBath, type LevelBathComponents, NormalBath } from '../impurity/baths/level-baths';
import {
  GeneralBath,
  type MatrixBath,
  ReplicaBath,
  type ReplicaBathComponents,
} from '../impurity/baths/replica-baths';
import { NdArray, requireNdArray } from '../io/nd-array';
import { requireScalar } from '../linalg/complex';
import { requireNumbers } from '../linalg/numbers';
import { vectorFrom } from '../linalg/vector';
import { FockspaceError } from '../runtime/errors';
import {
  invalidArgument,
  requireArray,
  requireChoice,
  requireFinite,
  requireInteger,
} from '../runtime/validate';
import { Poles } from '../solvers/poles';
import { decodeState } from './state';
import type { ArchiveGroup, ArchiveValue } from './values';

const VERSION = 1;
/** Adds `imaginaryHoppings`. A bath without them is written in version 1, which every release reads. */
const COMPLEX_BATH_VERSION = 2;
const LEVEL_TABLES = ['energies', 'hoppings', 'pairings', 'spinFlips', 'imaginaryHoppings'] as const;

const DECODERS: Record<string, (members: ArchiveGroup, generator: Reviver | undefined) => ArchiveValue> = {
  FockspaceExpression: ({ json }, generator) => Expression.fromJSON(json as string, { generator }),
  FockspacePoles: decodePoles,
  FockspaceBath: decodeBath,
  FockspaceState: decodeState,
};

/** Nothing if the format is not ours. */
export function decodeOwn(
  format: string,
  members: ArchiveGroup,
  generator?: Reviver,
): ArchiveValue | undefined {
  if (!Object.hasOwn(DECODERS, format)) return undefined;
  const version = requireInteger(members.version, 'version', 1);
  const newest = format === 'FockspaceBath' ? COMPLEX_BATH_VERSION : VERSION;
  if (version <= newest) return DECODERS[format](members, generator);
  throw new FockspaceError(
    'PARSE_ERROR',
    `It has version ${version}, but this fockspace reads ${newest}. Upgrade fockspace.`,
  );
}

export function expressionData(json: ExpressionJSON): object {
  return { $format: 'FockspaceExpression', version: VERSION, json: JSON.stringify(json) };
}

/** With the Lanczos coefficients from which the poles know where they have converged. */
export function polesData({ energies, weights, staticWeight, truncation }: Poles): object {
  const runs = truncation.shares.map(({ run: { alpha, beta }, scale, power }) => {
    return { alpha, beta, scale: floats(scale), power: floats(power) };
  });
  const bound = { runs, scale: floats(truncation.scale), limit: floats(truncation.limit) };
  return { $format: 'FockspacePoles', version: VERSION, energies, weights, staticWeight, truncation: bound };
}

export function bathData(bath: Bath): object {
  const version = bath.hasComplexHoppings ? COMPLEX_BATH_VERSION : VERSION;
  const head = { $format: 'FockspaceBath', version, topology: bath.topology };
  if (bath instanceof LevelBath) {
    const levels = bath as LevelBath;
    return {
      ...head,
      ...Object.fromEntries(LEVEL_TABLES.map((name) => [name, levels[name] && floats(levels[name])])),
    };
  }
  const { mode, nspin, basis, coefficients, hoppings } = bath as MatrixBath;
  return { ...head, mode, nspin, basis, coefficients: floats(coefficients), hoppings: floats(hoppings) };
}

type Table = number | readonly Table[];

/** A number, or nested arrays of equal lengths, as float64. */
function floats(table: Table): NdArray {
  const shape = [];
  for (let part: Table | undefined = table; typeof part === 'object'; part = part[0]) shape.push(part.length);
  return new NdArray(shape, { data: Float64Array.from(([table] as number[][]).flat(4)) });
}

function decodePoles({ energies, weights, staticWeight, truncation }: ArchiveGroup): Poles {
  const vector = (value: unknown, name: string) => {
    const { data, type } = requireNdArray(value, name);
    return vectorFrom(data, type === 'complex');
  };
  const reals = (value: unknown, name: string) => requireNumbers(vector(value, name), name);
  const bound = (truncation ?? {}) as ArchiveGroup;
  const shares = requireArray(bound.runs as ArchiveGroup[], 'runs').map(({ alpha, beta, scale, power }) => {
    const run = { alpha: reals(alpha, 'alpha'), beta: reals(beta, 'beta') };
    if (run.beta.length < run.alpha.length)
      throw invalidArgument('as many numbers as in alpha', 'beta', beta);
    return { run, scale: requireFinite(scale, 'scale'), power: requireFinite(power, 'power') };
  });
  if (typeof bound.limit !== 'number') throw invalidArgument('a number', 'limit', bound.limit);
  return Poles.truncated(
    reals(energies, 'energies'),
    vector(weights, 'weights'),
    { shares, scale: requireFinite(bound.scale, 'scale'), limit: bound.limit },
    requireScalar(staticWeight, 'staticWeight'),
  );
}

function decodeBath(members: ArchiveGroup): Bath {
  const topology = requireChoice(members.topology, 'topology', ['normal', 'hybrid', 'replica', 'general']);
  const tables = (names: readonly string[]) =>
    Object.fromEntries(
      names.map((name) => [name, members[name] && requireNdArray(members[name], name).toArray()]),
    );
  if (topology === 'normal' || topology === 'hybrid') {
    return new (topology === 'normal' ? NormalBath : HybridBath)(
      tables(LEVEL_TABLES) as unknown as LevelBathComponents,
    );
  }
  const basis = requireArray(members.basis as unknown[], 'basis').map((b) =>
    requireNdArray(b, 'basis').toMatrix(),
  );
  const components = {
    basis,
    mode: members.mode,
    nspin: members.nspin,
    ...tables(['coefficients', 'hoppings']),
  };
  return new (topology === 'replica' ? ReplicaBath : GeneralBath)(
    components as unknown as ReplicaBathComponents,
  );
}
