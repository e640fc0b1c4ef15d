// What the converters write and SumkDFT reads: the groups of a TRIQS archive, with their keys in camelCase.
// Energies are in eV. There are ns = SP + 1 − SO stored spin blocks. Arrays are padded with zeros at the end.
import type { NdArray } from '../../io/nd-array';
import type { Matrix } from '../../linalg';

/** The orbitals of one angular momentum on one atom. */
export interface Shell {
  /** From 1. */
  readonly atom: number;
  /** Shells of the same sort and l are equivalent. */
  readonly sort: number;
  readonly l: number;
  /** The number of orbitals; with spin-orbit coupling it includes the spin. */
  readonly dim: number;
  readonly SO?: number;
  readonly irep?: number;
}

/** A shell that gets a self-energy. */
export interface CorrelatedShell extends Shell {
  readonly SO: number;
  readonly irep: number;
}

/** The bands and their projectors on a set of k-points. */
export interface KohnShamBands {
  readonly nK: number;
  /** The number of bands: integers, [nK, ns]. */
  readonly nOrbitals: NdArray;
  /** Complex, [nK, ns, correlated shells, largest dim, most bands]. */
  readonly projMat: NdArray;
  /** H(k): complex, [nK, ns, most bands, most bands]. */
  readonly hopping: NdArray;
}

/** The group `dft_input`. The counts of shells are the lengths of the lists. */
export interface DftInput extends KohnShamBands {
  /** `'wien2k'`, `'hk'`, `'w90'`, `'vasp'` or `'elk'`; old archives have none. */
  readonly dftCode?: string;
  readonly energyUnit: number;
  readonly kDepProjection: number;
  /** 1 with spin polarization or spin-orbit coupling, else 0. */
  readonly SP: number;
  /** 1 with spin-orbit coupling, else 0. */
  readonly SO: number;
  readonly chargeBelow: number;
  readonly densityRequired: number;
  readonly symmOp: number;
  readonly useRotations: number;
  readonly shells: readonly Shell[];
  readonly corrShells: readonly CorrelatedShell[];
  readonly corrToInequiv: readonly number[];
  readonly inequivToCorr: readonly number[];
  /** From the local to the global frame, for each correlated shell. */
  readonly rotMat: readonly Matrix[];
  readonly rotMatTimeInv: readonly number[];
  /** This and the next two have an entry for each inequivalent shell; Elk's `T` has one for each correlated shell. */
  readonly nReps: readonly number[];
  readonly dimReps: readonly (number | readonly number[])[];
  readonly T: readonly Matrix[];
  /** [nK]. */
  readonly bzWeights: NdArray;
  /** Wannier90 and VASP: [nK, 3] and [nK]. */
  readonly kpts?: NdArray;
  readonly kptWeights?: NdArray;
  /** VASP: [3, 3], and `'proj'` or `'hk'`. */
  readonly kptBasis?: NdArray;
  readonly projOrHk?: string;
}

/** The groups `dft_symmcorr_input` and `dft_symmpar_input`. */
export interface SymmetryInput {
  readonly nSymm: number;
  readonly nAtoms: number;
  readonly SO: number;
  readonly SP: number;
  /** [operation][atom − 1], with values from 1. */
  readonly perm: readonly (number | readonly number[])[];
  readonly orbits: readonly Shell[];
  readonly timeInv: readonly number[];
  /** [operation][shell]. */
  readonly mat: readonly (readonly Matrix[])[];
  readonly matTinv: readonly Matrix[];
}

/** The group `dft_parproj_input`. */
export interface PartialProjectors {
  /** Integers, [shells]. */
  readonly nParproj: NdArray;
  /** Complex, [nK, ns, shells, most radial functions, largest dim, most bands]. */
  readonly projMatAll: NdArray;
  /** [spin][shell]. */
  readonly densMatBelow: readonly (readonly Matrix[])[];
  readonly rotMatAll: readonly Matrix[];
  readonly rotMatAllTimeInv: readonly number[];
}

/** The group `dft_bands_input`: the bands along a path. */
export interface BandsInput extends KohnShamBands {
  readonly nParproj?: NdArray;
  readonly projMatAll?: NdArray;
}

/** The group `dft_misc_input`. */
export interface MiscInput {
  /** For each spin, the first and last band (from 1): integers, [nK, 2]. */
  readonly bandWindow?: readonly NdArray[];
  readonly latticeType?: string;
  /** In bohr and in radians: [3]. */
  readonly latticeConstants?: NdArray;
  readonly latticeAngles?: NdArray;
  readonly nSymmetries?: number;
  readonly rotSymmetries?: readonly Matrix[];
  readonly dftFermiEnergy?: number;
  /** Complex, [nK, ns, bands], with any number of bands. */
  readonly dftFermiWeights?: NdArray;
  readonly kptsCart?: NdArray;
}

/** The group `dft_transp_input`. */
export interface TransportInput {
  /** For each spin: integers, [nK, 2]. */
  readonly bandWindowOptics: readonly NdArray[];
  /** [spin][k]: complex, [bands, bands, 3]. */
  readonly velocitiesK: readonly (readonly NdArray[])[];
}

/** All that is known of one DFT calculation. */
export interface DftData {
  readonly input: DftInput;
  readonly symmCorr?: SymmetryInput;
  readonly symmPar?: SymmetryInput;
  readonly parproj?: PartialProjectors;
  readonly bands?: BandsInput;
  readonly misc?: MiscInput;
  readonly transport?: TransportInput;
}
