// The quadratic part ψ† h ψ of a model. ψ lists the annihilators in the order of `Electrons.all`; with pairing
// it has the creator of each electron of spin down instead.
import type { Expression } from '../../expression/expression';
import { type Complex, conjugate, isZero, times } from '../../linalg/complex';
import { eighSync } from '../../linalg/dense-eigen';
import { Matrix } from '../../linalg/matrix';
import { range } from '../../runtime/range';
import { Poles } from '../../solvers/poles';
import type { Model } from './model';

export interface OneBody {
  /** The blocks of h. `hopping` has a row for each impurity mode and a column for each bath mode. */
  readonly local: Matrix;
  readonly hopping: Matrix;
  readonly bath: Matrix;
  /** The impurity block of (z − h)⁻¹. */
  readonly g0: Poles[][];
  /** hopping (z − bath)⁻¹ hopping† */
  readonly delta: Poles[][];
}

/** The impurity's part of ψ. */
export function spinorOf({ electrons, mode }: Model): Expression[] {
  const [up, down] = electrons.impurity();
  return [...up, ...(mode === 'superc' ? down.map((c) => c.conj()) : down)];
}

export function oneBodyOf(model: Model): OneBody {
  const h = quadraticForm(model);
  const [dim, all] = [2 * model.electrons.norb, h.rows];
  const [hopping, bath] = [blockOf(h, [0, dim], [dim, all]), blockOf(h, [dim, all], [dim, all])];
  return {
    local: blockOf(h, [0, dim], [0, dim]),
    hopping,
    bath,
    g0: projectedResolvent(blockOf(Matrix.identity(all), [0, dim], [0, all]), h),
    delta: projectedResolvent(hopping, bath),
  };
}

function quadraticForm({ hamiltonian, parts, electrons, mode }: Model): Matrix {
  const h = electrons.all.map(() => electrons.all.map((): Complex => ({ re: 0, im: 0 })));
  for (const [monomial, { re, im }] of hamiltonian.sub(parts.interaction).sub(parts.hartree)) {
    const ladders = electrons.laddersOf(monomial);
    if (monomial.length !== 2 || ladders.length !== 2) continue;
    const [left, right] = ladders;
    const isInOrder = left.dagger !== (mode === 'superc' && left.isDown);
    if (isInOrder) h[left.position][right.position] = { re, im };
    else h[right.position][left.position] = { re: -re, im: -im };
  }
  const matrix = new Matrix(h);
  return matrix.add(matrix.adjoint()).mul(0.5);
}

function blockOf(matrix: Matrix, rows: [number, number], cols: [number, number]): Matrix {
  return new Matrix(
    matrix
      .toArray()
      .slice(...rows)
      .map((row) => row.slice(...cols)),
  );
}

/** P (z − h)⁻¹ P† */
function projectedResolvent(p: Matrix, h: Matrix): Poles[][] {
  const rows = range(p.rows);
  if (h.rows === 0) return rows.map(() => rows.map(() => new Poles([], [])));
  const { eigenvalues, eigenvectors } = eighSync(h);
  const amplitudes = p.mul(new Matrix(eigenvectors).transpose());
  return rows.map((i) =>
    rows.map((j) => {
      const weights = Array.from(eigenvalues, (_, k) =>
        times(amplitudes.get(i, k), conjugate(amplitudes.get(j, k))),
      );
      const isPresent = (_: unknown, k: number) => !isZero(weights[k]);
      return new Poles(eigenvalues.filter(isPresent), weights.filter(isPresent));
    }),
  );
}
