// From the parts of a DftData to values that an archive stores with TRIQS's types.
import { NdArray } from '../../io/nd-array';
import type { Matrix } from '../../linalg';
import { widened } from '../../linalg/doubles';
import { fieldsOf, GROUPS, type Kind } from './schema';
import type { DftData, DftInput, SymmetryInput } from './types';

export function toGroup(data: Partial<DftData>, part: keyof DftData): Record<string, unknown> {
  const group = toStored(data[part], GROUPS[part]) as Record<string, unknown>;
  if (part === 'input') return { ...group, ...inputExtras(data.input as DftInput) };
  if (part !== 'symmCorr' && part !== 'symmPar') return group;
  const { nSymm, mat, matTinv } = data[part] as SymmetryInput;
  return nSymm === 0 ? { ...group, mat: mat.flat(), mat_tinv: matTinv } : group;
}

/** The counts, and what one converter of TRIQS stores in a type of its own. */
function inputExtras({ dftCode, shells, corrShells, inequivToCorr, chargeBelow, T }: DftInput): object {
  return {
    n_shells: BigInt(shells.length),
    n_corr_shells: BigInt(corrShells.length),
    n_inequiv_shells: BigInt(inequivToCorr.length),
    ...(dftCode === 'w90' && chargeBelow === 0 && { charge_below: 0n }),
    ...(dftCode === 'hk' && { T }),
  };
}

function toStored(value: unknown, kind: Kind): unknown {
  if (kind === 'integer or integers')
    return toStored(value, Array.isArray(value) ? { list: 'integer' } : 'integer');
  if (kind === 'integer') return BigInt(value as number);
  if (kind === 'float') return new NdArray([], { data: Float64Array.of(value as number) });
  if (kind === 'matrix') {
    const { rows, cols, data, isComplex } = value as Matrix;
    return new NdArray([rows, cols], { type: 'complex', data: widened(data, isComplex) });
  }
  if (typeof kind === 'string' || 'array' in kind) return value;
  if ('list' in kind) return (value as unknown[]).map((item) => toStored(item, kind.list));
  const given = value as Record<string, unknown>;
  const fields = fieldsOf(kind.members).filter(({ field }) => given[field] !== undefined);
  return Object.fromEntries(
    fields.map(({ key, field, kind: inner }) => [key, toStored(given[field], inner)]),
  );
}
