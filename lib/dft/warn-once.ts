import { warn, type WarningCode } from '../runtime/warnings';

const given = new WeakMap<object, Set<WarningCode>>();

/** For what a loop calls at each step: one warning of each code about one object. */
export function warnOnce(subject: object, code: WarningCode, message: string): void {
  const codes = given.get(subject) ?? new Set();
  if (!codes.has(code)) warn(code, message);
  given.set(subject, codes.add(code));
}
