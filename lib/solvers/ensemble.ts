// Boltzmann sums over a part of the spectrum, at one temperature, and how parts and random samples combine.

/** Energies count from `lowest`, so that nothing overflows or cancels at a low temperature. */
export interface Ensemble {
  readonly lowest: number;
  /** Tr exp(−(H − lowest)/T) */
  readonly partition: number;
  readonly mean: number;
  readonly variance: number;
  /** Real and imaginary parts, interleaved. */
  readonly averages: Float64Array;
}

/** The ensemble of the states of both. Undefined stands for no states. */
export function union(a: Ensemble | undefined, b: Ensemble, temperature: number): Ensemble {
  if (!a) return b;
  const [low, high] = a.lowest <= b.lowest ? [a, b] : [b, a];
  const gap = high.lowest - low.lowest;
  const added = high.partition * Math.exp(-gap / temperature);
  const partition = low.partition + added;
  const [p, q] = [low.partition / partition, added / partition];
  const distance = gap + high.mean - low.mean;
  return {
    lowest: low.lowest,
    partition,
    mean: p * low.mean + q * (gap + high.mean),
    variance: p * low.variance + q * high.variance + p * q * distance ** 2,
    averages: low.averages.map((value, k) => p * value + q * high.averages[k]),
  };
}

/** The energy, specific heat, entropy, free energy and the averages, from the union of `count` samples. */
function quantitiesOf(ensemble: Ensemble, count: number, temperature: number): number[] {
  const { lowest, mean, variance, averages } = ensemble;
  const logPartition = Math.log(ensemble.partition / count);
  return [
    lowest + mean,
    variance / temperature / temperature,
    logPartition + mean / temperature,
    lowest - temperature * logPartition,
    ...averages,
  ];
}

/** The quantities from all samples, and their standard errors by the jackknife. One sample is exact. */
export function estimate(
  samples: readonly Ensemble[],
  temperature: number,
): { values: number[]; errors: number[] } {
  const count = samples.length;
  const runningUnions = (list: readonly Ensemble[]) => {
    let total: Ensemble | undefined;
    return list.map((sample) => (total = union(total, sample, temperature)));
  };
  const [upTo, from] = [runningUnions(samples), runningUnions(samples.toReversed()).reverse()];
  const values = quantitiesOf(from[0], count, temperature);
  if (count === 1) return { values, errors: values.map(() => 0) };
  const withoutOne = samples.map((_, r) => {
    const rest = r + 1 < count ? union(upTo[r - 1], from[r + 1], temperature) : upTo[r - 1];
    return quantitiesOf(rest, count - 1, temperature);
  });
  const errors = values.map((_, k) => {
    const mean = withoutOne.reduce((sum, row) => sum + row[k], 0) / count;
    return Math.sqrt((withoutOne.reduce((sum, row) => sum + (row[k] - mean) ** 2, 0) * (count - 1)) / count);
  });
  return { values, errors };
}
