// The bases that S₊ leads to from a given one. A multiplet is found by its member with Sz = S, and then lowered.
import { times } from '../linalg/complex';
import type { Basis } from '../loperator/basis';
import { toCharges } from '../loperator/fix';
import { sectorWith } from '../loperator/sector';
import type { NativeSymmetry } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { fixedValue } from '../loperator/symmetry/fixed-part';
import { productOf, turnOn } from '../loperator/symmetry/mode-maps';
import { ratioOf, type TotalSpin } from '../loperator/symmetry/spin-rotation';
import { isWholeTurn, phaseAt, turnOf } from '../loperator/symmetry/turns';
import { pulledBack } from './mode-map';

function unsuitable(cause: string): FockspaceError {
  return new FockspaceError('INVALID_ARGUMENT', `totalSpin cannot be used in this basis: ${cause}`);
}

/** Undefined unless the basis fixes it. */
export function szOf({ quantumNumbers, space }: Basis, total: TotalSpin): number | undefined {
  const value = fixedValue(total.form.weights, toCharges(quantumNumbers, space.elementarySpaces));
  return value === undefined ? undefined : total.szAt(value);
}

/** The same condition on the states that S₊ gives, `steps` times over, from those of spin S. */
function raisedSymmetry(
  symmetry: NativeSymmetry,
  total: TotalSpin,
  spin: number,
  steps: number | undefined,
): NativeSymmetry {
  const { space, raising } = total;
  const ratioUnder = ({ map }: NativeSymmetry) => {
    const image = pulledBack(raising, [map], space);
    return image && ratioOf(image, raising);
  };
  let upright = symmetry;
  if (!ratioUnder(symmetry)) {
    // It may turn the spins over, and then Sz is 0. A rotation, whose eigenvalue S gives, turns them back.
    const back = total.halfTurn(Math.floor(spin));
    const factor = turnOn([symmetry.map, back.map], space, new Array<number>(space.size).fill(0));
    const character = times(times(symmetry.character, back.character), phaseAt(-factor));
    upright = { map: productOf(symmetry.map, back.map), character };
  }
  const ratio = ratioUnder(upright);
  if (!ratio) throw unsuitable('one of its symmetries does not commute with S². Leave that out.');
  if (steps === undefined && (upright !== symmetry || !isWholeTurn(turnOf(ratio))))
    throw unsuitable('one of its symmetries turns the spins. Fix Sz too.');
  return { map: upright.map, character: times(upright.character, phaseAt(-(steps ?? 0) * turnOf(ratio))) };
}

/**
 * From the basis with Sz = S down to the given one, in steps of 1. If that does not fix Sz, the first is its part with
 * Sz = S. Empty if it cannot hold this spin.
 */
export function ladderOf(basis: Basis, total: TotalSpin, spin: number): Basis[] {
  const { conditions, quantumNumbers, space } = basis;
  if (!conditions) throw unsuitable('it is a list of states. Make it with sector().');
  const projecting = [...conditions.forbid, ...conditions.limit.map(({ operator }) => operator)];
  if (projecting.some((operator) => total.fieldIn(operator) !== 0))
    throw unsuitable('it leaves out states by a condition that does not commute with S₊.');
  const sz = szOf(basis, total);
  const shifts = quantumNumbers.map(({ operator }) => total.fieldIn(operator));
  if (shifts.includes(undefined))
    throw unsuitable('a quantity in fix does not commute with S². Leave that out.');
  if (sz === undefined && shifts.some(Boolean)) throw unsuitable('S₊ changes a quantity in fix. Fix Sz too.');
  if (sz !== undefined && (Math.abs(sz) > spin || !Number.isInteger(spin - sz))) return [];

  const rungs: Basis[] = [basis];
  if (sz === spin) conditions.symmetries.forEach((symmetry) => raisedSymmetry(symmetry, total, spin, 0));
  for (let steps = 1; steps <= spin - (sz ?? spin - 1); steps++) {
    const raised = conditions.symmetries.map((symmetry) =>
      raisedSymmetry(symmetry, total, spin, sz === undefined ? undefined : steps),
    );
    const fix = quantumNumbers.map((entry, k) => ({
      ...entry,
      value: entry.value + steps * (shifts[k] ?? 0),
    }));
    if (sz === undefined) fix.push({ operator: total.sz, value: spin });
    try {
      rungs.unshift(sectorWith(space, { ...conditions, fix, symmetries: raised }));
    } catch (error) {
      // The eigenvalue of a flip contradicts this S.
      if (error instanceof FockspaceError && error.code === 'INVALID_SYMMETRY') return [];
      throw error;
    }
  }
  return rungs;
}
