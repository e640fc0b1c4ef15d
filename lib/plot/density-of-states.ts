import { type Numbers, requireNumbers } from '../linalg/numbers';
import { readOptions } from '../runtime/options';
import { isList, requireAlong } from './curves';
import type { Figure } from './figure';
import { BLACK, drawLines, GREY, type Line } from './lines';
import { CURVE_OPTIONS, type CurveOptions, type Labelled, readLabelled, readPlotOptions } from './options';

/** Densities of states along `frequencies`, which count from μ. */
export interface DosCurves {
  readonly frequencies: Numbers;
  readonly total: Numbers;
  /** By their names in the legend. */
  readonly orbitals?: Labelled<Numbers>;
  /** The total of DFT alone. */
  readonly dft?: Numbers;
}

/**
 * A density of states in black, with its orbitals in colour, that of DFT in grey, and the Fermi level.
 *
 * @example
 * const curves = { frequencies: [-1, 0, 1], total: [1, 3, 1], orbitals: { xy: [0, 2, 1] }, dft: [0, 5, 0] };
 * await plotDos(curves).save('dos.svg');
 */
export function plotDos(curves: DosCurves, options?: CurveOptions): Figure {
  const settings = readPlotOptions(options, CURVE_OPTIONS, 'plotDos');
  const { frequencies, total, orbitals, dft } = readOptions(
    curves,
    ['frequencies', 'total', 'orbitals', 'dft'],
    'the curves of plotDos',
  );
  const x = requireNumbers(frequencies, 'frequencies');
  const line = (label: string, values: Numbers | undefined, hue: number): Line => ({
    label,
    x,
    y: requireAlong(x, values as Numbers, label, 'the DOS'),
    style: hue === GREY ? 'dashed' : 'line',
    hue,
  });
  const parts = orbitals === undefined ? [] : readLabelled(orbitals, isList, 'a list of numbers');
  const lines = [
    ...(dft === undefined ? [] : [line('DFT', dft, GREY)]),
    line('total', total, BLACK),
    // The hues below BLACK are the colours.
    ...parts.map(([label, values], k) => line(label || 'orbital', values, k % BLACK)),
  ];
  const { xLabel = 'ω (eV)', yLabel = 'states per eV' } = settings;
  return drawLines(lines, { ...settings, xLabel, yLabel }, { marksZero: true, xMark: 0 });
}
