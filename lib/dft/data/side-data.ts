// The sums over k need `input`, and `symmCorr` if that has symmetries. All else in an archive is side data. What does
// not fit of those is set aside with its reason, which only a call that needs it gets to hear.
import { FockspaceError } from '../../runtime/errors';
import { checkDftData, checkKPoints, checkSideParts, checkTypes } from './check';
import { checkType } from './check-types';
import { fieldsOf, GROUPS, PARTS } from './schema';
import type { DftData, DftInput, MiscInput } from './types';

/** Fields of `input` that no sum uses, and without which it is not whole. Empty lists take their place. */
const DESCRIPTIONS = ['nReps', 'dimReps', 'T'];

/** By the name of a part, or of a field as in 'misc.bandWindow'. */
const reasons = new WeakMap<DftData, Map<string, string>>();

export function setAsideIn(data: DftData): ReadonlyMap<string, string> {
  return reasons.get(data) ?? new Map<string, string>();
}

/** Throws if one of these is missing from the data because it did not fit. */
export function refuseIfSetAside(data: DftData, ...names: string[]): void {
  for (const [name, reason] of setAsideIn(data)) {
    if (!names.includes(name)) continue;
    const message = `This needs ${name} of the archive, which cannot be used. ${reason} Convert that part again.`;
    throw new FockspaceError('PARSE_ERROR', message);
  }
}

/** Checked data, from unchecked ones. Throws only for a fault in what the sums need. */
export function usablePartsOf(stored: Partial<DftData>): DftData {
  const faults = new Map<string, string>();
  const passes = (name: string, check: () => void): boolean => {
    try {
      check();
      return true;
    } catch (error) {
      if (!(error instanceof FockspaceError)) throw error;
      faults.set(name, error.message);
      return false;
    }
  };

  const fields: Record<string, unknown> = { ...stored.input };
  for (const { field, kind, isOptional } of fieldsOf(GROUPS.input.members)) {
    if (isOptional ? fields[field] === undefined : !DESCRIPTIONS.includes(field)) continue;
    const fits = passes(`input.${field}`, () => {
      checkType(fields[field], kind, `input.${field}`);
      checkKPoints({ [field]: fields[field] }, fields.nK as number);
    });
    if (fits) continue;
    if (isOptional) Reflect.deleteProperty(fields, field);
    else fields[field] = [];
  }
  const input = fields as unknown as DftInput;
  const data: DftData = input.symmOp ? { input, symmCorr: stored.symmCorr } : { input };
  checkDftData(data);

  const fits = (name: string, side: Partial<DftData>) =>
    passes(name, () => {
      checkTypes(side);
      checkSideParts({ input, ...side });
    });
  const misc = stored.misc && fittingFields(stored.misc, (name, some) => fits(name, { misc: some }));
  for (const part of PARTS) {
    const side = { [part]: part === 'misc' ? misc : stored[part] };
    if (!data[part] && side[part] !== undefined && fits(part, side)) Object.assign(data, side);
  }
  reasons.set(data, faults);
  return data;
}

/** The fields of `misc` come from different files, and serve different calls. */
function fittingFields(misc: MiscInput, fits: (name: string, some: MiscInput) => boolean): MiscInput {
  if (Object.getPrototypeOf(misc) !== Object.prototype) return misc;
  let kept: MiscInput = {};
  for (const [field, value] of Object.entries<unknown>({ ...misc })) {
    const more = { ...kept, [field]: value };
    if (fits(`misc.${field}`, more)) kept = more;
  }
  return kept;
}
