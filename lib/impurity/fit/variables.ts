// From the parameters of a bath to the variables that a fit moves.
import { times } from '../../linalg/complex';
import { FockspaceError } from '../../runtime/errors';
import type { Bath, BathTerm } from '../baths/bath';
import { LevelBath } from '../baths/level-baths';

interface Variables {
  /** The terms, with variables in place of parameters. */
  readonly terms: BathTerm[];
  readonly start: Float64Array;
  /** Writes the parameters that these variables stand for. */
  readonly store: (variables: Float64Array, parameters: number[]) => void;
}

/** Gives the variables of any part of the bath. */
export function freeParameters(bath: Bath, particleHole: boolean): (terms: readonly BathTerm[]) => Variables {
  const values = bath.values();
  // Parameter k is the sign of ties[k] times parameter |ties[k]| − 1. Symmetrizing these labels ties them up.
  const labels = values.map((_, k) => k + 1);
  const ties = particleHole
    ? requireLevels(bath).withValues(labels).symmetrizeParticleHole().values()
    : labels;
  return (terms) => {
    const parameters = [...new Set(terms.map(({ parameter }) => parameter))];
    const free = parameters.filter((k) => ties[k] === k + 1);
    const positions = new Map(free.map((k, position) => [k + 1, position]));
    const variableOf = (k: number) => positions.get(Math.abs(ties[k])) ?? 0;
    return {
      terms: terms.map((term) => ({
        ...term,
        parameter: variableOf(term.parameter),
        weight: times(term.weight, Math.sign(ties[term.parameter])),
      })),
      start: Float64Array.from(free, (k) => values[k]),
      store: (variables, into) => {
        for (const k of parameters) into[k] = Math.sign(ties[k]) * variables[variableOf(k)] + 0;
      },
    };
  };
}

function requireLevels(bath: Bath): LevelBath {
  if (bath instanceof LevelBath) return bath as LevelBath;
  const message = `particleHole needs a normal or hybrid bath, not a ${bath.toString()}. Leave it out.`;
  throw new FockspaceError('INVALID_ARGUMENT', message);
}
