import { isDeclared } from '../model/model.ts';
import { listSeries } from '../scoring/sums.ts';
import type { Spec } from '../spec/spec.ts';
import { counted, grouped, percent } from '../text/wording.ts';
import { formatValue } from './numbers.ts';
import type { Section } from './readings.ts';

const PROBABILITIES = new Map([
  ['gamma', { symbol: 'γ̄', meaning: 'chance that the signal is present' }],
  ['lambda', { symbol: 'λ̄', meaning: 'chance that an attack succeeds' }],
]);

/** What decides how names read. A spec that is still being typed has this much. */
export interface Vocabulary {
  labels?: Record<string, string>;
  model: { channel?: unknown };
}

/** In a channel that the user wrote, `gamma` and `lambda` are names like any other. */
export const hasPaperChannel = ({ model }: Vocabulary): boolean => model.channel === undefined;

/** The user's words for a component, an output or an axis. */
export const labelOf = ({ labels = {} }: Pick<Vocabulary, 'labels'>, name: string): string | undefined =>
  Object.hasOwn(labels, name) ? labels[name] : undefined;

export interface AxisWords {
  /** What stands for the axis in a sentence. */
  symbol: string;
  title: string;
  /** What the bare name leaves unsaid. */
  meaning?: string;
}

export function axisWords(spec: Vocabulary, name: string): AxisWords {
  const label = labelOf(spec, name);
  if (label !== undefined) return { symbol: label, title: label, meaning: label };
  const known = hasPaperChannel(spec) ? PROBABILITIES.get(name) : undefined;
  return known ? { ...known, title: `${known.symbol}, ${known.meaning}` } : { symbol: name, title: name };
}

export const settingLabel = (symbol: string, value: number): string => `${symbol} = ${formatValue(value)}`;

/** The axes that a section holds fixed: `γ̄ = 0.7, λ̄ = 0.3`. */
export function sectionLabel(spec: Spec, section: Section): string {
  return Object.entries(spec.sweep)
    .flatMap(([name, values], axis) => {
      const index = section[axis];
      return index === null ? [] : [settingLabel(axisWords(spec, name).symbol, values[index])];
    })
    .join(', ');
}

/** Whether the paper's channel acts, and the spec gives this one of its two probabilities. */
export const hasFault = (spec: Spec, name: 'gamma' | 'lambda'): boolean =>
  hasPaperChannel(spec) && isDeclared(spec, name);

/** `9 × 9 cells`, from the length of each axis. */
export function gridLabel(lengths: number[]): string {
  const varying = lengths.filter((length) => length > 1);
  return varying.length > 1 ? `${varying.map(grouped).join(' × ')} cells` : counted(varying[0] ?? 1, 'cell');
}

/** A cell's probabilities of the paper's faults in plain words, unless one is an expression. */
export function channelWords(spec: Spec, cell: number[]): string | undefined {
  const names = Object.keys(spec.sweep);
  const [gamma, lambda] = [...PROBABILITIES.keys()].map((name) =>
    names.includes(name) ? spec.sweep[name][cell[names.indexOf(name)]] : spec.parameters[name],
  );
  if (!hasPaperChannel(spec) || typeof gamma === 'string' || typeof lambda === 'string') return undefined;
  const forged = typeof lambda === 'number' ? `${percent(lambda)} of measurements are forged` : undefined;
  if (typeof gamma !== 'number') return forged;
  const lost = percent(1 - gamma);
  return forged ? `${forged}, and ${lost} of the rest hold only noise` : `${lost} of measurements hold only noise`;
}

export function lagLabel(lag: number): string {
  if (lag < 0) return 'prediction';
  return lag === 0 ? 'filter' : `lag-${lag} smoother`;
}

export function seriesLabel(spec: Pick<Spec, 'estimators' | 'lags'>, series: number): string {
  const { estimator, lag } = listSeries(spec)[series];
  return `${spec.estimators[estimator].name} ${lagLabel(lag)}`;
}

/** Joins the parts of a caption that have something to say. */
export const caption = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' · ');

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Splits text at each letter that carries a bar. Few fonts place the bar well on Greek, so renderers draw it. */
export function barredParts(text: string): { text: string; bar?: 'low' | 'high' }[] {
  return text
    .split(/(γ̄|λ̄)/u)
    .filter(Boolean)
    .map((part) => {
      if (part === 'γ̄') return { text: 'γ', bar: 'low' };
      return part === 'λ̄' ? { text: 'λ', bar: 'high' } : { text: part };
    });
}

/** The user's words for an axis or a component, or else its name. */
export const wordsFor = (spec: Spec, name: string): string => labelOf(spec, name) ?? name;
