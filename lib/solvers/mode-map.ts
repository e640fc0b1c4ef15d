// Unitaries U that take product states to product states, as they act on operators and on eigenstates.
// native/basis/mode_map.hpp defines them.
import { Expression } from '../expression/expression';
import type { Generator } from '../expression/generator';
import { ProductList } from '../expression/product-list';
import { SpinComponent } from '../expression/spin-generator';
import { termTable } from '../expression/term-table';
import { conjugate, times } from '../linalg/complex';
import { type Vector, vectorFrom } from '../linalg/vector';
import type { Basis } from '../loperator/basis';
import { generatorActions } from '../loperator/generator-modes';
import type { HilbertSpace } from '../loperator/hilbert-space';
import { toNative } from '../loperator/vectors';
import type { ModeMap } from '../runtime/addon';
import { job, type JobOptions, type Plan } from '../runtime/job';
import { native } from '../runtime/native';
import { inverseOf, phaseOf } from '../loperator/symmetry/mode-maps';
import { generatorOn } from '../loperator/symmetry/spin-rotation';
import type { Eigenstate } from './solve-in-basis';

/** Symbolic work on an operator may form about this many terms, which takes some tens of milliseconds. */
const MOST_TERMS = 4e5;

/** Sums of coefficients below this cannot overflow. */
const LARGEST_COEFFICIENT = 1e100;

const ONE = { re: 1, im: 0 };

/** Putting a product of d generators back into normal order gives up to 2^d terms. */
export function isCheapToTransform(operator: Expression): boolean {
  const polynomial = operator.polynomial();
  const { offsets } = polynomial.words();
  let terms = 0;
  for (let k = 0; k < polynomial.size; k++) terms += 2 ** (offsets[k + 1] - offsets[k]);
  return terms <= MOST_TERMS && polynomial.largestPart < LARGEST_COEFFICIENT;
}

/** U g U† for each generator g of the operator's term table. */
function imagesOfGenerators(
  operator: Expression,
  generators: readonly Generator[],
  map: ModeMap,
  space: HilbertSpace,
) {
  return generatorActions(operator).map(({ key, kind }, g) => {
    // The map must leave the modes of a user's algebra alone.
    if (generators[g].algebraId >= 0) return { generator: generators[g], phase: ONE };
    const position = space.positionOf(key) as number;
    const target = space.elementarySpaces[map.image[position]];
    const isReversed = map.isReversed[position] === 1;
    if (kind === 'z')
      return { generator: generatorOn(target, SpinComponent.Z), phase: { re: isReversed ? -1 : 1, im: 0 } };
    const raises = (kind === 'raise') !== isReversed;
    const generator = generatorOn(target, raises ? SpinComponent.PLUS : SpinComponent.MINUS);
    const phase = phaseOf(map, position);
    return { generator, phase: kind === 'raise' ? phase : conjugate(phase) };
  });
}

/** U O U† */
export function transformed(operator: Expression, map: ModeMap, space: HilbertSpace): Expression {
  const { generators, offsets, factors, coefficients } = termTable(operator);
  const images = imagesOfGenerators(operator, generators, map, space);
  const products = new ProductList();
  for (let k = 0; k + 1 < offsets.length; k++) {
    const image: Generator[] = [];
    let coefficient = { re: coefficients[2 * k], im: coefficients[2 * k + 1] };
    for (let f = offsets[k]; f < offsets[k + 1]; f++) {
      image.push(images[factors[f]].generator);
      coefficient = times(coefficient, images[factors[f]].phase);
    }
    products.add(coefficient, image);
  }
  return Expression.of(products.sum());
}

/** The operator whose matrix is the transpose. Its generators must be built in, whose matrices are real. */
export function transposed(operator: Expression): Expression {
  const { generators, offsets, factors, coefficients } = termTable(operator.conj());
  const products = new ProductList();
  for (let k = 0; k + 1 < offsets.length; k++) {
    const word = Array.from(factors.subarray(offsets[k], offsets[k + 1]), (g) => generators[g]);
    products.add({ re: coefficients[2 * k], im: -coefficients[2 * k + 1] }, word);
  }
  return Expression.of(products.sum());
}

/** U† O U, where U applies the maps in turn. Undefined if that would take long. */
export function pulledBack(
  operator: Expression,
  maps: readonly ModeMap[],
  space: HilbertSpace,
): Expression | undefined {
  let result = operator;
  for (const map of maps.toReversed()) {
    if (!isCheapToTransform(result)) return undefined;
    result = transformed(result, inverseOf(map), space);
  }
  return result;
}

/** A sector, and the symmetries of H that lead to it from another, in turn. */
export interface Twin {
  readonly basis: Basis;
  readonly maps: readonly ModeMap[];
}

/** The eigenstates in the twin that correspond to those of one basis. */
export function* mapStates(
  states: readonly Eigenstate[],
  { basis, maps }: Twin,
  run: JobOptions,
): Plan<Eigenstate[]> {
  const vectors = states.flatMap(({ vector }): Vector | [] => vector ?? []);
  const moved = states.map((state) => ({ ...state, basis, quantumNumbers: basis.quantumNumbers }));
  if (vectors.length === 0) return moved;
  const from = states[0].basis;
  const images = yield* job(
    (control) => native.mapVectors(vectors.map(toNative), maps, from.handle, basis.handle, control),
    run,
  );
  from[Symbol.dispose]();
  basis[Symbol.dispose]();
  return moved.map((state, k) => ({ ...state, vector: vectorFrom(images[k].data, images[k].isComplex) }));
}
