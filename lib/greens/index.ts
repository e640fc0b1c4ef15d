export { BlockGreensFunction, type BlockOperand, type ByBlock } from './block-greens-function';
export { type Continuation, type EntropyFit, maxEnt, type MaxEntOptions } from './continuation/max-ent';
export { pade, type PadeOptions } from './continuation/pade';
export { fromDlr, fromLegendre } from './expansions';
export type { FourierOptions, MatsubaraSumOptions } from './fourier';
export { GreensFunction, type GreensValuesOptions, type GreensOperand } from './greens-function';
export {
  type FrequencyMesh,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  type Mesh,
  RealMesh,
  type Statistics,
  type ThermalMeshOptions,
} from './meshes';
export { evaluatePoles, type PoleMatrix } from './poles';
export type { MatrixValue } from './samples';
export type { GivenTail, TailFit, TailFitOptions } from './tail';
