// The states that matter at a temperature, from all sectors. If reversing the spins keeps the Hamiltonian, the
// sectors with N↑ < N↓ repeat the others, and are solved only where those have states.
import type { Basis } from '../../loperator/basis';
import { FERMION } from '../../expression/generator';
import type { ElementarySpace } from '../../loperator/elementary-space';
import type { LinearForm } from '../../loperator/integer-lattice';
import { sector } from '../../loperator/sector';
import type { Communicator } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import { chargeSectors } from '../../solvers/charge-sectors';
import { bytesOfVectors, solveInBasis } from '../../solvers/solve-in-basis';
import { readSearch } from '../../solvers/solver-options';
import { spreadStates } from '../../solvers/spread-states';
import { largestCoupling } from '../../solvers/temperature';
import { basesInTurn } from '../../solvers/thermal-sectors';
import { planThermalStates, type ThermalStates } from '../../solvers/thermal-states';
import type { Model } from './model';
import type { ImpuritySolveOptions, Settings } from './options';
import { readGuesses } from './start';

export type States = ThermalStates['states'];

export function* findStates(
  model: Model,
  settings: Settings,
  run: RunOptions,
  { comm, start }: Pick<ImpuritySolveOptions, 'comm' | 'start'>,
): Plan<ThermalStates> {
  const { hamiltonian, isSpinSymmetric } = model;
  const { beta, zeroTemperature, cutoff, maxStates, method, tolerance, maxIterations, seed } = settings;
  if (!zeroTemperature && beta * largestCoupling(hamiltonian) > 1e11) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `beta is ${beta}, which resolves the rounding of the energies. Lower it, or set zeroTemperature.`,
    );
  }
  const search = { method, tolerance, maxIterations, seed, ...run };
  const copies = isSpinSymmetric ? 2 : 1;
  const sectors = chargeSectors(model.outline, model.bosonDim, (modes) => leadingForms(model, modes)).filter(
    ({ values }) => !isSpinSymmetric || values[0] >= 0,
  );
  try {
    const found = yield* planThermalStates(
      hamiltonian,
      zeroTemperature ? 0 : 1 / beta,
      { ...search, cutoff: cutoff / copies, maxStates },
      {
        sectors: basesInTurn(hamiltonian, sectors),
        degeneracy: settings.groundStateThreshold,
        comm,
        guessesIn: readGuesses(start),
      },
    );
    if (!isSpinSymmetric) return found;
    const states = [
      ...found.states,
      ...(yield* reversedStates(model, found.states, search, settings.groundStateThreshold / 2, comm)),
    ];
    const total = states.reduce((sum, { weight }) => sum + weight, 0);
    return {
      states: states
        .map((state) => ({ ...state, weight: state.weight / total }))
        .sort((a, b) => a.energy - b.energy),
      truncatedWeight: (copies * found.truncatedWeight) / total,
    };
  } catch (error) {
    throw withRemedy(error, settings);
  }
}

/** N↑ − N↓ and N↑ + N↓, as far as they are conserved. */
function leadingForms({ electrons, mode }: Model, modes: readonly ElementarySpace[]): LinearForm[] {
  const signs = { normal: [-1, 1], superc: [-1], nonsu2: [1] }[mode];
  return signs.map((sign) => ({
    weights: modes.map(({ algebraId, indices }) =>
      algebraId !== FERMION ? 0 : electrons.find(indices).isDown ? sign : 1,
    ),
    modulus: 0,
  }));
}

/** The partners of the states with N↑ > N↓. */
function* reversedStates(
  { hamiltonian, electrons }: Model,
  states: States,
  search: Parameters<typeof readSearch>[0],
  resolution: number,
  comm: Communicator | undefined,
): Plan<States> {
  const byBasis = new Map<Basis, States>();
  for (const state of states.filter(({ quantumNumbers }) => quantumNumbers[0].value > 0))
    byBasis.set(state.basis, [...(byBasis.get(state.basis) ?? []), state]);
  const groups = [...byBasis.values()];
  const bases = Array.from(byBasis.keys(), ({ space, quantumNumbers }) => {
    const [spin, ...others] = quantumNumbers;
    const reversed = others.map((charge) => ({
      ...charge,
      operator: electrons.spinReversed(charge.operator),
    }));
    return sector(space, { fix: [{ ...spin, value: -spin.value }, ...reversed] });
  });
  const partners = yield* spreadStates(
    bases.map((basis) => [basis]),
    comm,
    search,
    function* ([basis], g) {
      const { request, run } = readSearch(search, groups[g].length, true);
      const accurate = { ...request, resolution };
      const found = yield* solveInBasis(hamiltonian, basis, accurate, {
        ...run,
        heldBytes: bytesOfVectors(states),
      });
      return [found.states];
    },
  );
  return partners.flatMap((found, g) => found.map((state, k) => ({ ...state, weight: groups[g][k].weight })));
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
