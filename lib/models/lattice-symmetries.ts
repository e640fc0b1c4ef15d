// A lattice's symmetries as entries for `sector`.
import type { Index } from '../expression/indices';
import { type Complex, requireScalar, type Scalar } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireArray, requireInteger } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { type Geometry, type Permutation, phaseFactor } from './geometry';
import { plainIrrepName } from './named-irreps';
import { generatorsOf } from './point-group';

/** An entry for the option `symmetries` of `sector`: U c†(i) U† = c†(map(i)), and U|ψ> = eigenvalue |ψ>. */
export interface LatticeSymmetry {
  map: (indices: Index[]) => Index[];
  eigenvalue: Scalar;
}

/** A message lists this many names. */
const MOST_LISTED = 48;

export function simplest({ re, im }: Complex): Scalar {
  return im === 0 ? re + 0 : { re: re + 0, im };
}

/** It moves the first index. Labels that do not start with a site, such as a cavity's, stay. */
function symmetryOf(permutation: Permutation, eigenvalue: Scalar): LatticeSymmetry {
  const move = (index: Index, k: number) =>
    k === 0 && typeof index === 'number' ? (permutation[index] ?? index) : index;
  return { map: (indices) => indices.map(move), eigenvalue };
}

function listed(names: readonly string[]): string {
  const shown = names.slice(0, MOST_LISTED).map((name) => `'${name}'`);
  return (shown.join(', ') || 'none') + (names.length > MOST_LISTED ? ' and more' : '');
}

export function translationSymmetries(
  geometry: Geometry,
  momenta?: number | readonly number[],
): LatticeSymmetry[] {
  const steps = geometry.translations();
  const given =
    typeof momenta === 'number' ? [momenta] : requireArray(momenta ?? steps.map(() => 0), 'momenta');
  if (given.length !== steps.length)
    throw invalidArgument(
      `one integer for each of the ${steps.length} periodic directions`,
      'momenta',
      momenta,
    );
  if (steps.length === 0) {
    warn(
      'NO_EFFECT',
      `The lattice (${geometry.name}) has no periodic direction, and so no translations. Make it periodic.`,
    );
  }
  given.forEach((m, d) => {
    const isIdle = steps.every(({ weights, period }) => weights[d] % period === 0);
    if (requireInteger(m, 'a momentum, in units of 2π/L,') !== 0 && isIdle)
      warn('NO_EFFECT', `The momentum ${m} has no effect: a direction of length 1 has only the momentum 0.`);
  });
  return steps.flatMap(({ permutation, period, weights }) => {
    const m = weights.reduce((sum, weight, d) => sum + weight * (given[d] % period), 0) % period;
    return period === 1 ? [] : symmetryOf(permutation, simplest(phaseFactor((-2 * Math.PI * m) / period)));
  });
}

export function pointSymmetries(
  geometry: Geometry,
  eigenvalues?: Readonly<Record<string, Scalar>>,
): LatticeSymmetry[] {
  const operations = geometry.pointOperations();
  if (eigenvalues === undefined) {
    return generatorsOf(operations.values(), geometry.size).map((permutation) => symmetryOf(permutation, 1));
  }
  if (typeof eigenvalues !== 'object' || eigenvalues === null || Array.isArray(eigenvalues)) {
    throw invalidArgument("an object such as { '-x': 1 }", 'eigenvalues', eigenvalues);
  }
  return Object.entries(eigenvalues).map(([name, eigenvalue]) => {
    const permutation = operations.get(name.replace(/\s/g, ''));
    if (permutation)
      return symmetryOf(permutation, simplest(requireScalar(eigenvalue, `the eigenvalue of '${name}'`)));
    const known = listed([...operations.keys()]);
    throw new FockspaceError(
      'INVALID_SYMMETRY',
      `The lattice (${geometry.name}) has no point operation '${name}'. It has ${known}.`,
    );
  });
}

export function irrepSymmetries(geometry: Geometry, name: string): LatticeSymmetry[] {
  const [wanted, irreps] = [plainIrrepName(name, 'the name'), geometry.irreps()];
  const irrep = irreps.find((each) => each.name === wanted);
  const generators = irrep?.generators();
  if (!generators) {
    throw new FockspaceError(
      'INVALID_SYMMETRY',
      irrep
        ? `No set of eigenvalues selects the irrep '${name}' alone. Pass it to energyLevels as irrep instead.`
        : `The lattice (${geometry.name}) has no irrep '${name}'. It has ${listed(irreps.map((each) => each.name))}.`,
    );
  }
  // An operation that moves no site of a small lattice selects nothing, or else contradicts itself.
  return generators
    .filter(([sites, { re }]) => re !== 1 || sites.some((to, from) => to !== from))
    .map(([sites, eigenvalue]) => symmetryOf(sites, simplest(eigenvalue)));
}
