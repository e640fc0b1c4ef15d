// One .ed file: the columns frequency, Im, Re, or τ and the value.
import type { Mesh } from '../../greens/meshes';
import { formatReal } from '../../io/fortran-values';
import { TextReader } from '../../io/text-reader';
import { allocateDoubles } from '../../linalg/doubles';

/** A Matsubara file holds only n ≥ 0. */
export function rowCount(mesh: Mesh): number {
  return mesh.last + 1;
}

/** The values, interleaved. A Matsubara file may be longer than the mesh. */
export async function readColumns(file: string, mesh: Mesh): Promise<Float64Array> {
  const reader = await TextReader.open(file);
  const [count, isTime] = [rowCount(mesh), mesh.kind === 'imaginaryTime'];
  const values = allocateDoubles(2 * count, "The Green's function");
  const spacing = mesh.kind === 'matsubara' ? Math.PI / mesh.beta : mesh.point(1) - mesh.point(0);
  for (let row = 0; row < count; row++) {
    const line = reader.line(`point ${row + 1} of the ${count} in ${mesh.toString()}`);
    const [point, ...parts] = isTime ? line.reals(2, 'τ and the value') : line.reals(3, 'ω, Im and Re');
    if (Math.abs(point - mesh.point(row)) > 1e-6 * (Math.abs(point) + spacing)) {
      throw line.error(
        `the point is ${point}, but ${mesh.toString()} has ${mesh.point(row)}. Give the mesh of the file`,
      );
    }
    values.set(parts.reverse(), 2 * row);
  }
  if (mesh.kind !== 'matsubara') reader.requireEnd(`the ${count} points of ${mesh.toString()}`);
  return values;
}

export function formatColumns(mesh: Mesh, values: Float64Array): string {
  return Array.from({ length: rowCount(mesh) }, (_, row) => {
    const [re, im] = values.subarray(2 * row, 2 * row + 2);
    const columns = mesh.kind === 'imaginaryTime' ? [mesh.point(row), re] : [mesh.point(row), im, re];
    return `${columns.map((value) => formatReal(value, 26)).join('')}\n`;
  }).join('');
}
