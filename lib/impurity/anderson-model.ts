// H = H_loc − μN + H_int + H_Hartree + H_bath + H_phonon, from parameters.
import { Expression } from '../expression/expression';
import { a, aDag, c, cDag } from '../expression/factories';
import { FERMION, type Generator } from '../expression/generator';
import type { Index } from '../expression/indices';
import { type GeneratorFermion, makeFermion } from '../expression/ladder-generators';
import { sum } from '../expression/operations';
import type { MatrixValue } from '../greens/samples';
import type { Matrix } from '../linalg/matrix';
import { conjugate, local, ModelSum, times } from '../models/model-sum';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import {
  invalidArgument,
  requireBoolean,
  requireFinite,
  requireInteger,
  requirePositive,
} from '../runtime/validate';
import { type Bath, requireBath } from './baths/bath';
import {
  entriesOf,
  LOCAL_PARAMETERS,
  type LocalParameters,
  type LocalTerms,
  readLocalTerms,
  readSpinful,
} from './baths/one-body';
import { range, readTable } from './baths/tables';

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

/** One mode on the impurity: ω a†a + (force + Σ g_ij c†_i c_j)(a + a†). */
export interface PhononParameters {
  /** ω */
  readonly frequency: number;
  /** g, in any of the forms of `local`. */
  readonly coupling: MatrixValue;
  /** The highest occupation that is kept. */
  readonly maxOccupation: number;
  /** Default: 0. */
  readonly force?: number;
}

/** The parameters of an Anderson impurity model. */
export interface AndersonParameters extends LocalParameters {
  /** Without one, the impurity is an isolated atom. */
  readonly bath?: Bath;
  /** The number of orbitals. It is needed only without a bath. */
  readonly norb?: number;
  /** Kanamori couplings, or any Hermitian expression in the modes ('up', orbital) and ('dn', orbital). Default: none. */
  readonly interaction?: KanamoriCouplings | Expression;
  /** Turns each n n′ of the interaction into (n − ½)(n′ − ½), so that μ = 0 is half filling. Default: true. */
  readonly hartreeShift?: boolean;
  readonly phonon?: PhononParameters;
}

/** A Hamiltonian with the roles of its modes: the argument of `new ImpuritySolver`. */
export interface AndersonModel {
  readonly hamiltonian: Expression;
  /** ['up', orbital] */
  readonly impurityUp: Index[][];
  /** ['dn', orbital] */
  readonly impurityDn: Index[][];
  /** ['B_up', level] */
  readonly bathUp: Index[][];
  /** ['B_dn', level] */
  readonly bathDn: Index[][];
  /** The number of states of the phonon a(0), if there is one. */
  readonly bosonDim?: number;
}

/** The model with its pieces, of which the solver reports the energies. */
export interface AndersonParts extends LocalTerms {
  readonly model: AndersonModel;
  readonly norb: number;
  readonly bath?: Bath;
  /** H_loc with its pairing, without μ. */
  readonly localEnergy: Expression;
  readonly interaction: Expression;
  readonly hartree: Expression;
  /** ω a†a, Σ g c†c (a + a†) and force · (a + a†). */
  readonly phonon?: { energy: Expression; coupling: Expression; force: Expression; bosonDim: number };
}

export const ANDERSON_PARAMETERS = [
  ...LOCAL_PARAMETERS,
  'bath',
  'norb',
  'interaction',
  'hartreeShift',
  'phonon',
] as const;

const SPINS = ['up', 'dn'];
const MAX_NORB = 64;

/**
 * The Anderson impurity model H_loc − μN + H_int + H_Hartree + H_bath + H_phonon.
 *
 * @example
 * const model = andersonModel({ interaction: { U: 2 }, bath: defaultBath(3) });
 * model.bathUp; // [['B_up', 0], ['B_up', 1], ['B_up', 2]]
 */
export function andersonModel(parameters: AndersonParameters): AndersonModel {
  return andersonParts(parameters).model;
}

