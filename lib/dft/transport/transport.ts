// Linear response without vertex corrections, from the spectral functions of the bands and their velocities.
import { inspect } from 'node:util';
import { Pace } from '../../io/pace';
import { readOptions } from '../../runtime/options';
import { realConditionsIn } from '../spectra/projections';
import { K_SUM_OPTIONS, type KSumOptions } from '../sumk/state';
import type { SumkDFT } from '../sumk/sumk-dft';
import { CONDUCTIVITY_UNIT, thermalWeight, thermoelectric } from './coefficients';
import { distributionOf } from './distribution';
import { chooseFrequencies } from './frequencies';
import { warnIfUnresolved } from './resolution';

const DIRECTIONS = ['xx', 'xy', 'xz', 'yx', 'yy', 'yz', 'zx', 'zy', 'zz'] as const;

/** A component of a tensor, in the Cartesian axes of the velocities. */
export type Direction = (typeof DIRECTIONS)[number];

/** The options of `transport`. Without a real-axis Σ, `mesh` is needed, with a broadening. */
export interface TransportOptions extends KSumOptions {
  /** [min, max] of ω around μ. Each Ω widens it by itself on both sides. Default: ±20/β. */
  readonly energyWindow?: readonly number[];
  /** Ω of the optical conductivity, in eV. Each is rounded to a multiple of the mesh's step. Default: [0]. */
  readonly photonEnergies?: ArrayLike<number>;
}

/** The result of `transport`. */
export interface Transport {
  /** σ at Ω = 0, in 10⁴/(Ω cm). */
  readonly conductivity: Record<Direction, number>;
  /** In μV/K. */
  readonly seebeck: Record<Direction, number>;
  /** The electrons' thermal conductivity at zero current, in W/(m K). */
  readonly kappa: Record<Direction, number>;
  /** Ω, as rounded. */
  readonly photonEnergies: Float64Array;
  /** Re σ along `photonEnergies`, in 10⁴/(Ω cm). */
  readonly opticalConductivity: Record<Direction, Float64Array>;
  /** ω, counted from μ. */
  readonly frequencies: Float64Array;
  /** Γ: for each photon energy, a row along `frequencies`, which is 0 outside its window. */
  readonly distribution: Record<Direction, Float64Array[]>;
  /** A₀, A₁ and A₂ at Ω = 0. */
  readonly coefficients: Record<Direction, number[]>;
}

/**
 * The transport distribution Γ_ab(Ω, ω) = Σ_k w Re tr[v_a A(k, ω + Ω) v_b A(k, ω)]/V, and from its moments
 * A_n = π (2 − SP) ∫ dω Γ(0, ω) f(ω) f(−ω) (βω)ⁿ the tensors σ ∝ βA₀, S ∝ −A₀⁻¹A₁ and κ ∝ A₂ − A₁A₀⁻¹A₁.
 * The data of `sumk` need the parts `transport` and `misc`.
 *
 * @example
 * const { writeFileSync } = require('node:fs'); // one band at one k-point, just above μ
 * writeFileSync('s.ctqmcout', '13.605698 1 0 0 0 1  1 1 1 0 1  1 1 1 0 1 0 0  1 0  1 1 1 0  1  1 0  1  0.001');
 * writeFileSync('s.symqmc', '1 1  1  1 0  1 0');
 * writeFileSync('s.oubwin', '1 0  1 1 1 2');
 * writeFileSync('s.struct', 'title\nP\nMODE\n7 7 7 90 90 90');
 * writeFileSync('s.outputs', 'PGBSYM: 1\nSymmetry\n1 0 0\n0 1 0\n0 0 1');
 * writeFileSync('s.pmat', '1 1 1  0 0 0 1  (0.1, 0) (0, 0) (0, 0)');
 * const sumk = new SumkDFT(await readWien2k('s'), { beta: 40 });
 * const { seebeck } = await transport(sumk, { mesh: new RealMesh(-1, 1, 401, 0.02) });
 * seebeck.xx < 0; // true
 */
export async function transport(sumk: SumkDFT, options?: TransportOptions): Promise<Transport> {
  const given = readOptions(options, ['energyWindow', 'photonEnergies', ...K_SUM_OPTIONS], 'transport');
  const conditions = realConditionsIn(sumk, given);
  const { mesh, beta, data, run } = conditions;
  const chosen = chooseFrequencies(mesh, beta, given.energyWindow, given.photonEnergies);
  const { step, shifts, asked } = chosen;
  const gamma = await distributionOf(conditions, chosen);
  const frequencies = new Float64Array(chosen.end - chosen.begin).map((_, n) => mesh.point(chosen.begin + n));
  const trace = frequencies.map((_, n) => gamma[0][0][n] + gamma[4][0][n] + gamma[8][0][n]);
  warnIfUnresolved(conditions, chosen, frequencies, trace);

  /** The nine components of A_power at one Ω. */
  const moment = (t: number, power: number): number[] => {
    const weights = frequencies.map(
      (w) => thermalWeight(beta * w, beta * step * shifts[t]) * (beta * w) ** power,
    );
    const factor = Math.PI * (2 - data.input.SP) * step;
    return gamma.map((rows) => factor * rows[t].reduce((sum, value, n) => sum + value * weights[n], 0));
  };
  const pace = new Pace({ signal: run.signal });
  const optical: number[][] = [];
  for (let t = 0; t < shifts.length; t++) {
    optical.push(moment(t, 0).map((a0) => CONDUCTIVITY_UNIT * beta * a0));
    if (pace.isDue) await pace.rest('integrals', t);
  }
  const moments = [0, 1, 2].map((power) => moment(0, power));
  const { seebeck, kappa } = thermoelectric(moments);
  const result = {
    conductivity: byDirection((c) => optical[0][c]),
    seebeck: byDirection((c) => seebeck[c]),
    kappa: byDirection((c) => kappa[c]),
    photonEnergies: Float64Array.from(asked, (t) => shifts[t] * step),
    opticalConductivity: byDirection((c) => Float64Array.from(asked, (t) => optical[t][c])),
    frequencies,
    distribution: byDirection((c) => asked.map((t) => gamma[c][t])),
    coefficients: byDirection((c) => moments.map((components) => components[c])),
  };
  return Object.defineProperty(result, inspect.custom, { value: () => summary(result) });
}

function byDirection<T>(value: (component: number) => T): Record<Direction, T> {
  return Object.fromEntries(DIRECTIONS.map((name, c) => [name, value(c)])) as Record<Direction, T>;
}

function summary({ conductivity, seebeck, kappa, photonEnergies }: Transport): string {
  const diagonal = ({ xx, yy, zz }: Record<Direction, number>): string =>
    [xx, yy, zz].map((value) => Number(value.toPrecision(5))).join(', ');
  return [
    `Transport(xx, yy, zz; ${photonEnergies.length} photon energies)`,
    `conductivity: ${diagonal(conductivity)} × 10⁴/(Ω cm)`,
    `seebeck: ${diagonal(seebeck)} μV/K`,
    `kappa: ${diagonal(kappa)} W/(m K)`,
  ].join('\n  ');
}
