// The arguments that measurements, spectra, evolution and thermal averages have in common.
import type { Expression } from '../expression/expression';
import { BOSON } from '../expression/generator';
import { requireExpression } from '../expression/term-table';
import type { Vector } from '../linalg/vector';
import { type Basis, requireBasis } from '../loperator/basis';
import { modesOf } from '../loperator/generator-modes';
import { HilbertSpace, readBosonDim, requireMatchingBosonDim } from '../loperator/hilbert-space';
import { sector } from '../loperator/sector';
import type { Communicator } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireArray, requireChoice, requirePositive } from '../runtime/validate';

/** A vector with its basis. The results of `groundState` and `eigenstates` are states, and so are views. */
export interface State {
  /** Required; optional only so that an `Eigenstate` fits. */
  readonly vector?: Vector;
  readonly basis: Basis;
}

/** Where a vector lives. */
export interface BasisOptions {
  /** Default: `sector(H)`, the whole space of the Hamiltonian. */
  readonly basis?: Basis;
  /** Without a basis, the number of occupations to keep of each boson. */
  readonly bosonDim?: number;
}

/** For work on distributed vectors. */
export interface CommOptions {
  /** The ranks that share the work. All call together, and each passes and receives its share of a vector. */
  readonly comm?: Communicator;
}

/** `'dense'` diagonalizes fully, and `'auto'` does so in small bases. */
export type SpectralMethod = 'auto' | 'lanczos' | 'dense';

export function emptySector(): FockspaceError {
  return new FockspaceError(
    'EMPTY_SECTOR',
    'The basis has no states. Check the values in fix and the eigenvalues of the symmetries.',
  );
}

/** The given basis, or else the whole space of some operators. */
export function readBasis(options: BasisOptions, operators: readonly Expression[]): Basis {
  const bosonDim = readBosonDim(options.bosonDim);
  if (options.basis === undefined) {
    const hasBosons = (operator: Expression) =>
      modesOf([operator]).some(({ algebraId }) => algebraId === BOSON);
    const spaces = operators.map(
      (operator) => sector(operator, hasBosons(operator) ? { bosonDim } : {}).space,
    );
    const modes = new Map(spaces.flatMap((space) => space.elementarySpaces.map((mode) => [mode.key, mode])));
    return sector(new HilbertSpace([...modes.values()]), { bosonDim });
  }
  requireMatchingBosonDim(requireBasis(options.basis, 'basis').space.elementarySpaces, bosonDim);
  return options.basis;
}

export function requireOperators(value: readonly Expression[], name: string): Expression[] {
  return requireArray(value, name).map((operator, k) => requireExpression(operator, `${name}[${k}]`));
}

export function requireTolerance(value: unknown, name = 'tolerance'): number {
  if (requirePositive(value, name) < 1) return value as number;
  throw invalidArgument('a number below 1', name, value);
}

export function readMethod(method: unknown = 'auto'): SpectralMethod {
  return requireChoice(method, 'method', ['auto', 'lanczos', 'dense']);
}
