// The settings of `fockspace dmft`, and the calls that they stand for. docs/dft-dmft.md explains each key.
import * as path from 'node:path';
import {
  CtHybSolver,
  type DftData,
  EdSolver,
  type HkOptions,
  HubbardISolver,
  readHk,
  readVasp,
  readWannier90,
  readWien2k,
  type ShellSolver,
  type Wannier90Options,
} from '../dft';
import { readPlane } from '../dft/converters/wannier90/k-points';
import { CUBIC_BASES } from '../models/coulomb/cubic-bases';
import { cartesianIn } from '../plot/reciprocal';
import { FockspaceError } from '../runtime/errors';
import type { RunOptions } from '../runtime/run-options';
import { warn } from '../runtime/warnings';
import { parseCorners } from './flags';
import {
  BOOLEAN,
  COUNT,
  INDEX,
  Kind,
  listOf,
  NUMBER,
  oneOf,
  POSITIVE,
  readSettingsFile,
  Repeated,
  TEXT,
  type Values,
} from './settings-file';

const CORNERS = new Kind('corners as in "Γ=0,0,0 X=1/2,0,0"', (value) => {
  try {
    return typeof value === 'string' ? parseCorners(value) : undefined;
  } catch {
    return undefined;
  }
});

const SOLVER = {
  type: oneOf('ed', 'hubbardI', 'cthyb'),
  cycles: COUNT,
  seconds: POSITIVE,
  error: POSITIVE,
  seed: INDEX,
  nbath: COUNT,
  cutoff: POSITIVE,
  zeroTemperature: BOOLEAN,
  groundStateThreshold: POSITIVE,
  maxStates: COUNT,
  sectors: listOf(listOf(INDEX)),
  tolerance: POSITIVE,
  fit: {
    weight: oneOf('uniform', 'inverseIndex', 'inverseFrequency'),
    count: COUNT,
    power: POSITIVE,
    tolerance: POSITIVE,
    maxIterations: COUNT,
  },
};

const SCHEMA = {
  version: new Kind('1, the only version that this fockspace knows,', (value) =>
    value === 1 ? 1 : undefined,
  ),
  archive: TEXT,
  group: TEXT,
  beta: POSITIVE,
  frequencyCount: COUNT,
  hField: NUMBER,
  tolerance: POSITIVE,
  precision: POSITIVE,
  maxIterations: COUNT,
  iterations: COUNT,
  average: COUNT,
  successes: COUNT,
  input: {
    code: oneOf('wannier90', 'wien2k', 'vasp', 'hk'),
    name: TEXT,
    kMesh: listOf(COUNT, 3),
    kPath: CORNERS,
    pointsPerSegment: COUNT,
    cell: listOf(listOf(NUMBER, 3), 3),
    wsvec: BOOLEAN,
    rotMatType: oneOf('hloc_diag', 'wannier', 'none'),
    density: NUMBER,
    shells: new Repeated({ l: INDEX, dim: COUNT, sort: INDEX, offset: INDEX }),
    spinOrbit: BOOLEAN,
  },
  blocks: {
    analyse: BOOLEAN,
    threshold: POSITIVE,
    rotate: oneOf('levels', 'densityMatrix'),
    orbitals: listOf(INDEX),
    diagonal: BOOLEAN,
  },
  magnetism: { moments: listOf(NUMBER), spinFlips: listOf(listOf(INDEX, 2)) },
  interaction: new Repeated({
    type: oneOf('kanamori', 'slater'),
    U: NUMBER,
    J: NUMBER,
    Up: NUMBER,
    densityOnly: BOOLEAN,
    basis: oneOf(...CUBIC_BASES),
    orbitals: listOf(INDEX),
  }),
  doubleCounting: new Repeated({
    formula: oneOf('FLL', 'Held', 'AMF', 'sFLL', 'cFLL', 'cHeld', 'sAMF', 'cAMF'),
    U: NUMBER,
    J: NUMBER,
    value: NUMBER,
    occupation: oneOf('impurity', 'dft'),
  }),
  solver: new Repeated(SOLVER),
  mixing: {
    quantity: oneOf('sigma', 'delta'),
    method: oneOf('anderson', 'linear'),
    factor: POSITIVE,
    history: COUNT,
  },
  realAxis: { min: NUMBER, max: NUMBER, size: COUNT, broadening: POSITIVE },
  fermiSurface: {
    energy: NUMBER,
    centre: listOf(NUMBER, 3),
    axes: listOf(listOf(NUMBER, 3), 2),
    points: COUNT,
  },
};

