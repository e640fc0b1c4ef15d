export { checkDftData } from './data/check';
export { type DftFileOptions, readDftData, writeDftData } from './data/files';
export type {
  BandsInput,
  CorrelatedShell,
  DftData,
  DftInput,
  KohnShamBands,
  MiscInput,
  PartialProjectors,
  Shell,
  SymmetryInput,
  TransportInput,
} from './data/types';
export { type CubicBasis, sphericalToCubic } from './interactions/cubic-bases';
export { hIntDensity, hIntKanamori, hIntSlater } from './interactions/hamiltonians';
export { slaterIntegrals, uMatrixKanamori, uMatrixSlater } from './interactions/parametrizations';
export { UMatrix } from './interactions/u-matrix';
export type { DiagonalizationOptions } from './solvers/diagonalization';
export { EdSolver, type EdSolverOptions } from './solvers/ed-solver';
export { HubbardISolver } from './solvers/hubbard-one';
export type { ShellProblem, ShellSolution, ShellSolver } from './solvers/interface';
