import type { Spec } from '../spec/spec.ts';
import { addTails, TAILS_LENGTH } from './tails.ts';

/** The stored format that this engine writes. */
export const FORMAT = 2;

/** One estimator at one lag: a row of the results. Series are ordered by estimator, then by lag. */
export interface Series {
  estimator: number;
  lag: number;
  /** The series of the first estimator at this lag, unless this is it. */
  first?: number;
  /** The series of this estimator at lag 0, if the spec has that lag and this is another. */
  filter?: number;
}

/** The sums of one squared error `e²`. A run's *totals* are the number 1, then its `Σe²` over each span of steps. */
export interface ErrorSums {
  /** Σe² at each step. */
  squared: number;
  /** Σe⁴ at each step. */
  fourth: number;
  /** Σ of the products of a run's totals with each other: a lower triangle, row by row. */
  totals: number;
}

/** Where one series keeps its sums over the runs that did not diverge. What its estimator does not give is NaN. */
export interface SeriesSums {
  /** The count of those runs. */
  kept: number;
  /** Of them, those in which the particles collapsed. */
  collapsed: number;
  /** Whether it samples the true posterior, so that only too few distinct samples can make it overconfident. */
  isSampled?: boolean;
  /** The count of the runs whose arithmetic had too few digits. */
  imprecise: number;
  /** Over the scored components. */
  error: ErrorSums;
  /** Σ of the variance that the estimator claims for that error, at each step. */
  claimed: number;
  /** Empty for a scalar signal. */
  components: ErrorSums[];
  /** Σ eᵀP⁻¹e at each step, then Σ of the rank of `P` at each step. */
  nees?: number;
  /** The largest `Σe²` of a run, that run, and the first run that diverged. They count from 1, and 0 is none. */
  worst: number;
  /** The histogram of tails.ts. */
  tails?: number;
}

/** Two series whose difference has a standard error. The sums are over the runs that neither lost. */
export interface Pair {
  series: number;
  baseline: number;
  /** Σ of the product of their squared errors, at each step. */
  products: number;
  /** Σ of the products of a run's totals: a row for each of the series', a column for each of the baseline's. */
  totals: number;
}

/** The offsets of one cell's sums within `length` doubles, which are part of the stored format. */
export interface SumsLayout {
  format: number;
  steps: number;
  /** The steps that averages cover, counted from 0 and cut into spans: where each begins, and where the last ends. */
  edges: number[];
  length: number;
  /** The sums before this offset add element by element. */
  additive: number;
  /** The count of all runs. */
  runs: number;
  /** Σ of the squared error of one who sees no data, at each step. */
  prior: number;
  /** Over all runs and averaged steps: Σx² of the scored components, then Σz² and Σv² of each output in turn. */
  sizes: number;
  outputs: number;
  series: (Series & SeriesSums)[];
  pairs: Pair[];
}

export function listSeries(spec: Pick<Spec, 'estimators' | 'lags'>): Series[] {
  const perEstimator = spec.lags.length;
  const filter = spec.lags.indexOf(0);
  return spec.estimators.flatMap((_, estimator) =>
    spec.lags.map((lag, position) => ({
      estimator,
      lag,
      first: estimator > 0 ? position : undefined,
      filter: filter >= 0 && lag !== 0 ? estimator * perEstimator + filter : undefined,
    })),
  );
}

/** In 64ths of the averaged steps. The first spans are short, since an error changes fastest at the start. */
const SPAN_EDGES = [0, 1, 4, 12, 24, 42, 64];

const edgesOf = ({ steps, burn_in = 0 }: Spec): number[] => [
  ...new Set(SPAN_EDGES.map((edge) => burn_in + Math.ceil(((steps - burn_in) * edge) / 64))),
];

/** The offset of a sum that a format does not hold. A figure that is computed from it is NaN. */
const UNSTORED = Number.NaN;

/** Counted from 1, and none for a scalar signal, whose one component is the whole. */
export function componentsOf({ model: { signal } }: Spec): number[] {
  return signal.output.length > 1 ? signal.output.map((_, row) => row + 1) : [];
}

