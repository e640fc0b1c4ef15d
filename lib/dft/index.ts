export type {
  BandsInput,
  CorrelatedShell,
  DftData,
  DftInput,
  KohnShamBands,
  MiscInput,
  PartialProjectors,
  Shell,
  SymmetryInput,
  TransportInput,
} from './data/types';
