export { NdArray, type NdArrayOptions, type NdArrayType, type NestedScalars } from '../io/nd-array';
export {
  listArchive,
  type ListArchiveOptions,
  readArchive,
  type ReadArchiveOptions,
  updateArchive,
  type UpdateArchiveOptions,
} from './archive';
export { fromCompactForm } from './compact-forms';
export { type ArchiveGroup, type ArchiveState, type ArchiveValue, UnreadableValue } from './values';
