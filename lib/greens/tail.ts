import type { Matrix } from '../linalg/matrix';
import type { Matrices } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireInteger } from '../runtime/validate';
import { type MatsubaraMesh, requireKind } from './meshes';
import { allocateMatrices, collectValues, matrixAt, type MatrixValue, type Samples } from './samples';

const HIGHEST_ORDER = 24;

/** The options of `fitTail`. */
export interface TailFitOptions {
  /** The highest power of 1/z. Default: 8. */
  readonly order?: number;
  /** The lowest n of the frequencies ±ω_n that are fitted. Default: half of `to`. */
  readonly from?: number;
  /** The highest such n. Default: the last of the mesh. */
  readonly to?: number;
  /** Known moments m₀, m₁, ..., which are held fixed. An electron's Green's function has `[0, 1]`. */
  readonly moments?: readonly MatrixValue[];
}

/** G(z) ≈ Σ_p moments[p] / z^p at large z. */
export interface TailFit {
  readonly moments: Matrix[];
  /** For each moment, the largest change of an element when two more orders are fitted. */
  readonly errors: number[];
  /** The largest difference between the function and the fit, at the fitted frequencies. */
  readonly residual: number;
  /** The lowest fitted n. */
  readonly from: number;
  /** The highest fitted n. */
  readonly to: number;
}

export function onMatsubaraMesh({ mesh, dim, data }: Samples, purpose: string): Samples<MatsubaraMesh> {
  return { mesh: requireKind(mesh, ['matsubara'], purpose), dim, data };
}

export function readMoments(moments: readonly MatrixValue[], dim: number): Matrices {
  const list = requireArray(moments, 'moments');
  if (list.length > HIGHEST_ORDER + 1)
    throw invalidArgument(`at most ${HIGHEST_ORDER + 1} entries`, 'moments', list);
  return collectValues(
    list.length,
    (p) => list[p],
    (p) => `moments[${p}]`,
    dim,
  );
}

export function fitTail(samples: Samples, options: TailFitOptions | undefined): TailFit {
  const g = onMatsubaraMesh(samples, 'fitTail');
  const given = readOptions(options, ['order', 'from', 'to', 'moments'], 'fitTail');
  const { order = 8, to = g.mesh.last, moments = [] } = given;
  const known = readMoments(moments, g.dim);
  requireInteger(order, 'order', Math.max(0, moments.length - 1), HIGHEST_ORDER);
  requireInteger(to, 'to', 0, g.mesh.last);
  const from =
    given.from === undefined
      ? Math.ceil(to / 2)
      : requireInteger(given.from, 'from', lowestFitted(g.mesh), to);
  const needed = Math.max(2, Math.ceil((order + 3 - moments.length) / 2));
  if (to - from + 1 < needed) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `A tail of order ${order} needs ${needed} frequencies, but n = ${from} to ${to} are ${to - from + 1}. ` +
        'Widen the window, lengthen the mesh or lower the order.',
    );
  }
  const [fit, higher] = [order, order + 2].map((highest) => {
    const fitted = allocateMatrices(highest + 1, g.dim);
    return { ...fitted, residual: native.greensFitTail(g, known, from, to, highest, fitted.data) };
  });
  if (native.greensFirstNonFinite(higher.data) >= 0) {
    throw new FockspaceError('NOT_FINITE', 'The moments overflow. Lower the order, or rescale the energies.');
  }
  for (const { data } of [fit, higher]) data.set(known.data);
  const fitted = Array.from({ length: order + 1 }, (_, p) => matrixAt(fit, p));
  const errors = fitted.map((_, p) => native.greensDistance(slice(fit, p), slice(higher, p)));
  return { moments: fitted, errors, residual: fit.residual, from, to };
}

export function replaceByTail(samples: Samples, tail: GivenTail, out: Float64Array): void {
  const g = onMatsubaraMesh(samples, 'withTail');
  if (typeof tail !== 'object' || tail === null) throw invalidArgument('{ moments, from }', 'tail', tail);
  const from = requireInteger(tail.from, 'from', lowestFitted(g.mesh), g.mesh.last);
  native.greensReplaceByTail(g, readMoments(tail.moments, g.dim), from, out);
}

/** An expansion, and the n from which it holds. The result of `fitTail` is one. */
export interface GivenTail {
  readonly moments: readonly MatrixValue[];
  readonly from: number;
}

function lowestFitted(mesh: MatsubaraMesh): number {
  return mesh.statistics === 'boson' ? 1 : 0;
}

function slice({ dim, data }: Matrices, position: number): Matrices {
  return { dim, data: data.subarray(2 * dim * dim * position, 2 * dim * dim * (position + 1)) };
}
