// What of a target never enters χ², because a bath of that shape cannot have it.
import type { GreensFunction } from '../../greens/greens-function';
import { range } from '../../runtime/range';
import type { Bath } from '../baths/bath';

/** The share of a target that may lie in elements which the bath cannot have. */
const NEGLIGIBLE = 1e-3;

export interface DroppedPart {
  /** Completes "The target ...". */
  readonly cause: string;
  /** Completes "Use ...". */
  readonly remedy: string;
}

export function describeDropped(subject: string, bath: Bath, { cause, remedy }: DroppedPart): string {
  return `${subject} ${cause}, which a ${bath.toString()} cannot imitate. Use ${remedy}.`;
}

function matters(part: GreensFunction, whole: GreensFunction): boolean {
  return part.distance(0) > NEGLIGIBLE * whole.distance(0) + 1e-9;
}

/** Blocks that the mode or the topology rules out, in a Δ or a Weiss field of norb or 2·norb rows. */
export function droppedBlock(
  g: GreensFunction,
  { norb, mode, nspin, topology }: Bath,
): DroppedPart | undefined {
  const [up, down] = [range(norb), range(norb).map((a) => a + norb)];
  if (mode === 'normal' && g.dim > norb) {
    if (matters(g.submatrix(up, down), g)) return { cause: 'mixes the spins', remedy: "the mode 'nonsu2'" };
    if (nspin === 1 && matters(g.submatrix(up).sub(g.submatrix(down)), g))
      return { cause: 'tells the spins apart', remedy: 'nspin: 2' };
  }
  const rowsOf = (a: number) => (g.dim > norb ? [a, a + norb] : [a]);
  for (const a of topology === 'normal' ? up : []) {
    const b = range(a).find((other) => matters(g.submatrix(rowsOf(a), rowsOf(other)), g));
    if (b !== undefined)
      return { cause: `couples orbitals ${b} and ${a}`, remedy: 'a hybrid, replica or general bath' };
  }
  return undefined;
}

/** Differences between elements that are equal in every such bath, in a Δ on a Matsubara mesh. */
export function droppedAsymmetry(
  delta: GreensFunction,
  { norb, mode, topology, hasComplexHoppings }: Bath,
): DroppedPart | undefined {
  const blocks = range(delta.dim / norb).map((s) => delta.submatrix(range(norb).map((a) => s * norb + a)));
  const isSymmetric = (block: GreensFunction) => !matters(block.sub(block.transpose()), delta);
  if (topology === 'hybrid' && mode !== 'nonsu2' && !hasComplexHoppings && !blocks.every(isSymmetric))
    return {
      cause: 'has complex hopping between its orbitals',
      remedy: `${mode === 'normal' ? 'imaginaryHoppings, or ' : ''}a replica or general bath with a complex basis`,
    };
  // With equal spins, Δ₂₂(iω) = −Δ₁₁(iω)*, element by element.
  if (mode === 'superc' && matters(blocks[1].add(conjugated(blocks[0])), delta))
    return { cause: 'tells the spins apart', remedy: 'a problem without magnetism, or one without pairing' };
  return undefined;
}

/** A particle-hole symmetric bath has an imaginary Δ_aa(iω). */
export function droppedByParticleHole(delta: GreensFunction): DroppedPart | undefined {
  const diagonal = range(delta.dim).map((a) => delta.submatrix([a]));
  if (!diagonal.some((element) => matters(element.add(conjugated(element)).mul(0.5), delta)))
    return undefined;
  return { cause: 'has a particle-hole asymmetry', remedy: 'a fit without particleHole' };
}

function conjugated(g: GreensFunction): GreensFunction {
  return g.adjoint().transpose();
}
