// From the nodes of a file to values.
import type { Reviver } from '../expression/json';
import type { Dataset, Group, Hdf5Node, NumberType } from '../io/hdf5/nodes';
import { sizeOf } from '../io/hdf5/nodes';
import { NdArray } from '../io/nd-array';
import { Pace } from '../io/pace';
import { FockspaceError } from '../runtime/errors';
import { decodeGreens } from './greens';
import { formatOf } from './nodes';
import { decodeOperator } from './operator';
import { origins, otherAttributesOf } from './origins';
import { decodeOwn } from './own-formats';
import { type ArchiveGroup, type ArchiveValue, UnreadableValue } from './values';

export class Decoder {
  private readonly decoded = new Map<Hdf5Node, ArchiveValue>();
  private readonly pace: Pace;

  constructor(private readonly options: { generator?: Reviver; signal?: AbortSignal }) {
    this.pace = new Pace({ signal: options.signal });
  }

  async decode(node: Hdf5Node): Promise<ArchiveValue> {
    if (this.pace.isDue) await this.pace.rest('decoding', this.decoded.size);
    if (node.kind === 'unreadable') return new UnreadableValue(`it is ${node.reason}.`);
    if (node.kind === 'dataset')
      return remembered(
        attempt(() => decodeDataset(node)),
        node,
      );
    const known = this.decoded.get(node);
    if (known !== undefined) return known;
    const entries: [string, ArchiveValue][] = [];
    for (const [name, child] of node.children) entries.push([name, await this.decode(child)]);
    const value = attempt(() => this.assemble(node, entries));
    this.decoded.set(node, value);
    return value;
  }

  private assemble(node: Group, entries: [string, ArchiveValue][]): ArchiveValue {
    const format = formatOf(node);
    const isList = format === 'List' || format === 'Tuple';
    const scalars = new Map<string, NumberType>();
    node.children.forEach((child, name) => {
      if (child.kind !== 'dataset' || child.data.kind !== 'numbers') return;
      scalars.set(isList ? String(Number(name)) : name, child.data.type);
    });
    let value: ArchiveGroup | ArchiveValue[] = isList ? listOf(entries) : Object.fromEntries(entries);
    if (format !== undefined && format !== 'Dict' && !Array.isArray(value)) {
      const object = this.decodeObject(format, value, node);
      if (object !== undefined) return object;
      value = { $format: format, ...value };
    }
    origins.set(value, { format, scalars, attributes: otherAttributesOf(node) });
    return value;
  }

  private decodeObject(format: string, members: ArchiveGroup, node: Group): ArchiveValue | undefined {
    if (/^(Gf|BlockGf|Mesh|Fockspace)/.test(format)) {
      for (const [name, member] of Object.entries(members)) {
        if (member instanceof UnreadableValue) return new UnreadableValue(`in ${name}, ${member.reason}`);
      }
    }
    return decodeGreens(format, members, node) ?? decodeOwn(format, members, this.options.generator);
  }
}

function remembered(value: ArchiveValue, node: Dataset): ArchiveValue {
  const { data } = node;
  if (data.kind === 'records' || !(value instanceof NdArray || Array.isArray(value))) return value;
  origins.set(value, {
    type: data.kind === 'strings' ? 'string' : data.type,
    attributes: otherAttributesOf(node),
  });
  return value;
}

function attempt(decode: () => ArchiveValue): ArchiveValue {
  try {
    return decode();
  } catch (error) {
    if (!(error instanceof FockspaceError) || error.code === 'OUT_OF_MEMORY') throw error;
    return new UnreadableValue(error.message.replace(/^\w/, (letter) => letter.toLowerCase()));
  }
}

/** The names are 0, 1, ..., in old files with leading zeros. */
function listOf(entries: [string, ArchiveValue][]): ArchiveValue[] {
  const items = new Map(entries.map(([name, item]) => [/^\d+$/.test(name) ? Number(name) : -1, item]));
  return entries.map((_, k) => {
    const item = items.get(k);
    if (item !== undefined) return item;
    throw new FockspaceError(
      'PARSE_ERROR',
      `It is a list of ${entries.length} members, but none is named ${k}.`,
    );
  });
}

function decodeDataset(node: Dataset): ArchiveValue {
  const { data, failure } = node;
  if (failure) return new UnreadableValue(`it is ${failure}.`);
  if (formatOf(node) === 'Operator') return decodeOperator(node);
  if (data.kind === 'strings') return nestedStrings(data.shape, data.values);
  if (data.kind === 'records') {
    // As h5py stores complex numbers.
    const isComplex = data.fields.map(({ name, count }) => name.repeat(count)).join() === 'r,i';
    return isComplex ? complexOf(data.shape, data.values) : new UnreadableValue('it is a table of records.');
  }
  const { shape, type, values, large } = data;
  if (node.attributes.has('__complex__')) {
    if (shape.at(-1) === 2) return complexOf(shape.slice(0, -1), values);
    return new UnreadableValue('it is marked as complex, but its last axis does not have the length 2.');
  }
  if (shape.length > 0)
    return new NdArray(shape, { type: type === 'float64' ? 'real' : 'integer', data: values });
  return large ?? (type === 'boolean' ? values[0] !== 0 : values[0]);
}

function complexOf(shape: readonly number[], data: Float64Array): ArchiveValue {
  return shape.length === 0 ? { re: data[0], im: data[1] } : new NdArray(shape, { type: 'complex', data });
}

function nestedStrings([length, ...inner]: readonly number[], strings: string[]): ArchiveValue {
  if (length === undefined) return strings[0];
  if (strings.length === 0) return [];
  const size = sizeOf(inner);
  return Array.from({ length }, (_, k) => nestedStrings(inner, strings.slice(k * size, (k + 1) * size)));
}
