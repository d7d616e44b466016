import type { ErrorSums, Pair, SumsLayout } from './sums.ts';

/** Half the width of a 95% interval, in standard errors. */
export const Z95 = 1.96;

/** A variance this small beside the mean square that it was subtracted from may be rounding error, so none is less. */
const RESOLUTION = 1e-13;

const square = (value: number): number => value * value;

/** The variance of a mean over `runs`, from Σa and Σa². */
export function varianceOfMean(
  sum: number,
  sumOfSquares: number,
  runs: number,
  resolution: number = RESOLUTION,
): number {
  if (runs < 2) return Number.NaN;
  return Math.max(sumOfSquares - (sum * sum) / runs, resolution * sumOfSquares) / (runs - 1) / runs;
}

/**
 * A mean RMSE as the delta method sees it: a weighted sum of the mean squared errors at the averaged steps. The
 * method is in docs/results.md.
 */
export interface Linearised {
  error: ErrorSums;
  runs: number;
  rmse: number;
  /** How far `rmse` is expected to lie below the truth. */
  bias: number;
  /** For each step: the mean squared error, its deviation, its weight, and the weight of its whole span. */
  means: number[];
  deviations: number[];
  weights: number[];
  spanWeights: number[];
  /** For a run's totals: the spans' weights, after a first that centres their sum. */
  totalWeights: number[];
}

export function linearise({ edges, steps }: SumsLayout, sums: Float64Array, error: ErrorSums): Linearised {
  const [runs, count] = [sums[error.totals], steps - edges[0]];
  const [means, deviations, weights, spanWeights, totalWeights]: number[][] = [[], [], [], [], [0]];
  let [rmse, bias] = [0, 0];
  for (let span = 1; span < edges.length; span++) {
    const [from, to] = [edges[span - 1], edges[span]];
    let total = 0;
    for (let k = from; k < to; k++) total += sums[error.squared + k] / runs;
    let weighted = 0;
    for (let k = from; k < to; k++) {
      const mean = sums[error.squared + k] / runs;
      const variance = varianceOfMean(sums[error.squared + k], sums[error.fourth + k], runs);
      // A rare large error must not shrink its own weight, so a step differs from its span only by more than its noise.
      const noise = Math.sqrt(variance);
      const typical = Math.min(Math.max(total / (to - from), mean - noise), mean + noise);
      const root = Math.sqrt(mean);
      const weight = typical > 0 ? 1 / (2 * count * Math.sqrt(typical)) : 0;
      means.push(mean);
      deviations.push(noise);
      weights.push(weight);
      weighted += weight * mean;
      rmse += root;
      if (mean > 0) bias += variance / mean / (8 * root);
    }
    const spanWeight = total > 0 ? weighted / total : 0;
    for (let k = from; k < to; k++) spanWeights.push(spanWeight);
    totalWeights.push(spanWeight);
    totalWeights[0] -= weighted;
  }
  return { error, runs, rmse: rmse / count, bias: bias / count, means, deviations, weights, spanWeights, totalWeights };
}

/** Σ over the runs of `(a·totals)(b·totals)`, from the sums of the totals' products, which begin at `at`. */
function sumOfProducts(sums: Float64Array, at: number, a: number[], b: number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) sum += a[i] * sums[at++] * b[j];
  return sum;
}

/** Σ over the runs of `(weights·totals)²`. */
export function sumOfSquares(sums: Float64Array, { totals }: ErrorSums, weights: number[]): number {
  let sum = 0;
  for (let i = 0, at = totals; i < weights.length; i++) {
    for (let j = 0; j <= i; j++) sum += (j < i ? 2 : 1) * weights[i] * sums[at++] * weights[j];
  }
  return sum;
}

const spanVariance = (sums: Float64Array, { error, totalWeights, runs }: Linearised): number =>
  sumOfSquares(sums, error, totalWeights) / (runs * (runs - 1));

const leastVariance = ({ totalWeights, runs }: Linearised): number => (RESOLUTION * totalWeights[0] ** 2) / runs;

/** The variance of a sum of terms with these deviations, if terms `n` steps apart have the correlation `ρⁿ`. */
function varianceOfSum(deviations: number[], rho: number): number {
  let variance = 0;
  for (let k = 0, earlier = 0; k < deviations.length; k++) {
    variance += deviations[k] * (deviations[k] + 2 * earlier);
    earlier = rho * (earlier + deviations[k]);
  }
  return variance;
}

/**
 * From the exact variance under the spans' weights to that under each step's own, given each step's deviation under
 * both. The two are in the ratio that they would have if the correlation between steps died away geometrically.
 */
function reweighted(variance: number, bySpan: number[], byStep: number[]): number {
  const [independent, together] = [varianceOfSum(bySpan, 0), varianceOfSum(bySpan, 1)];
  if (!(independent > 0)) return variance;
  // The correlation time `(1 + ρ)/(1 − ρ)`, less 1. This is exact at both ends, and on a long record between them.
  const excess = (Math.max(variance / independent - 1, 0) * (together - independent)) / (together - variance);
  const rho = variance < together ? excess / (excess + 2) : 1;
  return variance * (varianceOfSum(byStep, rho) / varianceOfSum(bySpan, rho));
}

export function standardError(sums: Float64Array, one: Linearised): number {
  if (!(one.runs > 1)) return Number.NaN;
  const variance = Math.max(spanVariance(sums, one), leastVariance(one));
  const [bySpan, byStep] = [one.spanWeights.slice(), one.weights.slice()];
  for (let k = 0; k < byStep.length; k++) {
    bySpan[k] *= one.deviations[k];
    byStep[k] *= one.deviations[k];
  }
  return Math.sqrt(reweighted(variance, bySpan, byStep));
}

/** Of `a.rmse − b.rmse`. Only the runs that both kept contribute to their covariance. */
export function pairedError(
  { edges }: SumsLayout,
  sums: Float64Array,
  pair: Pair,
  a: Linearised,
  b: Linearised,
): number {
  if (!(a.runs > 1 && b.runs > 1)) return Number.NaN;
  const scale = Math.sqrt(a.runs * (a.runs - 1) * b.runs * (b.runs - 1));
  const shared = sumOfProducts(sums, pair.totals, a.totalWeights, b.totalWeights);
  const variance = spanVariance(sums, a) + spanVariance(sums, b) - (2 * shared) / scale;
  const least = leastVariance(a) + leastVariance(b);
  // Series that agree but for rounding must not seem to differ significantly.
  if (variance <= least) return Math.min(Math.abs(a.rmse - b.rmse), Math.sqrt(least));
  const deviations = (own: number[], other: number[]): number[] => {
    const found = own.slice();
    for (let k = 0; k < found.length; k++) {
      const u = own[k];
      const w = other[k];
      const covariance = (sums[pair.products + edges[0] + k] - sums[pair.totals] * a.means[k] * b.means[k]) / scale;
      const ofStep = square(u * a.deviations[k]) + square(w * b.deviations[k]) - 2 * u * w * covariance;
      const rounding = RESOLUTION * (square(u * a.means[k]) / a.runs + square(w * b.means[k]) / b.runs);
      found[k] = Math.sqrt(Math.max(ofStep, rounding));
    }
    return found;
  };
  return Math.sqrt(reweighted(variance, deviations(a.spanWeights, b.spanWeights), deviations(a.weights, b.weights)));
}
