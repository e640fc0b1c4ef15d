// From a shell's problem to the tables of the sampler: its symmetries, its Δ, and the blocks of its Fock space.
import type { Expression } from '../../expression/expression';
import { c, cDag } from '../../expression/factories';
import { matrixAt } from '../../greens/samples';
import { largestOf, widened } from '../../linalg/doubles';
import type { Matrix } from '../../linalg/matrix';
import { makeSpaceFermion } from '../../loperator/elementary-space';
import { HilbertSpace } from '../../loperator/hilbert-space';
import { LOperator } from '../../loperator/loperator';
import { makeSparseMatrix } from '../../loperator/make-matrix';
import { SpacePartition } from '../../loperator/space-partition';
import type { NativeCtHybProblem, NativeFockOperator } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import { range } from '../../runtime/range';
import type { RunOptions } from '../../runtime/run-options';
import { entriesOf } from '../baths/one-body';
import type { ShellProblem } from '../shell-problem';
import { fitHybridization, type HermitianParts, sampledParts } from './hybridization';
import { matrixPattern, stateOrbits, symmetrized } from './orbits';
import { findSymmetries, type Invariants } from './symmetries';
import {
  addTerm,
  annihilatorsOf,
  creatorsOf,
  expressionOf,
  flavorsIn,
  largestTerm,
  MAX_FLAVORS,
  oneBodyKey,
  particleHoleImage,
  readTerms,
  type Terms,
} from './terms';

export interface PreparedProblem {
  /** Its first observable is the interaction. */
  readonly problem: NativeCtHybProblem;
  /** With the constant part of Δ. */
  readonly levels: Matrix;
}

export function* prepareProblem(
  { levels, hybridization, interaction }: ShellProblem,
  observables: ReadonlyMap<string, Expression>,
  run: RunOptions,
): Plan<PreparedProblem> {
  const { dim: flavors, mesh } = hybridization;
  const interactionTerms = readInteraction(interaction, flavors);
  const averaged = [...observables].map(([name, each]) =>
    readTerms(each, flavors / 2, `The observable '${name}'`),
  );
  const parts = sampledParts(hybridization);

  const given = withLevels(interactionTerms, levels);
  const negligible = negligibleEnergy(Math.max(largestTerm(given), largestOf(hybridization.data)), mesh.beta);
  const invariants = invariantsOf(given, parts, negligible);
  const symmetries = findSymmetries(invariants, flavors);
  const pattern = matrixPattern(symmetries, flavors);
  const isComplex = [...invariants.values()].some((values) =>
    values.some((x, k) => k % 2 === 1 && Math.abs(x) >= 0.5),
  );
  const hasParticleHoleSymmetry = !isComplex && isParticleHoleSymmetric(given, parts, negligible);

  const fit = yield* fitHybridization(hybridization, parts, pattern, negligible, run);
  // Below this, the constant is the uncertainty of the fit.
  const uncertainty = Math.max(negligible, 10 * fit.misfit * largestOf(hybridization.data));
  const constant = fit.constant.map((x) => (Math.abs(x) > uncertainty && !hasParticleHoleSymmetry ? x : 0));
  const shifted = levels.add(matrixAt({ dim: flavors, data: constant }, 0));
  const local = significant(withLevels(interactionTerms, shifted), negligible);

  const space = new HilbertSpace(range(flavors).map((a) => makeSpaceFermion(a)));
  const operators = [interactionTerms, ...averaged.map((terms) => symmetrized(terms, symmetries))];
  return {
    levels: shifted,
    problem: {
      beta: mesh.beta,
      frequencyCount: mesh.count,
      isComplex,
      pattern,
      hasParticleHoleSymmetry,
      hybridization: fit.poles,
      hamiltonian: matrixOf(local, space),
      subspaces: subspacesOf(local, space),
      orbits: stateOrbits(symmetries, flavors, hasParticleHoleSymmetry),
      observables: operators.map((terms) => matrixOf(terms, space)),
    },
  };
}

