// The states that matter at a temperature. Of sectors that a symmetry relates, one is solved.
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import { largestCoupling } from '../../solvers/temperature';
import { basesInTurn } from '../../solvers/thermal-sectors';
import { planThermalStates, type ThermalStates } from '../../solvers/thermal-states';
import type { Model } from './model';
import type { ImpuritySolveOptions, Settings } from './options';
import { sectorsOf } from './sectors';
import { readGuesses } from './start';

export type States = ThermalStates['states'];

export function* findStates(
  model: Model,
  settings: Settings,
  run: RunOptions,
  { comm, start }: Pick<ImpuritySolveOptions, 'comm' | 'start'>,
): Plan<ThermalStates> {
  const { hamiltonian, symmetries } = model;
  const { beta, zeroTemperature, cutoff, maxStates, method, tolerance, maxIterations, seed } = settings;
  if (!zeroTemperature && beta * largestCoupling(hamiltonian) > 1e11) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `beta is ${beta}, which resolves the rounding of the energies. Lower it, or set zeroTemperature.`,
    );
  }
  // Of two states that differ only by reversed spins, one counts.
  const most = symmetries.isSpinSymmetric ? Math.min(2 * maxStates, Number.MAX_SAFE_INTEGER) : maxStates;
  try {
    return yield* planThermalStates(
      hamiltonian,
      zeroTemperature ? 0 : 1 / beta,
      { method, tolerance, maxIterations, seed, cutoff, maxStates: most, ...run },
      {
        sectors: basesInTurn(hamiltonian, sectorsOf(model, settings.sectors), symmetries.maps),
        degeneracy: settings.groundStateThreshold,
        comm,
        guessesIn: readGuesses(start),
      },
    );
  } catch (error) {
    throw withRemedy(error, settings);
  }
}

function withRemedy(error: unknown, { maxStates, cutoff, zeroTemperature }: Settings): unknown {
  if (!(error instanceof FockspaceError)) return error;
  // The error of another rank has no fields, and its remedy already.
  const { neededBytes, option } = error;
  if (neededBytes !== undefined) {
    const remedy = 'Each bath level fewer, in both spins, saves a factor of about 4.';
    return new FockspaceError(error.code, `${error.message} ${remedy}`, { cause: error, neededBytes });
  }
  if (option !== 'maxStates') return error;
  return new FockspaceError(
    error.code,
    zeroTemperature
      ? `There are more than ${maxStates} ground states. Raise maxStates, or remove bath levels that couple to nothing.`
      : `More than ${maxStates} states must be found to leave out less than ${cutoff} of the weight. Raise ` +
          'maxStates, cutoff or beta, or set zeroTemperature.',
    { option },
  );
}
