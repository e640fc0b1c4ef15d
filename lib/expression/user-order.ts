// Compares user-defined generators, and refuses an order under which rewriting would loop or lose a factor.
import { FockspaceError } from '../runtime/errors';
import { describeValue } from '../runtime/validate';
import { Generator } from './generator';

function nameOf(generator: Generator): string {
  try {
    return String(generator);
  } catch {
    return Generator.prototype.toString.call(generator);
  }
}

export function ruleError(subjects: readonly Generator[], problem: string, cause?: unknown): FockspaceError {
  const message = `The rules for ${subjects.map(nameOf).join(' and ')} ${problem}`;
  return new FockspaceError('INVALID_RULE', message, cause === undefined ? undefined : { cause });
}

/** Runs a user's code. Whatever it throws becomes an INVALID_RULE that names the generators. */
export function guardRule<T>(subjects: readonly Generator[], rule: () => T): T {
  try {
    return rule();
  } catch (error) {
    if (error instanceof FockspaceError && error.code === 'INVALID_RULE') throw error;
    const message = (error as Partial<Error> | null | undefined)?.message;
    throw ruleError(
      subjects,
      `failed: ${typeof message === 'string' ? message : describeValue(error)}`,
      error,
    );
  }
}

function differBeyondIndices(a: Generator, b: Generator): boolean {
  const others = new Map<string, unknown>(Object.entries(b));
  const differs = ([key, value]: [string, unknown]) =>
    Object(value) !== value && !Object.is(value, others.get(key));
  return a.constructor.name !== b.constructor.name || Object.entries(a).some(differs);
}

export function compareUserGenerators(a: Generator, b: Generator): number {
  if (a.algebraId !== b.algebraId) return a.algebraId - b.algebraId;
  return guardRule([a, b], () => {
    if (a === b || a.equal(b)) {
      if (a.equal !== Generator.prototype.equal || !differBeyondIndices(a, b)) return 0;
      throw ruleError(
        [a, b],
        'take them for one generator, but they differ in class or in a field. ' +
          'Put the difference in their indices, or override equal and less.',
      );
    }
    const isLess = Boolean(a.less(b));
    if (isLess !== Boolean(b.less(a))) return isLess ? -1 : 1;
    throw ruleError(
      [a, b],
      'would loop: of two unequal generators, exactly one must be less than the other.',
    );
  });
}
