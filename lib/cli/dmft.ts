import type { Command } from 'commander';
import { type DftData, type DftDmftOptions, readDftData, solveDftDmft, SumkDFT, writeDftData } from '../dft';
import { perShell } from '../dft/loop/options';
import { mapValues } from '../greens/stacks';
import { MatsubaraMesh, RealMesh } from '../greens';
import { loadECharts } from '../plot/echarts';
import { FockspaceError } from '../runtime/errors';
import { warn } from '../runtime/warnings';
import { figuresOf } from './dmft-figures';
import { hintOfOrder, type MagneticShells, magneticShells } from './dmft-magnetism';
import { describeIteration, reportOf } from './dmft-report';
import { convert, type DmftSettings, readDmftSettings, REAL_AXIS, solverOf } from './dmft-settings';
import { storeSpectra } from './dmft-spectra';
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
  const { archive, group, mixing, tolerance, precision, maxIterations, iterations, average, successes } =
    settings;
  const { min, max, size, broadening } = { ...REAL_AXIS, ...settings.realAxis };
  const realMesh = new RealMesh(min, max, size, broadening);
  const { solver = {} } = settings;
  const solvers = Array.isArray(solver) ? solver.map(solverOf) : solverOf(solver);
  const drawsPlots = flags.plots && canPlot();
  const { data, origins, options: magnetism } = await readShells(settings, session);
  const sumk = await sumkOf(data, settings, session);
  const inherited = <T>(value: T | T[], name: string) => {
    const list = perShell(value, name, new Set(origins).size);
    return origins.map((origin) => list[origin]);
  };
  const state = await solveDftDmft(sumk, {
    ...{
      archive,
      group,
      mixing,
      tolerance,
      precision,
      maxIterations,
      iterations,
      average,
      successes,
      realMesh,
    },
    interaction: inherited(settings.interaction, 'interaction') as DftDmftOptions['interaction'],
    doubleCounting: inherited(settings.doubleCounting ?? {}, 'doubleCounting'),
    solver: inherited(solvers, 'solver'),
    ...magnetism,
    restart: flags.restart,
    onIteration: (each) => session.note(describeIteration(each)),
    ...session.run,
  });

  session.status('spectra');
  // The loop has already judged the tail of Σ.
  const onLattice = await sumk.densityMatrix({ tolerance: Infinity, ...session.run });
  const spectra = await storeSpectra(sumk, state, settings, session.run);
  const plots: string[] = [];
  const figures = drawsPlots ? figuresOf(sumk, state, spectra, settings) : {};
  for (const [name, figure] of Object.entries(figures)) {
    const file = `${[archive.replace(/\.(h5|hdf5)$/i, ''), group, name].filter(Boolean).join('-')}.svg`;
    await figure.save(file);
    plots.push(file);
  }
  return reportOf(sumk, state, { onLattice, archive, plots, hint: hintOfOrder(data, settings) });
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

/** Data that the archive already had stay as they are there, however the moments divide their shells. */
async function readShells(
  { archive, input, magnetism }: DmftSettings,
  { run, status }: Session,
): Promise<MagneticShells> {
  const limits = { signal: run.signal, memoryLimit: run.memoryLimit };
  if (!input) return magneticShells(await readDftData(archive, limits), magnetism);
  status(`reading ${input.name}`);
  const shells = magneticShells(await convert(input, run), magnetism);
  await writeDftData(archive, shells.data, limits);
  return { ...shells, data: await readDftData(archive, limits) };
}

async function sumkOf(data: DftData, settings: DmftSettings, { run }: Session): Promise<SumkDFT> {
  const { beta = 40, frequencyCount = 1025, hField } = settings;
  const { analyse = true, threshold, rotate, orbitals, diagonal = false } = settings.blocks ?? {};
  const sumk = new SumkDFT(data, { mesh: new MatsubaraMesh(beta, frequencyCount), hField });
  // Wannier90's energies do not count from the Fermi level, and at μ = 0 all orbitals would look alike: empty.
  await sumk.calcMu(run);
  if (analyse) await sumk.analyseBlockStructure({ threshold, ...run });
  if (rotate) await sumk.calculateDiagonalizationMatrix({ of: rotate, ...run });
  if (orbitals) {
    const picks = sumk.blockStructure.shells.map(({ spins }) => mapValues(spins, () => orbitals));
    sumk.setBlockStructure(sumk.blockStructure.pickGfStructSumk(picks));
  }
  if (diagonal) sumk.setBlockStructure(sumk.blockStructure.approximateAsDiagonal());
  return sumk;
}
