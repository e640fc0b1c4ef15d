export { type ErrorCode, FockspaceError } from './runtime/errors';
export type { Progress, RunOptions } from './runtime/run-options';
export type { WarningCode } from './runtime/warnings';
export * from './linalg';
export * from './expression';
export * from './models';
export * from './loperator';
export * from './arpack';
export * from './solvers';
