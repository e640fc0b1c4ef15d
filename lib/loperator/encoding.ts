// Spaces and expressions in the plain form that the core reads, and the way back from its errors to terms.
import type { Expression } from '../expression/expression';
import { checkFermionSigns } from '../expression/fermion-signs';
import { BOSON, FERMION, SPIN } from '../expression/generator';
import { termTable, termText } from '../expression/term-table';
import type { ModeKind, NativeMode, NativeMonomials } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { culpritOf } from '../runtime/native';
import { generatorActions } from './generator-modes';
import type { HilbertSpace } from './hilbert-space';
import { requireFewTableSteps } from './table-work';

const KINDS = new Map<number, ModeKind>([
  [FERMION, 'fermion'],
  [BOSON, 'boson'],
  [SPIN, 'spin'],
]);

export function encodeSpace(space: HilbertSpace, isOpen: readonly boolean[] = []): NativeMode[] {
  return space.elementarySpaces.map(({ algebraId, dim }, k) => ({
    kind: KINDS.get(algebraId) ?? 'custom',
    dim,
    isOpen: isOpen[k] ?? false,
  }));
}

export function encodeExpression(expression: Expression, space: HilbertSpace): NativeMonomials {
  checkFermionSigns([expression.polynomial()], space.elementarySpaces);
  const generators = generatorActions(expression).map(({ mode, key, kind, matrix }) => {
    const position = space.positionOf(key);
    if (position === undefined) throw missingMode(mode.toString());
    if (matrix && mode.dim !== space.elementarySpaces[position].dim) {
      throw new FockspaceError('INVALID_RULE', `The local matrices on ${mode.toString()} differ in size.`);
    }
    return { mode: position, kind, matrix };
  });
  const table = termTable(expression);
  requireFewTableSteps(
    table,
    generators.map(({ mode }) => mode),
    space,
  );
  const { offsets, factors, coefficients } = table;
  return { generators, offsets, factors, coefficients };
}

export function missingMode(mode: string): FockspaceError {
  return new FockspaceError(
    'INVALID_ARGUMENT',
    `The operator acts on ${mode}, which the space lacks. Check the indices, or build the space from an ` +
      'expression that has this mode.',
  );
}

/** Adds to an error of the core the term that it blames. */
export function namingTerm(error: unknown, expression: Expression): unknown {
  const culprit = culpritOf(error);
  if (culprit === undefined || !(error instanceof FockspaceError)) return error;
  return new FockspaceError(error.code, `${error.message} The term is ${termText(expression, culprit)}.`);
}
