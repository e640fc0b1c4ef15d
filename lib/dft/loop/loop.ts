import { drive } from '../../impurity/dmft/driver/driver';
import { isReentrant } from '../../impurity/dmft/driver/identity';
import { type Communicator, readComm } from '../../runtime/communicator';
import { invalidArgument } from '../../runtime/validate';
import { SumkDFT } from '../sumk/sumk-dft';
import { formatOf } from './checkpoint';
import { iterate } from './iteration';
import { type DftDmftOptions, readSettings } from './options';
import type { DftDmftState } from './result';
import { firstStart, type Start } from './start';

/**
 * Single-shot DFT+DMFT: iterates until the Σ of each shell reproduces itself, in the block structure of `sumk`, which
 * then holds Σ, μ and the double counting. If that fails within `maxIterations`, the error's `cause` is the last state.
 *
 * @example
 * const band = Array.from({ length: 40 }, (_, k) => `${Math.cos((Math.PI * k) / 20)} 0`);
 * require('node:fs').writeFileSync('chain.hk', `40  1.0  1  1 1 0 1  1  1 1 0 1 0 0  1 1  ${band.join(' ')}`);
 * const sumk = new SumkDFT(await readHk('chain.hk'), { mesh: new MatsubaraMesh(10, 100) });
 * const { shells } = await solveDftDmft(sumk, { interaction: { U: 1 }, tolerance: 1e-2 });
 * shells[0].quasiparticleWeight;
 */
export async function solveDftDmft(sumk: SumkDFT, options: DftDmftOptions): Promise<DftDmftState> {
  if (!(sumk instanceof SumkDFT)) throw invalidArgument('a SumkDFT', 'sumk', sumk);
  const comm = readComm(options?.comm) ?? sumk.conditions({}).comm;
  const work = () => converge(sumk, options, comm);
  return comm ? comm.supervise('solveDftDmft', work) : work();
}

async function converge(sumk: SumkDFT, options: DftDmftOptions, comm: Communicator | undefined) {
  const settings = readSettings(sumk, options, comm);
  return drive<Start, DftDmftState>(
    {
      title: 'DFT+DMFT',
      solvesSideBySide: settings.impurities.every(({ solver }) => isReentrant(solver)),
      first: () => firstStart(sumk, settings),
      iterate: (start, context) => iterate(sumk, start, context, settings),
      format: () => formatOf(sumk, settings),
      advice: () => '. Run it again to go on, with a smaller mixing factor if the residual does not fall.',
    },
    settings,
  );
}
