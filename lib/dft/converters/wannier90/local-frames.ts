// The rotation of each shell to its local frame, from the eigenvectors V of its block of H(R = 0).
import type { Line } from '../../../io/text-reader';
import { eigh } from '../../../linalg/dense-eigen';
import { Matrix } from '../../../linalg/matrix';
import { warn } from '../../../runtime/warnings';
import type { Shell } from '../../data/types';
import { complexMatrix, largestDifference } from '../blocks';
import type { Conversion } from '../conversion';
import { equivalenceOf, offsetsOf } from '../shells';
import { alignment } from './alignment';
import type { Hoppings } from './hoppings';

/** How the local frames follow from H(R = 0). */
export type RotMatType = 'hloc_diag' | 'wannier' | 'none';

export interface FrameRequest {
  readonly shells: readonly Shell[];
  readonly shellLines: readonly Line[];
  readonly rotMatType: RotMatType;
  readonly w90zero: number;
  readonly alignPhases: boolean;
}

/** Equivalent shells whose hybridizations differ by more than this share of the mean are not alike. */
const MOST_MISFIT = 0.01;

interface Frame {
  readonly levels: Float64Array;
  readonly vectors: Matrix;
}

export async function localFrames(
  conversion: Conversion,
  hoppings: Hoppings,
  request: FrameRequest,
): Promise<Matrix[]> {
  const { shells, rotMatType, w90zero } = request;
  const { corrToInequiv, inequivToCorr } = equivalenceOf(shells);
  const offsets = offsetsOf(shells);
  const frames: Frame[] = [];
  const moments = new Map<number, Matrix>();
  const momentOf = async (c: number, vectors = frames[c].vectors): Promise<Matrix> => {
    const moment = moments.get(c) ?? (await hybridization(conversion, hoppings, offsets[c], shells[c].dim));
    moments.set(c, moment);
    return vectors.adjoint().mul(moment).mul(vectors);
  };
  const rotations: Matrix[] = [];
  for (const [c, { dim }] of shells.entries()) {
    frames.push(await diagonalize(conversion, onSiteBlock(hoppings, offsets[c], dim, w90zero)));
    const first = inequivToCorr[corrToInequiv[c]];
    requireSameLevels(frames[c], frames[first], request, c, first);
    if (rotMatType === 'none' || (rotMatType === 'wannier' && c === first)) {
      rotations.push(Matrix.identity(dim));
      continue;
    }
    let { vectors } = frames[c];
    if (request.alignPhases && c !== first) {
      const { levels, vectors: reference } = frames[first];
      const preferred = vectors.adjoint().mul(reference);
      const [own, wanted] = [await momentOf(c), await momentOf(first)];
      vectors = vectors.mul(
        await alignment({ levels, tolerance: w90zero, own, wanted, preferred }, conversion.options),
      );
    }
    rotations.push(rotMatType === 'wannier' ? vectors.mul(frames[first].vectors.adjoint()) : vectors);
  }
  for (const [c, { dim }] of shells.entries()) {
    const first = inequivToCorr[corrToInequiv[c]];
    if (c === first) continue;
    const [own, wanted] = [await momentOf(c, rotations[c]), await momentOf(first, rotations[first])];
    const misfit = largestDifference(own, wanted) / (own.add(wanted).trace().re / (2 * dim));
    if (!(misfit > MOST_MISFIT)) continue;
    warnOfMisfit(request, c, first, misfit);
    break;
  }
  if (!request.alignPhases && (rotMatType === 'none' || inequivToCorr.length === shells.length)) {
    const cause = rotMatType === 'none' ? "rotMatType is 'none'" : 'no two shells are equivalent';
    warn('NO_EFFECT', `alignPhases has no effect, as ${cause}. Leave it out.`);
  }
  return rotations;
}

function warnOfMisfit(request: FrameRequest, c: number, first: number, misfit: number): void {
  const isAligned = request.alignPhases && request.rotMatType !== 'none';
  const cause =
    `correlated shell ${c + 1} shares the self-energy of shell ${first + 1}, but in their local frames their ` +
    `hybridizations differ by ${(100 * misfit).toFixed(0)}%`;
  const remedy = `Give it another sort${isAligned ? '' : ', or leave out alignPhases and rotMatType'}`;
  warn('INCONSISTENT_INPUT', request.shellLines[c].describe(`${cause}. ${remedy}`));
}

/** Hermitian to the last bit. A block that is diagonal but for noise is made so, or noise would choose its frame. */
function onSiteBlock({ size, values, origin }: Hoppings, offset: number, dim: number, noise: number): Matrix {
  const block = new Float64Array(2 * dim * dim);
  const at = (i: number, j: number): number => 2 * ((origin * size + offset + i) * size + offset + j);
  let isDiagonal = true;
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j < dim; j++) {
      const re = (values[at(i, j)] + values[at(j, i)]) / 2;
      const im = (values[at(i, j) + 1] - values[at(j, i) + 1]) / 2;
      block.set([re, im], 2 * (i * dim + j));
      if (i !== j && Math.hypot(re, im) > noise) isDiagonal = false;
    }
  }
  return complexMatrix(dim, isDiagonal ? block.map((x, n) => (n % (2 * dim + 2) === 0 ? x : 0)) : block);
}

async function diagonalize({ options }: Conversion, block: Matrix): Promise<Frame> {
  const { eigenvalues, eigenvectors } = await eigh(block, {
    signal: options.signal,
    threads: options.threads,
  });
  return { levels: eigenvalues, vectors: new Matrix(eigenvectors).transpose() };
}

function requireSameLevels(own: Frame, wanted: Frame, request: FrameRequest, c: number, first: number): void {
  const gap = own.levels.reduce((most, level, i) => Math.max(most, Math.abs(level - wanted.levels[i])), 0);
  if (gap <= request.w90zero) return;
  throw request.shellLines[c].error(
    `correlated shell ${c + 1} has the sort and l of shell ${first + 1}, but their levels in H(R = 0) differ ` +
      `by ${gap.toPrecision(2)} eV. Give it another sort, or raise w90zero from ${request.w90zero}`,
  );
}

/** Σ t t† over all hoppings that leave the shell: the first moment of its hybridization function. */
async function hybridization(
  { pace }: Conversion,
  hoppings: Hoppings,
  offset: number,
  dim: number,
): Promise<Matrix> {
  const { size, count, values, origin } = hoppings;
  const moment = new Float64Array(2 * dim * dim);
  for (let r = 0; r < count; r++) {
    for (let n = 0; n < dim * dim; n++) {
      const left = 2 * (r * size + offset + Math.floor(n / dim)) * size;
      const right = 2 * (r * size + offset + (n % dim)) * size;
      for (let j = 0; j < size; j++) {
        if (r === origin && j >= offset && j < offset + dim) continue;
        const [a, b] = [left + 2 * j, right + 2 * j];
        moment[2 * n] += values[a] * values[b] + values[a + 1] * values[b + 1];
        moment[2 * n + 1] += values[a + 1] * values[b] - values[a] * values[b + 1];
      }
    }
    if (pace.isDue) await pace.rest('frames', r);
  }
  return complexMatrix(dim, moment);
}
