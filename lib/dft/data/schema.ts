// The keys and types of TRIQS's groups. Reading, writing and the check of types all follow this one table.
import type { NdArrayType } from '../../io/nd-array';
import type { DftData } from './types';

export type Kind =
  | 'integer'
  | 'float'
  | 'string'
  | 'matrix'
  | 'real matrix'
  | 'integer or integers'
  | { readonly array: NdArrayType }
  | { readonly list: Kind }
  | { readonly members: Members };

/** By the key in the archive; a key that may be absent ends in '?'. */
export type Members = Readonly<Record<string, Kind>>;

const integers = { list: 'integer' } as const;
const matrices = { list: 'matrix' } as const;
const integerArray = { array: 'integer' } as const;
const realArray = { array: 'real' } as const;
const complexArray = { array: 'complex' } as const;

const orbitals = { atom: 'integer', sort: 'integer', l: 'integer', dim: 'integer' } as const;
const shells = { list: { members: { ...orbitals, 'SO?': 'integer', 'irep?': 'integer' } } } as const;
const bands = {
  n_k: 'integer',
  n_orbitals: integerArray,
  proj_mat: complexArray,
  hopping: complexArray,
} as const;

const symmetries: Members = {
  n_symm: 'integer',
  n_atoms: 'integer',
  SO: 'integer',
  SP: 'integer',
  perm: { list: 'integer or integers' },
  orbits: shells,
  time_inv: integers,
  mat: { list: matrices },
  mat_tinv: matrices,
};

export const GROUPS: Readonly<Record<keyof DftData, { name: string; members: Members }>> = {
  input: {
    name: 'dft_input',
    members: {
      ...bands,
      'dft_code?': 'string',
      energy_unit: 'float',
      k_dep_projection: 'integer',
      SP: 'integer',
      SO: 'integer',
      charge_below: 'float',
      density_required: 'float',
      symm_op: 'integer',
      use_rotations: 'integer',
      shells,
      corr_shells: { list: { members: { ...orbitals, SO: 'integer', irep: 'integer' } } },
      corr_to_inequiv: integers,
      inequiv_to_corr: integers,
      rot_mat: matrices,
      rot_mat_time_inv: integers,
      n_reps: integers,
      dim_reps: { list: 'integer or integers' },
      T: matrices,
      bz_weights: realArray,
      'kpts?': realArray,
      'kpt_weights?': realArray,
      'kpt_basis?': realArray,
      'proj_or_hk?': 'string',
    },
  },
  symmCorr: { name: 'dft_symmcorr_input', members: symmetries },
  symmPar: { name: 'dft_symmpar_input', members: symmetries },
  parproj: {
    name: 'dft_parproj_input',
    members: {
      n_parproj: integerArray,
      proj_mat_all: complexArray,
      dens_mat_below: { list: matrices },
      rot_mat_all: matrices,
      rot_mat_all_time_inv: integers,
    },
  },
  bands: {
    name: 'dft_bands_input',
    members: { ...bands, 'n_parproj?': integerArray, 'proj_mat_all?': complexArray },
  },
  misc: {
    name: 'dft_misc_input',
    members: {
      'band_window?': { list: integerArray },
      'lattice_type?': 'string',
      'lattice_constants?': realArray,
      'lattice_angles?': realArray,
      'n_symmetries?': 'integer',
      'rot_symmetries?': { list: 'real matrix' },
      'dft_fermi_energy?': 'float',
      'dft_fermi_weights?': complexArray,
      'kpts_cart?': realArray,
    },
  },
  transport: {
    name: 'dft_transp_input',
    members: { band_window_optics: { list: integerArray }, velocities_k: { list: { list: complexArray } } },
  },
};

export const PARTS = Object.keys(GROUPS) as (keyof DftData)[];

/** `key` is the name in the archive, and `field` that in a DftData. */
export function fieldsOf(
  members: Members,
): { key: string; field: string; kind: Kind; isOptional: boolean }[] {
  return Object.entries(members).map(([entry, kind]) => {
    const key = entry.replace('?', '');
    const field = key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
    return { key, field, kind, isOptional: key !== entry };
  });
}
