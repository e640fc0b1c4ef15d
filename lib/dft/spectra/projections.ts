// The shells on which a spectrum is resolved.
import type { RealMesh } from '../../greens/meshes';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireChoice } from '../../runtime/validate';
import type { BandsInput, DftData } from '../data/types';
import { Frames, required } from '../sumk/frames';
import { correlatedProjection, type Projection } from '../sumk/k-sums';
import type { Conditions, KSumOptions } from '../sumk/state';
import { SumkDFT } from '../sumk/sumk-dft';

/** `'wannier'`: the correlated shells. `'wien2k'`: all shells of `case.parproj`, within their atomic spheres. */
export type ProjectionKind = 'wannier' | 'wien2k';

/** The options of a spectrum. Without a real-axis Σ, `mesh` is needed. */
export interface ProjectionOptions extends KSumOptions {
  /** Default: none, which gives the total alone. */
  readonly projection?: ProjectionKind;
}

export function conditionsIn(sumk: SumkDFT, options: KSumOptions): Conditions {
  if (sumk instanceof SumkDFT) return sumk.conditions(options);
  throw invalidArgument('a SumkDFT', 'sumk', sumk);
}

export function realConditionsIn(sumk: SumkDFT, options: KSumOptions): Conditions & { mesh: RealMesh } {
  const conditions = conditionsIn(sumk, options);
  const { mesh, sigma } = conditions;
  if (mesh.kind === 'real' && (sigma || mesh.broadening > 0)) return { ...conditions, mesh };
  const remedy = sigma
    ? 'Set a Σ on a real mesh, or pass { withSigma: false, mesh }.'
    : 'Pass { mesh: new RealMesh(min, max, size, broadening) } with a broadening above 0.';
  throw new FockspaceError('INVALID_ARGUMENT', `There is no spectrum on ${mesh.toString()}. ${remedy}`);
}

/** The projectors on the whole zone, or along a path. */
export function projectionOf(
  data: DftData,
  kind: ProjectionKind,
  path?: BandsInput,
): { projection: Projection; frames: Frames } {
  if (requireChoice(kind, 'projection', ['wannier', 'wien2k']) === 'wannier') {
    return {
      projection: correlatedProjection(data.input, path?.projMat),
      frames: Frames.ofCorrelatedShells(data),
    };
  }
  const frames = Frames.ofAllShells(data);
  const source = path ?? data.parproj;
  const [projectors, radialCounts] = [source?.projMatAll, source?.nParproj].map((array) =>
    required(array, 'partial projectors along the path', 'case.outband'),
  );
  return { projection: { shells: data.input.shells, projectors, radialCounts }, frames };
}
