// Solve each impurity, sum over the lattice, mix Δ, fit the baths to it, and repeat.
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import { isComplexVector } from '../../linalg/vector';
import { onRootOf, readComm } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import { runAsync } from '../../runtime/job';
import { invalidArgument } from '../../runtime/validate';
import { requireBath } from '../baths/bath';
import { fitBathPlan } from '../fit/fit-bath';
import { ImpuritySolver } from '../solver/impurity-solver';
import type { ImpuritySolution } from '../solver/solution';
import { checkFitOptions, checkSymmetries, requireRepresentable } from './checks';
import { DmftLattice } from './lattice';
import { betheHybridization, inverseLocators } from './lattice-sum';
import { type DmftOptions, type DmftSettings, readDmftOptions } from './options';
import { type DmftImpurity, readSites, type Site } from './sites';
import { type DmftState, printable } from './state';

type Functions = readonly GreensFunction<MatsubaraMesh>[];

/**
 * Iterates until each impurity's Δ is that of the lattice. If that fails within `maxIterations`, the error's
 * `cause` is the last state.
 *
 * @example
 * const impurity = { interaction: { U: 2 }, bath: defaultBath(5) };
 * const { solutions } = await solveDmft(DmftLattice.bethe(1), impurity, { beta: 100, zeroTemperature: true });
 * solutions[0].doubleOccupancy; // [0.085]
 */
export async function solveDmft(
  lattice: DmftLattice,
  impurities: DmftImpurity | readonly DmftImpurity[],
  options: DmftOptions,
): Promise<DmftState> {
  const comm = readComm(options?.comm);
  const work = () => iterate(lattice, impurities, options);
  return comm ? comm.supervise('solveDmft', work) : work();
}

async function iterate(
  lattice: DmftLattice,
  impurities: DmftImpurity | readonly DmftImpurity[],
  options: DmftOptions,
): Promise<DmftState> {
  if (!(lattice instanceof DmftLattice)) throw invalidArgument('a DmftLattice', 'lattice', lattice);
  const settings = readDmftOptions(options, lattice.orbitals);
  const sites = readSites(lattice, impurities);
  checkFitOptions(
    options,
    sites.map(({ bath }) => bath),
  );
  const { mesh, mixer, search, comm } = settings;
  const pairing = sites[0].bath.mode === 'superc';
  let chemicalPotential = sites[0].chemicalPotential ?? 0;
  let fits = sites.map(({ bath }) => ({ bath, chi2: NaN }));
  let input: Functions = sites.map(({ bath }) => bath.hybridizationOn(mesh));
  let successes = 0;
  const starts: ImpuritySolution[] = [];

  for (let iterations = 1; ; iterations++) {
    const baths = fits.map(({ bath }) => bath);
    const solutions: ImpuritySolution[] = [];
    for (const [k, site] of sites.entries()) {
      const solver = ImpuritySolver.fromParameters({ ...site, bath: baths[k], chemicalPotential });
      starts[k] = await solver.solve({ ...settings.solver, start: starts[k] });
      solutions.push(starts[k]);
    }
    const output = await hybridizationsOf(lattice, solutions, chemicalPotential, pairing, settings);
    output.forEach((delta, k) => requireRepresentable(delta, baths[k]));

    const residual = residualOf(input, output);
    successes = residual <= settings.tolerance ? successes + 1 : 0;
    const isSettled = successes >= settings.successes;
    const density = densityOf(lattice, solutions, pairing, settings.solver);
    const next = search?.next(chemicalPotential, density, isSettled) ?? {
      chemicalPotential,
      converged: isSettled,
    };
    const chi2 = fits.map((fit) => fit.chi2);
    const state = printable({
      converged: next.converged,
      iterations,
      residual,
      chemicalPotential,
      density,
      baths,
      solutions,
      chi2,
      hybridizations: output,
    });
    settings.onProgress?.({ stage: 'dmft', iteration: iterations, residual });
    await onRootOf(comm, () => settings.onIteration(state));
    settings.run.signal?.throwIfAborted();
    if (state.converged) {
      checkSymmetries(state, options);
      return state;
    }
    if (iterations === settings.maxIterations) throw notConverged(state, settings);

    // The first bath is only a guess, so nothing of it is mixed in.
    input = iterations === 1 ? output : mixer.next(input, output);
    if (next.chemicalPotential !== chemicalPotential) mixer.reset();
    chemicalPotential = next.chemicalPotential;
    fits = await fitBaths(
      lattice,
      sites.map((site, k) => ({ ...site, bath: baths[k] })),
      input,
      chemicalPotential,
      settings,
    );
  }
}

async function hybridizationsOf(
  lattice: DmftLattice,
  solutions: readonly ImpuritySolution[],
  chemicalPotential: number,
  pairing: boolean,
  { mesh, run }: DmftSettings,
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
  { fit, symmetrize, comm }: DmftSettings,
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

/**
 * At zero temperature ⟨n⟩ depends on frequencies below π/β, which the fit leaves free, and can be 7% from the
 * lattice's. The sum of G over the frequencies of the fit, Σ_k w_k f(E_k), does not.
 */
function densityOf(
  { bands: { kinds }, orbitals }: DmftLattice,
  solutions: readonly ImpuritySolution[],
  pairing: boolean,
  { beta, zeroTemperature }: DmftSettings['solver'],
): number {
  const occupations = ({ density, g }: ImpuritySolution): readonly number[] =>
    zeroTemperature
      ? g.poles.map((row, a) => {
          const { energies, weights } = row[a];
          const sign = pairing && a >= orbitals ? -1 : 1;
          const weightOf = (k: number) => (isComplexVector(weights) ? weights.get(k).re : weights[k]);
          return energies.reduce((n, e, k) => n + weightOf(k) / (1 + Math.exp(sign * beta * e)), 0);
        })
      : density;
  return (
    Array.from(kinds)
      .flatMap((kind) => occupations(solutions[kind]))
      .reduce((sum, n) => sum + n) / kinds.length
  );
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

function notConverged(state: DmftState, { tolerance, target }: DmftSettings): FockspaceError {
  const density =
    target === undefined ? '' : `, and the density ${state.density.toPrecision(6)} for a target of ${target}`;
  return new FockspaceError(
    'NOT_CONVERGED',
    `DMFT has not converged in ${state.iterations} iterations: the residual is ${state.residual.toExponential(1)} for a ` +
      `tolerance of ${tolerance}${density}. Go on from error.cause.baths, with more iterations or a smaller mixing factor. ` +
      'If the residual cycles, the bath is too small for this beta: add a level, lower beta, use a finite ' +
      'temperature or, at half filling, a particle-hole symmetric fit.',
    { cause: state },
  );
}
