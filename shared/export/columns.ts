import { caveatCodes } from '../scoring/caveats.ts';
import type { Accuracy, SeriesSummary } from '../scoring/summary.ts';
import { componentsOf } from '../scoring/sums.ts';
import type { Spec } from '../spec/spec.ts';
import type { CsvValue } from '../text/csv.ts';

export interface Column<Row> {
  name: string;
  value(row: Row): CsvValue;
}

const columns = <Row>(values: Record<string, Column<Row>['value']>): Column<Row>[] =>
  Object.entries(values).map(([name, value]) => ({ name, value }));

/** Say which series a row is about. */
export const SERIES_COLUMNS = ['estimator', 'lag'];

export const COUNT_COLUMNS = columns<SeriesSummary>({ runs: (row) => row.runs, diverged: (row) => row.diverged });

const unused = (spec: Spec, prefix: string, name: string): string =>
  Object.hasOwn(spec.sweep, name) ? unused(spec, prefix, prefix + name) : name;

/** A program may already read an axis by the name of a column that came later, so that column gives way. */
const besideAxes = <Row>(spec: Spec, later: Column<Row>[]): Column<Row>[] =>
  later.map(({ name, value }) => ({ name: unused(spec, 'result_', name), value }));

export const caveatColumn = (spec: Spec): Column<SeriesSummary> => ({
  name: unused(spec, 'result_', 'caveat'),
  value: ({ caveats }) => caveatCodes(caveats),
});

function componentColumns(
  spec: Spec,
  name: (component: string) => string,
  field: 'componentRmse' | 'componentRmseSe',
): Column<Accuracy>[] {
  return componentsOf(spec).map((component, i) => ({ name: name(`x${component}`), value: (row) => row[field][i] }));
}

/** A program may read columns by their place, so these stay first, and `laterColumns` follow the differences. */
const firstColumns = (spec: Spec, rmse: string): Column<Accuracy>[] => [
  { name: rmse, value: (row) => row.rmse },
  ...componentColumns(spec, (x) => `${rmse}_${x}`, 'componentRmse'),
  { name: `${rmse}_se`, value: (row) => row.rmseSe },
  ...columns<Accuracy>({ consistency: (row) => row.consistency, prior_rmse: (row) => row.priorRmse }),
];

const laterColumns = (spec: Spec, rmse: string): Column<Accuracy>[] => [
  ...besideAxes(spec, [
    { name: 'claimed_rmse', value: (row) => row.claimedRmse },
    ...componentColumns(spec, (x) => `${rmse}_${x}_se`, 'componentRmseSe'),
  ]),
  ...(spec.metrics?.includes('nees') ? columns<Accuracy>({ nees: (row) => row.nees }) : []),
];

export const summaryColumns = (spec: Spec): Column<SeriesSummary>[] => [
  ...COUNT_COLUMNS,
  ...firstColumns(spec, 'mean_rmse'),
  ...columns<SeriesSummary>({
    diff_first: (row) => row.versusFirst.value,
    diff_first_se: (row) => row.versusFirst.se,
    diff_filter: (row) => row.versusFilter.value,
    diff_filter_se: (row) => row.versusFilter.se,
  }),
  ...laterColumns(spec, 'mean_rmse'),
  ...(spec.metrics?.includes('tails')
    ? columns<SeriesSummary>({ rmse_median: (row) => row.rmseMedian, rmse_p95: (row) => row.rmseP95 })
    : []),
  ...besideAxes(spec, columns<SeriesSummary>({ worst_run: (row) => row.worstRun })),
  caveatColumn(spec),
];

export const stepColumns = (spec: Spec): Column<Accuracy>[] => [
  ...firstColumns(spec, 'rmse'),
  ...laterColumns(spec, 'rmse'),
];

export const namesOf = (list: { name: string }[]): string[] => list.map(({ name }) => name);

/** The axes' own names, except that one named like a column of any export is prefixed with `axis_`. */
export function axisColumns(spec: Spec): string[] {
  const taken = [...SERIES_COLUMNS, 'k', 'by_step', ...namesOf(summaryColumns(spec)), ...namesOf(stepColumns(spec))];
  return Object.keys(spec.sweep).map((axis) => (taken.includes(axis) ? unused(spec, 'axis_', axis) : axis));
}
