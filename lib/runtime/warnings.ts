/**
 * Why fockspace warns, for programs to act on. docs/errors.md explains each. A warning is Node's own: it is printed to
 * standard error, with the name `FockspaceWarning` and one of these as its `code`.
 *
 * @example
 * process.on('warning', (warning) => {
 *   if (warning.name === 'FockspaceWarning') console.log(warning.code, warning.message);
 * });
 */
export type WarningCode =
  | 'NO_EFFECT'
  | 'IGNORED_INPUT'
  | 'AMBIGUOUS_INPUT'
  | 'INCONSISTENT_INPUT'
  | 'ILL_CONDITIONED'
  | 'UNRESOLVED'
  | 'DROPPED_ELEMENTS'
  | 'STALE_CHECKPOINT'
  | 'SKIPPED_OUTPUT';

export const WARNING_NAME = 'FockspaceWarning';

/** The one route of all warnings. The message names the cause, what was done instead, and the remedy. */
export function warn(code: WarningCode, message: string): void {
  process.emitWarning(message, { type: WARNING_NAME, code });
}
