export type { ShellProblem } from '../../impurity/shell-problem';
export type { ShellSolution, ShellSolver } from '../../impurity/shell-solver';
