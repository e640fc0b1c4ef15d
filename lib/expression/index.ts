export { Expression, hc } from './expression';
export { a, aDag, c, cDag, constant, n, Sm, Sp, spin, type SpinOperators, Sx, Sy, Sz } from './factories';
export { BOSON, FERMION, Generator, LinearFunctionGen, SPIN } from './generator';
export { type Index, Indices } from './indices';
export type { ExpressionJSON, UserGeneratorJSON } from './json';
export { GeneratorBoson, GeneratorFermion, makeBoson, makeFermion } from './ladder-generators';
export { Monomial } from './monomial';
export { anticommutator, commutator, product, sum } from './operations';
export { GeneratorSpin, makeSpin, SpinComponent } from './spin-generator';