export function andersonParts(parameters: AndersonParameters): AndersonParts {
  const given = readOptions(parameters, ANDERSON_PARAMETERS, 'andersonModel');
  const { interaction: couplings = new Expression(), hartreeShift = true } = given;
  const bath = given.bath === undefined ? undefined : requireBath(given.bath, 'bath');
  const norb = requireInteger(
    given.norb ?? bath?.norb,
    bath ? 'norb' : 'norb, as there is no bath,',
    1,
    MAX_NORB,
  );
  if (bath && bath.norb !== norb) throw invalidArgument(`${bath.norb}, as in the bath,`, 'norb', norb);

  const terms = readLocalTerms(given, norb, bath?.mode);
  const pairs = sum(entriesOf(terms.pairing).map(([i, j, z]) => cDag('up', i).mul(cDag('dn', j)).mul(z)));
  const localEnergy = sum([oneBody(terms.local), pairs, pairs.conj()]);
  const interaction =
    couplings instanceof Expression ? checkInteraction(couplings, norb) : kanamori(couplings, norb);
  const hartree = requireBoolean(hartreeShift, 'hartreeShift') ? hartreeTerms(interaction) : new Expression();
  const phonon = given.phonon === undefined ? undefined : phononTerms(given.phonon, norb);
  const hamiltonian = sum([
    localEnergy,
    oneBody(readSpinful(-terms.chemicalPotential, 'chemicalPotential', norb)),
    interaction,
    hartree,
    bath ? bathTerms(bath) : 0,
    ...(phonon ? [phonon.energy, phonon.coupling, phonon.force] : []),
  ]);
  const modes = (label: string, count: number) => range(count).map((k) => [label, k]);
  const model = {
    hamiltonian,
    impurityUp: modes('up', norb),
    impurityDn: modes('dn', norb),
    bathUp: modes('B_up', bath?.levels ?? 0),
    bathDn: modes('B_dn', bath?.levels ?? 0),
    ...(phonon && { bosonDim: phonon.bosonDim }),
  };
  return { ...terms, model, norb, bath, localEnergy, interaction, hartree, phonon };
}

/** Σ m_ij c†_i c_j on the impurity. */
function oneBody(matrix: Matrix): Expression {
  const norb = matrix.rows / 2;
  const mode = (i: number) => [SPINS[Math.floor(i / norb)], i % norb];
  return sum(
    entriesOf(matrix).map(([i, j, z]) =>
      cDag(...mode(i))
        .mul(c(...mode(j)))
        .mul(z),
    ),
  );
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

  const H = new ModelSum();
  const hop = (s: string, to: number, from: number) =>
    local([1, makeFermion(true, s, to), makeFermion(false, s, from)]);
  for (const i of range(norb)) {
    for (const j of range(norb)) {
      H.add(i === j ? U[i] : Up, hop('up', i, i), hop('dn', j, j));
      if (i === j) continue;
      if (i < j) for (const s of SPINS) for (const z of [Up, -J]) H.add(z, hop(s, i, i), hop(s, j, j));
      H.add(Jx, hop('up', i, j), hop('dn', j, i));
      H.add(Jp, hop('up', i, j), hop('dn', i, j));
    }
  }
  return H.expression();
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

/** w (¼ − n/2 − n′/2) for each w n n′, whose canonical form is w c† c′† c′ c. */
function hartreeTerms(interaction: Expression): Expression {
  const H = new ModelSum();
  for (const [{ generators }, w] of interaction) {
    if (generators.length !== 4) continue;
    const [first, second, third, fourth] = generators as readonly GeneratorFermion[];
    const isDensity = (left: GeneratorFermion, right: GeneratorFermion) =>
      left.dagger && !right.dagger && left.indices.equals(right.indices);
    if (!isDensity(first, fourth) || !isDensity(second, third)) continue;
    H.add(w.re, local([0.25], [-0.5, first, fourth], [-0.5, second, third]));
  }
  return H.expression();
}

/** ψ† h ψ + (φ† V ψ + h.c.) for the spinors φ of the impurity and ψ of the bath, normal ordered. */
function bathTerms(bath: Bath): Expression {
  const component = (dagger: boolean, prefix: string, index: number, count: number) => {
    const s = Math.floor(index / count);
    return makeFermion(dagger !== (bath.mode === 'superc' && s === 1), prefix + SPINS[s], index % count);
  };
  const H = new ModelSum();
  const ordered = (left: GeneratorFermion, right: GeneratorFermion) =>
    local(left.dagger ? [1, left, right] : [-1, right, left]);
  const values = bath.values();
  for (const { parameter, isHopping, row, col, weight } of bath.terms()) {
    const z = times(weight, values[parameter]);
    const left = (dagger: boolean) =>
      isHopping ? component(dagger, '', row, bath.norb) : component(dagger, 'B_', row, bath.levels);
    const right = (dagger: boolean) => component(dagger, 'B_', col, bath.levels);
    H.add(z, ordered(left(true), right(false)));
    if (isHopping) H.add(conjugate(z), ordered(right(true), left(false)));
  }
  return H.expression();
}

function phononTerms(phonon: PhononParameters, norb: number): AndersonParts['phonon'] {
  const {
    frequency,
    coupling,
    maxOccupation,
    force = 0,
  } = readOptions(phonon, ['frequency', 'coupling', 'maxOccupation', 'force'], 'phonon');
  const displacement = a(0).add(aDag(0));
  return {
    energy: aDag(0).mul(a(0)).mul(requirePositive(frequency, 'phonon.frequency')),
    coupling: oneBody(readSpinful(coupling, 'phonon.coupling', norb)).mul(displacement),
    force: displacement.mul(requireFinite(force, 'phonon.force')),
    bosonDim: requireInteger(maxOccupation, 'phonon.maxOccupation', 1) + 1,
  };
}
