// One update of a file at a time, among threads, processes and machines. Each contender puts a claim with a name of
// its own into a folder beside the file, and goes ahead if it then sees no other. A claim names its owner's draft.
// Whoever finds an abandoned claim removes both, so an owner that was only asleep fails and overwrites nothing.
import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs/promises';
import { hostname } from 'node:os';
import * as path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** The owner touches its claim this often, and one that is untouched for ABANDONED_MS may be cleared. */
const HEARTBEAT_MS = 2000;
const ABANDONED_MS = 60_000;
/** Contenders that meet wait for a random share of a pause, which doubles each time. */
const FIRST_PAUSE_MS = 4;
const LONGEST_PAUSE_MS = 200;

export interface Lock {
  /** False once another has taken the lock for abandoned. */
  isHeld(): Promise<boolean>;
  release(): Promise<void>;
}

const ignore = (): undefined => undefined;

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

/** Waits for the right to replace `target` by `draft`, which lies beside it. */
export async function lockFile(
  target: string,
  draft: string,
  signal: AbortSignal | undefined,
): Promise<Lock> {
  const folder = path.join(path.dirname(target), `.fockspace-${digest(path.basename(target))}.lock`);
  // A process id means something only on one host, and within one container.
  const machine = digest(`${hostname()} ${await fs.readlink('/proc/self/ns/pid').catch(() => '')}`);
  const name = [machine, process.pid, randomBytes(4).toString('hex'), path.basename(draft)].join('+');
  const claim = path.join(folder, name);
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    signal?.throwIfAborted();
    if (await putClaim(claim)) {
      const others = (await fs.readdir(folder)).filter((other) => other !== name && other.includes('+'));
      if (others.length === 0) break;
      const now = (await fs.stat(claim)).mtimeMs;
      await fs.rm(claim, { force: true });
      for (const other of others) await clearIfAbandoned(folder, other, machine, now);
    }
    await sleep(pause * Math.random());
  }
  const heartbeat = setInterval(
    () => void fs.writeFile(claim, '.', { flag: 'r+' }).catch(ignore),
    HEARTBEAT_MS,
  ).unref();
  return {
    isHeld: () =>
      fs.access(claim).then(
        () => true,
        () => false,
      ),
    async release() {
      clearInterval(heartbeat);
      await fs.rm(claim, { force: true });
      await fs.rmdir(folder).catch(ignore);
    },
  };
}

/** False if the last owner removed the folder just then. */
async function putClaim(claim: string): Promise<boolean> {
  const unless = (code: string) => (error: NodeJS.ErrnoException) => {
    if (error.code !== code) throw error;
    return false;
  };
  await fs.mkdir(path.dirname(claim)).catch(unless('EEXIST'));
  return fs.writeFile(claim, '').then(() => true, unless('ENOENT'));
}

/** `now` is by the clock of the file system, which may be another machine's. */
async function clearIfAbandoned(folder: string, name: string, machine: string, now: number): Promise<void> {
  const [itsMachine, pid, , draft = ''] = name.split('+');
  const stats = await fs.stat(path.join(folder, name)).catch(ignore);
  if (!stats) return;
  const hasDied = itsMachine === machine && !isRunning(Number(pid));
  if (!hasDied && now - stats.mtimeMs < ABANDONED_MS) return;
  if (/^\.fockspace-\w+\.tmp$/.test(draft))
    await fs.rm(path.join(path.dirname(folder), draft), { force: true });
  await fs.rm(path.join(folder, name), { force: true });
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
