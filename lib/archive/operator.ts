// TRIQS's Operator: a record for each monomial of at most four fermions. A factor is ±(1 + its position in the
// attribute fundamental_operator_set), + for a creator, and there each index is a string that opens with s or i.
import {
  c,
  cDag,
  constant,
  type Expression,
  type ExpressionJSON,
  type Index,
  Indices,
  product,
  sum,
} from '../expression';
import { type Dataset, type Field, sizeOf } from '../io/hdf5/nodes';
import { invalidArgument, requireInteger } from '../runtime/validate';
import { datasetOf, textData } from './nodes';

const MOST_FACTORS = 4;
const MODES = 'fundamental_operator_set';

/** An attribute has to fit in a message of 64 KiB. */
const MOST_ATTRIBUTE_BYTES = 60_000;

const FIELDS: readonly Field[] = [
  { name: 'is_real', type: 'int32', count: 1 },
  { name: 're', type: 'float64', count: 1 },
  { name: 'im', type: 'float64', count: 1 },
  { name: 'op_indices', type: 'int64', count: MOST_FACTORS },
];
const WIDTH = 3 + MOST_FACTORS;

/** Nothing if an Operator cannot hold the expression. */
export function operatorNode({ generators, terms }: ExpressionJSON): Dataset | undefined {
  const areFermions = generators.every(({ type }) => type === 'c' || type === 'cDag');
  if (!areFermions || terms.some(({ factors }) => factors.length > MOST_FACTORS)) return undefined;

  const modes = generators
    .map(({ indices }) => indices)
    .sort(compareModes)
    .filter((mode, k, sorted) => k === 0 || compareModes(mode, sorted[k - 1]) !== 0);
  const rank = modes.reduce((most, { length }) => Math.max(most, length), 0);
  if (modes.length * rank > MOST_ATTRIBUTE_BYTES || (rank === 0 && modes.length > 0)) return undefined;
  const texts = modes.flatMap((mode) => Array.from({ length: rank }, (_, k) => textOf(mode.at(k))));
  const longest = texts.reduce((most, text) => Math.max(most, Buffer.byteLength(text)), 0);
  if (texts.length * (longest + 1) > MOST_ATTRIBUTE_BYTES) return undefined;
  if (texts.some((text) => /[\0\p{Surrogate}]/u.test(text))) return undefined;

  const positions = new Map(modes.map((indices, k) => [JSON.stringify(indices), k + 1]));
  const codes = generators.map(
    ({ type, indices }) => (type === 'cDag' ? 1 : -1) * (positions.get(JSON.stringify(indices)) as number),
  );
  const values = new Float64Array(WIDTH * terms.length);
  terms.forEach(({ coefficient: z, factors }, k) => {
    const { ordered, sign } = inOrderOfTriqs(factors.map((factor) => codes[factor]));
    const scalar = typeof z === 'number' ? [1, sign * z, 0] : [0, sign * z.re, sign * z.im];
    values.set([...scalar, ...ordered], WIDTH * k);
  });
  return datasetOf(
    { kind: 'records', shape: [terms.length], fields: FIELDS, values },
    {
      Format: textData('Operator'),
      [MODES]: { kind: 'strings', shape: [modes.length, rank], values: texts },
    },
  );
}

/** TRIQS compares index by index, as in a dictionary. */
function compareModes(a: readonly Index[], b: readonly Index[]): number {
  const common = Math.min(a.length, b.length);
  return (
    new Indices(...a.slice(0, common)).compare(new Indices(...b.slice(0, common))) || a.length - b.length
  );
}

/** Creators ascending, and then annihilators descending. TRIQS does not order what it reads. */
function inOrderOfTriqs(codes: readonly number[]): { ordered: number[]; sign: number } {
  const compare = (a: number, b: number) => Math.sign(b) - Math.sign(a) || a - b;
  const swaps = codes.flatMap((a, k) => codes.slice(k + 1).filter((b) => compare(a, b) > 0)).length;
  return { ordered: codes.toSorted(compare), sign: (-1) ** swaps };
}

/** A mode with fewer indices than others is filled up with empty strings. */
function textOf(index: Index | undefined): string {
  if (index === undefined) return '';
  return `${typeof index === 'string' ? 's' : 'i'}${index}`;
}

export function decodeOperator({ data, attributes }: Dataset): Expression {
  const layout = (fields: readonly Field[]) =>
    fields.map(({ name, count }) => `${name}[${count}]`).join(', ');
  if (data.kind !== 'records' || layout(data.fields) !== layout(FIELDS)) {
    throw invalidArgument(`records of ${layout(FIELDS)}`, 'an Operator', data.kind);
  }
  const table = attributes.get(MODES);
  if (table?.kind !== 'strings' || table.shape.length !== 2)
    throw invalidArgument('a table of strings', MODES, table);
  const [count, rank] = table.shape;
  const factorOf = (code: number) => {
    const row = Math.abs(requireInteger(code, 'a factor', -count, count)) - 1;
    const indices = table.values
      .slice(row * rank, (row + 1) * rank)
      .filter(Boolean)
      .map(indexOf);
    return (code > 0 ? cDag : c)(...indices);
  };
  const terms = Array.from({ length: sizeOf(data.shape) }, (_, k) => {
    const [isReal, re, im, ...codes] = data.values.subarray(WIDTH * k, WIDTH * (k + 1));
    // TRIQS sets only the lowest byte of is_real.
    return product([constant({ re, im: isReal & 0xff ? 0 : im }), ...codes.filter(Boolean).map(factorOf)]);
  });
  return sum(terms);
}

function indexOf(text: string): Index {
  if (text.startsWith('s')) return text.slice(1);
  if (/^i-?\d+$/.test(text)) return Number(text.slice(1));
  throw invalidArgument('an integer or a string', 'an index', text);
}
