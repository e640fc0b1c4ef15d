export type { SpectrumOptions } from './accuracy';
export type { State } from './arguments';
export type { WeightedState } from './correlator-sources';
export {
  dynamicalCorrelator,
  dynamicalCorrelatorSync,
  greensFunction,
  type GreensFunctionOptions,
  greensFunctionSync,
} from './correlators';
export { oneBodyDensityMatrix, twoBodyDensityMatrix } from './density-matrices';
export type { Drive } from './drives';
export {
  type Eigenstates,
  eigenstates,
  type EigenstatesOptions,
  eigenstatesSync,
  type EigenstatesWithVectors,
} from './eigenstates';
export { estimateSolve, type SolveEstimate } from './estimate';
export {
  evolve,
  type EvolveOptions,
  evolveSync,
  type Snapshot,
  trajectory,
  type TrajectoryOptions,
  trajectorySync,
} from './evolve';
export { type GroundState, groundState, type GroundStateOptions, groundStateSync } from './ground-state';
export {
  type EnergyLevel,
  energyLevels,
  type EnergyLevelsOptions,
  energyLevelsSync,
} from './levels/energy-levels';
export type { Multiplet } from './levels/multiplets';
export {
  correlationMatrix,
  correlationMatrixSync,
  expectationValues,
  expectationValuesSync,
  matrixElements,
  matrixElementsSync,
  type MeasurementOptions,
} from './measurements';
export { Poles, type SpectralFunctionOptions } from './poles';
export { resolvent, type ResolventOptions, resolventSync } from './resolvent';
export type { Eigenstate, WithVector } from './solve-in-basis';
export type { Method, SolverOptions } from './solver-options';
export {
  thermalAverages,
  type ThermalAveragesOptions,
  thermalAveragesSync,
  type ThermalPoint,
} from './thermal-averages';
export {
  thermalStates,
  type ThermalStates,
  type ThermalStatesOptions,
  thermalStatesSync,
} from './thermal-states';
