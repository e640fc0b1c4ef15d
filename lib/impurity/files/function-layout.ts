// Which file holds which element of a function, and how the elements without a file follow from the others.
import type { Mesh } from '../../greens/meshes';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireArray, requireChoice, requireInteger } from '../../runtime/validate';
import { type EdipackShape, indexPairs } from './shape';

const ANOMALOUS = { impG: 'impF', impSigma: 'impSelf', impG0: 'impF0' } as const;
export const BOSONIC_NAMES: readonly EdipackBosonicName[] = [
  'spinChi',
  'densChi',
  'pairChi',
  'impDph',
  'exctChi_singlet',
  'exctChi_tripletXY',
  'exctChi_tripletZ',
];

/** A susceptibility, or the phonon's propagator. */
export type EdipackBosonicName =
  'spinChi' | 'densChi' | 'pairChi' | 'impDph' | 'exctChi_singlet' | 'exctChi_tripletXY' | 'exctChi_tripletZ';

/** How the names of a function's files begin. With pairing, the anomalous files go with the first three. */
export type EdipackFunctionName = 'impG' | 'impSigma' | 'impG0' | EdipackBosonicName;

interface Element {
  /** The name of its file, without suffix and extension. */
  readonly stem: string;
  /** row · dim + column */
  readonly position: number;
  /** Where EDIpack writes no file: the position of the element that it equals, or 'zero'. */
  readonly fallback?: number | 'zero';
}

export interface Layout {
  readonly dim: number;
  readonly elements: readonly Element[];
  /** What the lower half of the rows is, if it has no files. */
  readonly lowerHalf?: 'sameSpin' | 'nambu';
}

export function layoutOf(
  name: EdipackFunctionName,
  mesh: Mesh,
  shape: EdipackShape,
  orbitals?: readonly number[],
): Layout {
  requireChoice(name, 'name', [...Object.keys(ANOMALOUS), ...BOSONIC_NAMES]);
  const isFermionic = name in ANOMALOUS;
  const axis = axisOf(name, mesh, isFermionic);
  const exciton = excitonOrbitals(name, shape.norb, orbitals);
  if (exciton) {
    const [a, b] = exciton;
    return { dim: 1, elements: [{ stem: `${name}_l${a + 1}${b + 1}_${axis}`, position: 0 }] };
  }
  if (name === 'impDph') return { dim: 1, elements: [{ stem: `${name}_${axis}`, position: 0 }] };
  if (isFermionic) return fermionicLayout(name as keyof typeof ANOMALOUS, axis, shape);
  const stems = indexPairs(shape.norb).map(([a, b]) => `${name}_l${a + 1}${b + 1}_${axis}`);
  return { dim: shape.norb, elements: stems.map((stem, position) => ({ stem, position })) };
}

/** The option `orbitals`, which only an exciton takes. */
export function excitonOrbitals(
  name: EdipackFunctionName,
  norb: number,
  orbitals: readonly number[] | undefined,
): [number, number] | undefined {
  if (!name.startsWith('exctChi')) {
    if (orbitals === undefined) return undefined;
    throw invalidArgument('nothing, except with exctChi,', 'orbitals', orbitals);
  }
  const pair = requireArray(orbitals ?? [0, 1], 'orbitals');
  const [a, b] = [0, 1].map((k) => requireInteger(pair[k], `orbitals[${k}]`, 0, norb - 1));
  if (pair.length !== 2 || a >= b) throw invalidArgument('two ascending orbitals', 'orbitals', orbitals);
  return [a, b];
}

function fermionicLayout(
  name: keyof typeof ANOMALOUS,
  axis: string,
  { topology, mode, norb, nspin }: EdipackShape,
): Layout {
  const block = (prefix: string, spins: string, s: number, t: number): Element[] => {
    const at = (a: number, b: number) => (s * norb + a) * 2 * norb + t * norb + b;
    return indexPairs(norb).map(([a, b]) => {
      const element = { stem: `${prefix}_l${a + 1}${b + 1}_s${spins}_${axis}`, position: at(a, b) };
      if (topology === 'normal' && a !== b) return { ...element, fallback: 'zero' };
      return mode !== 'nonsu2' && a > b ? { ...element, fallback: at(b, a) } : element;
    });
  };
  const [dim, up] = [2 * norb, block(name, '1', 0, 0)];
  if (mode === 'nonsu2')
    return { dim, elements: indexPairs(2).flatMap(([s, t]) => block(name, `${s + 1}${t + 1}`, s, t)) };
  if (mode === 'superc')
    return { dim, elements: [...up, ...block(ANOMALOUS[name], '1', 0, 1)], lowerHalf: 'nambu' };
  return nspin === 1
    ? { dim, elements: up, lowerHalf: 'sameSpin' }
    : { dim, elements: [...up, ...block(name, '2', 1, 1)] };
}

function axisOf(name: string, mesh: Mesh, isFermionic: boolean): string {
  if (mesh.kind === 'real') return 'realw';
  const isChi = name.includes('Chi');
  if (mesh.statistics === (isFermionic ? 'fermion' : 'boson')) {
    if (mesh.kind === 'matsubara') return isChi ? 'iv' : 'iw';
    if (isChi) return 'tau';
  }
  const thermal = `a ${isFermionic ? 'fermionic' : 'bosonic'} Matsubara${isChi ? ' or time' : ''} mesh`;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `${name} needs a real mesh or ${thermal}, not ${mesh.toString()}.`,
  );
}
