import { warn, type WarningCode } from '../../runtime/warnings';

/** Warns, and keeps the message for the `warnings` of the result. */
export function report(warnings: string[], code: WarningCode, message: string): void {
  warnings.push(message);
  warn(code, message);
}
