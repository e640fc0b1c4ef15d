// Cutting a shell into solver blocks drops the elements between them. Orbitals that are in no block do not count:
// they stay on the lattice, and the part of G within the others is exact.
import { type Blocks, submatrices } from '../../greens/stacks';
import type { Matrices } from '../../runtime/addon';
import { warnOnce } from '../warn-once';
import type { BlockStructure } from './block-structure';
import { inSolverBasis, toSolverBlocks } from './shell-structure';

// The analysis of the blocks lets elements of 1e-5 pass, and G magnifies those of the levels by about β/π.
const NEGLIGIBLE = 1e-4;
const NEGLIGIBLE_SHARE = 1e-3;

/** `toSolverBlocks`, which warns once for each structure. `name` is that of the quantity. */
export function cutIntoBlocks(
  structure: BlockStructure,
  index: number,
  bySpin: Blocks,
  name: string,
): Blocks {
  const shell = structure.shells[index];
  const turned = inSolverBasis(shell, bySpin);
  for (const spin of Object.keys(shell.spins)) {
    const blocks = shell.blocks.filter((block) => block.spin === spin);
    if (blocks.length < 2) continue;
    const orbitals = blocks.flatMap((block) => block.orbitals);
    const kept = submatrices(turned[spin], orbitals);
    const rows = blocks.map((block) => block.orbitals.map((orbital) => orbitals.indexOf(orbital)));
    warnOfDroppedElements(structure, kept, rows, `${name} of shell ${index}`);
  }
  return toSolverBlocks({ ...shell, transformation: undefined }, turned);
}

/** `blocks` hold each row of `x` once. */
export function warnOfDroppedElements(
  subject: object,
  { dim, data }: Matrices,
  blocks: readonly (readonly number[])[],
  name: string,
): void {
  const blockOf = new Uint32Array(dim);
  blocks.forEach((rows, b) => rows.forEach((row) => (blockOf[row] = b)));
  let [largest, dropped] = [0, 0];
  for (let e = 0; 2 * e < data.length; e++) {
    const size = Math.sqrt(data[2 * e] ** 2 + data[2 * e + 1] ** 2);
    largest = Math.max(largest, size);
    if (blockOf[Math.floor(e / dim) % dim] !== blockOf[e % dim]) dropped = Math.max(dropped, size);
  }
  if (dropped <= Math.max(NEGLIGIBLE, NEGLIGIBLE_SHARE * largest)) return;
  warnOnce(
    subject,
    'DROPPED_ELEMENTS',
    `Elements of ${name} between the solver blocks are dropped. They reach ${dropped.toPrecision(2)}, and the largest ` +
      `element is ${largest.toPrecision(2)}. Unless that approximation is meant, use larger blocks, or a basis in ` +
      'which they vanish.',
  );
}
