import type { Expression } from '../expression/expression';
import type { Complex } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { narrowed } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import { commonSpace } from '../loperator/binding';
import { encodeExpression } from '../loperator/encoding';
import { toNative } from '../loperator/vectors';
import { collectively } from '../runtime/communicator';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../runtime/run-options';
import { type CommOptions, requireOperators, type State } from './arguments';
import { spaceWithRoom } from './correlator-sources';
import { canMultiplyOut } from './factor-products';
import { checkLengths, readState } from './given-vectors';

export interface MeasurementOptions extends RunOptions, CommOptions {}

const MEASUREMENT_OPTIONS = ['comm', ...RUN_OPTIONS] as const;

function* measure(
  operators: readonly Expression[],
  bra: Required<State>,
  ket: Required<State>,
  run: MeasurementOptions,
): Plan<Float64Array> {
  const space = bra.basis.space === ket.basis.space ? ket.basis.space : commonSpace(ket.basis, bra.basis);
  const encoded = operators.map((operator) => encodeExpression(operator, space));
  const encode = ({ vector, basis }: Required<State>) => ({
    vector: toNative(vector),
    basis: basis.handleOn(space),
  });
  const isExpectation = bra.vector === ket.vector && bra.basis === ket.basis;
  run.comm?.requireSame(encoded, isExpectation);
  return yield* job(
    (control) =>
      native.matrixElements(
        encoded,
        isExpectation ? undefined : encode(bra),
        encode(ket),
        run.comm?.handle,
        control,
      ),
    run,
  );
}

export function* measureFactors(
  left: readonly Expression[],
  right: readonly Expression[],
  { vector, basis }: Required<State>,
  run: MeasurementOptions,
): Plan<Float64Array> {
  const space = spaceWithRoom(basis, right);
  const [rows, columns] = [left, right].map((list) => list.map((factor) => encodeExpression(factor, space)));
  const state = { vector: toNative(vector), basis: basis.handleOn(space) };
  run.comm?.requireSame(rows, columns);
  return yield* job(
    (control) => native.correlationsOfFactors(rows, columns, state, run.comm?.handle, control),
    run,
  );
}

export function* planExpectations(
  operators: readonly Expression[],
  state: State,
  options?: MeasurementOptions,
): Plan<Complex[]> {
  const list = requireOperators(operators, 'operators');
  const given = readState(state, 'the state', options?.comm);
  const run = readOptions(options, MEASUREMENT_OPTIONS, 'expectationValues');
  const [ket] = yield* checkLengths([given], run, run.comm);
  return [...ComplexArray.wrap(yield* measure(list, ket, ket, run))];
}

function* planElements(
  operators: readonly Expression[],
  bra: State,
  ket: State,
  options?: MeasurementOptions,
): Plan<Complex[]> {
  const list = requireOperators(operators, 'operators');
  const given = [readState(bra, 'the bra', options?.comm), readState(ket, 'the ket', options?.comm)];
  const run = readOptions(options, MEASUREMENT_OPTIONS, 'matrixElements');
  const [left, right] = yield* checkLengths(given, run, run.comm);
  return [...ComplexArray.wrap(yield* measure(list, left, right, run))];
}

function* planCorrelations(
  left: readonly Expression[],
  right: readonly Expression[],
  state: State,
  options?: MeasurementOptions,
): Plan<Matrix> {
  const [rows, columns] = [requireOperators(left, 'left'), requireOperators(right, 'right')];
  const given = readState(state, 'the state', options?.comm);
  const run = readOptions(options, MEASUREMENT_OPTIONS, 'correlationMatrix');
  const [ket] = yield* checkLengths([given], run, run.comm);
  const products = () => rows.flatMap((first) => columns.map((second) => first.mul(second)));
  const { doubles, isComplex } = narrowed(
    yield* canMultiplyOut(rows, columns, ket.basis)
      ? measure(products(), ket, ket, run)
      : measureFactors(rows, columns, ket, run),
  );
  return Matrix.wrap(rows.length, columns.length, doubles, isComplex);
}

/**
 * ⟨v|O|v⟩ for each operator. An operator need not keep the charges or the symmetries of the basis. The vector is
 * taken as it is, not normalized.
 *
 * @example
 * const singlet = await groundState(sum([Sx, Sy, Sz].map((S) => S(0).mul(S(1)))));
 * await expectationValues([Sx(0), Sx(0).mul(Sx(1))], singlet); // [{ re: 0, im: 0 }, { re: -0.25, im: 0 }]
 */
export function expectationValues(
  operators: readonly Expression[],
  state: State,
  options?: MeasurementOptions,
): Promise<Complex[]> {
  return runAsync(collectively('expectationValues', options, planExpectations(operators, state, options)));
}

/**
 * `expectationValues` on the calling thread.
 *
 * @example
 * expectationValuesSync([Sz(0)], groundStateSync(Sz(0)))[0].re; // -0.5
 */
export function expectationValuesSync(
  operators: readonly Expression[],
  state: State,
  options?: MeasurementOptions,
): Complex[] {
  return runSync(collectively('expectationValues', options, planExpectations(operators, state, options)));
}

/**
 * ⟨bra|O|ket⟩ for each operator. The two states may be in any two bases of one space.
 *
 * @example
 * const [down, up] = (await eigenstates(Sz(0), { count: 2 })).states;
 * await matrixElements([Sp(0), Sm(0)], up, down); // [{ re: 1, im: 0 }, { re: 0, im: 0 }]
 */
export function matrixElements(
  operators: readonly Expression[],
  bra: State,
  ket: State,
  options?: MeasurementOptions,
): Promise<Complex[]> {
  return runAsync(collectively('matrixElements', options, planElements(operators, bra, ket, options)));
}

/**
 * `matrixElements` on the calling thread.
 *
 * @example
 * matrixElementsSync([Sx(0)], groundStateSync(Sz(0).neg()), groundStateSync(Sz(0)))[0].re; // 0.5
 */
export function matrixElementsSync(
  operators: readonly Expression[],
  bra: State,
  ket: State,
  options?: MeasurementOptions,
): Complex[] {
  return runSync(collectively('matrixElements', options, planElements(operators, bra, ket, options)));
}

/**
 * C[i][j] = ⟨v|left[i] · right[j]|v⟩, the expectation values of all the products. With `forbid` or truncated
 * bosons, each factor acts within the constrained space, as in `dynamicalCorrelator`.
 *
 * @example
 * const bonding = await groundState(cDag(0).mul(c(1)).add(hc).neg());
 * await correlationMatrix([cDag(0), cDag(1)], [c(0), c(1)], bonding); // [[0.5, 0.5], [0.5, 0.5]]
 */
export function correlationMatrix(
  left: readonly Expression[],
  right: readonly Expression[],
  state: State,
  options?: MeasurementOptions,
): Promise<Matrix> {
  return runAsync(collectively('correlationMatrix', options, planCorrelations(left, right, state, options)));
}

/**
 * `correlationMatrix` on the calling thread.
 *
 * @example
 * correlationMatrixSync([Sm(0)], [Sp(0)], groundStateSync(Sz(0))).toArray(); // [[1]]
 */
export function correlationMatrixSync(
  left: readonly Expression[],
  right: readonly Expression[],
  state: State,
  options?: MeasurementOptions,
): Matrix {
  return runSync(collectively('correlationMatrix', options, planCorrelations(left, right, state, options)));
}
