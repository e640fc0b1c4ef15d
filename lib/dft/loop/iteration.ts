// One pass of the DFT loop: Σ → μ and G_loc → Δ → the solver's Σ.
import { mapValues } from '../../greens/stacks';
import {
  constantOn,
  diagonalOf,
  errorsOfWeights,
  matricesOf,
  mixed,
  packed,
  weightsOf,
} from '../../impurity/dmft/driver/functions';
import { shellRecord } from '../../impurity/dmft/driver/history';
import { levelShift } from '../../impurity/dmft/driver/level-shift';
import type { Context, Pass, ShellFunction, Verdict } from '../../impurity/dmft/driver/scheme';
import type { Average } from '../../impurity/dmft/driver/statistics';
import type { SumkDFT } from '../sumk/sumk-dft';
import { requireRealAxis, warnOfSmallBaths, withRealAxis } from './ending';
import { energyOf, partsOf } from './energy';
import { areAllBandsCorrelated, fieldsOf, putOnLattice } from './lattice';
import { momentOf, warnOfUnlikePartners } from './magnetism';
import type { Settings } from './options';
import { type DftDmftState, printable, type ShellState } from './result';
import { type SolvedShell, solveShells } from './shells';
import type { Start } from './start';

const shortened = (constant: ShellFunction) => packed(matricesOf(constant));

export async function iterate(
  sumk: SumkDFT,
  start: Start,
  context: Context,
  settings: Settings,
): Promise<Pass<Start, DftDmftState>> {
  const { mixer, isGuess } = context;
  const count = settings.impurities.length;
  const { mu, gLoc, hasGap } = await putOnLattice(sumk, start, context.isNoisy, settings);
  const found = await fieldsOf(sumk, start.sigma, gLoc, settings);
  const fields = start.fields.length > 0 ? mixed(mixer, start.fields, found) : found;
  const solved = await solveShells(sumk, fields, start, context, settings);
  if (settings.realMesh) solved.forEach(requireRealAxis);

  const sigma = solved.map((shell) => shell.sigma);
  const occupations = occupationsFor(
    solved.map(({ occupation }) => occupation),
    start,
    settings,
  );
  const [input, output] = [
    [...start.sigma, ...start.occupations],
    [...sigma, ...occupations],
  ];
  const residuals = [
    ...input.map((g, k) => g.distance(output[k])),
    ...start.fields.map((g, k) => g.distance(found[k])),
  ];
  const errors = errorsOf(solved);
  // These lists have Σ of each shell, then the density matrices, and then the energy if it is known.
  const compact = (list: readonly ShellFunction[]) => list.map((g, k) => (k < count ? g : shortened(g)));
  const energy = errors && context.effort === 1 ? await energyOf(sumk, solved, settings) : undefined;
  const values = [
    ...compact([...sigma, ...solved.map(({ occupation }) => occupation)]),
    ...(energy ? [energy.value] : []),
  ];
  const sample = errors && {
    values,
    errors: [...compact(errors), ...(energy ? [energy.error] : [])],
    changes: compact(output.map((g, k) => g.sub(input[k]))),
  };

  async function state({ summary, isFinal, average }: Verdict): Promise<DftDmftState> {
    const measured = average ?? sample ?? { values };
    const means = measured.values.slice(0, count);
    const total = isFinal && (average ? energyIn(average, count) : await plainEnergy(sumk, solved, settings));
    let lattice = { mu, gLoc };
    if (average) {
      const densities = average.values
        .slice(count, 2 * count)
        .map((n) => constantOn(settings.mesh, matricesOf(n)));
      const mean = { mu, sigma: means, occupations: occupationsFor(densities, start, settings) };
      lattice = await putOnLattice(sumk, mean, true, settings);
    }
    let shells: readonly ShellState[] = solved.map(({ averageSign }, shell) => ({
      ...measuredOn(sumk, shell, measured),
      gLoc: lattice.gLoc[shell],
      hybridization: fields[shell],
      levels: matricesOf(fields[count + shell]),
      averageSign,
    }));
    if (isFinal) shells = await withRealAxis(sumk, shells, solved, settings);
    if (isFinal) warnOfUnlikePartners(lattice.gLoc, settings);
    if (isFinal && summary.converged) await warnOfSmallBaths(sumk, shells, settings);
    sumk.setSigma(means);
    return printable({ ...summary, chemicalPotential: lattice.mu, shells, ...(total && { energy: total }) });
  }

  function next(): Start {
    const mixesDelta = settings.quantity === 'delta';
    // The noise of Δ is not known, so the mixer could not tell it from a change.
    if (mixesDelta && errors) mixer.reset();
    const both = isGuess || mixesDelta ? output : mixed(mixer, input, output, errors);
    const isSlow = sample && !isGuess && !mixesDelta && !hasGap && areAllBandsCorrelated(sumk, settings);
    const sites = sumk.data.input.corrToInequiv;
    const shift = isSlow
      ? levelShift(sites.map((k) => ({ ...solved[k], gLoc: gLoc[k], change: sample.changes[k] })))
      : 0;
    return {
      mu: mu + settings.mixing.factor * shift,
      sigma: both.slice(0, count).map((g) => g.add(settings.mixing.factor * shift)),
      occupations: both.slice(count),
      fields: mixesDelta ? fields : [],
      solverStates: solved.map((shell) => shell.state),
    };
  }

  const shells = solved.map((shell) =>
    shellRecord(mapValues(matricesOf(shell.occupation), diagonalOf), byBlock(shell.sigma, weightsOf)),
  );
  return {
    residual: Math.max(...residuals),
    chemicalPotential: mu,
    shells,
    sigma: () => sigma,
    sample,
    next,
    state,
  };
}

