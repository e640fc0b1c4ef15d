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
