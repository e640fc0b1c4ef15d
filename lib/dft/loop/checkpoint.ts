// What the DFT loop stores, and how it reads its checkpoints of all versions.
import { BlockGreensFunction } from '../../greens/block-greens-function';
import { GreensFunction } from '../../greens/greens-function';
import { mapValues } from '../../greens/stacks';
import type { Format, Stored } from '../../impurity/dmft/driver/checkpoint';
import { budgetOf } from '../../impurity/dmft/driver/identity';
import type { ShellFunction } from '../../impurity/dmft/driver/scheme';
import { byShell, isListOf, scalar, vector } from '../../impurity/dmft/driver/stored-values';
import { NdArray } from '../../io/nd-array';
import type { SumkDFT } from '../sumk/sumk-dft';
import { firstVersionIdentity, identityOf } from './identity';
import { withMoments } from './magnetism';
import type { Settings } from './options';
import type { DftDmftEnergy, DftDmftState, ShellState } from './result';
import { fillingOf, type Start } from './start';

interface StoredStart {
  /** Version 1 has it in place of `identity`. */
  readonly settings?: string;
  readonly blocks: string;
  readonly mu: number;
  readonly sigma: readonly ShellFunction[];
  readonly occupations: readonly ShellFunction[];
  readonly fields: readonly ShellFunction[];
  readonly solver_states: readonly NdArray[];
}

export function formatOf(sumk: SumkDFT, settings: Settings): Format<Start, DftDmftState> {
  const { impurities, mesh } = settings;
  const blocks = JSON.stringify(
    sumk.blockStructure.shells.map((shell) =>
      shell.blocks.map(({ name, spin, orbitals }) => [name, spin, orbitals]),
    ),
  );
  return {
    name: 'fockspace/dmft-checkpoint',
    identity: identityOf(sumk, settings),
    budget: budgetOf(impurities.map(({ solver }) => solver)),
    mesh,
    resultsOf: (state) => resultsOf(sumk, state),
    encode: ({ mu, sigma, occupations, fields, solverStates }): StoredStart => ({
      ...{ blocks, mu, sigma, occupations, fields, solver_states: solverStates.map(vector) },
    }),
    decode(given) {
      const stored = given as Stored & StoredStart;
      if (!isWhole(stored, impurities.length)) return undefined;
      const { mu, sigma, occupations, fields } = stored;
      const solverStates = stored.solver_states.map(({ data }) => [...data]);
      const start = { mu, sigma, occupations, fields, solverStates };
      return { start, mesh: sigma[0].mesh, fits: stored.blocks === blocks };
    },
    changesSince: (stored) => changesSinceFirstVersion(sumk, settings, stored as Stored & StoredStart),
    async guessFrom({ mu, sigma, solverStates }, changes) {
      const { occupations } = await fillingOf(sumk, settings, false);
      const guess = changes.includes('moments') ? withMoments(sigma, settings) : sigma;
      return { mu, sigma: guess, occupations, fields: [], solverStates };
    },
  };
}

function resultsOf(sumk: SumkDFT, { chemicalPotential, shells, energy }: DftDmftState): object {
  const partsOf = ({ total, band, interaction, doubleCounting }: DftDmftEnergy) =>
    mapValues({ total, band, interaction, double_counting: doubleCounting }, scalar);
  return {
    chemical_potential: scalar(chemicalPotential),
    dc_imp: sumk.dcImp,
    dc_energ: sumk.dcEnerg,
    block_structure: sumk.blockStructure.toArchive(),
    ...byShell(shells.map(functionsOf)),
    // Groups, which are empty while there is nothing to say, so that nothing of an earlier run stays behind.
    real_axis: byShell(shells.map(({ realSigma }) => ({ Sigma_w: realSigma }))),
    energy: energy ? partsOf(energy) : {},
    errors: {
      ...byShell(shells.map(({ errors }) => ({ Sigma_iw: errors?.sigma }))),
      energy: energy?.errors && partsOf(energy.errors),
    },
  };
}

function functionsOf({ sigma, gLoc, hybridization, levels }: ShellState) {
  const inverseG0 = hybridization.map((delta, name) =>
    GreensFunction.frequency(delta.mesh, delta.dim).sub(levels[name]).sub(delta),
  );
  return { Sigma_iw: sigma, G_iw: gLoc, G_0: inverseG0.inverse(), Delta_iw: hybridization };
}

/** Without a hash, other data show in the occupations that the loop holds fixed. It corrects all else by itself. */
async function changesSinceFirstVersion(
  sumk: SumkDFT,
  settings: Settings,
  stored: StoredStart,
): Promise<string[]> {
  if (settings.moments) return ['moments'];
  if (stored.settings !== firstVersionIdentity(sumk, settings)) return ['settings or data'];
  const fixed = settings.impurities.filter(({ updatesOccupation }) => !updatesOccupation);
  if (fixed.length === 0) return [];
  const { occupations } = await fillingOf(sumk, settings, false);
  // Each of the two searches for μ may be off by `precision`.
  const agrees = (shell: number) =>
    occupations[shell].distance(stored.occupations[shell]) <= 2 * settings.precision;
  return fixed.every(({ shell }) => agrees(shell)) ? [] : ['data'];
}

function isWhole(stored: StoredStart, shells: number): boolean {
  return (
    Number.isFinite(stored.mu) &&
    isListOf(BlockGreensFunction, stored.sigma, shells) &&
    isListOf(BlockGreensFunction, stored.occupations, shells) &&
    isListOf(BlockGreensFunction, stored.fields, 0, 2 * shells) &&
    isListOf(NdArray, stored.solver_states, shells)
  );
}
