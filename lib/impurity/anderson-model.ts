// H = H_loc − μN + H_int + H_Hartree + H_bath + H_phonon, from parameters.
import { Expression } from '../expression/expression';
import { a, aDag, c, cDag } from '../expression/factories';
import type { Index } from '../expression/indices';
import { type GeneratorFermion, makeFermion } from '../expression/ladder-generators';
import { sum } from '../expression/operations';
import type { MatrixValue } from '../greens/samples';
import { conjugate, times } from '../linalg/complex';
import type { Matrix } from '../linalg/matrix';
import { local, ModelSum } from '../models/model-sum';
import { readOptions } from '../runtime/options';
import { range } from '../runtime/range';
import {
  invalidArgument,
  requireBoolean,
  requireFinite,
  requireInteger,
  requirePositive,
} from '../runtime/validate';
import { type Bath, MAX_NORB, requireBath } from './baths/bath';
import {
  entriesOf,
  LOCAL_PARAMETERS,
  type LocalParameters,
  type LocalTerms,
  readLocalTerms,
  readSpinful,
} from './baths/one-body';
import { hartreeTerms, type KanamoriCouplings, readInteraction, SPINS } from './interaction';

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
  const interaction = readInteraction(couplings, norb);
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
