export { corr, corrAsExpvals, expval, expvalAsCorrs } from './averages/expectation';
export { dropcorr, droplen, type Filter } from './averages/filters';
export { heisenbergEomSystem, type SystemOptions } from './equations/closure';
export { CompiledEquations, type CompileOptions } from './equations/compiled-equations';
export { type Equation, EquationSystem } from './equations/equation-system';
export { type Dissipator, heisenbergEom, type MotionOptions } from './equations/motion';
export {
  bosonOps,
  delta,
  fermionGroup,
  fermionOps,
  majoranaGroup,
  majoranaOps,
  type MajoranaOptions,
  type OperatorFactory,
  type OperatorOptions,
  param,
  realParam,
  scalar,
  tlspmOps,
  tlsxyzOps,
  type TwoLevelOptions,
} from './factories';
export { FactorAlgebra, type FactorAlgebraOptions, type FactorRule } from './factors/factor-algebra';
export { FactorSum } from './factors/factor-sum';
export type { ParameterValue } from './numerics/parameters';
export type { IndexRange, IndexRanges } from './numerics/ranges';
export { substitute, type SubstitutionOptions } from './numerics/substitution';
export { toExpression, type ToExpressionOptions } from './numerics/to-expression';
export {
  anticommutator,
  commutator,
  externalIndices,
  normalForm,
  type NormalFormOptions,
  product,
  sum,
  sumOver,
  symmetricIndexNums,
} from './operations';
export { type Coefficient, type Numeric, rational } from './sums/coefficient';
export { SymbolicExpression, type SymbolicOperand } from './symbolic-expression';
export type { SymbolicOperator, SymbolicTerm } from './symbolic-term';
export type { SymbolicIndex } from './terms/indices';
export { parseSymbolic } from './text/parse';
export { Avac, vacA, vacExpVal, type VacuumAverageOptions, type VacuumOptions } from './vacuum';
export { hc } from '../expression/expression';
