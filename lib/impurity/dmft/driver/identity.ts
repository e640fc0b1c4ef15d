// What a checkpoint belongs to: everything on which one iteration depends, with the defaults filled in.
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { Expression } from '../../../expression/expression';
import { NdArray } from '../../../io/nd-array';
import { widened } from '../../../linalg/doubles';
import { Matrix } from '../../../linalg/matrix';
import { CtHybSolver } from '../../cthyb/solver';
import type { ShellSolver } from '../../shell-solver';

/** A hash of each part, under the name that a message gives it. */
export type Identity = Readonly<Record<string, string>>;

type Diagonalizing = ShellSolver & { resolvedSettings?: () => object };

/** Of a caller's own solver, only the class is known. The budget of CT-HYB changes nothing but the noise. */
export function settingsOf(solver: Diagonalizing): unknown {
  return [solver.constructor?.name, solver.resolvedSettings?.() ?? {}];
}

/** Iterations are averaged only if they agree in this. */
export function budgetOf(solvers: readonly ShellSolver[]): string {
  return hashOf(solvers.map((solver) => solver instanceof CtHybSolver && inspect(solver)));
}

/** A caller's own solver may run another program on files of fixed names. */
export function isReentrant(solver: Diagonalizing): boolean {
  return solver instanceof CtHybSolver || solver.resolvedSettings !== undefined;
}

/** The order of keys does not count, nor whether a real matrix is stored as a complex one. */
export function hashOf(root: unknown): string {
  const hash = createHash('sha256');
  const text = JSON.stringify(root, function (this: Record<string, unknown>, key, value: unknown) {
    if (this[key] instanceof Expression) return this[key].toString();
    if (value instanceof Matrix) return [value.rows, ...widened(value.data, value.isComplex)];
    if (value instanceof NdArray) {
      // In pieces, since a hash takes at most 2 GiB at once.
      for (let at = 0; at < value.data.length; at += 2 ** 24)
        hash.update(value.data.subarray(at, at + 2 ** 24));
      return value.shape;
    }
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return hash.update(text).digest('hex');
}
