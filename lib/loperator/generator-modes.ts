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

/** In the order of the expression's term table. */
export function generatorActions(expression: Expression): readonly GeneratorAction[] {
  let actions = actionsByExpression.get(expression);
  if (!actions) {
    actions = termTable(expression).generators.map((generator) =>
      generator instanceof BuiltInGenerator ? builtInAction(generator) : matrixAction(generator),
    );
    actionsByExpression.set(expression, actions);
  }
  return actions;
}

/** The distinct modes of some expressions, in the order of a Hilbert space. A boson has dimension 2 here. */
export function modesOf(expressions: readonly Expression[]): ElementarySpace[] {
  const modes = new Map<string, ElementarySpace>();
  for (const expression of expressions) {
    for (const { key, mode } of generatorActions(expression)) modes.set(key, mode);
  }
  return [...modes.values()].sort((a, b) => a.compare(b));
}

function builtInAction(generator: BuiltInGenerator): GeneratorAction {
  const mode = builtInMode(generator);
  return { mode, key: mode.key, kind: KIND_OF_ROLE[generator.role] };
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
