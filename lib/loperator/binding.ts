import type { Expression } from '../expression/expression';
import type { KernelPreference } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native, type OperatorHandle } from '../runtime/native';
import type { Basis } from './basis';
import { encodeExpression } from './encoding';
import { HilbertSpace } from './hilbert-space';

/** The expression as an operator from one basis to another. The core checks it when it is first used. */
export function bind(
  expression: Expression,
  from: Basis,
  to: Basis,
  preference?: KernelPreference,
): OperatorHandle {
  const space = from.space === to.space ? from.space : commonSpace(from, to);
  const source = from.space === space ? from.handle : from.handleOn(space);
  const target = to.space === space ? to.handle : to.handleOn(space);
  return native.bindOperator(encodeExpression(expression, space), source, target, preference);
}

/** Sectors with other boson numbers give their bosons other dimensions. Both fit into the larger. */
export function commonSpace(from: Basis, to: Basis): HilbertSpace {
  const [ours, theirs] = [from.space, to.space];
  const stray = [...ours.elementarySpaces, ...theirs.elementarySpaces].find(
    (mode) => !ours.has(mode) || !theirs.has(mode),
  );
  if (stray) throw spacesDiffer(`only one has ${stray.toString()}`);
  const modes = ours.elementarySpaces.map((mode, k) => {
    const other = theirs.elementarySpaces[k];
    if (mode.dim !== other.dim && !(mode.dim < other.dim ? from : to).isOpenAt(k)) {
      throw spacesDiffer(`${mode.toString()} has dimension ${mode.dim} in one and ${other.dim} in the other`);
    }
    return mode.dim < other.dim ? other : mode;
  });
  return new HilbertSpace(modes);
}

function spacesDiffer(how: string): FockspaceError {
  return new FockspaceError(
    'INVALID_ARGUMENT',
    `The two bases are on different spaces: ${how}. Build both on one HilbertSpace.`,
  );
}
