// What surrounds the data: title, axes and margins. ECharts is given fractions of the axes, from 0 to 1, so
// that neither tiny values nor tiny differences meet its rounding.
import type { XAXisComponentOption } from 'echarts';
import type { Axis } from './axis';
import { type ChartOption, renderSvg } from './echarts';
import { Figure } from './figure';
import type { PlotOptions, Settings } from './options';
import { clipped, type Point } from './polyline';
import { guarded } from './text';

const INK = '#222';
export const TEXT = { fontFamily: 'Helvetica, Arial, sans-serif', fontSize: 13, color: INK };

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** Roughly, in pixels. */
export function widestText(texts: readonly string[]): number {
  return Math.ceil(7.3 * texts.reduce((longest, text) => Math.max(longest, text.length), 0));
}

/** From an upright axis to its name. */
export function labelGap(axis: Axis): number {
  return Math.min(110, widestText(axis.ticks.map(({ label }) => label))) + 16;
}

/** Where the data go, with `gap` pixels kept for the labels of y, and `right` for a legend. */
export function dataBox({ title, width, height }: Settings<PlotOptions>, gap: number, right: number): Box {
  const [left, top] = [gap + 26, title ? 42 : 18];
  return { left, top, width: Math.max(40, width - left - right), height: height - top - 54 };
}

/** @internal */
export function axisOption(axis: Axis, nameGap: number, hasGrid: boolean) {
  const customValues = axis.ticks.map(({ fraction }) => fraction);
  const formatter = (value: number) =>
    guarded(axis.ticks.find(({ fraction }) => Math.abs(fraction - value) < 1e-9)?.label ?? '');
  return {
    type: 'value',
    min: 0,
    max: 1,
    name: guarded(axis.label),
    nameLocation: 'middle',
    nameGap,
    nameMoveOverlap: false,
    nameTextStyle: { ...TEXT, fontSize: 14 },
    axisLine: { show: false, onZero: false },
    axisTick: { show: true, customValues, lineStyle: { color: INK } },
    axisLabel: { ...TEXT, customValues, formatter, hideOverlap: true },
    splitLine: { show: hasGrid, lineStyle: { color: '#e8e8e8' } },
  } satisfies XAXisComponentOption;
}

/** @internal */
export function gridOption(box: Box) {
  return { ...box, outerBoundsMode: 'none' } as const;
}

/** @internal */
export function outline({ left: x, top: y, width, height }: Box) {
  return {
    type: 'rect',
    z: 9,
    shape: { x, y, width, height },
    style: { fill: 'none', stroke: INK, lineWidth: 1 },
  } as const;
}

/** @internal A thin line over the data, through points that are fractions of the box. It may have gaps. */
export function strokes(
  box: Box,
  points: readonly Point[],
  style: { stroke: string; lineDash?: number[]; opacity?: number },
) {
  const pieces: number[][][] = [];
  for (const [x, y] of clipped(points)) {
    if (Number.isNaN(x)) pieces.push([]);
    else pieces.at(-1)?.push([box.left + x * box.width, box.top + (1 - y) * box.height]);
  }
  return pieces.map(
    (piece) =>
      ({
        type: 'polyline',
        z: 1,
        shape: { points: piece },
        style: { fill: 'none', lineWidth: 1, ...style },
      }) as const,
  );
}

/** Figures of one width, each below the one before. */
export function stacked(panels: readonly Figure[], width: number, heights: readonly number[]): Figure {
  let top = 0;
  const groups = panels.map(({ svg }, k) => {
    const group = `<g transform="translate(0 ${top})">${svg.replace(/^<svg[^>]*>|<\/svg>\s*$/g, '')}</g>`;
    top += heights[k];
    return group;
  });
  const size = `width="${width}" height="${top}" viewBox="0 0 ${width} ${top}"`;
  return new Figure(`<svg xmlns="http://www.w3.org/2000/svg" ${size}>\n${groups.join('\n')}\n</svg>\n`);
}

/** @internal */
export function drawFigure(
  { title, width, height }: Settings<PlotOptions>,
  box: Box,
  chart: ChartOption,
): Figure {
  const heading: ChartOption['title'] = {
    text: guarded(title ?? ''),
    left: box.left + box.width / 2,
    top: 12,
    padding: 0,
    textAlign: 'center',
    textStyle: { ...TEXT, fontSize: 16, fontWeight: 'normal' },
  };
  return new Figure(
    renderSvg({ backgroundColor: '#fff', ...(title && { title: heading }), ...chart }, width, height),
  );
}
