// χ_XY(iν) = ∫₀^β e^(iντ) ⟨X(τ) Y⟩ dτ from the poles (ω, w) of the correlators ⟨X (z − H + E)⁻¹ Y⟩ and ⟨Y … X⟩:
//   χ(z) = Σ_XY w tanh(βω/2) / (ω − z) + Σ_YX w tanh(βω/2) / (ω + z).
// Unlike the commutator, this form has no cancellation between close levels, and is smooth in ω at z = 0.
import type { Expression } from '../../expression/expression';
import { sum } from '../../expression/operations';
import { type Complex, isZero } from '../../linalg/complex';
import { ComplexArray } from '../../linalg/complex-array';
import { isComplexVector } from '../../linalg/vector';
import { planCorrelator } from '../../solvers/correlators';
import { Poles } from '../../solvers/poles';
import type { Electrons } from './electrons';
import { largestError, type PoleRecipe } from './lanczos-poles';
import type { Settings } from './options';
import type { States } from './states';

export const CHANNELS = [
  'spin',
  'charge',
  'pair',
  'excitonSinglet',
  'excitonTripletXY',
  'excitonTripletZ',
] as const;

/** Which susceptibility. */
export type SusceptibilityChannel =
  'spin' | 'charge' | 'pair' | 'excitonSinglet' | 'excitonTripletXY' | 'excitonTripletZ';

/** Each list of operators O gives the matrix of X = O_i†, Y = O_j, and `arrange` makes the result of these. */
export interface Response {
  readonly lists: readonly Expression[][];
  readonly arrange: (matrices: Poles[][][]) => Poles[][];
}

export function responseOf(channel: SusceptibilityChannel, electrons: Electrons): Response {
  const c = electrons.impurity();
  const orbitals = [...c[0].keys()];
  const hop = (a: number, b: number, s: number, t: number) => c[s][a].conj().mul(c[t][b]);
  const byOrbital = (operator: (a: number) => Expression): Response => ({
    lists: [orbitals.map(operator)],
    arrange: ([matrix]) => matrix,
  });
  const byPair = (operator: (a: number, b: number) => Expression): Response => ({
    lists: orbitals.flatMap((a) => orbitals.map((b) => [operator(a, b)])),
    arrange: (all) => orbitals.map((a) => orbitals.map((b) => all[a * orbitals.length + b][0][0])),
  });
  const charge = (a: number, b = a) => sum([hop(a, b, 0, 0), hop(a, b, 1, 1)]);
  const moment = (a: number, b = a) => hop(a, b, 0, 0).sub(hop(a, b, 1, 1));
  return {
    spin: () => byOrbital((a) => moment(a).mul(0.5)),
    charge: () => byOrbital((a) => charge(a)),
    pair: () => byOrbital((a) => c[0][a].mul(c[1][a])),
    excitonSinglet: () => byPair(charge),
    excitonTripletXY: () => byPair((a, b) => hop(a, b, 0, 1).add(hop(a, b, 1, 0))),
    excitonTripletZ: () => byPair(moment),
  }[channel]();
}

/** At zero temperature, the poles are resolved this close to 0, in units of π/β. */
const STATIC_RESOLUTION = 1e-4;

export function susceptibilityRecipe(
  hamiltonian: Expression,
  states: States,
  { lists, arrange }: Response,
  settings: Settings,
  thermalFactor: boolean,
): PoleRecipe {
  const nearZero = settings.zeroTemperature
    ? [{ re: 0, im: (STATIC_RESOLUTION * Math.PI) / settings.beta }]
    : [];
  const weighting = weightingOf(settings, thermalFactor);
  const opposite = ({ re, im }: Complex) => ({ re: -re, im });
  return {
    statistics: 'boson',
    *approximate(points, spectrum, comm) {
      const options = { ...spectrum, frequencies: [...nearZero, ...points, ...points.map(opposite)] };
      const correlate = (left: Expression[], right: Expression[]) =>
        planCorrelator('dynamicalCorrelator', hamiltonian, left, right, states, options, comm);
      const [matrices, correlators]: [Poles[][][], Poles[]] = [[], []];
      for (const list of lists) {
        const adjoints = list.map((operator) => operator.conj());
        const forward = yield* correlate(adjoints, list);
        const isHermitian = list.every((operator, k) => operator.equals(adjoints[k]));
        const backward = isHermitian ? forward : yield* correlate(list, adjoints);
        correlators.push(...new Set([...forward.flat(), ...backward.flat()]));
        matrices.push(
          forward.map((row, i) => row.map((xy, j) => susceptibilityOf(xy, backward[j][i], weighting))),
        );
      }
      return {
        poles: arrange(matrices),
        errorAt: (z) =>
          isZero(z) ? 0 : Math.max(largestError(correlators, z), largestError(correlators, opposite(z))),
      };
    },
  };
}

/** The factor of a pole at ω, or undefined if the pole is static. */
type Weighting = (omega: number) => number | undefined;

function weightingOf(
  { beta, zeroTemperature, groundStateThreshold }: Settings,
  thermalFactor: boolean,
): Weighting {
  if (!zeroTemperature)
    return (omega) => (Math.abs(beta * omega) < 1e-8 ? undefined : Math.tanh((beta * omega) / 2));
  const threshold = Math.max(groundStateThreshold, 1e-8 / beta);
  return (omega) => (omega <= threshold ? undefined : thermalFactor ? -Math.expm1(-beta * omega) : 1);
}

/** χ from the poles of the correlators ⟨X … Y⟩ and ⟨Y … X⟩. */
export function susceptibilityOf(forward: Poles, backward: Poles, weighting: Weighting): Poles {
  const energies: number[] = [];
  const weights: Complex[] = [];
  const staticWeight = { re: 0, im: 0 };
  for (const [poles, direction] of [
    [forward, 1],
    [backward, -1],
  ] as const) {
    poles.energies.forEach((omega, k) => {
      const { re, im } = isComplexVector(poles.weights)
        ? poles.weights.get(k)
        : { re: poles.weights[k], im: 0 };
      const factor = weighting(omega);
      if (factor === undefined) {
        // A mesh adds −β · staticWeight.
        staticWeight.re -= re / 2;
        staticWeight.im -= im / 2;
      } else {
        energies.push(direction * omega);
        weights.push({ re: -direction * factor * re, im: -direction * factor * im });
      }
    });
  }
  const exact = { shares: [], scale: 0, limit: 0 };
  return Poles.truncated(Float64Array.from(energies), ComplexArray.from(weights), exact, staticWeight);
}
