// The model loop with finite baths: fit the baths to Δ, solve each impurity, sum over the lattice, and mix Δ.
import { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import { NdArray } from '../../io/nd-array';
import { runAsync } from '../../runtime/job';
import { Bath, requireBath } from '../baths/bath';
import { fitBathPlan } from '../fit/fit-bath';
import { ImpuritySolver } from '../solver/impurity-solver';
import type { ImpuritySolution } from '../solver/solution';
import { checkFitOptions, checkSymmetries, requireRepresentable, warnOfEqualSites } from './checks';
import { densityOfG } from './density-of-g';
import type { Format, Stored } from './driver/checkpoint';
import { diagonalOf } from './driver/functions';
import { hashOf } from './driver/identity';
import type { Scheme } from './driver/scheme';
import { byShell, isListOf, scalar, vector } from './driver/stored-values';
import type { DmftLattice } from './lattice';
import { betheHybridization, inverseLocators } from './lattice-sum';
import type { BathSettings } from './options';
import { type BathSite as Site, modelIdentity } from './sites';
import { asBlock, type DmftState, printable, siteRecord } from './state';

type Functions = readonly GreensFunction<MatsubaraMesh>[];

interface Start {
  readonly mu: number;
  /** The last ones. They are fitted to `deltas` first, unless they are a guess. */
  readonly baths: readonly Bath[];
  readonly deltas: Functions;
  /** The memory of the search for μ, once there is one. */
  readonly search: readonly number[];
}

export function bathScheme(
  lattice: DmftLattice,
  sites: readonly Site[],
  settings: BathSettings,
): Scheme<Start, DmftState> {
  const { mesh, search, target } = settings;
  const pairing = sites[0].bath.mode === 'superc';
  const guess = guessOf(
    sites[0].chemicalPotential,
    sites.map(({ bath }) => bath),
    mesh,
  );
  checkFitOptions(settings.given, guess.baths);
  let solutions: ImpuritySolution[] = [];
  return {
    title: 'DMFT',
    solvesSideBySide: true,
    first: () => guess,
    format: () => formatOf(lattice, sites, settings),

    async iterate({ mu, deltas, ...start }, { isGuess, mixer, solveAll }) {
      const before = sites.map((site, k) => ({ ...site, bath: start.baths[k] }));
      const fits = isGuess
        ? before.map(({ bath }) => ({ bath, chi2: NaN }))
        : await fitBaths(lattice, before, deltas, mu, settings);
      const baths = fits.map(({ bath }) => bath);
      solutions = await solveAll(
        sites.map((site, k) => (share) => {
          const solver = ImpuritySolver.fromParameters({ ...site, bath: baths[k], chemicalPotential: mu });
          return solver.solve({ ...settings.solver, ...share, start: solutions[k] });
        }),
      );
      const output = await hybridizationsOf(lattice, solutions, mu, pairing, settings);
      output.forEach((delta, k) => requireRepresentable(delta, baths[k]));
      const density = densityOf(lattice, solutions);
      let nextMu = mu;
      return {
        residual: residualOf(deltas, output),
        chemicalPotential: mu,
        shells: solutions.map((each) => siteRecord(each.densityMatrix, each.quasiparticleWeight)),
        sigma: () => solutions.map(({ sigma }) => asBlock(sigma.on(mesh))),
        confirm(isSettled) {
          if (!search) return isSettled;
          if (start.search.length > 0) search.restore(start.search);
          const step = search.next(mu, density, isSettled);
          nextMu = step.chemicalPotential;
          return step.converged;
        },
        next() {
          const input = isGuess ? output : mixer.next(deltas, output);
          if (nextMu !== mu) mixer.reset();
          return { mu: nextMu, baths, deltas: input, search: search?.memory() ?? [] };
        },
        state({ summary, isFinal }) {
          const chi2 = fits.map((fit) => fit.chi2);
          const results = { chemicalPotential: mu, density, baths, solutions, chi2, hybridizations: output };
          const state = printable({ ...summary, ...results });
          if (!isFinal || !summary.converged) return state;
          checkSymmetries(state, settings.given);
          if (!pairing) warnOfEqualSites(guess.deltas, output);
          return state;
        },
      };
    },

    advice: ({ density }) =>
      (target === undefined ? '' : `, and the density ${density.toPrecision(6)} for a target of ${target}`) +
      '. Go on from error.cause.baths, with more iterations or a smaller mixing factor. If the residual cycles, the ' +
      'bath is too small for this beta: add a level, lower beta, use a finite temperature or, at half filling, a ' +
      'particle-hole symmetric fit.',
  };
}

function guessOf(mu: number, baths: readonly Bath[], mesh: MatsubaraMesh): Start {
  return { mu, baths, deltas: baths.map((bath) => bath.hybridizationOn(mesh)), search: [] };
}

function formatOf(
  lattice: DmftLattice,
  sites: readonly Site[],
  settings: BathSettings,
): Format<Start, DmftState> {
  const { mesh, given, target } = settings;
  return {
    name: 'fockspace/bath-dmft-checkpoint',
    identity: {
      ...modelIdentity(lattice, sites, settings),
      solver: hashOf([given.solver ?? {}, given.zeroTemperature ?? false]),
      fit: hashOf([given.fit ?? {}, String(given.symmetrize)]),
    },
    budget: '',
    mesh,
    resultsOf: (state) => ({
      chemical_potential: scalar(state.chemicalPotential),
      ...byShell(
        state.solutions.map(({ sigma, g }, k) => ({
          ...{ Sigma_iw: asBlock(sigma.on(mesh)), G_iw: asBlock(g.on(mesh)) },
          ...{ Delta_iw: asBlock(state.hybridizations[k]), bath: state.baths[k] },
        })),
      ),
    }),
    encode: (start) => ({ ...start, mu: scalar(start.mu), search: vector(start.search) }),
    decode(stored) {
      const { mu, baths, deltas, search } = stored as Stored & Omit<Start, 'search'> & { search: unknown };
      const isWhole = isListOf(Bath, baths, sites.length) && isListOf(GreensFunction, deltas, sites.length);
      if (!isWhole || !Number.isFinite(mu) || !(search instanceof NdArray)) return undefined;
      const fits = baths.every(({ norb }) => norb === lattice.orbitals);
      return { start: { mu, baths, deltas, search: [...search.data] }, mesh: deltas[0].mesh, fits };
    },
    guessFrom({ mu, baths }, changes) {
      const kept = changes.includes('bath') ? sites.map(({ bath }) => bath) : baths;
      return guessOf(target === undefined ? sites[0].chemicalPotential : mu, kept, mesh);
    },
  };
}

async function hybridizationsOf(
  lattice: DmftLattice,
  solutions: readonly ImpuritySolution[],
  chemicalPotential: number,
  pairing: boolean,
  { mesh, run }: BathSettings,
): Promise<Functions> {
  if (lattice.bands.isBethe)
    return betheHybridization(
      lattice.bands,
      solutions.map(({ g }) => g.on(mesh)),
      pairing,
    );
  return lattice.hybridization(
    solutions.map(({ sigma }) => sigma.on(mesh)),
    { chemicalPotential, pairing, ...run },
  );
}

async function fitBaths(
  { bands }: DmftLattice,
  sites: readonly Site[],
  deltas: Functions,
  chemicalPotential: number,
  { fit, symmetrize, comm }: BathSettings,
) {
  const targets =
    fit.scheme === 'weiss'
      ? inverseLocators(bands, deltas, chemicalPotential, sites[0].bath.mode === 'superc').map((inverse) =>
          inverse.inverse(),
        )
      : deltas;
  const fits = [];
  for (const [k, site] of sites.entries()) {
    const { local, pairing } = site;
    const options = { ...fit, local, pairing, chemicalPotential };
    const { bath, chi2 } = await runAsync(fitBathPlan(site.bath, targets[k], options));
    const own = requireBath(symmetrize(bath, k), 'what symmetrize returns');
    // The last digits of a fit depend on the processor, and the ranks must solve one Hamiltonian.
    fits.push({ bath: comm ? own.withArray(comm.broadcast(own.toArray())) : own, chi2 });
  }
  return fits;
}

function densityOf(
  { bands: { kinds }, orbitals }: DmftLattice,
  solutions: readonly ImpuritySolution[],
): number {
  const totals = solutions.map((solution) => {
    if (!solution.zeroTemperature) return solution.density.reduce((sum, n) => sum + n);
    // The lower half of a Nambu matrix counts holes.
    const isHole = (row: number) => solution.mode === 'superc' && row >= orbitals;
    return diagonalOf(densityOfG(solution)).reduce((sum, n, row) => sum + (isHole(row) ? 1 - n : n), 0);
  });
  return kinds.reduce((sum, kind) => sum + totals[kind], 0) / kinds.length;
}

function residualOf(input: Functions, output: Functions): number {
  let [change, size] = [0, 0];
  output.forEach(({ data }, site) => {
    const old = input[site].data;
    for (let k = 0; k < data.length; k += 2) {
      change += Math.sqrt((data[k] - old[k]) ** 2 + (data[k + 1] - old[k + 1]) ** 2);
      size += Math.sqrt(data[k] ** 2 + data[k + 1] ** 2);
    }
  });
  return change === 0 ? 0 : change / size;
}