/** Those from which the double counting follows. */
function occupationsFor(ofImpurities: readonly ShellFunction[], start: Start, { impurities }: Settings) {
  return impurities.map(
    ({ shell, updatesOccupation }) => (updatesOccupation ? ofImpurities : start.occupations)[shell],
  );
}

/** Of Σ of each shell, and then of the occupations. Nothing unless a solver has noise. */
function errorsOf(solved: readonly SolvedShell[]): ShellFunction[] | undefined {
  if (solved.every(({ errors }) => !errors)) return undefined;
  return (['sigma', 'occupation'] as const).flatMap((part) =>
    solved.map((shell) => shell.errors?.[part] ?? shell[part].mul(0)),
  );
}

function byBlock<T>(g: ShellFunction, of: (block: ReturnType<ShellFunction['block']>, name: string) => T) {
  return Object.fromEntries([...g].map(([name, block]) => [name, of(block, name)]));
}

function measuredOn(
  sumk: SumkDFT,
  shell: number,
  { values, errors }: Pick<Average, 'values'> & Partial<Average>,
) {
  const count = sumk.blockStructure.shells.length;
  const [sigma, densityMatrix] = [values[shell], matricesOf(values[count + shell])];
  return {
    sigma,
    densityMatrix,
    density: Object.values(densityMatrix).reduce((sum, n) => sum + n.trace().re, 0),
    moment: momentOf(sumk, shell, densityMatrix),
    quasiparticleWeight: byBlock(sigma, weightsOf),
    errors: errors && {
      sigma: errors[shell],
      densityMatrix: matricesOf(errors[count + shell]),
      quasiparticleWeight: byBlock(sigma, (block, name) => errorsOfWeights(block, errors[shell].block(name))),
    },
  };
}

function energyIn({ values, errors }: Average, count: number): DftDmftState['energy'] {
  const at = 2 * count;
  return values.length > at ? { ...partsOf(values[at]), errors: partsOf(errors[at]) } : undefined;
}

async function plainEnergy(sumk: SumkDFT, solved: readonly SolvedShell[], settings: Settings) {
  const energy = await energyOf(sumk, solved, settings);
  return energy && partsOf(energy.value);
}
