import { FERMION, SPIN } from '../expression/generator';
import { type Index, Indices, requireIndex } from '../expression/indices';
import { type Complex, requireScalar, type Scalar } from '../linalg/complex';
import type { ModeMap, NativeSymmetry } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireBoolean, requireFunction } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { modeKey } from './elementary-space';
import type { HilbertSpace } from './hilbert-space';

/** A generator U of a symmetry group, and the condition U|ψ⟩ = eigenvalue |ψ⟩. */
export interface Symmetry {
  /** U c†(i) U† = c†(map(i)), and likewise for bosons and spins. It gets the indices of every mode. */
  readonly map?: (indices: Index[]) => readonly Index[];
  /** Also reverses every spin: Sz → −Sz and S± → S∓. For electrons, exchange their labels in `map`. */
  readonly flip?: boolean;
  /** Exchanges particles and holes, U c†(i) U† = c(map(i)): for every fermion, or those whose indices it picks. */
  readonly particleHole?: boolean | ((indices: Index[]) => boolean);
  /** A factor of modulus 1 on the image of c†(i), a†(i) or S₊(i). It gets the indices of every mode. */
  readonly phase?: (indices: Index[]) => Scalar;
  readonly eigenvalue: Scalar;
}

/** A phase is taken to have modulus 1 within this. */
const PHASE_NOISE = 1e-8;

/** Such as the imaginary part of exp(iπ), which would make a real problem complex. */
const ROUNDING_OF_ANGLE = 1e-14;

/** The phases of a `ModeMap`, which has none if all are 1. */
export function packedPhases(phases: readonly Complex[]): Float64Array {
  const exact = (part: number) => (Math.abs(part) < ROUNDING_OF_ANGLE ? 0 : part);
  const parts = phases.flatMap(({ re, im }) => [re, im].map((part) => exact(part / Math.hypot(re, im))));
  return parts.every((part, k) => part === 1 - (k % 2)) ? new Float64Array() : Float64Array.from(parts);
}

function readModeMap(symmetry: Symmetry, space: HilbertSpace, name: string): ModeMap {
  const given = readOptions(symmetry, ['map', 'flip', 'particleHole', 'phase', 'eigenvalue'], name);
  const { map, flip = false, particleHole = false, phase } = given;
  if (requireBoolean(flip, `${name}.flip`) && !space.hasAlgebra(SPIN)) {
    throw invalidSymmetry(
      `${name} has flip, but the space has no spins. For electrons, exchange their labels in map.`,
    );
  }
  if (typeof particleHole !== 'function') requireBoolean(particleHole, `${name}.particleHole`);
  if (particleHole && !space.hasAlgebra(FERMION))
    throw invalidSymmetry(`${name} has particleHole, but the space has no fermions. For spins, use flip.`);
  if (map === undefined && phase === undefined && !flip && !particleHole)
    throw invalidSymmetry(`${name} needs a map, a flip, a phase or particleHole.`);

  const isReversed = Uint8Array.from(space.elementarySpaces, (mode) => {
    if (mode.algebraId !== FERMION) return Number(flip && mode.algebraId === SPIN);
    if (typeof particleHole !== 'function') return Number(particleHole);
    const what = `what ${name}.particleHole gives for ${mode.toString()}`;
    return Number(requireBoolean(particleHole([...mode.indices]), what));
  });
  return {
    image: permutationOf(
      map === undefined ? (indices) => indices : requireFunction(map, `${name}.map`),
      space,
      name,
    ),
    isReversed,
    phases: packedPhases(
      phase === undefined ? [] : phasesOf(requireFunction(phase, `${name}.phase`), space, name),
    ),
  };
}

function phasesOf(phase: NonNullable<Symmetry['phase']>, space: HilbertSpace, name: string): Complex[] {
  return space.elementarySpaces.map((mode) => {
    const what = `what ${name}.phase gives for ${mode.toString()}`;
    const given = phase([...mode.indices]);
    const value = requireScalar(given, what);
    if (Math.abs(Math.hypot(value.re, value.im) - 1) < PHASE_NOISE) return value;
    throw invalidArgument('a number of modulus 1', what, given, 'Give the factor exp(iφ), not the angle.');
  });
}

function isIdentity({ image, isReversed, phases }: ModeMap): boolean {
  return phases.length === 0 && image.every((to, from) => to === from && !isReversed[from]);
}

export function readSymmetries(symmetries: readonly Symmetry[], space: HilbertSpace): NativeSymmetry[] {
  const read = requireArray(symmetries, 'symmetries').map((symmetry, k) => ({
    map: readModeMap(symmetry, space, `symmetries[${k}]`),
    character: requireScalar(symmetry.eigenvalue, `symmetries[${k}].eigenvalue`),
  }));
  const idle = read.flatMap(({ map }, k) => (isIdentity(map) ? [k] : []));
  if (idle.length > 0 && space.size > 0) {
    warn(
      'NO_EFFECT',
      `symmetries[${idle.join(', ')}] moves no mode, not even ${space.elementarySpaces[0].toString()}, and so selects no ` +
        "states. A lattice's maps move the first index, which must be the site, as in (i, 'up'). " +
        'For other labels, write the map.',
    );
  }
  return read;
}

function permutationOf(map: NonNullable<Symmetry['map']>, space: HilbertSpace, name: string): Int32Array {
  const taken = new Set<number>();
  return Int32Array.from(space.elementarySpaces, (mode) => {
    const what = `what ${name}.map gives for ${mode.toString()}`;
    const mapped = map([...mode.indices]);
    if (!Array.isArray(mapped))
      throw invalidArgument('an array', what, mapped, 'Write it like ([i]) => [(i + 1) % L].');
    const image = new Indices(...requireArray(mapped, what).map((index) => requireIndex(index, what)));
    const position = space.positionOf(modeKey(mode, image));
    const step = `${name} takes ${mode.toString()} to the indices (${image.toString()})`;
    if (position === undefined) throw invalidSymmetry(`${step}, but the space has no such mode.`);
    if (space.elementarySpaces[position].dim !== mode.dim)
      throw invalidSymmetry(`${step}, a mode of another dimension.`);
    if (taken.has(position))
      throw invalidSymmetry(`${step}, as it does another mode. It must be one to one.`);
    taken.add(position);
    return position;
  });
}

function invalidSymmetry(message: string): FockspaceError {
  return new FockspaceError('INVALID_SYMMETRY', message);
}
