// Answers the native rewriter's questions from the methods of user-defined generators.
import { type Complex, requireScalar, type Scalar } from '../linalg/complex';
import type { AlgebraSetting } from '../runtime/addon';
import { requireArray, requireBoolean } from '../runtime/validate';
import { type Generator, LinearFunctionGen, requireGenerator } from './generator';
import { type Mode, ModeNumbering } from './modes';
import { compareUserGenerators, guardRule, ruleError } from './user-order';

/** A sum of products, or undefined where no rule applies. */
type Replacement = [Complex, Generator[]][] | undefined;

// Answers live as long as the generators that they concern.
const pairAnswers = new WeakMap<Generator, WeakMap<Generator, Replacement>>();

// A rule may use expressions, and so other rules. This deep, it is asking for itself.
const MAX_RULE_DEPTH = 32;
let ruleDepth = 0;

function replacementOf(f: LinearFunctionGen, owner: Generator, swapped?: [Scalar, Generator[]]): Replacement {
  const terms: [Complex, Generator[]][] = [[requireScalar(f.constTerm, 'f.constTerm'), []]];
  for (const [generator, coefficient] of requireArray(f.terms, 'f.terms')) {
    if (requireGenerator(generator, 'an entry of f.terms').algebraId !== owner.algebraId) {
      throw new Error(`f holds ${generator.toString()}, which belongs to another algebra.`);
    }
    terms.push([requireScalar(coefficient, 'a coefficient in f.terms'), [generator]]);
  }
  if (swapped) terms.push([requireScalar(swapped[0], 'the result of swapWith'), swapped[1]]);
  return terms.filter(([{ re, im }]) => re !== 0 || im !== 0);
}

function applyRule(subjects: Generator[], rule: (f: LinearFunctionGen) => Replacement): Replacement {
  if (ruleDepth >= MAX_RULE_DEPTH) throw ruleError(subjects, 'loop: they need their own result.');
  ruleDepth++;
  try {
    return guardRule(subjects, () => rule(new LinearFunctionGen()));
  } finally {
    ruleDepth--;
  }
}

function pairRule(left: Generator, right: Generator): Replacement {
  if (left.algebraId !== right.algebraId) {
    return left.algebraId < right.algebraId ? undefined : [[{ re: 1, im: 0 }, [right, left]]];
  }
  const answers = pairAnswers.get(left) ?? new WeakMap<Generator, Replacement>();
  if (answers.has(right)) return answers.get(right);
  const answer = applyRule([left, right], (f) => {
    if (compareUserGenerators(left, right) > 0) {
      return replacementOf(f, left, [left.swapWith(right, f), [right, left]]);
    }
    return applies(left.simplifyProd(right, f), 'simplifyProd') ? replacementOf(f, left) : undefined;
  });
  pairAnswers.set(left, answers.set(right, answer));
  return answer;
}

function applies(result: boolean, method: string): boolean {
  return requireBoolean(result, `the result of ${method}`);
}

function powerRule(g: Generator, power: number): Replacement {
  return applyRule([g, g], (f) =>
    applies(g.reducePower(power, f), 'reducePower') ? replacementOf(f, g) : undefined,
  );
}

function adjointRule(g: Generator): Replacement {
  return applyRule([g], (f) => {
    if ((g.conj(f) as unknown) !== undefined && f.vanishing) throw new Error('conj must fill in f.');
    return replacementOf(f, g);
  });
}

/** The rules for one operation. Generators that they bring in are appended to `modes`. */
export function rulesFor(modes: Mode[]): AlgebraSetting['ask'] {
  const numbering = new ModeNumbering();
  return (question, first, second) => {
    const g = modes[first];
    if (question === 'loop') throw ruleError([g, modes[second]], 'loop: they swap the two back and forth.');
    let replacement: Replacement;
    if (question === 'pair') replacement = pairRule(g, modes[second]);
    else replacement = question === 'power' ? powerRule(g, second) : adjointRule(g);
    if (!replacement) return undefined;

    if (numbering.modes.length === 0) for (const mode of modes) numbering.numberOf(mode);
    const numberOf = (generator: Generator) => {
      const number = numbering.numberOf(generator);
      modes[number] ??= generator;
      return number;
    };
    return Float64Array.from(
      replacement.flatMap(([{ re, im }, word]) => [re, im, word.length, ...word.map(numberOf)]),
    );
  };
}
