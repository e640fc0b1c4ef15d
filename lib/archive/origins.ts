// What JavaScript cannot tell about a value that was read, kept for when it is written again.
import type { Attributes, Data, Dataset, Group, NumberType } from '../io/hdf5/nodes';
import { needsStandIn } from '../io/hdf5/retype';

export interface Origin {
  /** `'List'`, `'Tuple'`, `'Dict'`, or nothing for a plain group or a dataset. */
  readonly format?: string;
  /** Those that do not follow from the value, such as the git hashes of a solver. */
  readonly attributes: Attributes;
  /** Of a group: the types of its single numbers, by key. */
  readonly scalars?: ReadonlyMap<string, NumberType>;
  /** Of a group: see `keepingOrder`. */
  readonly isOrdered?: boolean;
  /** Of a dataset: how its elements were stored. */
  readonly type?: NumberType | 'string';
}

export const origins = new WeakMap<object, Origin>();

/** Marks a dict in which TRIQS must find the keys in their order. */
export function keepingOrder<T extends object>(dict: T): T {
  origins.set(dict, { format: 'Dict', attributes: new Map(), scalars: new Map(), isOrdered: true });
  return dict;
}

const TYPE_TAGS = ['Format', 'TRIQS_HDF5_data_scheme'];

/** Those that can be written. The tag of a dataset, such as Histogram, stays among them. */
export function otherAttributesOf({ kind, attributes }: Group | Dataset): Attributes {
  const isImplied = (name: string) =>
    name === '__complex__' || (kind === 'group' && TYPE_TAGS.includes(name));
  return new Map([...attributes].filter(([name, data]) => !isImplied(name) && !needsStandIn(data)));
}

/** With the attributes that the value had in its file. The numbers are copies, since an update gives its own away. */
export function withAttributesOf<Node extends Group | Dataset>(value: object, node: Node): Node {
  const kept = [...(origins.get(value)?.attributes ?? [])].map(([name, data]): [string, Data] => [
    name,
    data.kind === 'strings' ? data : { ...data, values: data.values.slice() },
  ]);
  return kept.length === 0 ? node : { ...node, attributes: new Map([...kept, ...node.attributes]) };
}
