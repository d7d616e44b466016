import { caveatBits, MOST_UNSHARED } from './caveats.ts';
import { doubtsAbout } from './doubts.ts';
import { type Linearised, linearise, pairedError, standardError, varianceOfMean } from './error-bars.ts';
import type { Accuracy, Difference, SeriesSummary } from './summary.ts';
import type { ErrorSums, Pair, SeriesSums, SumsLayout } from './sums.ts';
import { rmseAtRank } from './tails.ts';

const NO_DIFFERENCE: Difference = { value: Number.NaN, se: Number.NaN };

export const finite = (value: number): number => (Number.isFinite(value) ? value : Number.NaN);

/** The RMSE of one squared error over some steps, and its standard error. */
type Measured = [rmse: number, se: number];

/** A series over the steps `from` to `to`, counted from 0. */
function accuracyOver(
  layout: SumsLayout,
  sums: Float64Array,
  series: SeriesSums,
  [from, to]: [number, number],
  [[rmse, rmseSe], ...components]: Measured[],
): Accuracy {
  const total = (offset: number): number => {
    let sum = 0;
    for (let k = from; k < to; k++) sum += sums[offset + k];
    return sum;
  };
  const meanRoot = (offset: number, runs: number): number => {
    let sum = 0;
    for (let k = from; k < to; k++) sum += Math.sqrt(sums[offset + k] / runs);
    return finite(sum / (to - from));
  };
  const { error, claimed, kept, nees } = series;
  const claims = total(claimed);
  return {
    rmse: finite(rmse),
    rmseSe: finite(rmseSe),
    componentRmse: components.map(([value]) => finite(value)),
    componentRmseSe: components.map(([, se]) => finite(se)),
    // An estimator that claims no positive variance has no ratio to show.
    consistency: claims > 0 ? finite(total(error.squared) / claims) : Number.NaN,
    priorRmse: meanRoot(layout.prior, sums[layout.runs]),
    claimedRmse: meanRoot(claimed, sums[kept]),
    nees: nees === undefined ? Number.NaN : finite(total(nees) / total(nees + layout.steps)),
  };
}

export const divergedRuns = (layout: SumsLayout, sums: Float64Array, series: number): number =>
  sums[layout.runs] - sums[layout.series[series].kept];

/** One series of one cell at `k = 1..steps`. */
export function accuracyByStep(layout: SumsLayout, sums: Float64Array, index: number): Accuracy[] {
  const series = layout.series[index];
  const runs = sums[series.kept];
  // A stored sweep always exports the same digits, and format 1 did not allow for rounding.
  const resolution = layout.format === 1 ? 0 : undefined;
  return Array.from({ length: layout.steps }, (_, k) => {
    const measure = ({ squared, fourth }: ErrorSums): Measured => {
      const rmse = Math.sqrt(sums[squared + k] / runs);
      const deviation = Math.sqrt(varianceOfMean(sums[squared + k], sums[fourth + k], runs, resolution));
      return [rmse, rmse === 0 ? deviation : deviation / (2 * rmse)];
    };
    return accuracyOver(layout, sums, series, [k, k + 1], [series.error, ...series.components].map(measure));
  });
}

/** A difference, and whether its two figures are over different runs. */
function compare(layout: SumsLayout, sums: Float64Array, pair: Pair, errors: Linearised[]): [Difference, boolean] {
  const [a, b] = [errors[pair.series], errors[pair.baseline]];
  const value = a.rmse - b.rmse;
  if (!Number.isFinite(value)) return [NO_DIFFERENCE, false];
  const unshared = a.runs + b.runs - 2 * sums[pair.totals];
  if (unshared > MOST_UNSHARED * sums[pair.totals]) return [NO_DIFFERENCE, true];
  return [{ value, se: finite(pairedError(layout, sums, pair, a, b)) }, unshared > 0];
}

/** One summary for each series, from one cell's sums over any runs. The sums must be in the current format. */
export function summariseCell(layout: SumsLayout, sums: Float64Array): SeriesSummary[] {
  const runs = sums[layout.runs];
  const errors = layout.series.map(({ error }) => linearise(layout, sums, error));
  return layout.series.map((series, index) => {
    const { first, filter, worst, tails, components } = series;
    const measured = [errors[index], ...components.map((error) => linearise(layout, sums, error))].map(
      (one): Measured => [one.rmse, standardError(sums, one)],
    );
    const accuracy = accuracyOver(layout, sums, series, [layout.edges[0], layout.steps], measured);
    const versus = (baseline: number | undefined): [Difference, boolean] => {
      const pair = layout.pairs.find((one) => one.series === index && one.baseline === baseline);
      return pair ? compare(layout, sums, pair, errors) : [NO_DIFFERENCE, false];
    };
    const [[versusFirst, firstDiffers], [versusFilter, filterDiffers]] = [versus(first), versus(filter)];
    const quantile = (share: number): number =>
      tails === undefined ? Number.NaN : rmseAtRank(sums, tails, share * runs);
    const doubts = doubtsAbout(layout, sums, series, errors[index], accuracy);
    doubts.survivors = firstDiffers || filterDiffers;
    // Spreading `accuracy` would take as long as all the arithmetic.
    return Object.assign(accuracy, {
      runs,
      diverged: divergedRuns(layout, sums, index),
      versusFirst,
      versusFilter,
      worstRun: sums[worst + 2] || sums[worst + 1] || Number.NaN,
      rmseMedian: quantile(0.5),
      rmseP95: quantile(0.95),
      caveats: caveatBits(doubts),
    });
  });
}
