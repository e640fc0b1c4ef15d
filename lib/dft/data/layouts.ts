// TRIQS takes a corner of each array, and ignores some fields, so other programs get away with layouts of their own.
// This brings the unchecked `input` of an archive into ours. What it does not recognize is left for the check.
import { NdArray } from '../../io/nd-array';
import { Matrix } from '../../linalg/matrix';
import type { DftData, DftInput } from './types';

export function withPlainLayout(data: Partial<DftData>): Partial<DftData> {
  const { input } = data;
  if (!input || !hasBands(input)) return data;
  const dims = input.corrShells.map(({ dim }) => dim);
  const [height, width] = input.projMat.shape.slice(3);
  const [tallest, most] = [dims, input.nOrbitals.data].map(largest);
  if (!(tallest <= height && most <= Math.min(width, input.hopping.shape[2]))) return data;

  const bands = Math.min(width, input.hopping.shape[2]);
  const { rotMat } = input;
  const hasRotations =
    Array.isArray(rotMat) && dims.every((dim, c) => (rotMat[c] as Partial<Matrix> | undefined)?.rows === dim);
  const plain: DftInput = {
    ...input,
    corrShells: input.corrShells.map((shell) => ({ ...shell, irep: shell.irep ?? 0 })),
    hopping: cornersOf(input.hopping, bands, bands),
    projMat: cornersOf(input.projMat, tallest, bands),
    // Spin-orbit coupling has one spin block, whatever SP says.
    ...(input.SO === 1 && input.SP === 0 && { SP: 1 }),
    ...(input.useRotations === 0 &&
      !hasRotations && {
        rotMat: dims.map((dim) => Matrix.identity(dim)),
        rotMatTimeInv: dims.map(() => 0),
      }),
  };
  return { ...data, input: plain };
}

function hasBands({ corrShells, nOrbitals, hopping, projMat }: DftInput): boolean {
  const hasAxes = (array: unknown, count: number) => array instanceof NdArray && array.shape.length === count;
  return (
    Array.isArray(corrShells) &&
    corrShells.every((shell: { dim?: number }) => Number.isInteger(shell.dim) && Number(shell.dim) > 0) &&
    hasAxes(nOrbitals, 2) &&
    hasAxes(projMat, 5) &&
    hasAxes(hopping, 4) &&
    projMat.data.length > 0 &&
    hopping.shape[2] === hopping.shape[3]
  );
}

function largest(numbers: Iterable<number>): number {
  return [...numbers].reduce((most, x) => Math.max(most, x), 0);
}

/** The top left corner of each matrix in a complex array. */
function cornersOf(array: NdArray, rows: number, cols: number): NdArray {
  const [height, width] = array.shape.slice(-2);
  if (rows === height && cols === width) return array;
  const corners = new NdArray([...array.shape.slice(0, -2), rows, cols], { type: 'complex' });
  for (let row = 0; 2 * row * cols < corners.data.length; row++) {
    const start = 2 * (Math.floor(row / rows) * height + (row % rows)) * width;
    corners.data.set(array.data.subarray(start, start + 2 * cols), 2 * row * cols);
  }
  return corners;
}
