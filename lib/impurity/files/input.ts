import { ImaginaryTimeMesh, MatsubaraMesh, RealMesh } from '../../greens/meshes';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireFunction } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import type { AndersonParameters } from '../anderson-model';
import { type DefaultBathOptions, startOptionsOf } from '../baths/default-bath';
import type { DmftOptions } from '../dmft/options';
import type { ImpuritySolveOptions } from '../solver/options';
import { type EdipackVariables, FILE_NAMES } from './input-names';
import { readPhonon } from './input-phonon';
import { compareWithLastRun, readSearchState, readUmatrix } from './input-side-files';
import { type InputFile, readInputFile } from './input-variables';
import type { EdipackFileNames } from './location';
import { type EdipackShape, readShape } from './shape';

/** The options of `readEdipackInput`. */
export interface EdipackInputOptions {
  /** Gets the message of each warning about the input. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
  /**
   * The EDIpack that the file is for, with 5 for any earlier one too. It decides whether a phonon couples to n − 1 or
   * to n. Default: 5 if ULOC is padded to five entries, and otherwise 6, with a warning where it matters.
   */
  readonly version?: 5 | 6;
}

/** inputED.conf, as the arguments of our functions. */
export interface EdipackInput {
  readonly variables: EdipackVariables;
  /** For the readers of the other files. */
  readonly shape: EdipackShape & { readonly nbath: number };
  readonly meshes: {
    readonly matsubara: MatsubaraMesh;
    readonly real: RealMesh;
    readonly bosonicMatsubara: MatsubaraMesh;
    readonly bosonicReal: RealMesh;
    readonly bosonicTime: ImaginaryTimeMesh;
  };
  /** For `defaultBath(shape.nbath, bathOptions)`. */
  readonly bathOptions: DefaultBathOptions;
  /** For `ImpuritySolver.fromParameters` and `solveDmft`, without `bath` and `local`, which the file lacks. */
  readonly parameters: AndersonParameters;
  /** For `ImpuritySolver.solve`. */
  readonly solveOptions: ImpuritySolveOptions;
  /** For `solveDmft`. */
  readonly dmftOptions: DmftOptions;
}

/**
 * Reads an inputED.conf, and the files beside it that replace its values. What it leaves out has EDIpack's default.
 *
 * @example
 * require('node:fs').writeFileSync('inputED.conf', 'NORB=1\nNBATH=3\nULOC=2\nBETA=100\n');
 * await writeEdipackBath('.', defaultBath(3));
 * const { shape, parameters, solveOptions } = await readEdipackInput('inputED.conf');
 * const bath = await readEdipackBath('.', shape);
 * await ImpuritySolver.fromParameters({ ...parameters, bath }).solve(solveOptions);
 */
export async function readEdipackInput(
  file: string | URL,
  options?: EdipackInputOptions,
): Promise<EdipackInput> {
  const { onWarning, version } = readOptions(options, ['onWarning', 'version'], 'readEdipackInput');
  if (onWarning !== undefined) requireFunction(onWarning, 'onWarning');
  if (version !== undefined && version !== 5 && version !== 6)
    throw invalidArgument('5 or 6', 'version', version);
  const input = await readInputFile(file, onWarning ? (_, message) => onWarning(message) : warn);
  const plain = translateChecked({ ...input.variables, ...(await readSearchState(input)) }, input.file);
  warnOfUnusedSettings(input);
  await compareWithLastRun(input);
  const files = renamedFiles(input);
  const shape = { ...plain.shape, ...(files && { files }) };
  const [interaction, phonon] = [await readUmatrix(input, shape), await readPhonon(input, version)];
  const parameters = { ...plain.parameters, ...(interaction && { interaction }), ...(phonon && { phonon }) };
  return { ...plain, shape, parameters };
}

function renamedFiles(input: InputFile): EdipackFileNames | undefined {
  const renamed = Object.entries(FILE_NAMES).flatMap(([usual, variable]) => {
    const name = input.textOf(variable)?.replace(/\.(restart|ed)$/, '');
    return name && name !== usual ? [[usual, name] as const] : [];
  });
  return renamed.length > 0 ? Object.fromEntries(renamed) : undefined;
}

