// The pieces of TRIQS's layout in HDF5.
import type { Data, Dataset, Group, Hdf5Node, NumberType } from '../io/hdf5/nodes';
import { allocateDoubles } from '../linalg/doubles';

const OLD_FORMATS: Record<string, string> = {
  PythonListWrap: 'List',
  PythonTupleWrap: 'Tuple',
  PythonDictWrap: 'Dict',
};

export function textData(text: string): Data {
  return { kind: 'strings', shape: [], values: [text] };
}

export function numberData(value: number, type: NumberType): Data {
  return { kind: 'numbers', shape: [], type, values: Float64Array.of(value) };
}

export function datasetOf(data: Data, attributes: Record<string, Data> = {}): Dataset {
  return { kind: 'dataset', attributes: new Map(Object.entries(attributes)), data };
}

export function numberNode(value: number, type: NumberType): Dataset {
  return datasetOf(numberData(value, type));
}

export function textNode(text: string): Dataset {
  return datasetOf(textData(text));
}

/** With a copy of the values. A complex array gets a last axis of 2. */
export function arrayNode(
  shape: readonly number[],
  type: NumberType | 'complex',
  source: ArrayLike<number>,
): Dataset {
  const values = allocateDoubles(source.length, 'The copy to be written');
  values.set(source);
  return type === 'complex'
    ? datasetOf(
        { kind: 'numbers', shape: [...shape, 2], type: 'float64', values },
        { __complex__: textData('1') },
      )
    : datasetOf({ kind: 'numbers', shape, type, values });
}

export function groupNode(
  format: string | undefined,
  children: Iterable<readonly [string, Hdf5Node]>,
  attributes: Record<string, Data> = {},
): Group {
  const all = format === undefined ? attributes : { Format: textData(format), ...attributes };
  return { kind: 'group', attributes: new Map(Object.entries(all)), children: new Map(children) };
}

export function listNode(items: readonly Hdf5Node[]): Group {
  return groupNode(
    'List',
    items.map((item, k) => [String(k), item]),
  );
}

/** The type that TRIQS gave an object, by its present name. */
export function formatOf({ attributes }: Group | Dataset): string | undefined {
  const tag = attributes.get('Format') ?? attributes.get('TRIQS_HDF5_data_scheme');
  const format = tag?.kind === 'strings' ? tag.values[0] : undefined;
  return format && Object.hasOwn(OLD_FORMATS, format) ? OLD_FORMATS[format] : format || undefined;
}
