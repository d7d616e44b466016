import type { CaveatCode } from '../scoring/caveats.ts';
import { componentsOf } from '../scoring/sums.ts';
import type { Spec } from '../spec/spec.ts';
import type { RampStyle } from './colour-scale.ts';
import { formatFigure, formatPercent, formatValue } from './numbers.ts';
import type { Field, FieldValues } from './readings.ts';
import { wordsFor } from './words.ts';

/** A figure that a surface, a slice or a limit can be about. */
export interface Metric {
  /** Its name in an address. */
  name: string;
  label: string;
  /** Its name in a CSV file. */
  column: string;
  explanation: string;
  /** All that the functions below read, beside the `TRUST_FIELDS`. */
  fields: Field[];
  value(read: FieldValues, index: number): number;
  /** Its standard error, where it has one. */
  se?(read: FieldValues, index: number): number;
  /** Turns the standard error of a difference in mean RMSE into that of a difference in this metric. */
  pairedSe?(rmseSe: number, read: FieldValues, index: number): number;
  format(value: number): string;
  style: RampStyle;
  /** Whether diverged runs count in it, and are not left out. */
  countsEveryRun?: boolean;
  /** The caveats that do not bear on it. */
  ignores?: CaveatCode[];
}

const percentTick = (share: number): string => `${formatValue(share * 100)}%`;

const stored = (field: Field): Pick<Metric, 'fields' | 'value'> => ({
  fields: [field],
  value: (read, index) => read[field][index],
});

const storedWithSe = (field: Field, se: Field): Pick<Metric, 'fields' | 'value' | 'se'> => ({
  ...stored(field),
  fields: [field, se],
  se: stored(se).value,
});

const AN_ERROR: Pick<Metric, 'format' | 'style'> = {
  format: formatFigure,
  style: { scheme: 'low-is-good', ends: ['more accurate', 'less accurate'], tickLabel: formatValue },
};

const A_RATIO: Pick<Metric, 'format' | 'style'> = {
  format: (value) => formatFigure(value, 3),
  style: { scheme: 'diverging', ratio: true, ends: ['too cautious', 'overconfident'], tickLabel: formatValue },
};

export const RMSE: Metric = {
  name: 'rmse',
  label: 'Mean RMSE',
  column: 'mean_rmse',
  explanation:
    'Root mean square error: how far the estimate typically is from the true signal, averaged over the steps.',
  ...storedWithSe('rmse', 'rmseSe'),
  pairedSe: (rmseSe) => rmseSe,
  ...AN_ERROR,
};

export const GAIN: Metric = {
  name: 'gain',
  label: 'Gain over prior',
  column: 'gain',
  explanation: 'The share of the error removed, compared with ignoring the measurements.',
  fields: ['rmse', 'priorRmse'],
  value: ({ rmse, priorRmse }, index) => (priorRmse[index] > 0 ? 1 - rmse[index] / priorRmse[index] : Number.NaN),
  pairedSe: (rmseSe, { priorRmse }, index) => rmseSe / priorRmse[index],
  format: formatPercent,
  style: { scheme: 'high-is-good', ends: ['less gain', 'more gain'], tickLabel: percentTick },
};

export const CONSISTENCY: Metric = {
  name: 'consistency',
  label: 'Consistency',
  column: 'consistency',
  explanation: 'The actual squared error over the variance that the estimator claims for itself. 1 is honest.',
  ...stored('consistency'),
  ...A_RATIO,
};

export const DIVERGED: Metric = {
  name: 'diverged',
  label: 'Share diverged',
  column: 'share_diverged',
  explanation: 'The share of runs in which the estimator broke down. Those runs are left out of the means.',
  fields: [],
  value: ({ diverged, runs }, index) => diverged[index] / runs[index],
  format: formatPercent,
  style: { scheme: 'from-zero', ends: ['none diverged', 'more diverged'], tickLabel: percentTick },
  countsEveryRun: true,
  ignores: ['outliers', 'few-runs', 'bias', 'old-error-bars'],
};

export const CLAIMED: Metric = {
  name: 'claimed_rmse',
  label: 'Claimed RMSE',
  column: 'claimed_rmse',
  explanation: 'The RMSE that the estimator would have if the variance that it claims were true.',
  ...stored('claimedRmse'),
  format: formatFigure,
  style: { ...AN_ERROR.style, ends: ['claims less', 'claims more'] },
};

const NEES: Metric = {
  name: 'nees',
  label: 'NEES',
  column: 'nees',
  explanation:
    'The normalised estimation error squared, for each dimension. 1 is honest; unlike the consistency, it shows overconfidence in a small component.',
  ...stored('nees'),
  ...A_RATIO,
};

const quantile = (name: string, field: Field, label: string, share: string): Metric => ({
  name,
  label,
  column: name,
  explanation: `The RMSE that ${share} stay within, with diverged runs counted as the worst. It is good to 2% of what the runs gave.`,
  ...stored(field),
  ...AN_ERROR,
  countsEveryRun: true,
  ignores: ['outliers', 'bias'],
});

const TAILS = [
  quantile('rmse_median', 'rmseMedian', 'Median RMSE', 'half of the runs'),
  quantile('rmse_p95', 'rmseP95', '95th percentile RMSE', '19 runs in 20'),
];

const componentMetric = (spec: Spec, component: number): Metric => ({
  name: `rmse_x${component}`,
  label: `Mean RMSE of ${wordsFor(spec, `x${component}`)}`,
  column: `mean_rmse_x${component}`,
  explanation: 'The root mean square error of one component of the signal, averaged over the steps.',
  ...storedWithSe(`rmseX${component}`, `rmseX${component}Se`),
  ...AN_ERROR,
});

export const metricsOf = (spec: Spec): Metric[] => [
  RMSE,
  ...componentsOf(spec).map((component) => componentMetric(spec, component)),
  ...(spec.metrics?.includes('tails') ? TAILS : []),
  GAIN,
  CLAIMED,
  CONSISTENCY,
  ...(spec.metrics?.includes('nees') ? [NEES] : []),
  DIVERGED,
];

export const metricNamed = (spec: Spec, name: string): Metric =>
  metricsOf(spec).find((metric) => metric.name === name) ?? RMSE;

export const isHigherBetter = ({ style }: Metric): boolean => style.scheme === 'high-is-good';

/** Its label in the middle of a sentence. */
export const metricWords = ({ label }: Metric): string =>
  label.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
