/** What went wrong, for programs to act on. docs/errors.md explains each. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'UNKNOWN_OPTION'
  | 'PARSE_ERROR'
  | 'LIMIT_EXCEEDED'
  | 'OUT_OF_MEMORY'
  | 'NOT_FINITE'
  | 'NOT_HERMITIAN'
  | 'NOT_CONSERVED'
  | 'NOT_CONVERGED'
  | 'INVALID_SYMMETRY'
  | 'INVALID_RULE'
  | 'EMPTY_SECTOR'
  | 'SINGULAR_MATRIX'
  | 'SOLVER_BUSY'
  | 'RANK_FAILED'
  | 'RANK_MISMATCH'
  | 'FILE_FAILED'
  | 'LOAD_FAILED'
  | 'INTERNAL';

/**
 * Every error that fockspace raises. `code` is stable; the message names the cause and the remedy.
 *
 * @example
 * try { spin(0.7); } catch (error) { error.code; } // 'INVALID_ARGUMENT'
 */
export class FockspaceError extends Error {
  override readonly name: string = 'FockspaceError';
  readonly code: ErrorCode;
  /** The option whose bound the work has reached, where raising it is the remedy, such as `'maxStates'`. */
  declare readonly option?: string;
  /** With `OUT_OF_MEMORY` from the native core, the bytes that the work needs at least. */
  declare readonly neededBytes?: number;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown });
  constructor(
    code: ErrorCode,
    message: string,
    options: { cause?: unknown; option?: string; neededBytes?: number },
  );
  constructor(
    code: ErrorCode,
    message: string,
    options?: { cause?: unknown; option?: string; neededBytes?: number },
  ) {
    super(typeof message === 'string' ? message : 'An error of fockspace.', options);
    this.code = code;
    if (options?.option !== undefined) this.option = options.option;
    if (options?.neededBytes !== undefined) this.neededBytes = options.neededBytes;
  }
}
