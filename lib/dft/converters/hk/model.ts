import type { NdArray } from '../../../io/nd-array';
import { warn } from '../../../runtime/warnings';
import type { CorrelatedShell, Shell } from '../../data/types';

/** What a file gives, whichever its layout. */
export interface HkModel {
  /** Undefined if the file does not say. */
  readonly density?: number;
  readonly SO: number;
  readonly shells: readonly Shell[];
  readonly corrShells: readonly CorrelatedShell[];
  /** The first orbital of each correlated shell. */
  readonly offsets: number[];
  readonly dimReps: number[][];
  readonly hopping: NdArray;
  /** Undefined if they are equal. */
  readonly weights?: NdArray;
}

/** `isSet` tells, for each option that the layout does not know, whether the caller has changed it. */
export function warnOfUnusedOptions(isSet: Record<string, boolean>, reason: string): void {
  for (const name of Object.keys(isSet).filter((name) => isSet[name])) {
    warn('NO_EFFECT', `${name} has no effect, as ${reason}. Leave it out.`);
  }
}
