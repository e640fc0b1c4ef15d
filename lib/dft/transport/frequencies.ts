// The part of the real mesh on which the transport distribution is computed.
import { types } from 'node:util';
import type { RealMesh } from '../../greens/meshes';
import type { NativeTransition } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireFinite, requireIterable } from '../../runtime/validate';

/** In units of kT. Beyond it lies a share 5e-7 of ∫ f(ω) f(−ω) ω² dω. */
const THERMAL_REACH = 20;
/** In units of kT. At this step, the sum of f(ω) f(−ω) is off by 0.2 %. */
const COARSEST_STEP = 2;
/** A frequency this many steps outside a bound is on it, but for rounding. */
const ROUNDING = 1e-9;
const MOST_PHOTON_ENERGIES = 2 ** 16;

export interface Frequencies {
  /** The points of the mesh from `begin` up to `end`. */
  readonly begin: number;
  readonly end: number;
  readonly step: number;
  /** The energy window, before it is widened. */
  readonly window: readonly number[];
  /** Each distinct Ω in steps, of which the first is 0. */
  readonly shifts: readonly number[];
  /** For each photon energy that was asked for, its position in `shifts`. */
  readonly asked: readonly number[];
  /** For each shift: itself, and the range of ω at which it is wanted, counted from `begin`. */
  readonly transitions: readonly NativeTransition[];
}

export function chooseFrequencies(
  mesh: RealMesh,
  beta: number,
  energyWindow: readonly number[] = [-THERMAL_REACH / beta, THERMAL_REACH / beta],
  photonEnergies: ArrayLike<number> = [0],
): Frequencies {
  const step = (mesh.max - mesh.min) / (mesh.size - 1);
  if (beta * step > COARSEST_STEP * (1 + ROUNDING)) {
    const remedy = `Use a mesh with a step of at most ${COARSEST_STEP / beta}`;
    const message = `${mesh.toString()} is too coarse for the Fermi function at beta = ${beta}. ${remedy}.`;
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  const [low, high] = readWindow(energyWindow);
  const steps = readPhotonEnergies(photonEnergies).map((energy) => Math.round(energy / step));
  const shifts = [...new Set([0, ...steps])].sort((a, b) => a - b);
  const widest = shifts[shifts.length - 1];
  const first = Math.ceil((low - mesh.min) / step - ROUNDING);
  const after = Math.floor((high - mesh.min) / step + ROUNDING) + 1;
  const [begin, end] = [first - widest, after + widest];
  if (!(begin >= 0 && end <= mesh.size)) {
    const reach = [low - widest * step, high + widest * step]
      .map((x) => Number(x.toPrecision(6)))
      .join(' to ');
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The energy window, widened by the largest photon energy, runs from ${reach}, beyond ${mesh.toString()}. ` +
        'Use a wider mesh, or narrow energyWindow or photonEnergies.',
    );
  }
  if (after <= first) throw invalidArgument('a range with a point of the mesh', 'energyWindow', energyWindow);
  const transitions = shifts.map((shift) => ({
    steps: shift,
    begin: first - shift - begin,
    end: Math.min(after + shift, end - shift) - begin,
  }));
  const positions = new Map(shifts.map((shift, position) => [shift, position]));
  const asked = steps.map((shift) => positions.get(shift) as number);
  return { begin, end, step, window: [low, high], shifts, asked, transitions };
}

function readWindow(window: readonly number[]): readonly number[] {
  if (Array.isArray(window) && window.length === 2) {
    const [low, high] = Array.from(window, (bound) => requireFinite(bound, 'energyWindow'));
    if (low < 0 && high > 0) return [low, high];
  }
  throw invalidArgument('[min, max] with min < 0 < max, counted from μ,', 'energyWindow', window);
}

function readPhotonEnergies(energies: ArrayLike<number>): number[] {
  if (!(Array.isArray(energies) || types.isTypedArray(energies)) || energies.length > MOST_PHOTON_ENERGIES) {
    throw invalidArgument(`an array of at most ${MOST_PHOTON_ENERGIES} numbers`, 'photonEnergies', energies);
  }
  return Array.from(requireIterable(energies as number[], 'photonEnergies'), (energy, n) => {
    if (requireFinite(energy, `photonEnergies[${n}]`) >= 0) return energy;
    throw invalidArgument('a number that is not negative', `photonEnergies[${n}]`, energy);
  });
}
