export {
  type AndersonModel,
  andersonModel,
  type AndersonParameters,
  type KanamoriCouplings,
  type PhononParameters,
} from './anderson-model';
export { Bath, type BathMode, type BathTopology } from './baths/bath';
export { defaultBath, type DefaultBathOptions } from './baths/default-bath';
export { HybridBath, type LevelBathComponents, NormalBath } from './baths/level-baths';
export { GeneralBath, ReplicaBath, type ReplicaBathComponents } from './baths/replica-baths';
export { type BathFit, fitBath, fitBathSync } from './fit/fit-bath';
export type { BathFitOptions } from './fit/options';
export type { AngularMomenta } from './solver/angular-momenta';
export type { ImpurityFunction, SelfEnergy } from './solver/functions';
export { ImpuritySolver } from './solver/impurity-solver';
export type { ImpurityProblem } from './solver/model';
export type { ImpurityEnergies, Magnetization, PhononAverages, TwoBodyAverages } from './solver/observables';
export type { ImpuritySolveOptions } from './solver/options';
export type { ImpuritySolution, SusceptibilityOptions } from './solver/solution';
export type { SusceptibilityChannel } from './solver/susceptibilities';
