// The static averages that every solve reports.
import type { Expression } from '../../expression/expression';
import { a } from '../../expression/factories';
import { BOSON } from '../../expression/generator';
import { product, sum } from '../../expression/operations';
import { Matrix } from '../../linalg/matrix';
import type { Communicator } from '../../runtime/communicator';
import type { Plan } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import { densityOperators, namedAverages, realPartsOf, squareOf } from './averages';
import { type Model, termsWith } from './model';
import type { States } from './states';

/** ⟨c†_a σ c_a⟩ of each orbital, with Pauli matrices: z = n↑ − n↓. */
export interface Magnetization {
  readonly x: number[];
  readonly y: number[];
  readonly z: number[];
}

/** Averages of the Hamiltonian and of its parts. */
export interface ImpurityEnergies {
  /** ⟨H⟩, bath included. */
  readonly total: number;
  /** The impurity's one-body terms. From parameters, they lack the chemical potential. */
  readonly local: number;
  readonly interaction: number;
  /** The Hartree shift of a model from parameters, and otherwise 0. */
  readonly hartree: number;
  /** interaction + hartree */
  readonly potential: number;
}

/** The averages of the operators that Kanamori's couplings between orbitals multiply. */
export interface TwoBodyAverages {
  /** Σ_{a≠b} n_a↑ n_b↓ */
  readonly oppositeSpin: number;
  /** Σ_{a<b,s} n_as n_bs */
  readonly parallelSpin: number;
  /** Σ_{a≠b} c†_a↑ c†_b↓ c_a↓ c_b↑ */
  readonly spinExchange: number;
  /** Σ_{a≠b} c†_a↑ c†_a↓ c_b↓ c_b↑ */
  readonly pairHopping: number;
}

/** Averages of the boson B, with X = (B + B†)/√2. */
export interface PhononAverages {
  /** B†B */
  readonly number: number;
  readonly x: number;
  readonly x2: number;
  /** The term ω₀ B†B of the Hamiltonian. */
  readonly energy: number;
  /** Its terms that have both electrons and the boson. */
  readonly couplingEnergy: number;
}

export interface Observables {
  readonly density: number[];
  readonly doubleOccupancy: number[];
  readonly magnetization: Magnetization;
  readonly pairing: Matrix;
  readonly densityMatrix: Matrix;
  readonly energies: ImpurityEnergies;
  readonly twoBody: TwoBodyAverages;
  readonly phonon: PhononAverages | undefined;
}

/** The annihilators of all bosons. */
export function bosonsOf({ space }: Model): Expression[] {
  return space.elementarySpaces
    .filter(({ algebraId }) => algebraId === BOSON)
    .map(({ indices }) => a(...indices));
}

export function* measure(
  model: Model,
  states: States,
  run: RunOptions,
  comm: Communicator | undefined,
): Plan<Observables> {
  const [up, down] = model.electrons.impurity();
  const { parts } = model;
  const found = yield* namedAverages(
    {
      density: densityOperators([...up, ...down]),
      double: up.map((c, k) => product([c.conj(), c, down[k].conj(), down[k]])),
      pairing: down.flatMap((right) => up.map((left) => left.mul(right))),
      energies: [parts.local, parts.interaction, parts.hartree],
      twoBody: twoBodyOperators(up, down),
      phonon: phononOperators(model),
    },
    states,
    run,
    comm,
  );
  const rho = squareOf(found.density);
  const byOrbital = (value: (up: number, down: number) => number) =>
    up.map((_, k) => value(k, up.length + k));
  const [local, interaction, hartree] = realPartsOf(found.energies);
  const [oppositeSpin, parallelSpin, spinExchange, pairHopping] = realPartsOf(found.twoBody);
  const [number, x, x2, energy, couplingEnergy] = realPartsOf(found.phonon);
  const total = states.reduce((mean, state) => mean + state.weight * state.energy, 0);
  return {
    density: byOrbital((u, d) => rho[u][u].re + rho[d][d].re),
    doubleOccupancy: realPartsOf(found.double),
    magnetization: {
      x: byOrbital((u, d) => 2 * rho[u][d].re),
      y: byOrbital((u, d) => 2 * rho[u][d].im),
      z: byOrbital((u, d) => rho[u][u].re - rho[d][d].re),
    },
    pairing: new Matrix(squareOf(found.pairing)),
    densityMatrix: new Matrix(rho).transpose(),
    energies: { total, local, interaction, hartree, potential: interaction + hartree },
    twoBody: { oppositeSpin, parallelSpin, spinExchange, pairHopping },
    phonon: found.phonon.length > 0 ? { number, x, x2, energy, couplingEnergy } : undefined,
  };
}

function twoBodyOperators(up: Expression[], down: Expression[]): Expression[] {
  const pairs = up.flatMap((_, i) => [...up.keys()].filter((j) => j !== i).map((j) => [i, j]));
  const overPairs = (factors: (i: number, j: number) => Expression[]) =>
    sum(
      pairs.map(([i, j]) => {
        const [p, q, r, s] = factors(i, j);
        return product([p.conj(), q.conj(), r, s]);
      }),
    );
  const parallel = (c: Expression[]) => overPairs((i, j) => [c[i], c[j], c[j], c[i]]).mul(0.5);
  return [
    overPairs((i, j) => [up[i], down[j], down[j], up[i]]),
    parallel(up).add(parallel(down)),
    overPairs((i, j) => [up[i], down[j], down[i], up[j]]),
    overPairs((i, j) => [up[i], down[i], down[j], up[j]]),
  ];
}

function phononOperators(model: Model): Expression[] {
  const bosons = bosonsOf(model);
  if (bosons.length !== 1) return [];
  const number = bosons[0].conj().mul(bosons[0]);
  const x = bosons[0].add(bosons[0].conj()).mul(Math.SQRT1_2);
  const [[counting]] = number;
  const { hamiltonian, electrons } = model;
  return [
    number,
    x,
    x.mul(x),
    termsWith(hamiltonian, electrons, (_, monomial) => monomial.equals(counting)),
    termsWith(
      hamiltonian,
      electrons,
      ({ length }, { generators }) => length > 0 && generators.some((g) => g.algebraId === BOSON),
    ),
  ];
}
