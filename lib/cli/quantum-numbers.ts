// The flag --fix: conditions such as "N = 4", "Nb + Sz = 1/2" or "N = 0 mod 2".
import { InvalidArgumentError } from 'commander';
import {
  a,
  aDag,
  type Expression,
  GeneratorBoson,
  GeneratorFermion,
  GeneratorSpin,
  n,
  parseExpression,
  spin,
  sum,
} from '../expression';
import { tableOf } from '../expression/table';
import { withPlainSigns } from '../expression/typography';
import type { FixedQuantity } from '../loperator/fix';
import { FockspaceError } from '../runtime/errors';
import { parseNumber, parsePositive } from './flags';
import { QUOTED } from './hamiltonian-file';

/** With the operator still as text. */
export interface Condition {
  readonly text: string;
  readonly value: number;
  readonly modulo?: number;
}

const QUOTED_OR_TOTAL = new RegExp(`${QUOTED.source}|\\b(N|Nb|Nup|Ndn|Sz)\\b(?!\\s*\\()`, 'g');

export function collectCondition(typed: string, earlier: readonly Condition[] = []): Condition[] {
  const argument = withPlainSigns(typed);
  const at = argument.lastIndexOf('=');
  if (at <= 0) throw new InvalidArgumentError('Expected a condition such as N=4.');
  const [, value, modulo] = /^(.*?)(?:mod(.*))?$/s.exec(argument.slice(at + 1)) as (string | undefined)[];
  const condition = { text: argument.slice(0, at).trim(), value: parseNumber(value ?? '') };
  return [...earlier, modulo === undefined ? condition : { ...condition, modulo: parsePositive(modulo) }];
}

/** The sums over the modes of a Hamiltonian that have a name, as far as it has such modes. */
export function totalsOf(hamiltonian: Expression): Map<string, Expression> {
  const { generators } = tableOf(hamiltonian.polynomial());
  const distinct = (operators: Expression[]) =>
    sum(new Map(operators.map((x) => [x.toString(), x])).values());
  const fermions = generators.filter((g) => g instanceof GeneratorFermion);
  const labelled = (label: RegExp) =>
    distinct(
      fermions.filter((g) => [...g.indices].some((x) => label.test(`${x}`))).map((g) => n(...g.indices)),
    );
  const [all, Nup, Ndn] = [
    distinct(fermions.map((g) => n(...g.indices))),
    labelled(/^up$/),
    labelled(/^(dn|down)$/),
  ];
  const Nb = distinct(
    generators.filter((g) => g instanceof GeneratorBoson).map((g) => aDag(...g.indices).mul(a(...g.indices))),
  );
  const spins = distinct(
    generators.filter((g) => g instanceof GeneratorSpin).map((g) => spin(g.spin).Sz(...g.indices)),
  );
  const totals = { N: all.size > 0 ? all : Nb, Nb, Nup, Ndn, Sz: spins.add(Nup.sub(Ndn).mul(0.5)) };
  return new Map(Object.entries(totals).filter(([, total]) => total.size > 0));
}

export function fixedQuantity(
  { text, ...values }: Condition,
  totals: ReadonlyMap<string, Expression>,
): FixedQuantity {
  const known = `Of the sums with a name, this Hamiltonian has ${[...totals.keys()].join(', ') || 'none'}.`;
  const expanded = text.replace(QUOTED_OR_TOTAL, (match, name?: string) => {
    if (name === undefined) return match;
    const total = totals.get(name);
    if (total) return `(${total.toString()})`;
    throw new FockspaceError('INVALID_ARGUMENT', `--fix ${text}: There are no modes for ${name}. ${known}`);
  });
  try {
    return { operator: parseExpression(expanded), ...values };
  } catch (cause) {
    if (!(cause instanceof FockspaceError)) throw cause;
    throw new FockspaceError(cause.code, `--fix ${text}: ${cause.message}\n${known}`, { cause });
  }
}