/** The defaults of [realAxis]. */
export const REAL_AXIS = { min: -4, max: 6, size: 1001, broadening: 0.05 };

export type DmftSettings = Values<typeof SCHEMA> & { archive: string };

/** Paths in the file count from its folder. */
export async function readDmftSettings(file: string): Promise<DmftSettings> {
  const settings = await readSettingsFile(file, SCHEMA);
  const { input, interaction, blocks } = settings;
  const lacking = (what: string) => new FockspaceError('PARSE_ERROR', `${file}: ${what} is missing.`);
  if (!interaction || [interaction].flat().some(({ U }) => U === undefined))
    throw lacking('U in [interaction]');
  if (input && !(input.code && input.name)) throw lacking('code or name in [input]');
  if (input?.pointsPerSegment !== undefined && !input.kPath)
    warn('NO_EFFECT', `${file}: pointsPerSegment has no effect without kPath. Give a path, or leave it out.`);
  if (blocks?.threshold !== undefined && blocks.analyse === false)
    warn('NO_EFFECT', `${file}: threshold in [blocks] has no effect with analyse = false. Leave one out.`);
  checkFigureSettings(file, settings);
  const beside = (name: string) => (path.isAbsolute(name) ? name : path.join(path.dirname(file), name));
  return {
    ...settings,
    archive: beside(settings.archive ?? `${path.parse(file).name}.h5`),
    input: input && { ...input, name: beside(input.name as string) },
  };
}

/** Before the loop, since the figures come only after it. */
function checkFigureSettings(file: string, { input, fermiSurface, realAxis }: Values<typeof SCHEMA>): void {
  if (input?.cell) {
    cartesianIn(input.cell);
    if (!input.kPath && !fermiSurface)
      warn('NO_EFFECT', `${file}: cell has no effect without kPath or [fermiSurface]. Leave it out.`);
  }
  if (!fermiSurface) return;
  const { energy = 0, ...plane } = fermiSurface;
  readPlane(plane);
  const refusal = (cause: string) => new FockspaceError('PARSE_ERROR', `${file}: [fermiSurface] ${cause}.`);
  if (input?.code !== 'wannier90') throw refusal('needs [input] with code = "wannier90"');
  if (energy < (realAxis?.min ?? REAL_AXIS.min) || energy > (realAxis?.max ?? REAL_AXIS.max))
    throw refusal('has an energy outside [realAxis]');
}

export function convert(
  input: NonNullable<DmftSettings['input']>,
  run: RunOptions & Pick<Wannier90Options, 'kPlane'>,
): Promise<DftData> {
  const { code = 'wannier90', name = '', kPath: points, pointsPerSegment, shells, ...options } = input;
  delete options.cell;
  const read = { wannier90: readWannier90, wien2k: readWien2k, vasp: readVasp, hk: readHk }[code];
  return read(name, {
    ...options,
    ...(points && { kPath: { points, pointsPerSegment } }),
    // `readHk` says so if a shell lacks l or dim.
    ...(shells && { shells: [shells].flat() as HkOptions['shells'] }),
    ...run,
  });
}

export function solverOf({ type = 'ed', ...options }: Values<typeof SOLVER>): ShellSolver {
  return new { ed: EdSolver, hubbardI: HubbardISolver, cthyb: CtHybSolver }[type](options);
}
