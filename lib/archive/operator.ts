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
  const rank = generators[0]?.indices.length;
  const fits = generators.every(
    ({ type, indices }) => (type === 'c' || type === 'cDag') && indices.length === rank,
  );
  if (!fits || !rank || terms.some(({ factors }) => factors.length > MOST_FACTORS)) return undefined;

  // With indices of one length, TRIQS orders modes, and so the factors of a monomial, as we do.
  const sorted = generators.map(({ indices }) => new Indices(...indices)).sort((a, b) => a.compare(b));
  const modes = sorted
    .filter((mode, k) => k === 0 || mode.compare(sorted[k - 1]) !== 0)
    .map(({ indices }) => indices);
  const texts = modes.flat().map((index) => `${typeof index === 'string' ? 's' : 'i'}${index}`);
  const longest = texts.reduce((most, text) => Math.max(most, Buffer.byteLength(text)), 0);
  if (texts.length * (longest + 1) > MOST_ATTRIBUTE_BYTES) return undefined;
  if (texts.some((text) => /[\0\p{Surrogate}]/u.test(text))) return undefined;

  const positions = new Map(modes.map((indices, k) => [JSON.stringify(indices), k + 1]));
  const codes = generators.map(
    ({ type, indices }) => (type === 'cDag' ? 1 : -1) * (positions.get(JSON.stringify(indices)) as number),
  );
  const values = new Float64Array(WIDTH * terms.length);
  terms.forEach(({ coefficient: z, factors }, k) => {
    const scalar = typeof z === 'number' ? [1, z, 0] : [0, z.re, z.im];
    values.set([...scalar, ...factors.map((factor) => codes[factor])], WIDTH * k);
  });
  return datasetOf(
    { kind: 'records', shape: [terms.length], fields: FIELDS, values },
    {
      Format: textData('Operator'),
      [MODES]: { kind: 'strings', shape: [modes.length, rank], values: texts },
    },
  );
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
