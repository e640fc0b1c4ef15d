// Resolves `mode`, `sigma`, `mass` and `inverse`, which only make sense together.
import { type Complex, requireScalar } from '../linalg/complex';
import type { SolverKind, SpectralMode } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireChoice } from '../runtime/validate';
import { isMatrix, type Operand, readOperand } from './operand';
import type { UncheckedOptions } from './options';

export interface Transformation {
  readonly mode: SpectralMode;
  readonly sigma: Complex;
  readonly isShifted: boolean;
  readonly mass?: Operand;
  readonly inverse?: Operand;
}

const COMMON_MODES = ['standard', 'inverse', 'shiftInvert'] as const;
const MODES_OF: Record<SolverKind, readonly SpectralMode[]> = {
  SymmetricSolver: [...COMMON_MODES, 'buckling', 'cayley'],
  AsymmetricSolver: [...COMMON_MODES, 'shiftInvertReal', 'shiftInvertImag'],
  ComplexSolver: COMMON_MODES,
};

export function readTransformation(
  kind: SolverKind,
  size: number,
  operator: Operand,
  options: UncheckedOptions,
): Transformation {
  const sigma = options.sigma === undefined ? undefined : requireScalar(options.sigma, 'sigma');
  const mass = options.mass === undefined ? undefined : readOperand(options.mass, 'mass', size, options.comm);
  const inverse =
    options.inverse === undefined ? undefined : readOperand(options.inverse, 'inverse', size, options.comm);
  const mode = requireChoice(options.mode ?? defaultMode(kind, sigma, mass), 'mode', MODES_OF[kind]);
  const isShifted = mode !== 'standard' && mode !== 'inverse';
  const refusal = (problem: string) =>
    new FockspaceError('INVALID_ARGUMENT', `The mode '${mode}' ${problem}.`);

  if (isShifted !== (sigma !== undefined)) throw refusal(isShifted ? 'needs sigma' : 'takes no sigma');
  if (mode === 'standard' && (mass ?? inverse)) throw refusal('takes neither mass nor inverse');
  if (mode === 'inverse' && !mass) throw refusal('needs mass');
  if (sigma) checkSigma(kind, mode, sigma);
  const factorized = [isShifted ? operator : undefined, mass].find(
    (operand) => operand && !isMatrix(operand),
  );
  if (factorized && !inverse) {
    const system = isShifted ? '(A - sigma M)' : 'M';
    throw refusal(
      `solves linear systems, and ${factorized.name} is not a matrix that could be factorized. Pass a Matrix or ` +
        `a SparseMatrix, such as makeSparseMatrix(lOperator), or the option inverse: a function that solves ${system} output = input`,
    );
  }
  const isPlainShift = mode === 'shiftInvertReal' && sigma?.im === 0;
  return {
    mode: isPlainShift ? 'shiftInvert' : mode,
    sigma: sigma ?? { re: 0, im: 0 },
    isShifted,
    mass,
    inverse,
  };
}

function defaultMode(kind: SolverKind, sigma: Complex | undefined, mass: Operand | undefined): SpectralMode {
  if (!sigma) return mass ? 'inverse' : 'standard';
  return kind === 'AsymmetricSolver' ? 'shiftInvertReal' : 'shiftInvert';
}

function checkSigma(kind: SolverKind, mode: SpectralMode, sigma: Complex): void {
  const name = `sigma in the mode '${mode}' of ${kind}`;
  const mayBeComplex = kind === 'ComplexSolver' || mode === 'shiftInvertReal' || mode === 'shiftInvertImag';
  if (sigma.im !== 0 && !mayBeComplex) throw invalidArgument('a real number', name, sigma);
  if (sigma.im === 0 && mode === 'shiftInvertImag')
    throw invalidArgument('a number off the real axis', name, sigma.re);
  if (sigma.re === 0 && (mode === 'buckling' || mode === 'cayley'))
    throw invalidArgument('a number other than 0', name, 0);
}
