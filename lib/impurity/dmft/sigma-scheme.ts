// The model loop with a solver that takes Δ as it is: Σ → μ and Δ → the solver's Σ, which is mixed.
import { BlockGreensFunction } from '../../greens/block-greens-function';
import { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import { connectedRows } from '../../greens/stacks';
import { NdArray } from '../../io/nd-array';
import { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { andersonParts } from '../anderson-model';
import { readSolution } from '../shell-solver';
import { warnOfEqualSites } from './checks';
import { ChemicalPotentialSearch } from './chemical-potential';
import type { Format, Stored } from './driver/checkpoint';
import { errorsOfWeights, mixed, packed, weightsOf } from './driver/functions';
import { isInGap, NOISY_TAIL } from './driver/gap';
import { budgetOf, hashOf, isReentrant, settingsOf } from './driver/identity';
import { levelShift } from './driver/level-shift';
import type { Scheme, ShellFunction } from './driver/scheme';
import type { Average } from './driver/statistics';
import { byShell, isListOf, scalar, vector } from './driver/stored-values';
import type { DmftLattice } from './lattice';
import type { ShellSettings } from './options';
import { modelIdentity, type Site } from './sites';
import { asBlock, printable, type ShellDmftState, siteRecord } from './state';

/** In the search for μ on the lattice. */
const [DENSITY_TOLERANCE, MOST_STEPS] = [1e-6, 200];
/** Smaller elements of the Weiss field do not join blocks. */
const ROUNDING = 1e-10;

interface Start {
  readonly mu: number;
  readonly sigma: readonly ShellFunction[];
  readonly solverStates: readonly (readonly number[])[];
  /** Whether the Δ of the caller's baths take the place of the lattice's. */
  readonly usesBaths: boolean;
}

const ofSite = (g: ShellFunction) => g.block('site');

export function sigmaScheme(
  lattice: DmftLattice,
  sites: readonly Site[],
  settings: ShellSettings,
): Scheme<Start, ShellDmftState> {
  const { mesh, solver, comm, run } = settings;
  const unit = Matrix.identity(2 * lattice.orbitals);
  const zero = GreensFunction.constant(mesh, unit.mul(0));
  const interactions = sites.map((site) => interactionOf(site, lattice.orbitals));
  const guesses = sites.map(({ bath }) => bath?.hybridizationOn(mesh));
  return {
    title: 'DMFT',
    solvesSideBySide: isReentrant(solver),
    format: () => formatOf(lattice, sites, settings),
    advice: () => '. Allow more iterations, with a smaller mixing factor if the residual does not fall.',
    first: () => ({
      mu: sites[0].chemicalPotential,
      sigma: sites.map(() => asBlock(zero)),
      solverStates: sites.map(() => []),
      usesBaths: guesses.some(Boolean),
    }),

    async iterate(start, { effort, isGuess, isNoisy, mixer, solveAll }) {
      const input = start.sigma.map(ofSite);
      const mu = await chemicalPotentialOf(lattice, input, start.mu, isNoisy, settings);
      const found = await lattice.hybridization(input, { chemicalPotential: mu, ...run });
      const hybridizations = found.map((delta, k) => (start.usesBaths && guesses[k]) || delta);
      const problems = hybridizations.map((hybridization, k) => {
        const levels = sites[k].local.sub(unit.mul(mu));
        const blocks = connectedRows(hybridization.add(levels), ROUNDING);
        const state = start.solverStates[k].length > 0 ? start.solverStates[k] : undefined;
        return { levels, hybridization, interaction: interactions[k], blocks, state, effort };
      });
      const solutions = await solveAll(
        problems.map(
          (problem) => (share) => solver.solve(problem, { ...run, ...share, ...(comm && { comm }) }),
        ),
      );
      const checked = solutions.map((solution, k) => readSolution(solution, problems[k]));
      const listOf = (all: readonly { sigma: GreensFunction<MatsubaraMesh>; densityMatrix: Matrix }[]) => [
        ...all.map(({ sigma }) => asBlock(sigma)),
        ...all.map(({ densityMatrix }) => packed({ site: densityMatrix })),
      ];
      const values = listOf(checked);
      const sigma = values.slice(0, sites.length);
      const changes = sigma.map((g, k) => g.sub(start.sigma[k]));
      const errors = checked.some((each) => each.errors)
        ? listOf(checked.map((each) => each.errors ?? { sigma: zero, densityMatrix: unit.mul(0) }))
        : undefined;
      return {
        residual: Math.max(...changes.map((change) => change.distance(0))),
        chemicalPotential: mu,
        shells: checked.map((each) => siteRecord(each.densityMatrix, weightsOf(each.sigma))),
        sigma: () => sigma,
        sample: errors && { values, errors, changes },
        confirm: (isSettled) => isSettled && !start.usesBaths,
        next() {
          const solverStates = checked.map(({ state }) => state);
          if (isGuess) return { mu, sigma, solverStates, usesBaths: false };
          const responses = problems.map(({ levels, hybridization }, k) => {
            const inverse = GreensFunction.frequency(mesh, unit.rows)
              .sub(levels)
              .sub(hybridization)
              .sub(input[k]);
            return { ...checked[k], gLoc: asBlock(inverse.inverse()), change: changes[k] };
          });
          // μ has stayed if no density is wanted, and in a gap.
          const ofCell = Array.from(lattice.bands.kinds, (k) => responses[k]);
          const shift = mu === start.mu ? 0 : settings.mixing.factor * levelShift(ofCell);
          const proposal = mixed(mixer, start.sigma, sigma, errors?.slice(0, sites.length));
          return { mu: mu + shift, sigma: proposal.map((g) => g.add(shift)), solverStates, usesBaths: false };
        },
        async state({ summary, isFinal, average }) {
          const results = sitesOf(average ?? { values, errors });
          const means = results.map((site) => site.sigma);
          const chemicalPotential = average
            ? await chemicalPotentialOf(lattice, means, mu, true, settings)
            : mu;
          const { kinds } = lattice.bands;
          const density =
            kinds.reduce((sum, k) => sum + results[k].densityMatrix.trace().re, 0) / kinds.length;
          if (isFinal && summary.converged)
            warnOfEqualSites(
              guesses.filter((delta) => !!delta),
              found,
            );
          return printable({
            ...summary,
            chemicalPotential,
            density,
            sites: results,
            hybridizations,
            solutions,
          });
        },
      };
    },
  };
}

function interactionOf({ interaction, hartreeShift, norb, bath, phonon }: Site, orbitals: number) {
  if (phonon !== undefined || bath?.mode === 'superc') {
    const cause = `Only the default solver of solveDmft takes ${phonon ? 'a phonon' : 'pairing'}.`;
    throw new FockspaceError('INVALID_ARGUMENT', `${cause} Leave solver out.`);
  }
  if (norb !== undefined && norb !== orbitals)
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `A site of the lattice has ${orbitals} orbitals. Leave norb out.`,
    );
  const parts = andersonParts({ interaction, hartreeShift, norb: orbitals });
  return parts.interaction.add(parts.hartree);
}

/** The lists have Σ of each site, and then the density matrices. */
function sitesOf({ values, errors }: Pick<Average, 'values'> & Partial<Average>): ShellDmftState['sites'] {
  const count = values.length / 2;
  return values.slice(0, count).map((block, k) => {
    const sigma = ofSite(block);
    const averages = {
      sigma,
      densityMatrix: ofSite(values[count + k]).get(0),
      quasiparticleWeight: weightsOf(sigma),
    };
    if (!errors) return averages;
    const [ofSigma, densityMatrix] = [ofSite(errors[k]), ofSite(errors[count + k]).get(0)];
    const quasiparticleWeight = errorsOfWeights(sigma, ofSigma);
    return { ...averages, errors: { sigma: ofSigma, densityMatrix, quasiparticleWeight } };
  });
}

/** That at which the lattice with this Σ has the wanted density, if one is wanted. */
async function chemicalPotentialOf(
  lattice: DmftLattice,
  sigma: readonly GreensFunction<MatsubaraMesh>[],
  start: number,
  isNoisy: boolean,
  { target, searchOptions, run }: ShellSettings,
): Promise<number> {
  if (target === undefined) return start;
  const { kinds } = lattice.bands;
  const densityAt = async (chemicalPotential: number) => {
    const local = await lattice.greensFunction(sigma, { chemicalPotential, ...run });
    const densities = local.map((g) => g.density({ tolerance: isNoisy ? NOISY_TAIL : undefined }).trace().re);
    return kinds.reduce((sum, kind) => sum + densities[kind], 0) / kinds.length;
  };
  if (isNoisy && (await isInGap(start, async (mu) => (await densityAt(mu)) - target))) return start;
  const search = new ChemicalPotentialSearch(target, { tolerance: DENSITY_TOLERANCE, ...searchOptions });
  let mu = start;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const step = search.next(mu, await densityAt(mu), true);
    if (step.converged) return mu;
    mu = step.chemicalPotential;
  }
  throw new FockspaceError(
    'NOT_CONVERGED',
    `The search for the chemical potential has not reached the density ${target} near μ = ${mu}. Raise search.tolerance.`,
  );
}

