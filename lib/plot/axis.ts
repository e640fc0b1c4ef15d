import { FockspaceError } from '../runtime/errors';
import { warn } from '../runtime/warnings';

/** A position on an axis with its label. */
export type Tick = readonly [position: number, label: string];

/** The lower and the upper end. */
export type Range = readonly [min: number, max: number];

/** Linear or logarithmic. */
export type Scale = 'linear' | 'log';

export interface Axis {
  readonly label: string;
  readonly ticks: readonly { readonly fraction: number; readonly label: string }[];
  /** Where a value lies, from 0 to 1 within the range. NaN if a logarithmic axis cannot show it. */
  fraction(value: number): number;
}

interface AxisRequest {
  readonly label: string;
  readonly scale?: Scale;
  /** Without it, the axis spans the data. */
  readonly range?: Range;
  readonly ticks?: readonly Tick[];
  /** The part of the data's span that is left free at each end, except at 0. */
  readonly padding?: number;
  /** The most ticks that fit. */
  readonly room: number;
}

export function makeAxis(data: readonly Iterable<number>[], request: AxisRequest): Axis {
  const { label, scale, range, padding = 0, room } = request;
  const place =
    scale === 'log' ? (value: number) => (value > 0 ? Math.log10(value) : NaN) : (value: number) => value;
  const [min, max] = range ? range.map(place) : padded(extent(data, place), padding, scale === 'log');
  if (!Number.isFinite(max - min)) {
    const cause = scale === 'log' ? 'A logarithmic axis needs positive values' : 'The values span too much';
    throw new FockspaceError('INVALID_ARGUMENT', `${cause}. Change the range or the scale.`);
  }
  const ticks =
    request.ticks?.map(([value, text]): Tick => [place(value), text]) ??
    (scale === 'log' ? logarithmicTicks(min, max, room) : linearTicks(min, max, room));
  const shown = ticks
    .map(([position, text]) => ({ fraction: (position - min) / (max - min), label: text }))
    .filter(({ fraction }) => fraction > -1e-9 && fraction < 1 + 1e-9)
    .map((tick) => ({ ...tick, fraction: Math.min(1, Math.max(0, tick.fraction)) }));
  if (request.ticks?.length && shown.length === 0) {
    warn(
      'NO_EFFECT',
      'No position in xTicks lies on the axis. Give them in the units of x, or widen xRange.',
    );
  }
  if (range) warnIfBesideData(range, extent(data));
  return { label, ticks: shown, fraction: (value) => (place(value) - min) / (max - min) };
}

function warnIfBesideData([min, max]: Range, [lowest, highest]: Range): void {
  if (lowest > highest || (lowest <= max && highest >= min)) return;
  warn(
    'DROPPED_ELEMENTS',
    `The range [${min}, ${max}] misses all the data, which lie from ${lowest} to ${highest}. Change it, or leave it out.`,
  );
}

export function extent(data: readonly Iterable<number>[], place = (value: number) => value): Range {
  let [min, max] = [Infinity, -Infinity];
  for (const values of data) {
    for (const value of values) {
      const position = place(value);
      if (position < min) min = position;
      if (position > max) max = position;
    }
  }
  return [min, max];
}

function padded([min, max]: Range, padding: number, isLog: boolean): Range {
  if (min > max && !isLog) return [0, 1];
  if (max - min <= 1e-13 * Math.abs(max)) {
    const half = isLog || max === 0 ? 1 : Math.abs(max) / 10;
    return [min - half, max + half];
  }
  const margin = padding * (max - min);
  if (isLog) return [min - margin, max + margin];
  return [min >= 0 && min < margin ? 0 : min - margin, max <= 0 && max > -margin ? 0 : max + margin];
}

/** The smallest of 1, 2, 5, 10, ... times a power of ten that is at least `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least * (1 - 1e-9)) ?? 10);
}

function multiples(step: number, min: number, max: number): number[] {
  const first = Math.ceil(min / step - 1e-9);
  return Array.from({ length: Math.floor(max / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

function linearTicks(min: number, max: number, room: number): Tick[] {
  const step = roundStep((max - min) / room);
  const largest = Math.max(-min, max);
  const digits = Math.min(15, Math.ceil(Math.log10(largest / step)) + 2);
  return multiples(step, min, max).map((value) => {
    const rounded = Number(value.toPrecision(digits));
    if (rounded === 0 || (largest >= 1e-3 && largest < 1e6))
      return [value, String(rounded).replace('-', '−')];
    const [mantissa, exponent] = rounded.toExponential().split('e');
    return [value, `${mantissa.replace('-', '−')}×${powerOfTen(Number(exponent))}`];
  });
}

function logarithmicTicks(min: number, max: number, room: number): Tick[] {
  if (max - min >= 2) {
    return multiples(Math.max(1, roundStep((max - min) / room)), min, max).map((k) => [k, powerOfTen(k)]);
  }
  if (max - min < 1)
    return linearTicks(10 ** min, 10 ** max, room).map(([value, label]) => [Math.log10(value), label]);
  return multiples(1, min - 1, max).flatMap((k) =>
    [1, 2, 5].map((factor): Tick => {
      const label = Math.abs(k) <= 3 ? String(Number(`${factor}e${k}`)) : `${factor}×${powerOfTen(k)}`;
      return [k + Math.log10(factor), label];
    }),
  );
}

function powerOfTen(exponent: number): string {
  return `10${String(exponent).replace(/./g, (digit) => (digit === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)]))}`;
}
