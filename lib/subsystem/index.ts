export {
  entanglementEntropy,
  entanglementEntropyAsync,
  entanglementSpectrum,
  entanglementSpectrumAsync,
  type EntropyOptions,
} from './entanglement';
export {
  fermionSparseMatrix,
  majoranaSparseMatrices,
  operatorMatrix,
  type OperatorMatrixOptions,
  removeFermion,
} from './fermion-matrices';
export { FockSpace, fockSpace, type FockSpaceOptions, type SpaceLike } from './fock-space';
export {
  type ConservationOptions,
  FockSymmetry,
  fockSymmetry,
  numberConservation,
  parityConservation,
  type QuantumNumber,
  type QuantumNumberFunction,
  type SymmetryOptions,
} from './fock-symmetry';
export { type EmbedOptions, type ProductOptions, productSpace } from './graded-product';
export type { ModeLabel } from './mode-list';
export { embed, embeddingUnitary, fermionicKron, tensorProduct } from './products';
export {
  partialTrace,
  type PartialTraceOptions,
  reducedDensityMatrix,
  reducedDensityMatrixAsync,
  type ReductionOptions,
} from './reduction';
export { subregion } from './subregion';
export type { BasisLike, Subsystem } from './whole-system';
