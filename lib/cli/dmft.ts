import type { Command } from 'commander';
import {
  type BlockMatrix,
  type DftDmftOptions,
  type DftDmftState,
  solveDftDmft,
  SumkDFT,
  writeDftData,
} from '../dft';
import { MatsubaraMesh, RealMesh } from '../greens';
import { loadECharts } from '../plot/echarts';
import { FockspaceError } from '../runtime/errors';
import { warn } from '../runtime/warnings';
import { convert, type DmftSettings, readDmftSettings, solverOf } from './dmft-settings';
import { figuresOf, storeSpectra } from './dmft-spectra';
import { memoryLimitFlag, threadsFlag } from './flags';
import type { Report } from './outcome';
import { runSession, type Session } from './session';

const HELP = `
A run that was stopped goes on from the checkpoint in its archive. The least settings:

  [input]
  code = "wannier90"
  name = "svo"
  [interaction]
  U = 4.0
  J = 0.65

docs/dft-dmft.md in the package lists all keys.`;

interface Flags {
  readonly restart: boolean;
  readonly plots: boolean;
}

export function addDmft(program: Command): void {
  program
    .command('dmft')
    .description('single-shot DFT+DMFT: the self-energy, spectra and their plots')
    .argument('<settings.toml>')
    .option('--no-restart', 'start afresh, and replace the checkpoint')
    .option('--no-plots', 'write no SVG files')
    .addOption(threadsFlag())
    .addOption(memoryLimitFlag())
    .addHelpText('after', HELP)
    .action((file: string, flags: Flags, command: Command) =>
      runSession(command, async (session) => runDmft(await readDmftSettings(file), flags, session)),
    );
}

async function runDmft(settings: DmftSettings, flags: Flags, session: Session): Promise<Report> {
  const {
    archive,
    group,
    interaction,
    doubleCounting,
    solver = {},
    mixing,
    tolerance,
    precision,
    maxIterations,
  } = settings;
  const { min = -4, max = 6, size = 1001, broadening = 0.05 } = settings.realAxis ?? {};
  const options = {
    ...{ archive, group, interaction, doubleCounting, mixing, tolerance, precision, maxIterations },
    solver: Array.isArray(solver) ? solver.map(solverOf) : solverOf(solver),
    realMesh: new RealMesh(min, max, size, broadening),
    restart: flags.restart,
    onIteration: (state: DftDmftState) => session.note(describeIteration(state)),
  };
  const drawsPlots = flags.plots && canPlot();
  const sumk = await openSumk(settings, session);
  const state = await solveDftDmft(sumk, { ...(options as DftDmftOptions), ...session.run });

  session.status('spectra');
  const onLattice = await sumk.densityMatrix(session.run);
  const spectra = await storeSpectra(sumk, state, settings, session.run);
  const plots: string[] = [];
  const figures = drawsPlots ? figuresOf(sumk, state, spectra, settings) : {};
  for (const [name, figure] of Object.entries(figures)) {
    const file = `${[archive.replace(/\.(h5|hdf5)$/i, ''), group, name].filter(Boolean).join('-')}.svg`;
    await figure.save(file);
    plots.push(file);
  }
  return reportOf(sumk, state, onLattice, archive, plots);
}

function canPlot(): boolean {
  try {
    loadECharts();
    return true;
  } catch (error) {
    if (!(error instanceof FockspaceError)) throw error;
    warn(
      'SKIPPED_OUTPUT',
      `${error.message} Then run this command again, which repeats only the last iteration.`,
    );
    return false;
  }
}

async function openSumk(settings: DmftSettings, { run, status }: Session): Promise<SumkDFT> {
  const { archive, input, beta = 40, frequencyCount = 1025, hField } = settings;
  const { analyse = true, threshold, diagonal = false } = settings.blocks ?? {};
  const mesh = new MatsubaraMesh(beta, frequencyCount);
  if (input) {
    status(`reading ${input.name}`);
    await writeDftData(archive, await convert(input, run), {
      signal: run.signal,
      memoryLimit: run.memoryLimit,
    });
  }
  const sumk = await SumkDFT.open(archive, { mesh, hField, ...run });
  // Wannier90's energies do not count from the Fermi level, and at μ = 0 all orbitals would look alike: empty.
  await sumk.calcMu(run);
  if (analyse) await sumk.analyseBlockStructure({ threshold, ...run });
  if (diagonal) sumk.setBlockStructure(sumk.blockStructure.approximateAsDiagonal());
  return sumk;
}

function describeIteration({ iterations, residual, chemicalPotential, shells }: DftDmftState): string {
  const densities = shells.map(({ density }) => density.toFixed(4)).join(', ');
  return `iteration ${iterations}: residual ${residual.toExponential(1)}, μ = ${chemicalPotential.toFixed(5)}, n = ${densities}`;
}

function reportOf(
  sumk: SumkDFT,
  state: DftDmftState,
  onLattice: readonly BlockMatrix[],
  archive: string,
  plots: readonly string[],
): Report {
  const { iterations, residual, chemicalPotential } = state;
  const shells = state.shells.map(({ density, densityMatrix, quasiparticleWeight }, shell) => ({
    density,
    latticeDensity: Object.values(onLattice[shell]).reduce((sum, n) => sum + n.trace().re, 0),
    doubleCountingEnergy: sumk.dcEnerg[sumk.data.input.inequivToCorr[shell]],
    blocks: Object.entries(densityMatrix).map(([name, n]) => ({
      name,
      occupations: quasiparticleWeight[name].map((_, i) => n.get(i, i).re),
      quasiparticleWeight: quasiparticleWeight[name],
    })),
  }));
  const listed = (values: number[]) => values.map((value) => value.toFixed(4)).join(' ');
  const lines = [
    `Converged in ${iterations} iterations: residual ${residual.toExponential(1)}, μ = ${chemicalPotential.toFixed(5)} eV`,
    ...shells.flatMap(({ density, latticeDensity, blocks }, shell) => [
      `shell ${shell}: ${latticeDensity.toFixed(4)} electrons on the lattice, ${density.toFixed(4)} on the impurity`,
      ...blocks.map(
        ({ name, occupations, quasiparticleWeight }) =>
          `  ${name.padEnd(8)} n = ${listed(occupations)}   Z = ${listed(quasiparticleWeight)}`,
      ),
    ]),
    `Wrote ${[archive, ...plots].join(', ')}`,
  ];
  return {
    data: { archive, plots, iterations, residual, chemicalPotential, shells },
    text: lines.join('\n'),
  };
}
