// Whether the products of a correlation matrix may be multiplied out as expressions. That lets equal ones be
// measured once, but lets the state between two factors leave a constrained space.
import type { Expression } from '../expression/expression';
import { BOSON } from '../expression/generator';
import { termTable } from '../expression/term-table';
import type { Basis } from '../loperator/basis';
import { generatorActions } from '../loperator/generator-modes';
import { occupationShifts } from '../loperator/occupation-shifts';
import { native } from '../runtime/native';

/** Multiplying them out takes the calling thread some tens of milliseconds. */
const MOST_TERMS = 1e5;

export function canMultiplyOut(
  left: readonly Expression[],
  right: readonly Expression[],
  basis: Basis,
): boolean {
  if (growthOf(left) * growthOf(right) > MOST_TERMS) return false;
  const isTruncated = basis.space.hasAlgebra(BOSON) && !basis.sizesBosons;
  if (!isTruncated && !native.forbidsStates(basis.handle)) return true;
  // A diagonal factor commutes with the projector onto the constrained space.
  return left.every(isDiagonal) || right.every(isDiagonal);
}

/** Ordering the product of monomials of degrees p and q gives up to about 2^(p/2) · 2^(q/2) terms. */
function growthOf(operators: readonly Expression[]): number {
  let growth = operators.length;
  for (const { offsets } of operators.map(termTable)) {
    for (let k = 0; k + 1 < offsets.length; k++) growth += 2 ** ((offsets[k + 1] - offsets[k]) / 2);
  }
  return growth;
}

function isDiagonal(operator: Expression): boolean {
  if (generatorActions(operator).some(({ matrix }) => matrix)) return false;
  return Array.from(occupationShifts(operator)).every(({ size }) => size === 0);
}