type Offsets = Omit<SumsLayout, 'format' | 'steps' | 'edges' | 'length' | 'outputs'>;

function currentOffsets(spec: Spec, take: (count: number) => number): Offsets {
  const { steps, metrics, model } = spec;
  const totals = edgesOf(spec).length;
  const errorSums = (): ErrorSums => ({
    squared: take(steps),
    fourth: take(steps),
    totals: take((totals * (totals + 1)) / 2),
  });
  const shared = { runs: take(1), prior: take(steps), sizes: take(1 + 2 * model.observation.length) };
  const added = listSeries(spec).map((identity) => {
    const [collapsed, imprecise, error, claimed] = [take(1), take(1), errorSums(), take(steps)];
    const components = componentsOf(spec).map(errorSums);
    const nees = metrics?.includes('nees') ? take(2 * steps) : undefined;
    const { method, assume } = spec.estimators[identity.estimator];
    return {
      ...identity,
      kept: error.totals,
      collapsed,
      isSampled: method === 'particle' && !assume,
      imprecise,
      error,
      claimed,
      components,
      nees,
    };
  });
  const pairs = added.flatMap(({ first, filter }, series) =>
    [first, filter].flatMap((baseline) =>
      baseline === undefined ? [] : [{ series, baseline, products: take(steps), totals: take(totals * totals) }],
    ),
  );
  const additive = take(0);
  const series = added.map((one) => ({
    ...one,
    worst: take(3),
    tails: metrics?.includes('tails') ? take(TAILS_LENGTH) : undefined,
  }));
  return { ...shared, series, pairs, additive };
}

/** Enough for the figures at each step. Those over all steps are read from the stored summaries. */
function firstOffsets(spec: Spec, take: (count: number) => number): Offsets {
  const { steps } = spec;
  const shared = { runs: take(1), prior: take(steps), sizes: UNSTORED };
  const series = listSeries(spec).map((identity) => ({
    ...identity,
    kept: take(3),
    error: { squared: take(steps), fourth: take(steps), totals: UNSTORED },
    claimed: take(steps),
    components: componentsOf(spec).map(() => ({ squared: take(steps), fourth: UNSTORED, totals: UNSTORED })),
    collapsed: UNSTORED,
    imprecise: UNSTORED,
    worst: UNSTORED,
  }));
  take(4 * series.flatMap(({ first, filter }) => [first, filter]).filter((one) => one !== undefined).length);
  return { ...shared, series, pairs: [], additive: take(0) };
}

export function sumsLayout(spec: Spec, format: number = FORMAT): SumsLayout {
  let length = 0;
  const take = (count: number): number => {
    length += count;
    return length - count;
  };
  const offsets = (format === 1 ? firstOffsets : currentOffsets)(spec, take);
  return {
    format,
    steps: spec.steps,
    edges: edgesOf(spec),
    outputs: spec.model.observation.length,
    length,
    ...offsets,
  };
}

/** Of two runs with the same error, the earlier is the worst. */
export function noteLargest(sums: Float64Array, worst: number, error: number, run: number): void {
  const isWorse = sums[worst + 1] === 0 || error > sums[worst] || (error === sums[worst] && run < sums[worst + 1]);
  if (!isWorse) return;
  sums[worst] = error;
  sums[worst + 1] = run;
}

export function noteDiverged(sums: Float64Array, worst: number, run: number): void {
  if (sums[worst + 2] === 0 || run < sums[worst + 2]) sums[worst + 2] = run;
}

/** Adds the sums of other runs of the same cells. Zeros are the sums of no runs. */
export function addSums({ length, additive, series }: SumsLayout, sums: Float64Array, more: Float64Array): void {
  for (let cell = 0; cell < sums.length; cell += length) {
    for (let i = cell; i < cell + additive; i++) sums[i] += more[i];
    if (additive === length) continue;
    for (const { worst, tails } of series) {
      const at = cell + worst;
      if (more[at + 1] > 0) noteLargest(sums, at, more[at], more[at + 1]);
      if (more[at + 2] > 0) noteDiverged(sums, at, more[at + 2]);
      if (tails !== undefined) addTails(sums, more, cell + tails);
    }
  }
}
