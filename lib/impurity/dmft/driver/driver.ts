// The one loop of DMFT: convergence, statistics, checkpoints and callbacks. The physics is that of a `Scheme`.
import { onRootOf } from '../../../runtime/communicator';
import { FockspaceError } from '../../../runtime/errors';
import { warn } from '../../../runtime/warnings';
import { type Checkpoint, freshCheckpoint, LoopArchive } from './checkpoint';
import type { DriverSettings } from './options';
import { effortOf, forecast, nextEffort, type Standing } from './schedule';
import type { Scheme } from './scheme';
import { sideBySide } from './side-by-side';
import { averageOf, deviationOf, SETTLED } from './statistics';

export async function drive<Start, State>(
  scheme: Scheme<Start, State>,
  settings: DriverSettings<State>,
): Promise<State> {
  const { storage, comm, run } = settings;
  if (!storage) return iterate(scheme, freshCheckpoint(await scheme.first()), settings);
  const archive = new LoopArchive(storage, scheme.format(), run, comm);
  const checkpoint = (await archive.resume(settings.restart)) ?? freshCheckpoint(await scheme.first());
  try {
    const state = await iterate(scheme, checkpoint, settings, archive);
    await onRootOf(comm, () => archive.history.gather());
    return state;
  } catch (error) {
    // If this fails too, the next run gathers them.
    if (!comm?.rank) await archive.history.gather().catch(() => undefined);
    throw error;
  }
}

async function iterate<Start, State>(
  scheme: Scheme<Start, State>,
  first: Checkpoint<Start>,
  settings: DriverSettings<State>,
  archive?: LoopArchive<Start, State>,
): Promise<State> {
  const { mixer, tolerance, fixed, comm, run } = settings;
  mixer.restore(first.mixer);

  for (let checkpoint = first, left = settings.maxIterations - 1; ; left--) {
    const iterations = checkpoint.residuals.length + 1;
    const effort = effortOf(iterations, checkpoint.effort, settings);
    const { pass, seconds } = await timedPass(scheme, checkpoint, effort, settings);
    const { residual, chemicalPotential, shells, sample } = pass;
    const record = { iterations, residual, chemicalPotential, effort: sample ? effort : 1, shells };
    const [residuals, history] = [
      [...checkpoint.residuals, residual],
      [...checkpoint.history, record],
    ];

    const alike = checkpoint.history.at(-1)?.effort === effort ? checkpoint.window : [];
    const recent = sample ? [...alike, sample].slice(-Math.max(settings.average, 2)) : [];
    const window = effort === 1 ? recent.slice(-settings.average) : [];
    const isSettled = sample
      ? window.length === settings.average && deviationOf(window, tolerance) <= SETTLED
      : iterations >= settings.successes && residuals.slice(-settings.successes).every((r) => r <= tolerance);
    const converged = pass.confirm?.(isSettled) ?? isSettled;
    const isFinal = fixed === undefined ? converged : iterations >= fixed;
    const average = isFinal && window.length > 0 ? averageOf(window) : undefined;
    const summary = {
      converged,
      iterations,
      residual,
      residuals,
      history,
      averaged: average ? window.length : 1,
    };
    const state = await pass.state({ summary, isFinal, average });
    const standing: Standing = {
      history,
      window: window.length,
      deviation: sample && deviationOf(recent.slice(-2), tolerance),
    };

    // The checkpoint of a finished loop stays before its last iteration, so that a restart gives the same again.
    if (!isFinal) {
      checkpoint = {
        start: pass.next(),
        mixer: mixer.memory(),
        ...{ residuals, history, window: recent, isGuess: false, isNoisy: sample !== undefined },
        effort: sample ? nextEffort(standing) : checkpoint.effort,
      };
    }
    if (archive) await onRootOf(comm, () => archive.save(checkpoint, summary, state, pass.sigma()));
    const outlook = isFinal ? { share: 1, secondsLeft: 0 } : forecast(standing, seconds, left, settings);
    settings.onProgress?.({ stage: 'dmft', iteration: iterations, residual, ...outlook });
    await onRootOf(comm, () => settings.onIteration(state));
    run.signal?.throwIfAborted();

    if (isFinal && !sample && settings.asksForAverage)
      warn('NO_EFFECT', 'average has no effect, since the solver has no noise. Leave it out.');
    if (isFinal) return state;
    if (left > 0) continue;
    const miss =
      standing.deviation === undefined
        ? `for a tolerance of ${tolerance}`
        : `or ${standing.deviation.toPrecision(2)} error bars, and ${window.length} of the ${settings.average} ` +
          'iterations to be averaged have the full statistics';
    throw new FockspaceError(
      'NOT_CONVERGED',
      `${scheme.title} has not converged in ${iterations} iterations: the residual is ${residual.toExponential(1)} ` +
        `${miss}${scheme.advice(state)}`,
      { cause: state },
    );
  }
}

async function timedPass<Start, State>(
  scheme: Scheme<Start, State>,
  { start, isGuess, isNoisy }: Checkpoint<Start>,
  effort: number,
  { mixer, comm, run }: DriverSettings<State>,
) {
  const now = () => performance.now() / 1000;
  const begin = now();
  let solving = 0;
  const pass = await scheme.iterate(start, {
    ...{ effort, isGuess, isNoisy, mixer },
    async solveAll(solves) {
      const before = now();
      // The calls that ranks share must not overlap.
      const results = await sideBySide(solves, run, scheme.solvesSideBySide && !comm);
      solving += now() - before;
      return results;
    },
  });
  return { pass, seconds: { solving, other: now() - begin - solving } };
}