function readInteraction(interaction: Expression, flavors: number): Terms {
  if (flavors > MAX_FLAVORS) {
    const message = `CT-HYB takes at most ${MAX_FLAVORS / 2} orbitals, but the problem has ${flavors / 2}.`;
    throw new FockspaceError('LIMIT_EXCEEDED', message);
  }
  const terms = readTerms(interaction, flavors / 2, 'The interaction');
  if (
    [...terms.keys()].every(
      (key) => flavorsIn(creatorsOf(key)).length === flavorsIn(annihilatorsOf(key)).length,
    )
  )
    return terms;
  throw new FockspaceError(
    'NOT_CONSERVED',
    'The interaction changes the number of electrons, which CT-HYB cannot treat. For pairing, use ImpuritySolver.',
  );
}

/** An energy that is far below all that sampling resolves, and yet above the rounding of a change of basis. */
function negligibleEnergy(largest: number, beta: number): number {
  return Math.max(1e-8 * Math.min(largest + 1 / beta, 1e3 / beta), 1e-14 * largest);
}

function withLevels(interaction: Terms, levels: Matrix): Terms {
  const terms = new Map(interaction);
  terms.delete(0);
  for (const [a, b, value] of entriesOf(levels)) addTerm(terms, oneBodyKey(a, b), value);
  return terms;
}

function significant(terms: Terms, negligible: number): Terms {
  return new Map([...terms].filter(([, { re, im }]) => Math.max(Math.abs(re), Math.abs(im)) > negligible));
}

/** The coefficient of each term, followed for c†_a c_b by Δ_ab. */
function invariantsOf(terms: Terms, parts: readonly HermitianParts[], negligible: number): Invariants {
  const lists = new Map([...terms].map(([key, { re, im }]) => [key, [re, im]]));
  const matrices = parts
    .flatMap(({ real, imaginary }) => [real, imaginary])
    .map((x) => widened(x.data, x.isComplex));
  const flavors = parts[0].real.rows;
  for (const element of range(flavors ** 2)) {
    const key = oneBodyKey(Math.floor(element / flavors), element % flavors);
    const delta = matrices.flatMap((values) => [values[2 * element], values[2 * element + 1]]);
    lists.set(key, [...(lists.get(key) ?? [0, 0]), ...delta]);
  }
  const scaled = [...lists].map(([key, values]) => [key, values.map((x) => x / negligible)] as const);
  return new Map(scaled.filter(([, values]) => values.some((x) => Math.abs(x) > 1)));
}

function isParticleHoleSymmetric(
  terms: Terms,
  parts: readonly HermitianParts[],
  negligible: number,
): boolean {
  if (parts.some(({ real }) => largestOf(real.data) > negligible)) return false;
  const difference = particleHoleImage(terms);
  for (const [key, value] of terms) addTerm(difference, key, value, -1);
  return largestTerm(difference) <= negligible;
}

function matrixOf(terms: Terms, space: HilbertSpace): NativeFockOperator {
  const { rowOffsets, columns, values, isComplex } = makeSparseMatrix(
    new LOperator(expressionOf(terms), space),
  );
  return { rowOffsets, columns, values: widened(values, isComplex) };
}

/** The invariant subspaces of the Hamiltonian, joined until each c and c† takes each to just one other. */
function subspacesOf(hamiltonian: Terms, space: HilbertSpace): Uint32Array {
  const states = Uint32Array.from(range(space.dim));
  if ([...hamiltonian.keys()].every((key) => creatorsOf(key) === annihilatorsOf(key))) return states;
  const ladders = range(space.size).map((a) => [cDag(a), c(a)].map((each) => new LOperator(each, space)));
  let partition = new SpacePartition(new LOperator(expressionOf(hamiltonian), space), space);
  for (let before = Infinity; partition.nSubspaces < before;) {
    before = partition.nSubspaces;
    for (const [creator, annihilator] of ladders) partition = partition.mergeSubspaces(creator, annihilator);
  }
  partition.forEach((state, subspace) => (states[Number(state)] = subspace));
  return states;
}
