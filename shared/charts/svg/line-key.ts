import { MARK_LABELS } from '../heat-map.ts';
import { type Episodes, hasDiverged, type Line, type LineChart } from '../line-chart.ts';
import { allCaveats, isFlagged } from '../trust.ts';
import type { KeyEntry } from './key.ts';
import { ALARM, CAUTION } from './marks.ts';
import { type Attributes, group, type Inks, node, rounded, type SvgNode } from './node.ts';

export type Pen = Pick<Line, 'colour' | 'dash'>;

export const strokeOf = ({ colour }: Pen, inks: Inks): string =>
  colour === 'ink' ? inks.ink : colour === 'muted' ? inks.muted : colour;

export const strokeWidthOf = ({ colour }: Pen): number => (colour === 'muted' ? 1.25 : 1.75);

export const penOf = (pen: Pen, inks: Inks): Attributes => ({
  fill: 'none',
  stroke: strokeOf(pen, inks),
  'stroke-width': strokeWidthOf(pen),
  'stroke-dasharray': pen.dash,
  'stroke-linejoin': 'round',
});

export const BAND_OPACITY = 0.14;

export const EPISODE_OPACITY = 0.08;

export function drawEpisodeSymbol({ symbol, colour }: Episodes, x: number, y: number): SvgNode {
  const pen = { fill: 'none', stroke: colour, 'stroke-width': 1.5 };
  if (symbol === 'dash') return node('path', { d: `M${rounded(x - 3)} ${rounded(y)}h6`, ...pen });
  if (symbol === 'ring') return node('circle', { cx: x, cy: y, r: 2.75, ...pen });
  return node('path', { d: `M${rounded(x - 2.75)} ${rounded(y - 2.75)}l5.5 5.5m0 -5.5l-5.5 5.5`, ...pen });
}

/** Flags a point that leaves diverged runs out. */
export const drawDivergedPoint = (x: number, y: number): SvgNode =>
  node('path', { d: `M${rounded(x)} ${rounded(y - 4)}l3.75 6.5h-7.5z`, fill: ALARM });

export const drawCaveatPoint = (x: number, y: number): SvgNode =>
  node('path', {
    d: `M${rounded(x)} ${rounded(y - 4)}l4 4l-4 4l-4 -4z`,
    fill: CAUTION,
    stroke: '#10151c',
    'stroke-width': 0.6,
  });

export const SAMPLE_WIDTH = 22;

export const drawLineSample = (line: Pen, inks: Inks): SvgNode =>
  node('path', { d: `M0 7h${SAMPLE_WIDTH}`, ...penOf(line, inks) });

export const penEntries = (pens: (Pen & { label: string })[], inks: Inks): KeyEntry[] =>
  pens.map((pen) => ({ label: pen.label, sample: drawLineSample(pen, inks), sampleWidth: SAMPLE_WIDTH }));

export function lineKeyEntries(chart: LineChart, inks: Inks): KeyEntry[] {
  const episodes = (chart.episodes ?? []).map((episode): KeyEntry => {
    const shade = node('rect', { width: 14, height: 14, fill: episode.colour, opacity: EPISODE_OPACITY });
    return { label: episode.label, sample: group([shade, drawEpisodeSymbol(episode, 7, 7)]), sampleWidth: 14 };
  });
  const diverged = { label: MARK_LABELS.diverged, sample: drawDivergedPoint(5, 7), sampleWidth: 10 };
  const caveat = { label: MARK_LABELS.caveat, sample: drawCaveatPoint(5, 7), sampleWidth: 10 };
  const flags = [...(hasDiverged(chart) ? [diverged] : []), ...(isFlagged(allCaveats(chart.lines)) ? [caveat] : [])];
  return [...penEntries(chart.lines, inks), ...episodes, ...flags];
}
