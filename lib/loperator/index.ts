export type { Amplitudes, AmplitudesOptions, GivenAmplitudes, Occupations } from './amplitudes';
export { Basis } from './basis';
export { BasisMapper } from './basis-mapper';
export { type ConservedCharge, conservedCharges } from './conserved-charges';
export {
  ElementarySpace,
  ESpaceBoson,
  ESpaceCustom,
  ESpaceFermion,
  ESpaceSpin,
  makeSpaceBoson,
  makeSpaceFermion,
  makeSpaceSpin,
} from './elementary-space';
export {
  type FermionSector,
  nFermionMultiSectorBasisStates,
  nFermionMultiSectorSize,
  nFermionSectorBasisStates,
  nFermionSectorSize,
} from './fermion-sectors';
export type { FixedQuantity } from './fix';
export { HilbertSpace, type HilbertSpaceOptions } from './hilbert-space';
export type { LimitedQuantity } from './limits';
export { LOperator, type LOperatorOptions } from './loperator';
export { makeMatrix, makeSparseMatrix, type MatrixBasis } from './make-matrix';
export { sector, type SectorOptions } from './sector';
export { type MatrixElement, SpacePartition } from './space-partition';
export { StateView } from './state-view';
export type { BasisState, StateList } from './states';
export type { Symmetry } from './symmetries';
export { CompressedStateView, NFermionMultiSectorView, NFermionSectorView } from './views';
export {
  type CharacterTable,
  findSymmetries,
  type FindSymmetriesOptions,
  type Symmetries,
} from './symmetry/find-symmetries';
