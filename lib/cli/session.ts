// What every command runs within: Ctrl-C, a line of progress, and the report at the end.
import type { Command } from 'commander';
import { FockspaceError } from '../runtime/errors';
import type { Progress, RunOptions } from '../runtime/run-options';
import { CLEAR_LINE, fail, Interruption, printable, type Report, showsProgress, succeed } from './outcome';

const REDRAW_MS = 100;
const PATIENCE_MS = 5000;

export interface Session {
  /** To be spread into the options of long work. It has `threads` and `memoryLimit` if the command has those flags. */
  readonly run: RunOptions & { readonly signal: AbortSignal };
  /** Replaces the line of progress, which only a terminal shows. */
  readonly status: (text: string) => void;
  /** A line that stays on a terminal, above the line of progress. Elsewhere nothing is printed. */
  readonly note: (text: string) => void;
}

/** The body of a command's action. */
export async function runSession(
  command: Command,
  work: (session: Session) => Promise<Report>,
): Promise<void> {
  const controller = new AbortController();
  const line = new ProgressLine();
  const signals = ['SIGINT', 'SIGTERM'] as const;
  const stop = (signal: Interruption['signal']) => {
    // Without a listener, a second signal ends the process at once.
    signals.forEach((name) => process.off(name, stop));
    controller.abort(new Interruption(signal));
    setTimeout(() => {
      if (process.exitCode === undefined) fail(controller.signal.reason);
      process.exit();
    }, PATIENCE_MS).unref();
  };
  signals.forEach((name) => process.on(name, stop));
  const { threads, memoryLimit } = command.opts<RunOptions>();
  const onProgress = line.isShown ? (progress: Progress) => line.report(progress) : undefined;
  const session: Session = {
    run: { signal: controller.signal, onProgress, threads, memoryLimit },
    status: (text) => line.show(text, 0),
    note: (text) => line.keep(text),
  };
  try {
    await succeed(await work(session).finally(() => line.clear()));
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : withFlags(error, command);
  }
}

class ProgressLine {
  readonly isShown = showsProgress();
  private drawnAt = -Infinity;
  /** The last estimate of the whole work. It stays in front of the steps within. */
  private outlook?: { readonly share: number; readonly endsAt: number };

  report(progress: Progress): void {
    const { share, secondsLeft = 0 } = progress;
    if (share !== undefined)
      this.outlook = share < 1 ? { share, endsAt: performance.now() + 1000 * secondsLeft } : undefined;
    const whole =
      this.outlook && `${Math.floor(100 * this.outlook.share)}%, ${timeUntil(this.outlook.endsAt)} left: `;
    this.show((whole ?? '') + describe(progress), REDRAW_MS);
  }

  show(text: string, unlessWithinMs: number): void {
    if (!this.isShown || performance.now() - this.drawnAt < unlessWithinMs) return;
    this.drawnAt = performance.now();
    process.stderr.write(CLEAR_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
  }

  keep(text: string): void {
    if (this.isShown) process.stderr.write(`${CLEAR_LINE}${printable(text)}\n`);
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
  }
}

function timeUntil(end: number): string {
  const seconds = Math.max(1, (end - performance.now()) / 1000);
  if (seconds < 100) return `about ${Math.round(seconds)} s`;
  return seconds < 6000 ? `about ${Math.round(seconds / 60)} min` : `about ${(seconds / 3600).toFixed(1)} h`;
}

function describe({ stage, iteration, energy, residual }: Progress): string {
  const parts = [`${stage} ${iteration}`];
  if (energy !== undefined) parts.push(`energy ${energy.toPrecision(10)}`);
  if (residual !== undefined) parts.push(`residual ${residual.toExponential(1)}`);
  return parts.join(', ');
}

/** Where a message names an option such as bosonDim, the user of the command needs its flag. */
function withFlags(error: unknown, command: Command): unknown {
  if (!(error instanceof FockspaceError)) return error;
  const flags = new Map(command.options.map((option) => [option.attributeName(), option.long]));
  const message = error.message
    .replace(/set the option (\w+) to false/, (all, name: string) =>
      flags.has(name) ? `add --no-${name}` : all,
    )
    .replace(/(?<=^| )[a-z]+[A-Z]\w*(?=[,.:]?( |$))/g, (name) => flags.get(name) ?? name);
  return new FockspaceError(error.code, message, { cause: error });
}
