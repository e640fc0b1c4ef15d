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
export { type CubicBasis, sphericalToCubic } from '../models/coulomb/cubic-bases';
export { hIntDensity, hIntKanamori, hIntSlater } from '../models/coulomb/hamiltonians';
export { slaterIntegrals, uMatrixKanamori, uMatrixSlater } from '../models/coulomb/parametrizations';
export { UMatrix } from '../models/coulomb/u-matrix';
export type { DiagonalizationOptions } from './solvers/diagonalization';
export { type EdSolution, EdSolver, type EdSolverOptions } from './solvers/ed-solver';
export { HubbardISolver } from './solvers/hubbard-one';
export type { CtHybAverages, CtHybSolution } from '../impurity/cthyb/solution';
export { CtHybSolver, type CtHybSolverOptions } from '../impurity/cthyb/solver';
export type { ShellProblem, ShellSolution, ShellSolver } from './solvers/interface';
export { type HkOptions, readHk } from './converters/hk/read-hk';
export type { KPath, KPlane } from './converters/wannier90/k-points';
export type { RotMatType } from './converters/wannier90/local-frames';
export type { Wannier90Options } from './converters/wannier90/options';
export { readWannier90 } from './converters/wannier90/read-wannier90';
export { readWien2k, type Wien2kOptions } from './converters/wien2k/read-wien2k';
export { readVasp, type VaspOptions } from './converters/vasp/read-vasp';
export { plovasp, type PlovaspOptions } from './plovasp/plovasp';
export type { PlovaspGroup, PlovaspResult, PlovaspSite } from './plovasp/results';
export {
  type ConstantEnergyMap,
  constantEnergyMap,
  type ConstantEnergyOptions,
} from './spectra/constant-energy-map';
export {
  type DensityOfStates,
  densityOfStates,
  type ShellDensityOfStates,
} from './spectra/density-of-states';
export { type DftBands, dftBands } from './spectra/dft-bands';
export { partialCharges } from './spectra/partial-charges';
export type { ProjectionOptions } from './spectra/projections';
export { type Spaghettis, spaghettis } from './spectra/spaghettis';
export { BlockStructure } from './sumk/block-structure';
export type { BlockMatrix } from './sumk/blocks';
export type { CalcMuOptions } from './sumk/chemical-potential';
export type { DensityOptions } from './sumk/densities';
export type { DensityCorrection, DensityCorrectionOptions } from './sumk/density-correction';
export type { DoubleCounting, DoubleCountingFormula, DoubleCountingOptions } from './sumk/double-counting';
export type { SumkOptions } from './sumk/initial-state';
export type { DegenerateBlock, ShellStructure, SolverBlock } from './sumk/shell-structure';
export type { KSumOptions, LatticeGfOptions } from './sumk/state';
export { SumkDFT } from './sumk/sumk-dft';
export { NdArray } from '../io/nd-array';
export { solveDftDmft } from './loop/loop';
export type { DftDmftOptions, PerShell, ShellDoubleCounting } from './loop/options';
export type { DftDmftEnergy, DftDmftState, ShellState } from './loop/result';
export type { ShellInteraction } from './loop/shell-interaction';
export { type Direction, type Transport, transport, type TransportOptions } from './transport/transport';
