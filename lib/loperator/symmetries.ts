import { SPIN } from '../expression/generator';
import { type Index, Indices, requireIndex } from '../expression/indices';
import { requireScalar, type Scalar } from '../linalg/complex';
import type { NativeSymmetry } from '../runtime/addon';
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
  readonly eigenvalue: Scalar;
}

export function readSymmetries(symmetries: readonly Symmetry[], space: HilbertSpace): NativeSymmetry[] {
  const read = requireArray(symmetries, 'symmetries').map((symmetry, k) => {
    const name = `symmetries[${k}]`;
    const { map, flip = false, eigenvalue } = readOptions(symmetry, ['map', 'flip', 'eigenvalue'], name);
    if (requireBoolean(flip, `${name}.flip`) && !space.hasAlgebra(SPIN)) {
      throw invalidSymmetry(
        `${name} has flip, but the space has no spins. For electrons, exchange their labels in map.`,
      );
    }
    if (map === undefined && !flip) throw invalidSymmetry(`${name} needs a map, a flip or both.`);
    const image = permutationOf(
      map === undefined ? (indices) => indices : requireFunction(map, `${name}.map`),
      space,
      name,
    );
    return { image, flip, character: requireScalar(eigenvalue, `${name}.eigenvalue`) };
  });
  const idle = read.flatMap(({ image, flip }, k) =>
    !flip && image.every((to, from) => to === from) ? [k] : [],
  );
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
