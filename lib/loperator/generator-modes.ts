// Which mode each generator of an expression acts on, and how.
import type { Expression } from '../expression/expression';
import { BOSON, BuiltInGenerator, FERMION, type Generator } from '../expression/generator';
import { termTable } from '../expression/term-table';
import { requireScalar } from '../linalg/complex';
import type { GeneratorKind } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { requireArray } from '../runtime/validate';
import {
  type ElementarySpace,
  ESpaceBoson,
  ESpaceCustom,
  ESpaceFermion,
  ESpaceSpin,
} from './elementary-space';

/** By the `role` of a built-in generator. */
const KIND_OF_ROLE = ['raise', 'lower', 'z'] as const;

interface GeneratorAction {
  /** A boson has dimension 2 here. */
  readonly mode: ElementarySpace;
  readonly key: string;
  readonly kind: GeneratorKind;
  /** Row-major and interleaved. */
  readonly matrix?: Float64Array;
}

const actionsByExpression = new WeakMap<Expression, readonly GeneratorAction[]>();
const modesByExpression = new WeakMap<Expression, readonly ElementarySpace[]>();

/** In the order of the expression's term table. */
export function generatorActions(expression: Expression): readonly GeneratorAction[] {
  let actions = actionsByExpression.get(expression);
  if (!actions) {
    const found: GeneratorAction[] = [];
    termTable(expression).generators.forEach((generator, g, all) => {
      if (!(generator instanceof BuiltInGenerator)) return found.push(matrixAction(generator));
      const mode = haveOneMode(all[g - 1], generator) ? found[g - 1].mode : builtInMode(generator);
      return found.push({ mode, key: mode.key, kind: KIND_OF_ROLE[generator.role] });
    });
    actions = found;
    actionsByExpression.set(expression, actions);
  }
  return actions;
}

/** The distinct modes of some expressions, in the order of a Hilbert space. A boson has dimension 2 here. */
export function modesOf(expressions: readonly Expression[]): readonly ElementarySpace[] {
  const known = expressions.length === 1 ? modesByExpression.get(expressions[0]) : undefined;
  if (known) return known;
  const modes = new Map<string, ElementarySpace>();
  for (const expression of expressions)
    generatorActions(expression).forEach(({ key, mode }) => modes.set(key, mode));
  const sorted = [...modes.values()].sort((a, b) => a.compare(b));
  if (expressions.length === 1) modesByExpression.set(expressions[0], sorted);
  return sorted;
}

function haveOneMode(a: Generator | undefined, b: BuiltInGenerator): boolean {
  return (
    a instanceof BuiltInGenerator &&
    a.kind === b.kind &&
    a.algebraId === b.algebraId &&
    a.indices === b.indices
  );
}

function builtInMode({ algebraId, indices, kind }: BuiltInGenerator): ElementarySpace {
  if (algebraId === FERMION) return new ESpaceFermion(indices);
  return algebraId === BOSON ? new ESpaceBoson(2, indices) : new ESpaceSpin((kind - 1) / 2, indices);
}

function matrixAction(generator: Generator): GeneratorAction {
  const name = `the localMatrix of ${generator.toString()}`;
  const local = generator.localMatrix();
  if (!local) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The generator ${generator.toString()} cannot act on states. Give its class a localMatrix method.`,
    );
  }
  const rows = requireArray(local.matrix, name).map((row) => requireArray(row, `a row of ${name}`));
  if (rows.length === 0 || rows.some((row) => row.length !== rows.length)) {
    throw new FockspaceError('INVALID_RULE', `Expected a square matrix for ${name}.`);
  }
  const parts = rows.flat().flatMap((entry) => {
    const { re, im } = requireScalar(entry, `an element of ${name}`);
    return [re, im];
  });
  const mode = new ESpaceCustom(generator.algebraId, rows.length, local.site);
  return { mode, key: mode.key, kind: 'matrix', matrix: Float64Array.from(parts) };
}
