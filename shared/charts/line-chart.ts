import { extent, max, maxIndex, min, minIndex, range, ticks } from 'd3-array';
import { Z95 } from '../scoring/error-bars.ts';
import { type Axis, logTicks } from './axis.ts';
import { formatTicks, formatValue } from './numbers.ts';
import type { Trust } from './trust.ts';

export interface Line extends Partial<Trust> {
  label: string;
  /** `ink` and `muted` follow the theme. */
  colour: 'ink' | 'muted' | (string & {});
  /** An SVG dash array. */
  dash?: string;
  /** One for each value of the chart's axis; NaN leaves a gap. */
  values: number[];
  /** The standard deviations behind its 95% band. */
  errors?: number[];
  /** Keeps `errors` for the numbers, where overlapping bands would hide each other. */
  isBandHidden?: boolean;
}

/** Steps at which something happened, shaded across a chart. */
export interface Episodes {
  label: string;
  colour: string;
  symbol: 'cross' | 'ring' | 'dash';
  happened: boolean[];
}

export interface LineChart {
  kind: 'line-chart';
  /** The stem of its file's name. */
  name: string;
  title: string;
  subtitle: string;
  x: Axis;
  yTitle: string;
  /** Keeps to a linear scale however far the values range, as for a signal. */
  isLinear?: boolean;
  /** The names of a line's values and of its errors in a CSV file. */
  columns: [value: string, error: string];
  lines: Line[];
  episodes?: Episodes[];
  /** The place on the axis of the picked cell. */
  picked?: number;
}

/** Points are drawn on lines that have no more than this. */
export const MOST_DOTS = 25;

export function bandOf({ values, errors, isBandHidden }: Line, place: number): [low: number, high: number] | undefined {
  const halfWidth = Z95 * (errors?.[place] ?? Number.NaN);
  return isBandHidden || Number.isNaN(values[place] + halfWidth)
    ? undefined
    : [values[place] - halfWidth, values[place] + halfWidth];
}

export interface Ruler {
  domain: [number, number];
  ticks: { at: number; label: string }[];
  log: boolean;
}

/** The vertical axis: a range that holds every line and band, on a log scale if errors span orders of magnitude. */
export function yRuler({ lines, isLinear }: LineChart, height: number): Ruler {
  const room = Math.max(height / 44, 4);
  const [least = 0, most = 1] = extent(
    lines.flatMap(({ values }) => [min(values), max(values)]),
    (value) => value,
  );
  if (!isLinear && least > 0 && most > 30 * least) {
    const domain: [number, number] = [least / 1.5, most * 1.5];
    return { domain, ticks: logTicks(domain, room).map((at) => ({ at, label: formatValue(at) })), log: true };
  }
  const extremes = lines.flatMap((line) => extent(line.values.flatMap((value, place) => bandOf(line, place) ?? value)));
  const [low = 0, high = 1] = extent(extremes, (value) => value);
  const margin = (high - low || Math.abs(low) || 1) * 0.08;
  const domain: [number, number] = [low >= 0 ? Math.max(low - margin, 0) : low - margin, high + margin];
  const marked = ticks(...domain, room);
  return { domain, ticks: formatTicks(marked).map((label, index) => ({ at: marked[index], label })), log: false };
}

export const hasResults = ({ lines }: LineChart): boolean => lines.some(({ values }) => values.some(Number.isFinite));

export const hasDiverged = ({ lines }: LineChart): boolean =>
  lines.some(({ diverged }) => diverged?.some((count) => count > 0));

/** The places worth drawing across `width` pixels: all of a short axis, and of a long one each stretch's extremes. */
export function thinnedPlaces({ x, lines }: LineChart, width: number): number[] {
  const { length } = x.values;
  const stride = Math.ceil((2 * length) / width);
  if (stride <= 2) return range(length);
  const kept = new Set([0, length - 1]);
  for (let start = 0; start < length; start += stride) {
    for (const { values } of lines) {
      const stretch = values.slice(start, start + stride);
      // A stretch with no values keeps its first place, and so stays a gap.
      for (const index of [minIndex(stretch), maxIndex(stretch)]) kept.add(start + Math.max(index, 0));
    }
  }
  return [...kept].sort((a, b) => a - b);
}
