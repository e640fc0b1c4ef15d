// The JSON form of an expression.
import { getHeapStatistics } from 'node:v8';
import { requireScalar, type Scalar } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireArray, requireChoice, requireInteger } from '../runtime/validate';
import { type Generator, requireGenerator } from './generator';
import { type Index, requireIndices } from './indices';
import { GeneratorBoson, GeneratorFermion, LadderGenerator } from './ladder-generators';
import type { Allowance } from './limits';
import type { Polynomial } from './polynomial';
import { ProductList } from './product-list';
import { GeneratorSpin } from './spin-generator';
import { tableOf } from './table';

const FORMAT = 'fockspace/expression';
const VERSION = 1;
const LADDER_TYPES = ['cDag', 'c', 'aDag', 'a'] as const;
const SPIN_TYPES = ['Sp', 'Sm', 'Sz'] as const;

/** A user-defined generator in JSON. `text` is what its toString() gave. */
export interface UserGeneratorJSON {
  type: 'user';
  indices: Index[];
  algebraId: number;
  text: string;
}

type GeneratorJSON =
  | { type: 'cDag' | 'c' | 'aDag' | 'a'; indices: Index[] }
  | { type: 'Sp' | 'Sm' | 'Sz'; indices: Index[]; spin: number }
  | UserGeneratorJSON;

/** What Expression's toJSON() returns. The factors of a term are positions in `generators`. */
export interface ExpressionJSON {
  format: 'fockspace/expression';
  version: number;
  generators: GeneratorJSON[];
  terms: { coefficient: Scalar; factors: number[] }[];
}

export type Reviver = (json: UserGeneratorJSON) => Generator;

function generatorToJSON(g: Generator): GeneratorJSON {
  const indices = [...g.indices];
  if (g instanceof LadderGenerator) return { type: LADDER_TYPES[2 * g.kind + g.role], indices };
  if (g instanceof GeneratorSpin) return { type: SPIN_TYPES[g.component], indices, spin: g.spin };
  return { type: 'user', indices, algebraId: g.algebraId, text: g.toString() };
}

export function polynomialToJSON(polynomial: Polynomial): ExpressionJSON {
  const bytes = 200 * polynomial.size + 12 * polynomial.symbolCount;
  if (bytes > 1e7 && bytes > getHeapStatistics().total_available_size) {
    throw new FockspaceError(
      'OUT_OF_MEMORY',
      `The JSON form needs ${Math.ceil(bytes / 1e6)} MB, more than the JavaScript heap has left. Iterate over the terms instead.`,
    );
  }
  const { generators, offsets, factors } = tableOf(polynomial);
  const terms = Array.from({ length: polynomial.size }, (_, k) => {
    const z = polynomial.coefficient(k);
    return {
      coefficient: z.im === 0 ? z.re : z,
      factors: Array.from(factors.subarray(offsets[k], offsets[k + 1])),
    };
  });
  return { format: FORMAT, version: VERSION, generators: generators.map(generatorToJSON), terms };
}

function generatorFromJSON(json: GeneratorJSON, name: string, revive: Reviver | undefined): Generator {
  requireChoice(json?.type, `${name}.type`, [...LADDER_TYPES, ...SPIN_TYPES, 'user']);
  const indices = requireIndices(json.indices, `${name}.indices`);
  switch (json.type) {
    case 'cDag':
    case 'c':
      return new GeneratorFermion(json.type === 'cDag', indices);
    case 'aDag':
    case 'a':
      return new GeneratorBoson(json.type === 'aDag', indices);
    case 'user':
      if (revive) return requireGenerator(revive(json), 'the result of the option generator');
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `${name} is user-defined. Pass fromJSON the option generator, a function that rebuilds it.`,
      );
    default:
      return new GeneratorSpin(json.spin, SPIN_TYPES.indexOf(json.type), indices);
  }
}

function parseJSON(text: string): ExpressionJSON {
  try {
    return JSON.parse(text.trim()) as ExpressionJSON; // trim also removes a byte order mark
  } catch (cause) {
    throw new FockspaceError('PARSE_ERROR', `The text is not JSON: ${(cause as Error).message}`, { cause });
  }
}

export function polynomialFromJSON(
  source: ExpressionJSON | string,
  revive: Reviver | undefined,
  allowance: Allowance,
): Polynomial {
  const json = typeof source === 'string' ? parseJSON(source) : source;
  if (json?.format !== FORMAT) throw invalidArgument("what an Expression's toJSON() returns", 'json', json);
  if (requireInteger(json.version, 'json.version', 1) > VERSION) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The expression has format version ${json.version}, but this fockspace reads ${VERSION}. Upgrade fockspace.`,
    );
  }
  const generators = requireArray(json.generators, 'json.generators').map((entry, k) =>
    generatorFromJSON(entry, `json.generators[${k}]`, revive),
  );
  const products = new ProductList();
  requireArray(json.terms, 'json.terms').forEach((term, k) => {
    const name = `json.terms[${k}].factors`;
    const positions = requireArray(term?.factors, name);
    products.add(
      requireScalar(term.coefficient, `json.terms[${k}].coefficient`),
      positions.map((position) => generators[requireInteger(position, name, 0, generators.length - 1)]),
    );
  });
  return products.sum(allowance);
}
