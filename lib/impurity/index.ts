export {
  type AndersonModel,
  andersonModel,
  type AndersonParameters,
  type PhononParameters,
} from './anderson-model';
export type { KanamoriCouplings } from './interaction';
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
export type { BetheOptions, DensityOfStatesOptions, HamiltoniansOptions } from './dmft/bands';
export {
  type ChemicalPotentialOptions,
  ChemicalPotentialSearch,
  type ChemicalPotentialStep,
} from './dmft/chemical-potential';
export { DmftLattice } from './dmft/lattice';
export type { LatticeSumOptions, SiteFunctions } from './dmft/lattice-sum';
export { solveDmft } from './dmft/loop';
export { Mixer, type MixerOptions } from './dmft/mixer';
export type { DmftLoopOptions } from './dmft/driver/options';
export type { DmftIteration, DmftSummary } from './dmft/driver/scheme';
export type { DmftOptions, ShellDmftOptions } from './dmft/options';
export type { DmftImpurity, ShellDmftImpurity } from './dmft/sites';
export type { LatticeBasis } from './dmft/spinors';
export type { DmftState, ShellDmftState, SiteAverages } from './dmft/state';
export { type EdipackBathOptions, readEdipackBath } from './files/bath-reader';
export { writeEdipackBath } from './files/bath-writer';
export { readEdipackBosonicPoles } from './files/bosonic-poles';
export type { EdipackBosonicName, EdipackFunctionName } from './files/function-layout';
export { type EdipackFunctionOptions, readEdipackFunction, writeEdipackFunction } from './files/functions';
export { type EdipackInput, type EdipackInputOptions, readEdipackInput } from './files/input';
export type { EdipackVariables } from './files/input-names';
export { readEdipackInteraction } from './files/interaction';
export type { EdipackFileNames, EdipackFileOptions } from './files/location';
export { readEdipackPoles, writeEdipackPoles } from './files/poles';
export type { EdipackShape } from './files/shape';
export type { CtHybAverages, CtHybSolution } from './cthyb/solution';
export { CtHybSolver, type CtHybSolverOptions } from './cthyb/solver';
export type { ShellProblem } from './shell-problem';
export type { ShellSolution, ShellSolver } from './shell-solver';
