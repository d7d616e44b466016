import { range, ticks } from 'd3-array';
import { scaleLinear, scaleLog } from 'd3-scale';
import { interpolateMagma, interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { logTicks, type Tick } from './axis.ts';

/** Colours for figures. */
export interface Ramp {
  kind: 'ramp';
  /** From low to high. The first and the last are only for values beyond the scale. */
  colours: string[];
  /** The index in `colours` of a value. */
  shade(value: number): number;
  ticks: Tick[];
  /** Where contours are drawn. */
  levels: number[];
  /** What the low and the high end mean. */
  ends: [string, string];
  /** The lowest and the highest value, if they lie beyond those ends. */
  beyond: [string | undefined, string | undefined];
}

/** Colours for names, where a value is an index among them. */
export interface Swatches {
  kind: 'swatches';
  colours: string[];
  shade(value: number): number;
  labels: string[];
  /** The indices that a key lists. */
  keyed: number[];
}

export type ColourScale = Ramp | Swatches;

export interface RampStyle {
  /** Sequential schemes are brightest where the result is best. `diverging` is blue below its centre and red above. */
  scheme: 'low-is-good' | 'high-is-good' | 'from-zero' | 'diverging' | 'diverging-reversed';
  /** A ratio is coloured by its logarithm, and its centre is 1. */
  ratio?: boolean;
  ends: [string, string];
  tickLabel(value: number): string;
}

const SHADES = 255;

/** Without its darkest end, which a projector shows as black and the dark theme as a hole. */
const viridis = (position: number): string => interpolateViridis(0.14 + 0.85 * position);

const SCHEMES: Record<RampStyle['scheme'], (position: number) => string> = {
  'low-is-good': (position) => viridis(1 - position),
  'high-is-good': viridis,
  'from-zero': (position) => interpolateMagma(1 - 0.9 * position),
  diverging: (position) => interpolateRdBu(0.95 - 0.9 * position),
  'diverging-reversed': (position) => interpolateRdBu(0.05 + 0.9 * position),
};

/** For values below and above the scale: further in the same direction, and plainly apart from its ends. */
const OUTLYING: Record<RampStyle['scheme'], [string, string]> = {
  'low-is-good': ['#fffcd6', '#14021f'],
  'high-is-good': ['#14021f', '#fffcd6'],
  'from-zero': ['#ffffff', '#000000'],
  diverging: ['#03142e', '#33000f'],
  'diverging-reversed': ['#33000f', '#03142e'],
};

/** Told apart with any common colour blindness, and legible on white and on near-black. */
const CATEGORIES = ['#2f7ed8', '#e07b1a', '#14a07c', '#c65fa5', '#8a6fe0', '#b39500', '#3fb0d0', '#d9534f'];

export const categoryColour = (index: number): string => CATEGORIES[index % CATEGORIES.length];

/** Of what the receiver got, beside the estimates. */
export const DATA_COLOUR = '#7d8794';

export function swatches(labels: string[], keyed: number[]): Swatches {
  return {
    kind: 'swatches',
    colours: labels.map((_, index) => categoryColour(index)),
    shade: Math.round,
    labels,
    keyed,
  };
}

function domainOf([low, high]: [number, number], { scheme, ratio }: RampStyle): [number, number] {
  if (ratio) {
    const extreme = Math.max(high, 1 / low, 1.25);
    return [Math.min(1 / extreme, low), extreme];
  }
  if (scheme.startsWith('diverging')) {
    const extreme = Math.max(-low, high) || 1;
    return [-extreme, extreme];
  }
  if (scheme === 'from-zero') return [0, high || 1];
  if (low < high) return [low, high];
  const margin = Math.abs(low) * 0.05 || 1;
  return [low - margin, high + margin];
}

/** The share of cells at either end that may lie beyond the scale. */
const TAIL = 0.02;

/**
 * The range to colour, from ascending values. One cell where an estimator breaks down would leave all the others one
 * colour, so an end is cut if its few cells reach further than the rest of the range is long.
 */
function bulkOf(sorted: Float64Array, measure: (value: number) => number): [number, number] {
  const last = sorted.length - 1;
  const cut = Math.floor(TAIL * sorted.length);
  const [least, low, high, most] = [0, cut, last - cut, last].map((index) => sorted[index]);
  const span = measure(high) - measure(low);
  const isFar = (from: number, to: number): boolean => span > 0 && measure(to) - measure(from) > span;
  // Cells only a little past the cut, as on a plateau, stay on the scale.
  const isNear = (value: number): boolean =>
    Math.max(measure(low) - measure(value), measure(value) - measure(high)) <= span / 10;
  return [
    isFar(least, low) ? (sorted.find(isNear) ?? low) : least,
    isFar(high, most) ? (sorted.findLast(isNear) ?? high) : most,
  ];
}

/** One scale for all the grids given, so that panels can be compared by eye. */
export function ramp(grids: number[][], style: RampStyle): Ramp {
  const { scheme, ratio, ends, tickLabel } = style;
  const isKnown = (value: number): boolean => Number.isFinite(value) && (!ratio || value > 0);
  const sorted = Float64Array.from(grids.flatMap((grid) => grid.filter(isKnown))).sort();
  const [least = 1, most = 1] = [sorted.at(0), sorted.at(-1)];
  const median = sorted[sorted.length >> 1];
  const log = ratio || (scheme === 'low-is-good' && least > 0 && most > 30 * least && most > 10 * median);
  const isCuttable = sorted.length > 0 && scheme !== 'from-zero';
  const [low, high] = isCuttable ? bulkOf(sorted, log ? Math.log : Number) : [least, most];
  const domain = domainOf([low, high], style);
  const position = (log ? scaleLog(domain, [0, 1]) : scaleLinear(domain, [0, 1])).clamp(true);
  const marked = sorted.length === 0 ? [] : log ? logTicks(domain, 7) : ticks(...domain, 5);
  const levels = log ? logTicks([low, high], 10) : ticks(low, high, 7);
  const [under, over] = OUTLYING[scheme];
  const extreme = (value: number): string => tickLabel(Number(value.toPrecision(3)));
  return {
    kind: 'ramp',
    colours: [under, ...range(SHADES).map((shade) => SCHEMES[scheme](shade / (SHADES - 1))), over],
    shade(value: number): number {
      if (value < domain[0]) return 0;
      return value > domain[1] ? SHADES + 1 : 1 + Math.round(position(value) * (SHADES - 1));
    },
    ticks: marked.map((value) => ({ position: position(value), label: tickLabel(value) })),
    // Where a difference is about zero, its contour would only trace the noise.
    levels: levels.filter((level) => level > low && level < high && (level !== 0 || !scheme.startsWith('diverging'))),
    ends,
    beyond: [least < domain[0] ? extreme(least) : undefined, most > domain[1] ? extreme(most) : undefined],
  };
}

/** Black or white, whichever reads better on a colour written as `#rrggbb` or `rgb(r, g, b)`. */
export function inkOn(colour: string): string {
  const channels = colour.startsWith('#')
    ? [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16))
    : colour.slice(4, -1).split(',').map(Number);
  const [red, green, blue] = channels.map((channel) => ((channel / 255 + 0.055) / 1.055) ** 2.4);
  // At this luminance both have a contrast of 4.6.
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 ? '#000000' : '#ffffff';
}
