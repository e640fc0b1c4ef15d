import { invalidArgument, requireChoice, requireInteger } from '../../runtime/validate';
import { BATH_MODES, type BathMode, type BathTopology, requireSpinCount } from '../baths/bath';
import type { EdipackFileNames } from './location';

const TOPOLOGIES = ['normal', 'hybrid', 'replica', 'general'] as const;

/** What EDIpack's files do not say of themselves. A bath has these fields. */
export interface EdipackShape {
  readonly topology: BathTopology;
  readonly mode: BathMode;
  readonly norb: number;
  readonly nspin: 1 | 2;
  /** The files that the input renames, if any. */
  readonly files?: EdipackFileNames;
}

export function readShape(shape: EdipackShape): EdipackShape {
  if (typeof shape !== 'object' || shape === null) {
    throw invalidArgument('a bath or { topology, mode, norb, nspin }', 'shape', shape);
  }
  const mode = requireChoice(shape.mode, 'mode', BATH_MODES);
  return {
    topology: requireChoice(shape.topology, 'topology', TOPOLOGIES),
    mode,
    norb: requireInteger(shape.norb, 'norb', 1, 9),
    nspin: requireSpinCount(shape.nspin, mode),
  };
}

/** [0, 0], [0, 1], ..., the second index fastest. */
export function indexPairs(count: number): [number, number][] {
  return Array.from({ length: count * count }, (_, k) => [Math.floor(k / count), k % count]);
}