function formatOf(
  lattice: DmftLattice,
  sites: readonly Site[],
  settings: ShellSettings,
): Format<Start, ShellDmftState> {
  const { mesh, solver, target } = settings;
  return {
    name: 'fockspace/sigma-dmft-checkpoint',
    identity: { ...modelIdentity(lattice, sites, settings), solver: hashOf(settingsOf(solver)) },
    budget: budgetOf([solver]),
    mesh,
    resultsOf: (state) => ({
      chemical_potential: scalar(state.chemicalPotential),
      ...byShell(
        state.sites.map(({ sigma }, k) => ({
          Sigma_iw: asBlock(sigma),
          Delta_iw: asBlock(state.hybridizations[k]),
        })),
      ),
      errors: byShell(state.sites.map(({ errors }) => ({ Sigma_iw: errors && asBlock(errors.sigma) }))),
    }),
    encode: ({ mu, sigma, solverStates, usesBaths }) => ({
      ...{ mu: scalar(mu), sigma, solver_states: solverStates.map(vector), uses_baths: usesBaths },
    }),
    decode(stored) {
      type Own = Pick<Start, 'mu' | 'sigma'> & { solver_states: NdArray[]; uses_baths: boolean };
      const { mu, sigma, solver_states: states, uses_baths: usesBaths } = stored as Stored & Own;
      const isWhole =
        isListOf(BlockGreensFunction, sigma, sites.length) && isListOf(NdArray, states, sites.length);
      if (!isWhole || !Number.isFinite(mu)) return undefined;
      const fits = sigma.every((g) => g.names.join() === 'site' && ofSite(g).dim === 2 * lattice.orbitals);
      const start = { mu, sigma, solverStates: states.map(({ data }) => [...data]), usesBaths };
      return { start, mesh: sigma[0].mesh, fits };
    },
    guessFrom: (start, changes) => ({
      ...start,
      usesBaths: changes.includes('bath'),
      mu: target === undefined ? sites[0].chemicalPotential : start.mu,
    }),
  };
}
