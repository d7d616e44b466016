import { scaleLinear, scaleLog } from 'd3-scale';
import type { Axis, Tick } from '../axis.ts';
import { bandOf, type Line, type LineChart, type Ruler, yRuler } from '../line-chart.ts';
import { stretches } from '../stretches.ts';
import { BOTTOM_MARGIN, bottomAxis, leftAxis, leftMargin, ticksAcross, withWholeLabels } from './axes.ts';
import { BAND_OPACITY, penOf, strokeOf } from './line-key.ts';
import { drawPoints, drawShading, EPISODE_LANE } from './line-marks.ts';
import { type Box, group, type Inks, node, polyline, rounded, type SvgNode } from './node.ts';

function drawBand(line: Line, xs: number[], yOf: (value: number) => number, inks: Inks): SvgNode {
  const bands = xs.map((_, place) => bandOf(line, place));
  const outlines = stretches(xs.length, (place) => bands[place] !== undefined).map((places) => {
    const edge = (side: 0 | 1): number[][] => places.map((place) => [xs[place], yOf(bands[place]?.[side] ?? 0)]);
    return `${polyline([...edge(0), ...edge(1).reverse()])}z`;
  });
  return node('path', { d: outlines.join(''), fill: strokeOf(line, inks), opacity: BAND_OPACITY });
}

function drawLine(line: Line, xs: number[], yOf: (value: number) => number, inks: Inks): SvgNode {
  const d = stretches(xs.length, (place) => !Number.isNaN(line.values[place]))
    .map((places) => polyline(places.map((place) => [xs[place], yOf(line.values[place])])))
    .join('');
  return node('path', { d, ...penOf(line, inks) });
}

/** Charts that stand above each other line up, unless their ticks need more room than this. */
export const USUAL_LEFT = 58;

/** A plot that runs along an axis from `left` to near the end of a drawing's `width`, with that axis's ticks. */
export function layAcross(
  axis: Axis,
  { x, y, height }: Omit<Box, 'width'>,
  width: number,
): { plot: Box; xTicks: Tick[] } {
  const plot = { x, y, width: width - x - 10, height };
  const xTicks = ticksAcross(axis, plot.width);
  return { plot: withWholeLabels(plot, xTicks, width), xTicks };
}

export interface LineLayout {
  plot: Box;
  ruler: Ruler;
  xTicks: Tick[];
  yTicks: Tick[];
  yOf(value: number): number;
}

/** The frame of a line chart and its ticks, the same on paper and on the screen. */
export function layLines(chart: LineChart, width: number, height: number): LineLayout {
  const top = chart.episodes?.length ? EPISODE_LANE + 8 : 8;
  const plotHeight = height - BOTTOM_MARGIN - top;
  const ruler = yRuler(chart, plotHeight);
  const position = (ruler.log ? scaleLog(ruler.domain, [0, 1]) : scaleLinear(ruler.domain, [0, 1])).clamp(true);
  const yTicks = ruler.ticks.map(({ at, label }) => ({ position: position(at), label }));
  const left = Math.max(leftMargin(yTicks), USUAL_LEFT);
  const { plot, xTicks } = layAcross(chart.x, { x: left, y: top, height: plotHeight }, width);
  return { plot, ruler, xTicks, yTicks, yOf: (value) => plot.y + (1 - position(value)) * plot.height };
}

export function drawLinePlot(chart: LineChart, width: number, height: number, inks: Inks): SvgNode {
  const { plot, ruler, xTicks, yTicks, yOf } = layLines(chart, width, height);
  const xs = chart.x.centres.map((centre) => plot.x + centre * plot.width);
  const rule = (y: number): string => `M${plot.x} ${rounded(y)}h${plot.width}`;
  return group([
    node('path', { d: ruler.ticks.map(({ at }) => rule(yOf(at))).join(''), stroke: inks.rule }),
    drawShading(chart, plot, inks),
    node('path', { d: rule(plot.y + plot.height), stroke: inks.muted }),
    bottomAxis(plot, xTicks, chart.x.title, inks),
    leftAxis(plot, yTicks, chart.yTitle, inks),
    ...chart.lines.filter(({ errors }) => errors).map((line) => drawBand(line, xs, yOf, inks)),
    ...chart.lines.map((line) => drawLine(line, xs, yOf, inks)),
    drawPoints(chart, plot, yOf, inks),
  ]);
}
