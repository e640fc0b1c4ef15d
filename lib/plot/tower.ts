import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireArray, requireFinite, requireInteger } from '../runtime/validate';
import type { EnergyLevel } from '../solvers/levels/energy-levels';
import { halfIntegerText } from '../solvers/levels/families';
import { extent, type Range, type Tick } from './axis';
import type { Figure } from './figure';
import { drawLines, type Line } from './lines';
import { PLOT_OPTIONS, type PlotOptions, readPlotOptions, readText } from './options';

/** By default the picture holds about this many multiplets, and reaches at least the lowest of the first spins. */
const SHOWN_MULTIPLETS = 45;
const FEWEST_SPINS = 4;

interface Mark {
  readonly energy: number;
  readonly spin: number;
  readonly irrep: string;
  readonly degeneracy: number;
}

function readMarks(levels: readonly EnergyLevel[]): Mark[] {
  const marks = requireArray(levels, 'levels').flatMap((level, k) =>
    requireArray(
      (level as EnergyLevel | undefined)?.multiplets as EnergyLevel['multiplets'],
      `levels[${k}].multiplets`,
    ).map((multiplet) => {
      const { energy, totalSpin, irrep, degeneracy } = multiplet ?? {};
      requireFinite(energy, `an energy of levels[${k}]`);
      if (totalSpin === undefined) {
        throw new FockspaceError(
          'INVALID_ARGUMENT',
          'A tower of states needs the total spin, which this Hamiltonian does not conserve. Use plotLevels.',
        );
      }
      return {
        energy,
        spin: requireFinite(totalSpin, 'a total spin'),
        irrep: readText(irrep, 'an irrep'),
        degeneracy: requireInteger(degeneracy, 'a degeneracy', 1),
      };
    }),
  );
  if (marks.length === 0) throw invalidArgument('at least one level', 'levels', levels);
  return marks.sort((a, b) => a.energy - b.energy);
}

/** The lowest multiplet of each spin. */
function lowestOf(marks: readonly Mark[]): Mark[] {
  return [...new Map(marks.toReversed().map((mark) => [mark.spin, mark])).values()].sort(
    (a, b) => a.spin - b.spin,
  );
}

function lowPart(marks: readonly Mark[]): Mark[] {
  const firstSpins = lowestOf(marks).slice(0, FEWEST_SPINS);
  const top = Math.max(...[...marks.slice(0, SHOWN_MULTIPLETS), ...firstSpins].map(({ energy }) => energy));
  // A little more, for the rest of the tower at the last spin.
  return marks.filter(({ energy }) => energy <= top + 0.05 * (top - marks[0].energy));
}

/**
 * The energies of multiplets against S(S + 1), with a marker for each irrep and the degeneracy beside it. Without
 * `yRange` it shows the low part of the spectrum.
 *
 * @example
 * const lattice = Lattice.square([[3, 1], [-1, 3]]);
 * await plotTower(await energyLevels(heisenberg(lattice.couplings(-1)), { lattice })).save('tower.svg');
 */
export function plotTower(levels: readonly EnergyLevel[], options?: PlotOptions): Figure {
  const settings = readPlotOptions(options, PLOT_OPTIONS, 'plotTower');
  const all = readMarks(levels);
  const isWithin = (value: number, [min, max]: Range = [-Infinity, Infinity]) => value >= min && value <= max;
  const casimir = ({ spin }: Mark) => spin * (spin + 1);
  const shown = (settings.yRange ? all : lowPart(all)).filter(
    (mark) => isWithin(mark.energy, settings.yRange) && isWithin(casimir(mark), settings.xRange),
  );
  // The irreps of the tower come first, and so are sure of a place in the legend.
  const irreps = new Set([...lowestOf(shown), ...shown].map(({ irrep }) => irrep));
  const lines = Array.from(irreps, (irrep, shape): Line => {
    const marks = shown.filter((mark) => mark.irrep === irrep);
    return {
      label: irrep,
      x: Float64Array.from(marks, casimir),
      y: Float64Array.from(marks, ({ energy }) => energy),
      style: 'points',
      marker: { shape, notes: marks.map(({ degeneracy }) => `${degeneracy}`) },
    };
  });
  const columns = lowestOf(shown.length > 0 ? shown : all);
  const [left, right] = extent([columns.map(casimir)]);
  const margin = 0.06 * (right - left) || 1;
  const {
    xLabel = 'total spin S, at S(S + 1)',
    yLabel = 'energy',
    xRange = [left - margin, right + 2 * margin],
    xTicks = columns.map((mark): Tick => [casimir(mark), halfIntegerText(mark.spin)]),
  } = settings;
  return drawLines(lines, { ...settings, xLabel, yLabel, xRange, xTicks });
}
