import { readFileSync } from 'node:fs';
import * as path from 'node:path';
import { Command } from 'commander';
import { addBuildMpi } from './build-mpi';
import { addConvert } from './convert';
import { addDmft } from './dmft';
import { EXIT_CODE_HELP } from './outcome';
import { addPlovasp } from './plovasp';
import { addSpectrum } from './spectrum';

export async function runProgram(args: readonly string[]): Promise<void> {
  const manifest = readFileSync(path.join(__dirname, '..', '..', 'package.json'), 'utf8');
  const program = new Command('fockspace')
    .description('Quantum many-body physics: exact diagonalization and DFT+DMFT')
    .version((JSON.parse(manifest) as { version: string }).version)
    .option('--json', 'print the result, or the error, as one line of JSON')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .addHelpText('afterAll', EXIT_CODE_HELP)
    .exitOverride();
  addConvert(program);
  addPlovasp(program);
  addDmft(program);
  addSpectrum(program);
  addBuildMpi(program);
  await program.parseAsync(args, { from: 'user' });
}
