import { extent, quantile, range, tickStep } from 'd3-array';
import type { Axis } from './axis.ts';
import { type HeatMap, MARK_TESTS, type Mark, type Panel } from './heat-map.ts';
import type { LineChart } from './line-chart.ts';
import { isHigherBetter, type Metric, metricWords } from './metrics.ts';
import { formatValue } from './numbers.ts';
import { columnAndRow } from './plane.ts';
import { stretches } from './stretches.ts';
import { isWithinNoise } from './surface.ts';
import { capitalised, settingLabel } from './words.ts';

export interface LimitRange {
  /** The round limits that a slider offers, ascending. */
  stops: number[];
  suggested: number;
}

const tidy = (value: number): number => Number(value.toPrecision(12));

/** Limits that span the values of a map, by ratios if those do, and a round one that about a third of its cells meet. */
export function limitRange(surface: HeatMap, metric: Metric): LimitRange {
  const { values } = surface.panels[0];
  const [low = 0, high = 1] = extent(values);
  const third = quantile(values, isHigherBetter(metric) ? 2 / 3 : 1 / 3) ?? high;
  if (low > 0 && high > 30 * low) {
    const twoDigits = (value: number): number => Number(value.toPrecision(2));
    const stops = range(-2, 203).map((stop) => twoDigits(low * (high / low) ** (stop / 200)));
    return { stops: [...new Set(stops)], suggested: twoDigits(third) };
  }
  const [step, coarse] = [200, 20].map((count) =>
    low < high ? tickStep(low, high, count) : tickStep(0, Math.abs(high) || 1, 200),
  );
  const stops = range(Math.ceil(low / step) - 2, Math.ceil(high / step) + 2).map((stop) => tidy(stop * step));
  return { stops: stops.filter((stop) => stop >= 0 || low < 0), suggested: tidy(Math.ceil(third / coarse) * coarse) };
}

/** Marks on a map of one series the cells that meet a limit. One whose figure leaves out diverged runs does not. */
export function toleranceMap(surface: HeatMap, metric: Metric, limit: number): HeatMap {
  const [panel] = surface.panels;
  const { values, diverged, errors } = panel;
  const isWhole = (index: number): boolean => metric.countsEveryRun || diverged[index] === 0;
  const meets = (value: number): boolean => (isHigherBetter(metric) ? value >= limit : value <= limit);
  const tolerated = values.map((value, index) => meets(value) && isWhole(index));
  const unsure = errors && values.map((value, index) => isWhole(index) && isWithinNoise(value - limit, errors[index]));
  const rule = `A cell is tolerated if it meets the limit${metric.countsEveryRun ? '' : ' and none of its runs diverged'}.`;
  const noise = errors
    ? 'Hatched cells are within noise: the limit lies inside their 95% interval.'
    : 'This metric has no standard error, so more runs could move the border.';
  return {
    ...surface,
    name: 'tolerance',
    title: `Where ${metricWords(metric)} is at ${isHigherBetter(metric) ? 'least' : 'most'} ${metric.style.tickLabel(limit)}`,
    note: `${rule} ${noise}`,
    panels: [{ ...panel, tolerated, unsure }],
    scale: surface.scale.kind === 'ramp' ? { ...surface.scale, levels: [] } : surface.scale,
  };
}

type Stretch = [first: number, last: number];

function stretchLabel({ symbol, values }: Axis, [first, last]: Stretch): string {
  if (first === last) return settingLabel(symbol, values[first]);
  return `${symbol} from ${formatValue(values[first])} to ${formatValue(values[last])}`;
}

