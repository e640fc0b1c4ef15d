// A record of a pole file: F, or T and for each state and channel a count, the poles and their weights.
import { formatComplex, formatReal } from '../../io/fortran-values';
import { repeated, type TextReader } from '../../io/text-reader';
import type { Complex } from '../../linalg/complex';
import { ComplexArray } from '../../linalg/complex-array';
import { Poles } from '../../solvers/poles';

export interface PoleRecord {
  /** Of all states: the first, third, ... channels together, and the others. */
  readonly parts: readonly [Poles, Poles];
  readonly channels: number;
}

export function readRecord(reader: TextReader, name: string): PoleRecord | undefined {
  if (!reader.logical(name)) return undefined;
  const energies: number[][] = [[], []];
  const weights: Complex[][] = [[], []];
  let channels = 0;
  repeated(reader.integer(`the number of states in ${name}`, 0), () => {
    const count = reader.integer(`the number of channels in ${name}`, 0);
    channels = Math.max(channels, count);
    repeated(count, (channel) => {
      const poles = reader.integer(`the number of poles in ${name}`, 0);
      repeated(poles, () => energies[channel % 2].push(reader.real(`a pole of ${name}`)));
      repeated(poles, () => weights[channel % 2].push(reader.complex(`a weight of ${name}`)));
    });
  });
  return { parts: [new Poles(energies[0], weights[0]), new Poles(energies[1], weights[1])], channels };
}

/** The same weights at the opposite energies. */
export function reflected({ energies, weights }: Poles): Poles {
  return new Poles(
    energies.map((energy) => -energy),
    weights,
  );
}

/** One state. Each part takes two channels, its particles and its holes. */
export function formatRecord(parts: readonly Poles[]): string {
  if (parts.length === 0) return ' F\n';
  const count = (value: number) => String(value).padStart(12);
  const channels = parts.flatMap(({ energies, weights }) =>
    [true, false].flatMap((isParticle) => {
      const isInChannel = (_: unknown, k: number) => energies[k] >= 0 === isParticle;
      const poles = [...energies].filter(isInChannel).map((energy) => formatReal(energy, 26));
      const residues = [...ComplexArray.from(weights)].filter(isInChannel).map((z) => ` ${formatComplex(z)}`);
      return [count(poles.length), poles.join(''), residues.join('')];
    }),
  );
  return [' T', count(1), count(2 * parts.length), ...channels, ' \n'].join('\n');
}
