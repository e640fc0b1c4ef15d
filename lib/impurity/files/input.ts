import { ImaginaryTimeMesh, MatsubaraMesh, RealMesh } from '../../greens/meshes';
import { requirePath } from '../../io/paths';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { requireFunction } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import type { AndersonParameters } from '../anderson-model';
import type { DefaultBathOptions } from '../baths/default-bath';
import type { DmftOptions } from '../dmft/options';
import type { ImpuritySolveOptions } from '../solver/options';
import type { EdipackVariables } from './input-names';
import { readVariables } from './input-variables';
import { type EdipackShape, readShape } from './shape';

/** The options of `readEdipackInput`. */
export interface EdipackInputOptions {
  /** Called for each name that is unknown, repeated or not supported. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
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
 * Reads an inputED.conf. What it leaves out has EDIpack's default.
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
  const { onWarning = (message: string) => warn('IGNORED_INPUT', message) } = readOptions(
    options,
    ['onWarning'],
    'readEdipackInput',
  );
  const variables = await readVariables(file, requireFunction(onWarning, 'onWarning'));
  try {
    return translate(variables);
  } catch (cause) {
    if (!(cause instanceof FockspaceError)) throw cause;
    const message = `${requirePath(file, 'the file')}: ED_MODE, NSPIN or a mesh (WINI, WFIN, LREAL, EPS) is wrong. ${cause.message}`;
    throw new FockspaceError('PARSE_ERROR', message, { cause });
  }
}

function translate(v: EdipackVariables): EdipackInput {
  const shape = readShape({ topology: v.BATH_TYPE, mode: v.ED_MODE, norb: v.NORB, nspin: v.NSPIN as 1 | 2 });
  const boson = { statistics: 'boson' } as const;
  const temperature = { beta: v.BETA, zeroTemperature: !v.ED_FINITE_TEMP };
  const solver = { cutoff: v.CUTOFF, groundStateThreshold: v.GS_THRESHOLD };
  const coupling = v.G_PH.map((g, a) => v.G_PH.map((_, b) => (a === b ? g : 0)));
  const hasReplicas = v.BATH_TYPE === 'replica' || v.BATH_TYPE === 'general';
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
    bathOptions: { ...shape, halfBandwidth: v.ED_HW_BATH, pairing: v.DELTASC, offset: v.ED_OFFSET_BATH },
    parameters: {
      norb: v.NORB,
      ...(v.ED_USE_KANAMORI && { interaction: { U: v.ULOC, Up: v.UST, J: v.JH, Jx: v.JX, Jp: v.JP } }),
      chemicalPotential: v.XMU,
      hartreeShift: v.HFMODE,
      ...(v.NPH > 0 && { phonon: { frequency: v.W0_PH, coupling, force: v.A_PH, maxOccupation: v.NPH } }),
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
        norm: hasReplicas ? v.CG_NORM : 'elemental',
        allElements: v.ED_ALL_G,
      },
      ...(v.NREAD !== 0 && { density: v.NREAD, search: { step: v.NDELTA, tolerance: v.NERR } }),
    },
  };
}