/** A stretch that begins or ends with its axis is a threshold, and reads as one. */
function threshold({ symbol, values }: Axis, [first, last]: Stretch): string | undefined {
  const [isFromLowest, isToHighest] = [first === 0, last === values.length - 1];
  if (symbol === 'λ̄' && isFromLowest) {
    return `attacks up to ${settingLabel(symbol, values[last])} are tolerated${isToHighest ? ', the most that was swept' : ''}`;
  }
  if (symbol === 'γ̄' && isToHighest) {
    return `missing measurements are tolerated down to ${settingLabel(symbol, values[first])}`;
  }
  if (isFromLowest && isToHighest) return `the limit is met at every ${symbol} in the sweep`;
  if (isFromLowest) return `the limit is met up to ${settingLabel(symbol, values[last])}`;
  return isToHighest ? `the limit is met down to ${settingLabel(symbol, values[first])}` : undefined;
}

function verdict(axis: Axis, tolerated: boolean[]): string {
  const ends = (places: number[]): Stretch => [places[0], places[places.length - 1]];
  const found = stretches(tolerated.length, (place) => tolerated[place]).map(ends);
  if (found.length === 0) return `no ${axis.symbol} in the sweep meets the limit`;
  const labels = found.slice(0, 3).map((stretch) => stretchLabel(axis, stretch));
  const listing = `the limit is met at ${labels.join(' and ')}${found.length > 3 ? ', and elsewhere' : ''}`;
  return (found.length === 1 && threshold(axis, found[0])) || listing;
}

/** The verdict on one line of a map, which is only as good as the cells that meet the limit and those next to them. */
function lineVerdict(axis: Axis, panel: Panel, indices: number[]): string {
  if (indices.some((index) => MARK_TESTS.pending(panel, index))) return 'results are still missing';
  const tolerated = indices.map((index) => panel.tolerated?.[index] === true);
  const near = indices.filter((_, place) => tolerated[place - 1] || tolerated[place] || tolerated[place + 1]);
  const has = (mark: Mark): boolean =>
    (near.length > 0 ? near : indices).some((index) => MARK_TESTS[mark](panel, index));
  const doubts = [
    has('provisional') && 'on the runs so far',
    has('caveat') && 'but that rests on a figure with a caveat',
  ];
  return [verdict(axis, tolerated), ...doubts].filter(Boolean).join(', ');
}

export interface ToleranceWords {
  /** About the line through the picked cell. */
  headline: string;
  /** About every line, with neighbours that agree taken together. */
  lines: { where: string; verdict: string; isPicked: boolean }[];
}

/** A tolerance map is read along the attack probability if it shows it, and otherwise up its vertical axis. */
export const readingAxis = (x: string, y?: string): string => (x === 'lambda' || !y ? x : y);

/** A slice of one series, with the limit in place of the prior. */
export function toleranceSlice(slice: LineChart, limit: number): LineChart {
  const level = { label: 'the limit', colour: 'muted', dash: '5 3', values: slice.x.values.map(() => limit) };
  return { ...slice, name: 'tolerance-slice', lines: [slice.lines[0], level], picked: undefined };
}

export function toleranceWords(map: HeatMap, picked: number): ToleranceWords {
  const { x, y } = map.plane;
  const alongX = readingAxis(x.name, y.name) === x.name;
  const [along, across] = alongX ? [x, y] : [y, x];
  const verdicts = across.values.map((_, line) => {
    const indices = range(along.values.length).map((place) =>
      alongX ? line * x.values.length + place : place * x.values.length + line,
    );
    return lineVerdict(along, map.panels[0], indices);
  });
  if (across.name === '') return { headline: `${capitalised(verdicts[0])}.`, lines: [] };
  const line = columnAndRow(map.plane, picked)[alongX ? 1 : 0];
  const starts = range(verdicts.length).filter((place) => verdicts[place] !== verdicts[place - 1]);
  return {
    headline: `At ${settingLabel(across.symbol, across.values[line])}, ${verdicts[line]}.`,
    lines: starts.map((first, group) => {
      const last = (starts[group + 1] ?? verdicts.length) - 1;
      return {
        where: stretchLabel(across, [first, last]),
        verdict: verdicts[first],
        isPicked: first <= line && line <= last,
      };
    }),
  };
}
