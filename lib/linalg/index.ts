export type { Complex, Scalar } from './complex';
