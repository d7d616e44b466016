import { extent, max, quantile, range, ticks } from 'd3-array';
import { outputTexts } from '../model/model.ts';
import { isTimestamp } from '../recording/data/times.ts';
import type { Findings } from '../recording/findings.ts';
import { warningsOf } from '../recording/findings.ts';
import type { Spec } from '../spec/spec.ts';
import { counted, grouped } from '../text/wording.ts';
import type { Tick } from './axis.ts';
import { categoryColour, DATA_COLOUR } from './colour-scale.ts';
import { formatTicks } from './numbers.ts';
import type { Envelope, RecordedSeries } from './recording-series.ts';
import { stretches } from './stretches.ts';
import { BOTTOM_MARGIN, bottomAxis, leftAxis, leftMargin, withWholeLabels } from './svg/axes.ts';
import { FIGURE_WIDTH, PRINT, pageSvg } from './svg/figure.ts';
import { drawKey, type KeyEntry } from './svg/key.ts';
import { type Box, group, node, polyline, rounded, type SizedDrawing, type SvgNode } from './svg/node.ts';
import { caption, labelOf, lagLabel } from './words.ts';

const BAND_OPACITY = 0.2;
const PANEL_GAP = 12;

interface Curve {
  colour: string;
  value: Pick<Envelope, 'low' | 'high'>;
  below?: Envelope;
  above?: Envelope;
}

interface Panel {
  title: string;
  data?: Envelope;
  curves: Curve[];
  isProbability?: boolean;
}

/** A range of values along one side of a panel. */
interface Scale {
  title: string;
  ticks: Tick[];
  /** From 0 to 1 within the range. */
  position(value: number): number;
}

/** A range far from 0 is labelled by the distance from a round origin, which the title gives. */
function scaleOf([low, high]: number[], title: string, room: number): Scale {
  const marks = ticks(low, high, room);
  const origin = high - low < 1e-3 * Math.abs(low) ? (marks[0] ?? low) : 0;
  const position = (value: number): number => (value - low) / (high - low);
  const distances = origin ? ticks(low - origin, high - origin, room) : marks;
  const isWhole = distances.every((mark) => Number.isInteger(mark) && mark >= 0 && mark < 1e9);
  return {
    title: origin ? `${title} ${origin < 0 ? '+' : '−'} ${Math.abs(origin)}` : title,
    ticks: (isWhole ? distances.map(grouped) : formatTicks(distances)).map((label, i) => ({
      label,
      position: position(origin + distances[i]),
    })),
    position,
  };
}

/** Every estimate is in view. A first band that is still as wide as the prior, and wild data beside it, need not be. */
function valueRange({ data, curves, isProbability }: Panel): number[] {
  if (isProbability) return [-0.05, 1.05];
  const edges = [data && [data.low, data.high], ...curves.map(({ below, above }) => [below?.low, above?.high])];
  const core = [
    ...curves.flatMap(({ value }) => [...value.low, ...value.high]),
    ...edges.flatMap((pair) => [quantile(pair?.[0] ?? [], 0.1), quantile(pair?.[1] ?? [], 0.9)]),
  ];
  const [least = 0, most = 0] = extent(core, (value) => value);
  const allowed = curves.length > 0 ? most - least : Number.POSITIVE_INFINITY;
  const near = edges
    .flat(2)
    .filter((value) => value !== undefined && value >= least - allowed && value <= most + allowed);
  const [low = 0, high = 0] = extent([least, most, ...near], (value) => value);
  const margin = 0.05 * (high - low || Math.abs(low) || 1);
  return [low - margin, high + margin];
}

function panelsOf(spec: Spec, series: RecordedSeries): Panel[] {
  const { output } = spec.model.signal;
  const named = (letter: string, i: number, count: number): string =>
    labelOf(spec, `${letter}${i + 1}`) ?? (count > 1 ? `${letter}${i + 1}` : letter);
  // An output that measures a component as it is shares its panel, while single values can be seen.
  const texts = series.stride > 1 ? [] : outputTexts(spec.model).map((text) => text.trim());
  const measuring = output.map((_, i) => texts.indexOf(`x${i + 1}`));
  const components = output.map((_, i) => ({
    title: named('x', i, output.length),
    data: series.outputs[measuring[i]],
    curves: series.estimates.map(({ components }, n) => ({ colour: categoryColour(n), ...components[i] })),
  }));
  const outputs = series.outputs.flatMap((data, i, all) =>
    measuring.includes(i) ? [] : [{ title: named('y', i, all.length), data, curves: [] }],
  );
  const probabilities = series.probabilities.map(({ name, value: { mean } }) => ({
    title: `P(${name})`,
    curves: [{ colour: PRINT.muted, value: { low: mean, high: mean } }],
    isProbability: true,
  }));
  return [...outputs, ...components, ...probabilities];
}

/** The outline of each unbroken stretch between two edges. Where they coincide it is a line. */
function ribbon(xs: number[], low: number[], high: number[], yOf: (value: number) => number): string {
  const filled = range(xs.length).filter((bin) => !Number.isNaN(xs[bin]));
  const edge = (bins: number[], values: number[]): number[][] => bins.map((bin) => [xs[bin], yOf(values[bin])]);
  return stretches(filled.length, (place) => !Number.isNaN(low[filled[place]] + high[filled[place]]))
    .map((places) => places.map((place) => filled[place]))
    .map((bins) => `${polyline([...edge(bins, low), ...edge(bins.toReversed(), high)])}z`)
    .join('');
}

