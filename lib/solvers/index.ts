export { type Eigenstates, eigenstates, type EigenstatesOptions, eigenstatesSync } from './eigenstates';
export { estimateSolve, type SolveEstimate } from './estimate';
export { type GroundState, groundState, type GroundStateOptions, groundStateSync } from './ground-state';
export { Poles, type SpectralFunctionOptions } from './poles';
export type { Eigenstate } from './solve-in-basis';
export type { Method, SolverOptions } from './solver-options';
