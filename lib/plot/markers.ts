// Points that differ in shape as well as in colour, with a short note beside each.
import type { ScatterSeriesOption } from 'echarts';
import type { Axis } from './axis';
import { type Box, TEXT } from './frame';
import { isInside } from './polyline';
import { guarded } from './text';

/** With the eight colours, five shapes tell 40 kinds apart. Sizes are those of about equal areas. */
const SHAPES = [
  { symbol: 'circle', symbolSize: 10 },
  { symbol: 'rect', symbolSize: 9 },
  { symbol: 'triangle', symbolSize: 11 },
  { symbol: 'diamond', symbolSize: 12 },
  { symbol: 'path://M0,0L10,0L5,10Z', symbolSize: 11 },
];

const NOTE_SIZE = 10;
const NOTE_DISTANCE = 9;
const MOST_IN_ONE_NOTE = 3;

export function markerIcon(shape: number): string {
  return SHAPES[shape % SHAPES.length].symbol;
}

/** Hollow, so that markers at one place all show. */
export function markerSeries(shape: number, color: string): Partial<ScatterSeriesOption> {
  return {
    ...SHAPES[shape % SHAPES.length],
    itemStyle: { color: 'transparent', borderColor: color, borderWidth: 1.6, opacity: 1 },
  };
}

interface Annotated {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly marker?: { readonly notes: readonly string[] };
}

interface Place {
  readonly left: number;
  readonly top: number;
  readonly text: string;
}

/** Points of one column whose notes would overlap, from the bottom up. */
function crowdsOf(places: readonly Place[]): Place[][] {
  const sorted = places.toSorted((a, b) => a.left - b.left || b.top - a.top);
  const crowds: Place[][] = [];
  sorted.forEach((place, k) => {
    const below = sorted[k - 1] as Place | undefined;
    if (below?.left !== place.left || below.top - place.top >= NOTE_SIZE) crowds.push([]);
    crowds[crowds.length - 1].push(place);
  });
  return crowds;
}

/** Points that lie close share a note, which lists theirs from the bottom up. Larger crowds get none. */
export function notesOf(lines: readonly Annotated[], x: Axis, y: Axis, box: Box) {
  const places = lines.flatMap((line) =>
    (line.marker?.notes ?? []).flatMap((text, k) => {
      const [across, up] = [x.fraction(line.x[k]), y.fraction(line.y[k])];
      return isInside([across, up])
        ? { left: box.left + across * box.width, top: box.top + (1 - up) * box.height, text }
        : [];
    }),
  );
  return crowdsOf(places)
    .filter(({ length }) => length <= MOST_IN_ONE_NOTE)
    .map((crowd) => {
      const text = guarded(crowd.map((place) => place.text).join(', '));
      const style = {
        text,
        fontFamily: TEXT.fontFamily,
        fontSize: NOTE_SIZE,
        fill: TEXT.color,
        verticalAlign: 'middle',
      } as const;
      const top = (crowd[0].top + crowd[crowd.length - 1].top) / 2;
      return { type: 'text', z: 9, x: crowd[0].left + NOTE_DISTANCE, y: top, style } as const;
    });
}
