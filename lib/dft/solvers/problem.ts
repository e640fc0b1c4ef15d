export { readProblem } from '../../impurity/shell-problem';
