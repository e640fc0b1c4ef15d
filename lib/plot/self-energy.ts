import type { BlockGreensFunction, GreensFunction } from '../greens';
import { requireKind, requireSameMesh } from '../greens/meshes';
import { range } from '../runtime/range';
import { invalidArgument } from '../runtime/validate';
import type { Figure } from './figure';
import { joined, labelledBlocks } from './greens-function';
import { drawLines, type Line } from './lines';
import { CURVE_OPTIONS, type CurveOptions, type Labelled, readPlotOptions } from './options';

/** By default. More would crowd out the slope at ω → 0, which gives Z. */
const FREQUENCIES_SHOWN = 20;

/** The options of `plotSelfEnergy`. */
export interface SelfEnergyPlotOptions extends CurveOptions {
  /** The standard errors, in the same form as Σ. Their imaginary parts become the bars. */
  readonly errors?: Labelled<GreensFunction | BlockGreensFunction>;
}

/**
 * The diagonal of Im Σ(iω_n) at the lowest frequencies, as points with error bars. Both axes reach to 0, so that the eye
 * can extrapolate.
 *
 * @example
 * const sigma = GreensFunction.fromPoles(new MatsubaraMesh(40, 200), new Poles([-1, 1], [0.5, 0.5]));
 * const errors = GreensFunction.constant(sigma.mesh, { re: 0.01, im: 0.01 });
 * await plotSelfEnergy(sigma, { errors }).save('sigma.svg');
 */
export function plotSelfEnergy(
  sigmas: Labelled<GreensFunction | BlockGreensFunction>,
  options?: SelfEnergyPlotOptions,
): Figure {
  const settings = readPlotOptions(options, [...CURVE_OPTIONS, 'errors'], 'plotSelfEnergy');
  const errorBlocks = settings.errors === undefined ? undefined : labelledBlocks(settings.errors);
  const lines = labelledBlocks(sigmas).flatMap(({ label, g }) => {
    const mesh = requireKind(g.mesh, ['matsubara'], 'plotSelfEnergy');
    const errors = errorBlocks?.find((block) => block.label === label)?.g;
    if (errorBlocks && errors?.dim !== g.dim)
      throw invalidArgument('functions with the names and sizes of Σ', 'errors', settings.errors);
    if (errors) requireSameMesh(mesh, errors.mesh);
    const x = mesh.points().subarray(-mesh.first);
    const imaginaryPart = (f: GreensFunction, i: number) => {
      const { data } = f.element(i, i);
      return x.map((_, n) => data[2 * (n - mesh.first) + 1]);
    };
    return range(g.dim).map((i): Line => ({
      label: joined(label, g.dim > 1 ? `(${i}, ${i})` : ''),
      x,
      y: imaginaryPart(g, i),
      errors: errors && imaginaryPart(errors, i).map(Math.abs),
      style: 'linePoints',
    }));
  });
  const highest = Math.max(...lines.map(({ x }) => x[Math.min(x.length, FREQUENCIES_SHOWN) - 1]));
  const {
    xLabel = 'ωₙ',
    yLabel = 'Im Σ(iωₙ)',
    xRange = settings.xScale === 'log' ? undefined : ([0, 1.025 * highest || 1] as const),
  } = settings;
  return drawLines(lines, { ...settings, xLabel, yLabel, xRange }, { marksZero: true });
}
