// The variables of inputED.conf. The type of each is that of its default.

export const INTEGERS = {
  NORB: 1,
  NSPIN: 1,
  NBATH: 6,
  NPH: 0,
  LMATS: 4096,
  LREAL: 5000,
  LTAU: 1024,
  LFIT: 1000,
  NLOOP: 100,
  NSUCCESS: 1,
  LANC_NSTATES_SECTOR: 2,
  LANC_NSTATES_TOTAL: 1,
  LANC_NSTATES_STEP: 2,
  LANC_NCV_FACTOR: 10,
  LANC_NCV_ADD: 0,
  LANC_NITER: 512,
  LANC_NGFITER: 200,
  LANC_DIM_THRESHOLD: 1024,
  CG_METHOD: 0,
  CG_GRAD: 0,
  CG_STOP: 0,
  CG_NITER: 500,
  CG_WEIGHT: 1,
  CG_POW: 2,
};

export const REALS = {
  UST: 0,
  JH: 0,
  JX: 0,
  JP: 0,
  XMU: 0,
  BETA: 1000,
  WINI: -5,
  WFIN: 5,
  EPS: 0.01,
  CUTOFF: 1e-9,
  GS_THRESHOLD: 1e-9,
  LANC_TOLERANCE: 1e-18,
  CG_FTOL: 1e-5,
  DMFT_ERROR: 1e-5,
  SB_FIELD: 0.1,
  NREAD: 0,
  NERR: 1e-4,
  NDELTA: 0.1,
  NCOEFF: 1,
  W0_PH: 0,
  A_PH: 0,
  ED_HW_BATH: 2,
  ED_OFFSET_BATH: 0.1,
  DELTASC: 0.02,
};

export const LOGICALS = {
  HFMODE: true,
  ED_USE_KANAMORI: true,
  ED_FINITE_TEMP: false,
  ED_SPARSE_H: true,
  ED_TOTAL_UD: true,
  ED_TWIN: false,
  ED_ALL_G: true,
  CHISPIN_FLAG: false,
  CHIDENS_FLAG: false,
  CHIPAIR_FLAG: false,
  CHIEXCT_FLAG: false,
};

/** The first choice is the default. */
export const CHOICES = {
  BATH_TYPE: ['normal', 'hybrid', 'replica', 'general'],
  ED_MODE: ['normal', 'superc', 'nonsu2'],
  CG_SCHEME: ['weiss', 'delta'],
  CG_NORM: ['elemental', 'frobenius'],
  LANC_METHOD: ['arpack', 'lanczos', 'dvdson'],
} as const;

/** One number for each orbital. */
export const LISTS = { ULOC: 2, G_PH: 0 };

/** These change the Hamiltonian, and are not read. A value other than 0, F or NONE gets a warning. */
export const UNSUPPORTED = [
  'SPIN_FIELD_X',
  'SPIN_FIELD_Y',
  'SPIN_FIELD_Z',
  'PAIR_FIELD',
  'EXC_FIELD',
  'JZ_BASIS',
];

/** The variable that renames each file. */
export const FILE_NAMES = { hamiltonian: 'HFILE', hbasis: 'BFILE', umatrix: 'UMATRIX_FILE' };

/** These bring in a file beside the input. */
export const SIDE_FILES = ['GPHFILE', 'ED_READ_UMATRIX'];

/** These only steer EDIpack's own output or search. */
export const WITHOUT_EFFECT = [
  'ED_VERBOSE',
  'ED_SECTORS',
  'ED_SECTORS_SHIFT',
  'ED_SOLVE_OFFDIAG_GF',
  'ED_PRINT_SIGMA',
  'ED_PRINT_G',
  'ED_PRINT_G0',
  'ED_PRINT_CHISPIN',
  'ED_PRINT_CHIDENS',
  'ED_PRINT_CHIPAIR',
  'ED_PRINT_CHIEXCT',
  'ED_OBS_ALL',
  'PRINT_INPUT_VARS',
  'PRINT_SECTOR_EIGENVALUES',
  'SECTORFILE',
  'CG_MINIMIZE_VER',
  'CG_MINIMIZE_HH',
  'RDM_FLAG',
  'LOGFILE',
  'LPOS',
  'XMIN',
  'XMAX',
  'LTIMES',
  'TMAX',
  // Of use only with JZ_BASIS.
  'JZ_MAX',
  'JZ_MAX_VALUE',
  // Only a driver program reads this file.
  'HLOCFILE',
  // Of earlier versions.
  'DM_FLAG',
  'ED_DIAG_TYPE',
  'HWBAND',
];

/** Every variable of inputED.conf that is read, by its name in capitals. */
export type EdipackVariables = Readonly<
  typeof INTEGERS &
    typeof REALS &
    typeof LOGICALS & { [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] } & Record<
      keyof typeof LISTS,
      readonly number[]
    >
>;
