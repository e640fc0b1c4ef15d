import { spawnSync } from 'node:child_process';
import * as path from 'node:path';
import type { Command } from 'commander';
import { FockspaceError } from '../runtime/errors';
import { succeed } from './outcome';

export function addBuildMpi(program: Command): void {
  program
    .command('build-mpi')
    .description('build the addon of fockspace/mpi against the MPI of mpicc, or of the variable MPICC')
    .action(() => {
      const script = path.join(__dirname, '../../scripts/build-mpi.js');
      const { status, stderr, error } = spawnSync(process.execPath, [script], { encoding: 'utf8' });
      const text = error?.message ?? stderr.replace(/^fockspace: /gm, '').trim();
      if (status !== 0) throw new FockspaceError('LOAD_FAILED', text);
      return succeed({ data: { messages: text.split('\n') }, text });
    });
}
