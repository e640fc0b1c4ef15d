// The interaction on the impurity, and its Hartree shift.
import { Expression } from '../expression/expression';
import { FERMION, type Generator } from '../expression/generator';
import type { GeneratorFermion } from '../expression/ladder-generators';
import { kanamoriInt } from '../models/atomic';
import { hubbardInt } from '../models/electrons';
import { local, ModelSum } from '../models/model-sum';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { range } from '../runtime/range';
import { invalidArgument, requireFinite } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { readTable } from './baths/tables';

/** The couplings of the Kanamori interaction. The defaults make it rotationally invariant, as in `kanamoriInt`. */
export interface KanamoriCouplings {
  /** Within an orbital: one number for all, or one for each. */
  readonly U: number | readonly number[];
  /** Hund's coupling: equal spins in different orbitals repel with Up − J. Default: 0. */
  readonly J?: number;
  /** Between opposite spins in different orbitals. Default: U − 2J. */
  readonly Up?: number;
  /** Spin exchange. Default: J. */
  readonly Jx?: number;
  /** Pair hopping. Default: J. */
  readonly Jp?: number;
}

export const SPINS = ['up', 'dn'];

export function readInteraction(interaction: KanamoriCouplings | Expression, norb: number): Expression {
  return interaction instanceof Expression
    ? checkInteraction(interaction, norb)
    : kanamori(interaction, norb);
}

function kanamori(couplings: KanamoriCouplings, norb: number): Expression {
  if (typeof couplings !== 'object')
    throw invalidArgument('{ U, ... } or an Expression', 'interaction', couplings);
  const given = readOptions(couplings, ['U', 'J', 'Up', 'Jx', 'Jp'], 'interaction');
  const U =
    typeof given.U === 'object'
      ? readTable(given.U, 'U', ['norb'], [norb]).values
      : range(norb).map(() => requireFinite(given.U, 'U'));
  if (given.Up === undefined && U.some((value) => value !== U[0])) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'U differs between the orbitals, so Up has no default. Give Up.',
    );
  }
  const { J = 0, Up = U[0] - 2 * requireFinite(J, 'J'), Jx = J, Jp = J } = given;
  for (const [name, value] of Object.entries({ J, Up, Jx, Jp })) requireFinite(value, name);
  const unused = (['J', 'Up', 'Jx', 'Jp'] as const).filter((name) => norb === 1 && given[name]);
  if (unused.length > 0) {
    warn(
      'NO_EFFECT',
      `Couplings between orbitals (${unused.join(', ')}) have no effect on one orbital. Leave them out, or check norb.`,
    );
  }

  const [indicesUp, indicesDn] = SPINS.map((s) => range(norb).map((orbital) => [s, orbital]));
  const labels = { indicesUp, indicesDn };
  return hubbardInt(U, labels).add(kanamoriInt(norb, 0, J, { Up, Jx, Jp, ...labels }));
}

function checkInteraction(interaction: Expression, norb: number): Expression {
  const isOnImpurity = ({ algebraId, indices: { indices } }: Generator) =>
    algebraId === FERMION &&
    indices.length === 2 &&
    SPINS.includes(indices[0] as string) &&
    range(norb).includes(indices[1] as number);
  let largest = 0;
  for (const [monomial, { re, im }] of interaction) {
    largest = Math.max(largest, Math.hypot(re, im));
    const stranger = monomial.generators.find((generator) => !isOnImpurity(generator));
    if (!stranger) continue;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The interaction holds ${stranger.toString()}, which is not on the impurity. ` +
        `Label its fermions ('up', orbital) and ('dn', orbital), with orbitals from 0 to ${norb - 1}.`,
    );
  }
  if (interaction.equals(interaction.conj(), { tolerance: 1e-12 * largest })) return interaction;
  throw new FockspaceError(
    'NOT_HERMITIAN',
    'The interaction is not Hermitian. Add the missing conjugate terms.',
  );
}

/** Each term coefficient · n n′, with the four generators of c†_a c†_b c_b c_a. */
export function densityTermsOf(interaction: Expression) {
  const isDensity = (left: GeneratorFermion, right: GeneratorFermion) =>
    left.dagger && !right.dagger && left.indices.equals(right.indices);
  return [...interaction].flatMap(([{ generators }, { re: coefficient }]) => {
    if (generators.length !== 4) return [];
    const [first, second, third, fourth] = generators as readonly GeneratorFermion[];
    return isDensity(first, fourth) && isDensity(second, third)
      ? [{ coefficient, first, second, third, fourth }]
      : [];
  });
}

/** w (¼ − n/2 − n′/2) for each w n n′, whose canonical form is w c† c′† c′ c. */
export function hartreeTerms(interaction: Expression): Expression {
  const H = new ModelSum();
  for (const { coefficient, first, second, third, fourth } of densityTermsOf(interaction))
    H.add(coefficient, local([0.25], [-0.5, first, fourth], [-0.5, second, third]));
  return H.expression();
}
