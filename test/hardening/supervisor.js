// Runs a program that announces each call before it makes it, so that a crash or a hang has a culprit.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const readline = require('node:readline');
const { isInstrumented } = require('../support/programs');

/** Far above any valid call of the examples, and the 30 s after which a stalled HDF5 is given up: only a hang gets there. */
const PATIENCE_MS = isInstrumented ? 300_000 : 60_000;

/** Node's own heap is part of the cap. The sanitizers reserve terabytes, and cannot run under one. */
const MEMORY_CAP = isInstrumented ? '' : 'ulimit -d 1000000;';

async function runOnce(program, args, env) {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-hardening-'));
  const command = ['-c', `${MEMORY_CAP} exec "$0" "$@"`, process.execPath, '--expose-gc', program, ...args];
  const child = spawn('sh', command, { cwd, env: { ...process.env, ...env } });
  const outcome = { failures: [], stderr: '' };
  const watchdog = setTimeout(
    () => child.kill('SIGKILL'),
    Number(process.env.FOCKSPACE_PATIENCE ?? PATIENCE_MS),
  );
  child.stderr.on('data', (text) => (outcome.stderr += text));
  readline.createInterface({ input: child.stdout }).on('line', (line) => {
    const { failure, ...event } = JSON.parse(line);
    watchdog.refresh();
    if (failure) outcome.failures.push(failure);
    Object.assign(outcome, event);
  });
  const [status, signal] = await once(child, 'close');
  clearTimeout(watchdog);
  fs.rmSync(cwd, { recursive: true, force: true });
  return { ...outcome, ending: signal === 'SIGKILL' ? 'a hang' : (signal ?? status) };
}

/** After a crash or a hang, the program starts again at the same function, without that call. */
async function supervise(program, args) {
  const [failures, skipped] = [new Set(), []];
  for (;;) {
    const first = skipped.at(-1)?.split(':')[0] ?? '';
    const env = { FOCKSPACE_SKIPPED_CALLS: JSON.stringify(skipped), FOCKSPACE_FIRST_NAME: first };
    const outcome = await runOnce(path.join(__dirname, program), args, env);
    for (const failure of outcome.failures) failures.add(failure);
    if (outcome.ending === 0 && outcome.functions) return { ...outcome, failures: [...failures] };
    failures.add(`${outcome.call}: ended with ${outcome.ending} ${outcome.stderr.trim().slice(0, 600)}`);
    if (!outcome.call || skipped.includes(outcome.call) || skipped.length > 100)
      return { failures: [...failures] };
    skipped.push(outcome.call);
  }
}

module.exports = { supervise };
