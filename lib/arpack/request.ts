// Checks the arguments of a solve, and fills in the defaults.
import { widened } from '../linalg/doubles';
import { doublesOf, isComplexVector, requireShare, requireVector, type Vector } from '../linalg/vector';
import type {
  ApplyQuestion,
  ArpackRequest,
  ShiftsQuestion,
  SelectionRule,
  SolverKind,
} from '../runtime/addon';
import type { Communicator } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { RUN_OPTIONS } from '../runtime/run-options';
import {
  invalidArgument,
  requireBoolean,
  requireChoice,
  requireFinite,
  requireFunction,
  requireInteger,
} from '../runtime/validate';
import { applyCallback, type Operand, readOperand } from './operand';
import type { UncheckedOptions } from './options';
import { type ChooseShifts, chooseShifts } from './shifts';
import { readTransformation } from './transformation';

const COMMON_OPTIONS = [
  'count',
  'select',
  'sigma',
  'mass',
  'mode',
  'inverse',
  'ncv',
  'tolerance',
  'maxIterations',
  'vectors',
  'start',
  'seed',
  'shifts',
  'comm',
  'localRows',
  ...RUN_OPTIONS,
] as const;

const GENERAL_RULES = [
  'largestReal',
  'smallestReal',
  'largestMagnitude',
  'smallestMagnitude',
  'largestImag',
  'smallestImag',
] as const;

type Question = ApplyQuestion | ShiftsQuestion;

interface PreparedSolve {
  readonly request: ArpackRequest;
  readonly answer: (question: Question) => Float64Array;
}

export function prepareSolve(
  kind: SolverKind,
  size: number,
  given: unknown,
  unchecked?: UncheckedOptions,
): PreparedSolve {
  const ownOption = kind === 'SymmetricSolver' ? 'complex' : 'schurVectors';
  const options = readOptions(unchecked, [...COMMON_OPTIONS, ownOption], kind);
  const { comm } = options;
  const operator = readOperand(given, 'the operator', size, comm);
  const { mode, sigma, isShifted, mass, inverse } = readTransformation(kind, size, operator, options);
  const rows = readRows(options, size, [operator, mass, inverse]);
  const start = options.start === undefined ? undefined : readStart(options.start, rows, comm);
  const inverseIsComplex = sigma.im !== 0;
  const isComplex = readIsComplex(kind, options.complex, [
    operator,
    mass,
    inverseIsComplex ? undefined : inverse,
    start && { name: 'start', isComplex: isComplexVector(start) },
  ]);
  const count = requireInteger(options.count ?? 1, 'count', 1, size);
  const shifts =
    options.shifts === undefined ? undefined : requireFunction(options.shifts as ChooseShifts, 'shifts');

  const request: ArpackRequest = {
    kind,
    size,
    comm: comm?.handle,
    rows,
    isComplex,
    mode,
    sigma,
    a: operator.native,
    mass: mass?.native,
    inverse: inverse?.native,
    count,
    rule: readRule(kind, options.select, isShifted),
    ncv: readNcv(options.ncv, count + (kind === 'AsymmetricSolver' ? 2 : 1), isComplex ? count + 2 : 0, size),
    tolerance: readTolerance(options.tolerance ?? 0),
    maxIterations: requireInteger(
      options.maxIterations ?? Math.min(Math.max(10 * size, 1e3), 1e5),
      'maxIterations',
      1,
    ),
    seed: requireInteger(options.seed ?? 0, 'seed'),
    start: start && (isComplex ? widened(doublesOf(start), isComplexVector(start)) : doublesOf(start)),
    choosesShifts: shifts !== undefined,
    wantsVectors: requireBoolean(options.vectors ?? true, 'vectors'),
    wantsSchurVectors: requireBoolean(options.schurVectors ?? false, 'schurVectors'),
  };
  comm?.requireSame({ ...request, rows: undefined, start: start !== undefined });
  const answer = (question: Question): Float64Array => {
    if ('ritzValues' in question) return chooseShifts(kind, shifts as ChooseShifts, question);
    const operand = { operator, mass, inverse }[question.callback] as Operand;
    return applyCallback(operand, question.input, isComplex || (operand === inverse && inverseIsComplex));
  };
  return { request, answer };
}

function readRows(
  { comm, localRows }: UncheckedOptions,
  size: number,
  operands: (Operand | undefined)[],
): number {
  if (!comm) {
    if (localRows === undefined) return size;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'localRows divides the vectors among ranks, so it needs comm.',
    );
  }
  if (localRows !== undefined) return requireInteger(localRows, 'localRows', 0, size);
  const { start, end } = comm.shareOf(size);
  return operands.find((operand) => operand?.rows !== undefined)?.rows ?? end - start;
}

function readIsComplex(
  kind: SolverKind,
  option: unknown,
  inputs: readonly (Pick<Operand, 'name' | 'isComplex'> | undefined)[],
): boolean {
  const complexInput = inputs.find((input) => input?.isComplex);
  const isComplex =
    kind === 'SymmetricSolver'
      ? requireBoolean(option ?? complexInput !== undefined, 'complex')
      : kind === 'ComplexSolver';
  if (isComplex || !complexInput) return isComplex;
  const remedy = kind === 'SymmetricSolver' ? 'Leave out complex: false' : 'Use ComplexSolver';
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The problem is real, but ${complexInput.name} is complex. ${remedy}.`,
  );
}

function readRule(kind: SolverKind, select: unknown, isShifted: boolean): SelectionRule {
  if (kind !== 'SymmetricSolver') {
    return requireChoice(select ?? 'largestMagnitude', 'select', GENERAL_RULES);
  }
  const choices = ['smallest', 'largest', 'smallestMagnitude', 'largestMagnitude', 'bothEnds'] as const;
  const choice = requireChoice(select ?? (isShifted ? 'largestMagnitude' : 'smallest'), 'select', choices);
  return choice === 'smallest' || choice === 'largest' ? `${choice}Real` : choice;
}

/** A Krylov space as large as the whole space leads to the dense path, so it is always enough. */
/** ARPACK's complex iteration takes an ncv of count + 1, but its extraction does not: hence `raisedTo`. */
function readNcv(ncv: unknown, least: number, raisedTo: number, size: number): number {
  if (ncv === undefined) return 0;
  return Math.min(Math.max(requireInteger(ncv, 'ncv', Math.min(least, size)), raisedTo), size);
}

function readTolerance(value: unknown): number {
  const tolerance = requireFinite(value, 'tolerance');
  if (tolerance >= 0 && tolerance < 1) return tolerance;
  throw invalidArgument('a number from 0 to below 1', 'tolerance', value);
}

function readStart(value: unknown, rows: number, comm: Communicator | undefined): Vector {
  const start = (comm ? requireShare : requireVector)(value, 'start', rows);
  let largest = 0;
  const doubles = doublesOf(start);
  for (let k = 0; k < doubles.length; k++) largest = Math.max(largest, Math.abs(doubles[k]));
  if (!Number.isFinite(largest)) throw new FockspaceError('NOT_FINITE', 'start contains NaN or an infinity.');
  // Only one rank's share need be other than 0.
  if (largest > 0 || (comm && comm.size > 1)) return start;
  throw new FockspaceError('INVALID_ARGUMENT', 'start is the zero vector. Leave it out for a random start.');
}