function warnOfUnusedSettings(input: InputFile): void {
  const { CG_NORM, BATH_TYPE, ED_FINITE_TEMP } = input.variables;
  if (CG_NORM === 'frobenius' && !hasReplicas(input.variables))
    input.warnOf(
      'CG_NORM',
      'NO_EFFECT',
      `CG_NORM has no effect, since EDIpack fits a ${BATH_TYPE} bath element by element`,
    );
  if (/^full$/i.test(input.textOf('ED_DIAG_TYPE') ?? '') && !ED_FINITE_TEMP) {
    const cause =
      'ED_DIAG_TYPE, of EDIpack 1, is ignored. If the run was at a finite temperature, set ED_FINITE_TEMP=T';
    input.warnOf('ED_DIAG_TYPE', 'IGNORED_INPUT', cause);
  }
}

function hasReplicas({ BATH_TYPE }: EdipackVariables): boolean {
  return BATH_TYPE === 'replica' || BATH_TYPE === 'general';
}

function translateChecked(variables: EdipackVariables, file: string): EdipackInput {
  try {
    return translate(variables);
  } catch (cause) {
    if (!(cause instanceof FockspaceError)) throw cause;
    const message = `${file}: ED_MODE, NSPIN or a mesh (WINI, WFIN, LREAL, EPS) is wrong. ${cause.message}`;
    throw new FockspaceError('PARSE_ERROR', message, { cause });
  }
}

function translate(v: EdipackVariables): EdipackInput {
  const shape = readShape({ topology: v.BATH_TYPE, mode: v.ED_MODE, norb: v.NORB, nspin: v.NSPIN as 1 | 2 });
  const boson = { statistics: 'boson' } as const;
  const temperature = { beta: v.BETA, zeroTemperature: !v.ED_FINITE_TEMP };
  const solver = { cutoff: v.CUTOFF, groundStateThreshold: v.GS_THRESHOLD };
  const start = { halfBandwidth: v.ED_HW_BATH, pairing: v.DELTASC, offset: v.ED_OFFSET_BATH };
  return {
    variables: v,
    shape: { ...shape, nbath: v.NBATH },
    meshes: {
      matsubara: new MatsubaraMesh(v.BETA, v.LMATS),
      real: new RealMesh(v.WINI, v.WFIN, v.LREAL, v.EPS),
      bosonicMatsubara: new MatsubaraMesh(v.BETA, v.LMATS, boson),
      bosonicReal: new RealMesh(Math.min(0, v.WFIN), Math.max(0, v.WFIN) || 1, v.LREAL, v.EPS),
      bosonicTime: new ImaginaryTimeMesh(v.BETA, Math.max(v.LTAU, Math.floor(v.BETA), 2), boson),
    },
    bathOptions: {
      ...shape,
      ...Object.fromEntries(startOptionsOf(shape).map((name) => [name, start[name]])),
    },
    parameters: {
      norb: v.NORB,
      ...(v.ED_USE_KANAMORI && { interaction: { U: v.ULOC, Up: v.UST, J: v.JH, Jx: v.JX, Jp: v.JP } }),
      chemicalPotential: v.XMU,
      hartreeShift: v.HFMODE,
    },
    solveOptions: { ...temperature, ...solver },
    dmftOptions: {
      ...temperature,
      solver,
      frequencyCount: Math.min(v.LMATS, v.LFIT),
      tolerance: v.DMFT_ERROR,
      successes: v.NSUCCESS,
      maxIterations: v.NLOOP,
      fit: {
        scheme: v.CG_SCHEME,
        weight: (['uniform', 'inverseIndex', 'inverseFrequency'] as const)[v.CG_WEIGHT - 1],
        power: v.CG_POW,
        norm: hasReplicas(v) ? v.CG_NORM : 'elemental',
        allElements: v.ED_ALL_G || !hasReplicas(v),
      },
      ...(v.NREAD !== 0 && { density: v.NREAD, search: { step: v.NDELTA, tolerance: v.NERR } }),
    },
  };
}
