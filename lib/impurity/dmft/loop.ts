import { readComm } from '../../runtime/communicator';
import { invalidArgument } from '../../runtime/validate';
import type { ShellSolver } from '../shell-solver';
import { bathScheme } from './bath-scheme';
import { drive } from './driver/driver';
import { DmftLattice } from './lattice';
import { type DmftOptions, readBathOptions, readShellOptions, type ShellDmftOptions } from './options';
import { sigmaScheme } from './sigma-scheme';
import { type BathSite, type DmftImpurity, readSites, type ShellDmftImpurity } from './sites';
import type { DmftState, ShellDmftState } from './state';

/**
 * Iterates until each impurity's Δ is that of the lattice, by exact diagonalization. If that fails within
 * `maxIterations`, the error's `cause` is the last state.
 *
 * @example
 * const impurity = { interaction: { U: 2 }, bath: defaultBath(5) };
 * const { solutions } = await solveDmft(DmftLattice.bethe(1), impurity, { beta: 100, zeroTemperature: true });
 * solutions[0].doubleOccupancy; // [0.085]
 */
export function solveDmft(
  lattice: DmftLattice,
  impurities: DmftImpurity | readonly DmftImpurity[],
  options: DmftOptions,
): Promise<DmftState>;
/**
 * The same with another solver, such as `CtHybSolver`.
 *
 * @example
 * const options = { beta: 5, frequencyCount: 64, solver: new CtHybSolver({ cycles: 10000 }) };
 * const { sites } = await solveDmft(DmftLattice.bethe(1), { interaction: { U: 2 } }, options);
 * [sites[0].quasiparticleWeight, sites[0].errors?.quasiparticleWeight];
 */
export function solveDmft<Solver extends ShellSolver>(
  lattice: DmftLattice,
  impurities: ShellDmftImpurity | readonly ShellDmftImpurity[],
  options: ShellDmftOptions<Solver>,
): Promise<ShellDmftState<Solver>>;
export async function solveDmft(
  lattice: DmftLattice,
  impurities: ShellDmftImpurity | readonly ShellDmftImpurity[],
  options: DmftOptions | ShellDmftOptions,
): Promise<DmftState | ShellDmftState> {
  const comm = readComm(options?.comm);
  const work = async () => {
    if (!(lattice instanceof DmftLattice)) throw invalidArgument('a DmftLattice', 'lattice', lattice);
    if (hasShellSolver(options)) {
      const settings = readShellOptions(options, lattice.orbitals);
      return drive(sigmaScheme(lattice, readSites(lattice, impurities, false), settings), settings);
    }
    const settings = readBathOptions(options, lattice.orbitals);
    return drive(bathScheme(lattice, readSites(lattice, impurities, true) as BathSite[], settings), settings);
  };
  return comm ? comm.supervise('solveDmft', work) : work();
}

function hasShellSolver(options: DmftOptions | ShellDmftOptions): options is ShellDmftOptions {
  return (options?.solver as Partial<ShellSolver> | undefined)?.solve !== undefined;
}