/** Each bin's range is a stroke with round ends, and so a dot for one value. One out of view is a mark at the edge. */
function drawData({ low, high }: Envelope, xs: number[], plot: Box, yOf: (value: number) => number): SvgNode {
  const bins = range(xs.length).filter((bin) => !Number.isNaN(low[bin] + xs[bin]));
  const strokes = bins.map((bin) => `M${rounded(xs[bin])} ${rounded(yOf(low[bin]) + 0.01)}V${rounded(yOf(high[bin]))}`);
  const beyond = bins.flatMap((bin) => [
    ...(yOf(high[bin]) === plot.y ? [`M${rounded(xs[bin])} ${plot.y - 4}l3 5h-6z`] : []),
    ...(yOf(low[bin]) === plot.y + plot.height ? [`M${rounded(xs[bin])} ${plot.y + plot.height + 4}l3 -5h-6z`] : []),
  ]);
  const pen = { stroke: DATA_COLOUR, 'stroke-width': xs.length > 200 ? 1.5 : 3, 'stroke-linecap': 'round' };
  return group([
    node('path', { d: strokes.join(''), ...pen }),
    node('path', { d: beyond.join(''), fill: DATA_COLOUR }),
  ]);
}

function drawPanel({ data, curves }: Panel, scale: Scale, xs: number[], plot: Box): SvgNode {
  const yOf = (value: number): number => plot.y + (1 - Math.min(Math.max(scale.position(value), 0), 1)) * plot.height;
  const rules = scale.ticks.map(
    ({ position }) => `M${plot.x} ${rounded(plot.y + (1 - position) * plot.height)}h${plot.width}`,
  );
  const pen = { 'stroke-width': xs.length > 200 ? 0.9 : 1.5, 'stroke-linejoin': 'round', 'stroke-linecap': 'round' };
  return group([
    node('path', { d: rules.join(''), stroke: PRINT.rule }),
    ...(data ? [drawData(data, xs, plot, yOf)] : []),
    ...curves.flatMap(({ colour, below, above }) =>
      below && above
        ? node('path', { d: ribbon(xs, below.low, above.high, yOf), fill: colour, opacity: BAND_OPACITY })
        : [],
    ),
    ...curves.map(({ colour, value }) =>
      node('path', { d: ribbon(xs, value.low, value.high, yOf), fill: colour, stroke: colour, ...pen }),
    ),
    node('path', { d: `M${plot.x} ${plot.y + plot.height}h${plot.width}`, stroke: PRINT.muted }),
    leftAxis(plot, scale.ticks, scale.title, PRINT),
  ]);
}

function drawPanels(panels: Panel[], places: number[], across: Scale): SizedDrawing {
  const scales = panels.map((panel) => scaleOf(valueRange(panel), panel.title, panel.isProbability ? 2 : 4));
  const left = max(scales, (scale) => leftMargin(scale.ticks)) ?? 0;
  const frame = withWholeLabels(
    { x: left, y: 0, width: FIGURE_WIDTH - left - 6, height: 0 },
    across.ticks,
    FIGURE_WIDTH,
  );
  const xs = places.map((place) => frame.x + across.position(place) * frame.width);
  let plot = frame;
  const drawn = panels.map((panel, i) => {
    const height = panel.isProbability ? 76 : panels.length > 1 ? 150 : 260;
    plot = { ...frame, y: plot.y + plot.height + PANEL_GAP, height };
    return drawPanel(panel, scales[i], xs, plot);
  });
  const axis = bottomAxis(plot, across.ticks, across.title, PRINT);
  return { node: group([...drawn, axis]), height: plot.y + plot.height + BOTTOM_MARGIN };
}

function keyEntries({ estimates }: RecordedSeries): KeyEntry[] {
  const lines = estimates.map(({ lag }, n) => ({
    label: lag === 'smooth' ? 'whole-record smoother' : lagLabel(lag),
    sample: group([
      node('rect', { y: 2, width: 22, height: 10, fill: categoryColour(n), opacity: BAND_OPACITY }),
      node('path', { d: 'M0 7h22', stroke: categoryColour(n), 'stroke-width': 1.5 }),
    ]),
    sampleWidth: 22,
  }));
  const dot = node('circle', { cx: 4, cy: 7, r: 2, fill: DATA_COLOUR });
  return [{ label: 'data', sample: dot, sampleWidth: 8 }, ...lines];
}

/** The data, the estimates with their bands, and the probabilities of faults, above one axis of steps or of time. */
export function recordingSvg(spec: Spec, series: RecordedSeries, findings: Findings, timeNames: string[]): string {
  const { firstTime, stride } = series;
  const isTimed = firstTime !== undefined && (max(series.times.high) ?? 0) > series.times.low[0];
  const axis = isTimed ? series.times : series.steps;
  const title = !isTimed ? 'Step k' : isTimestamp(firstTime) ? `Seconds since ${firstTime}` : timeNames[0];
  const [first, last] = [axis.low[0], max(axis.high) ?? 0];
  const across = scaleOf([first, last > first ? last : first + 1], title, Math.min(5, isTimed ? 5 : last - first || 1));
  const subtitle = caption(
    findings.estimator,
    counted(findings.steps, 'step'),
    'shaded: the 95% interval that it claims',
    stride > 1 && `every ${grouped(stride)} steps are drawn as their range`,
    stride > 1 && series.probabilities.length > 0 && 'probabilities as their mean',
    warningsOf(findings).length > 0 && 'these estimates drew a warning',
  );
  const body = [
    drawKey(keyEntries(series), FIGURE_WIDTH, PRINT),
    drawPanels(panelsOf(spec, series), axis.mean, across),
  ];
  return pageSvg({ title: spec.name, subtitle }, FIGURE_WIDTH, body);
}
