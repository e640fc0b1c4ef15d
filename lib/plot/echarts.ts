// Apache ECharts is an optional peer dependency: it is loaded by the first plot, and no declaration names it.
import type * as ECharts from 'echarts';
import { FockspaceError } from '../runtime/errors';
import { withoutGuards } from './text';

/** @internal */
export type ChartOption = ECharts.EChartsOption;

/** @internal */
export function loadECharts(): typeof ECharts {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on use
    return require('echarts') as typeof ECharts;
  } catch (cause) {
    const message = 'Plots need the package echarts, which could not be loaded. Run `npm install echarts@6`.';
    throw new FockspaceError('LOAD_FAILED', message, { cause });
  }
}

/** @internal */
export function renderSvg(option: ChartOption, width: number, height: number): string {
  const chart = loadECharts().init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption({ animation: false, ...option });
    return standalone(withoutGuards(chart.renderToSVGString()));
  } finally {
    chart.dispose();
  }
}

/**
 * Drops the styles and clipping, which serve only ECharts' animations, and whose numbered names would make equal
 * plots differ. Text is escaped, so each `<` opens a tag.
 */
function standalone(svg: string): string {
  return `${svg.replace(/<(style|defs)[^]*?<\/\1>\n?/g, '').replace(/<[^>]*>/g, portableTag)}\n`;
}

// Converters to PDF and PNG often ignore dominant-baseline.
function portableTag(tag: string): string {
  return tag
    .replace(/ (class|clip-path|ecmeta_\w+|pointer-events)="[^"]*"/g, '')
    .replace(' dominant-baseline="central"', ' dy="0.35em"')
    .replace(/^<image /, '<image preserveAspectRatio="none" ');
}
