export { corr, corrAsExpvals, expval, expvalAsCorrs } from './averages/expectation';
export { dropcorr, droplen, type Filter } from './averages/filters';
export { heisenbergEomSystem, type SystemOptions } from './equations/closure';
export { CompiledEquations, type CompileOptions } from './equations/compiled-equations';
export type { TimeDependence } from './equations/compiler';
export { type Equation, EquationSystem } from './equations/equation-system';
export { type Dissipator, heisenbergEom, type MotionOptions } from './equations/motion';
export {
  bosonOps,
  delta,
  fermionGroup,
  fermionOps,
  type LadderFactories,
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
export { externalIndices, symmetricIndexNums } from './external-indices';
export {
  FactorAlgebra,
  type FactorAlgebraOptions,
  type FactorRule,
  type Replacement,
} from './factors/factor-algebra';
export { FactorSum } from './factors/factor-sum';
export type { WorkOptions } from './limits';
export { normalForm, type NormalFormOptions } from './normal-form';
export type { ModeLabeller } from './numerics/modes';
export type { ParameterValue } from './numerics/parameters';
export type { IndexRange, IndexRanges } from './numerics/ranges';
export { substitute, type SubstitutionOptions } from './numerics/substitution';
export { toExpression, type ToExpressionOptions } from './numerics/to-expression';
export { anticommutator, commutator, product, sum } from './operations';
export { sumOver } from './summation';
export { type Coefficient, type Numeric, rational } from './sums/coefficient';
export { SymbolicExpression, type SymbolicOperand } from './symbolic-expression';
export type { SymbolicOperator, SymbolicTerm } from './symbolic-term';
export type { SymbolicIndex } from './terms/indices';
export type { TwoLevelBasis } from './terms/two-level';
export { parseSymbolic } from './text/parse';
export { Avac, vacA, vacExpVal, type VacuumAverageOptions, type VacuumOptions } from './vacuum';
export { hc } from '../expression/expression';
