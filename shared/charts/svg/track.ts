import { extent, ticks } from 'd3-array';
import type { Tick } from '../axis.ts';
import { formatTicks } from '../numbers.ts';
import type { Track } from '../replay-charts.ts';
import { stretches } from '../stretches.ts';
import { BOTTOM_MARGIN, bottomAxis, leftAxis, leftMargin, withWholeLabels } from './axes.ts';
import { penOf } from './line-key.ts';
import { USUAL_LEFT } from './line-plot.ts';
import { type Box, group, type Inks, node, polyline, rounded, type SvgNode } from './node.ts';
import { textWidth } from './text.ts';

type Range = [low: number, high: number];

/** All of the true path, and as much of the estimates as lies near it, since one may run away. */
function rangeOf({ paths }: Track, side: 0 | 1): Range {
  const [low = 0, high = 0] = extent(paths[0].points, (point) => point[side]);
  const length = high - low || Math.abs(low) || 1;
  const values = paths.flatMap(({ points }) => points.map((point) => point[side]));
  const [least = 0, most = 0] = extent(values.filter((value) => value >= low - length && value <= high + length));
  return [least - 0.06 * length, most + 0.06 * length];
}

/** Widens one of the ranges, so that a unit is as long across as it is up. */
function toScale(ranges: Range[], lengths: number[]): Range[] {
  const perPixel = Math.max(...ranges.map(([low, high], side) => (high - low) / lengths[side]));
  return ranges.map(([low, high], side) => {
    const [middle, half] = [(low + high) / 2, (perPixel * lengths[side]) / 2];
    return [middle - half, middle + half];
  });
}

function ticksOf([low, high]: Range, count: number): Tick[] {
  const marked = ticks(low, high, Math.max(count, 2));
  return formatTicks(marked).map((label, index) => ({ position: (marked[index] - low) / (high - low), label }));
}

function layTrack(track: Track, width: number, height: number): { plot: Box; ranges: Range[]; ticks: Tick[][] } {
  const own = [rangeOf(track, 0), rangeOf(track, 1)];
  const rangesIn = (plot: Box): Range[] => (track.isToScale ? toScale(own, [plot.width, plot.height]) : own);
  const ticksIn = (plot: Box): Tick[][] => {
    const [across, up] = rangesIn(plot);
    const widest = Math.max(...ticksOf(across, 10).map(({ label }) => textWidth(label)));
    return [ticksOf(across, plot.width / (1.6 * widest + 40)), ticksOf(up, plot.height / 56)];
  };
  const from = (x: number): Box => ({ x, y: 8, width: width - x - 10, height: height - BOTTOM_MARGIN - 8 });
  const roomy = from(Math.max(leftMargin(ticksIn(from(USUAL_LEFT))[1]), USUAL_LEFT));
  const plot = withWholeLabels(roomy, ticksIn(roomy)[0], width);
  return { plot, ranges: rangesIn(plot), ticks: ticksIn(plot) };
}

/** A ring is where the true path begins. A path breaks off where it leaves the plot. */
export function drawTrack(track: Track, width: number, height: number, inks: Inks): SvgNode {
  const {
    plot,
    ranges,
    ticks: [xTicks, yTicks],
  } = layTrack(track, width, height);
  const place = (across: number, up: number): number[] => [
    plot.x + across * plot.width,
    plot.y + (1 - up) * plot.height,
  ];
  /** Nothing, for a point outside the plot. */
  const onPage = (point: number[]): number[] | undefined => {
    const [across, up] = ranges.map(([low, high], side) => (point[side] - low) / (high - low));
    return Math.abs(across - 0.5) <= 0.5 && Math.abs(up - 0.5) <= 0.5 ? place(across, up) : undefined;
  };
  const pathOf = (points: number[][]): string => {
    const placed = points.map(onPage);
    return stretches(placed.length, (step) => placed[step] !== undefined)
      .map((steps) => polyline(steps.map((step) => placed[step] as number[])))
      .join('');
  };
  const grid = [
    ...xTicks.map(({ position }) => polyline([place(position, 0), place(position, 1)])),
    ...yTicks.map(({ position }) => polyline([place(0, position), place(1, position)])),
  ];
  const [start] = track.paths[0].points.slice(0, 1).map(onPage);
  return group([
    node('path', { d: grid.join(''), stroke: inks.rule }),
    node('path', { d: `M${plot.x} ${rounded(plot.y + plot.height)}h${plot.width}`, stroke: inks.muted }),
    bottomAxis(plot, xTicks, track.titles[0], inks),
    leftAxis(plot, yTicks, track.titles[1], inks),
    ...track.paths.map((path) => node('path', { d: pathOf(path.points), ...penOf(path, inks) })),
    ...(start
      ? [node('circle', { cx: start[0], cy: start[1], r: 4, ...penOf(track.paths[0], inks), fill: inks.paper })]
      : []),
  ]);
}
