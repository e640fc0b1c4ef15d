// Σ(ω) of a Monte Carlo solver.
import { runAsync } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import type { GreensFunction } from '../greens-function';
import type { MatsubaraMesh, RealMesh } from '../meshes';
import { continuation } from './max-ent';
import { readBlocks } from './measured';

/** Σ(ω + iη) by maximum entropy, from Σ(iω) and its standard errors. */
export async function continueSigma(
  sigma: GreensFunction<MatsubaraMesh>,
  errors: GreensFunction<MatsubaraMesh>,
  mesh: RealMesh,
  options: RunOptions = {},
): Promise<GreensFunction<RealMesh>> {
  const { signal, onProgress, threads, memoryLimit } = options;
  // Without interaction, Σ is the rounding of other energies.
  const rounding = 1e-9 * sigma.mesh.point(0);
  const run = { signal, onProgress, threads, memoryLimit, rounding };
  const { continued } = await runAsync(continuation(readBlocks(sigma, errors, 'realSigma'), mesh, run));
  return continued as GreensFunction<RealMesh>;
}
