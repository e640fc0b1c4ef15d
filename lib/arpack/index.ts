export type {
  AsymmetricOptions,
  ComplexOptions,
  ShiftRequest,
  SolverOperator,
  SymmetricOptions,
} from './options';
export { type GeneralResult, IterationLimitError, type SolverStats, type SymmetricResult } from './results';
export { AsymmetricSolver, ComplexSolver, SymmetricSolver } from './solvers';
