// Whether each field of a DftData has its type, and each number is finite.
import { UnreadableValue } from '../../archive/values';
import { requireNdArray } from '../../io/nd-array';
import { Matrix, requireMatrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireArray, requireFinite, requireInteger } from '../../runtime/validate';
import { fieldsOf, type Kind } from './schema';

export function checkType(value: unknown, kind: Kind, name: string): void {
  if (value instanceof UnreadableValue) {
    throw new FockspaceError('INVALID_ARGUMENT', `Cannot read ${name}: ${value.reason}`);
  }
  if (kind === 'integer or integers')
    checkType(value, Array.isArray(value) ? { list: 'integer' } : 'integer', name);
  else if (kind === 'integer') requireInteger(value, name);
  else if (kind === 'float') requireFinite(value, name);
  else if (kind === 'string') {
    if (typeof value !== 'string') throw invalidArgument('a string', name, value);
  } else if (kind === 'matrix' || kind === 'real matrix') {
    if (!(value instanceof Matrix) || (kind === 'real matrix' && value.isComplex)) {
      throw invalidArgument(kind === 'matrix' ? 'a Matrix' : 'a real Matrix', name, value);
    }
    checkElements(requireMatrix(value, name).data, false, name);
  } else if ('array' in kind) {
    const { type, data } = requireNdArray(value, name);
    if (type !== kind.array) throw invalidArgument(`an NdArray of type '${kind.array}'`, name, value);
    checkElements(data, type === 'integer', name);
  } else if ('list' in kind) {
    if (Array.isArray(value) && value.length > 2 ** 24) throw invalidArgument('a shorter list', name, value);
    requireArray(value as unknown[], name).forEach((item, k) => checkType(item, kind.list, `${name}[${k}]`));
  } else {
    if (typeof value !== 'object' || value === null) throw invalidArgument('an object', name, value);
    for (const { field, kind: inner, isOptional } of fieldsOf(kind.members)) {
      const member = (value as Record<string, unknown>)[field];
      if (member !== undefined || !isOptional) checkType(member, inner, `${name}.${field}`);
    }
  }
}

function checkElements(data: Float64Array, areIntegers: boolean, name: string): void {
  for (let k = 0; k < data.length; k++) {
    if (!Number.isFinite(data[k]))
      throw new FockspaceError('NOT_FINITE', `${name} holds ${data[k]}. Convert the data again.`);
    if (areIntegers && !Number.isSafeInteger(data[k])) throw invalidArgument('integers', name, data[k]);
  }
}
