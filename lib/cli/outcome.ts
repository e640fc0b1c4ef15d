// How the command ends: what it prints, and with which exit code.
import { setImmediate } from 'node:timers/promises';
import { CommanderError } from 'commander';
import { type ErrorCode, FockspaceError } from '../runtime/errors';
import { WARNING_NAME } from '../runtime/warnings';

export const CLEAR_LINE = '\r\x1b[K';
const JSON_VERSION = 1;
const [FAILURE, USAGE] = [1, 2];
const EXIT_CODES: Partial<Record<ErrorCode, number>> = {
  NOT_CONVERGED: 3,
  OUT_OF_MEMORY: 4,
  LIMIT_EXCEEDED: 4,
};

export const EXIT_CODE_HELP = `
Exit codes:
  0    success
  1    bad input, or a file that cannot be read or written
  2    wrong usage
  3    no convergence
  4    too large for the memory, or for a limit
  130  stopped by Ctrl-C; 143 by SIGTERM`;

/** What a command has to say: `data` with --json, and otherwise `text`. */
export interface Report {
  readonly data: object;
  readonly text: string;
}

export class Interruption extends Error {
  constructor(readonly signal: 'SIGINT' | 'SIGTERM') {
    super(`Stopped by ${signal}.`);
  }
}

/** From the raw arguments, so that it also holds for an error in them. */
export function wantsJson(): boolean {
  const end = process.argv.indexOf('--');
  return process.argv.slice(2, end < 0 ? undefined : end).includes('--json');
}

/** A reader that has left, such as `head`, is no error, and no reason to give up files that are being written. */
export function watchPipes(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    process.stderr.write(`fockspace: Cannot write the output: ${error.message}.\n`);
    process.exitCode = FAILURE;
  });
}

const warnings = new Set<string>();

/** Takes our warnings over from Node. Each goes once to standard error, or with --json into the member `warnings`. */
export function watchWarnings(): void {
  const listenersOfNode = process.listeners('warning');
  process.removeAllListeners('warning');
  process.on('warning', (warning) => {
    if (warning.name !== WARNING_NAME) return listenersOfNode.forEach((listener) => listener(warning));
    if (warnings.has(warning.message)) return;
    warnings.add(warning.message);
    if (wantsJson()) return;
    process.stderr.write(
      `${showsProgress() ? CLEAR_LINE : ''}fockspace: warning: ${printable(warning.message)}\n`,
    );
  });
}

/** Only a terminal shows the line of progress. */
export function showsProgress(): boolean {
  return Boolean(process.stderr.isTTY) && process.env.TERM !== 'dumb';
}

export async function succeed({ data, text }: Report): Promise<void> {
  // Node delivers a warning only after the code that raised it has returned.
  await setImmediate();
  if (wantsJson()) return printJson({ ...data, warnings: [...warnings] });
  process.stdout.write(`${printable(text)}\n`);
}

export function fail(error: unknown): void {
  // Commander ends --help and --version by throwing, too.
  if (error instanceof CommanderError && error.exitCode === 0) return;
  const { code, message, exitCode } = classify(error);
  process.exitCode = exitCode;
  if (wantsJson()) printJson({ error: { code, message } });
  else process.stderr.write(`fockspace: ${printable(message)}\n`);
}

function classify(error: unknown): { code: string; message: string; exitCode: number } {
  if (error instanceof Interruption) {
    return { code: 'INTERRUPTED', message: error.message, exitCode: error.signal === 'SIGINT' ? 130 : 143 };
  }
  if (error instanceof FockspaceError) {
    return { code: error.code, message: error.message, exitCode: EXIT_CODES[error.code] ?? FAILURE };
  }
  if (error instanceof CommanderError) {
    const cause =
      error.code === 'commander.help' ? 'a command is missing' : error.message.replace(/^error: /, '');
    return { code: 'USAGE', message: `${cause}\nAdd --help to see the usage.`, exitCode: USAGE };
  }
  const details = error instanceof Error ? error.stack : String(error);
  return {
    code: 'INTERNAL',
    message: `This is a fault in fockspace. Please report it.\n${details}`,
    exitCode: FAILURE,
  };
}

function printJson(data: object): void {
  const plain = (_: string, value: unknown) => (value instanceof Float64Array ? [...value] : value);
  process.stdout.write(`${JSON.stringify({ version: JSON_VERSION, ...data }, plain)}\n`);
}

/** Messages quote users' files, whose control characters must not reach a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '?');
}
