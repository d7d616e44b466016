import { spread } from '../../shared/algebra/matrices.ts';
import { wordsFor } from '../../shared/charts/words.ts';
import type { SeriesSummary } from '../../shared/scoring/summary.ts';
import { cellAt } from '../../shared/spec/grid.ts';
import type { Spec } from '../../shared/spec/spec.ts';
import type { Results } from '../../shared/sweep/results.ts';
import { counted, grouped, listed, rounded } from '../../shared/text/wording.ts';
import { caveatNotes, describePoint, divergenceNotes, seriesTitle } from './results-notes.ts';
import { formatTable, printable } from './table.ts';

const MOST_ROWS = 21;
const MOST_COLUMNS = 11;
/** Further series appear in the summary only. */
const MOST_GRIDS = 4;
const MOST_COMPONENTS = 6;
const ABSENT = '-';

/** An axis, and the positions along it that are shown. */
interface Shown {
  name: string;
  values: number[];
  indices: number[];
}

/** The first two axes that vary are rows and columns. The others are held at their middle value. */
function chooseView(spec: Spec): { axes: Shown[]; free: Shown[] } {
  const varying = Object.keys(spec.sweep).filter((name) => spec.sweep[name].length > 1);
  const room = varying.length > 1 ? [MOST_COLUMNS, MOST_COLUMNS] : [MOST_ROWS];
  const axes = Object.entries(spec.sweep).map(([name, values]) => {
    const most = room[varying.indexOf(name)];
    return { name, values, indices: most ? spread(values.length, most) : [Math.floor((values.length - 1) / 2)] };
  });
  return { axes, free: axes.filter(({ indices }) => indices.length > 1) };
}

const cellsOf = (spec: Spec, axes: Shown[]): number[] =>
  axes
    .reduce<number[][]>((points, axis) => points.flatMap((point) => axis.indices.map((i) => [...point, i])), [[]])
    .map((indices) => cellAt(spec, indices));

const labelsOf = ({ values, indices }: Shown): string[] => indices.map((index) => rounded(values[index], 6));

function figure(value: number, digits: number): string {
  if (Number.isNaN(value)) return ABSENT;
  const isPlain = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 10 ** digits);
  return isPlain ? value.toPrecision(digits) : value.toExponential(digits - 1);
}

function rangeOf(values: number[], digits: number): string {
  const known = values.filter((value) => !Number.isNaN(value));
  if (known.length === 0) return ABSENT;
  const [least, most] = [Math.min(...known), Math.max(...known)].map((value) => figure(value, digits));
  return least === most ? least : `${least} to ${most}`;
}

const markOf = ({ diverged, caveats }: SeriesSummary): string => (diverged > 0 ? '*' : '') + (caveats ? '!' : '');

/** The mean RMSE of each series. Every figure leaves room for the longest mark, so that the digits stay aligned. */
function figureTables(results: Results, free: Shown[], bySeries: SeriesSummary[][]): string[] {
  const room = Math.max(...bySeries.map((cells) => Math.max(...cells.map((cell) => markOf(cell).length))));
  const figures = bySeries.map((cells) => cells.map((cell) => figure(cell.rmse, 3) + markOf(cell).padEnd(room)));
  const titles = results.series.map(seriesTitle);
  const [down, across] = free;
  const corner = free.map(({ name }) => wordsFor(results.sweep.spec, name)).join(' \\ ');
  const table = (header: string[], row: (index: number) => string[]): string =>
    formatTable([[corner, ...header], ...labelsOf(down).map((name, index) => [name, ...row(index)])], 1);
  if (!down) return [];
  if (!across) return [table(titles, (row) => figures.map((series) => series[row]))];
  const width = across.indices.length;
  return titles.slice(0, MOST_GRIDS).map((title, i) => {
    const grid = table(labelsOf(across), (row) => figures[i].slice(row * width, (row + 1) * width));
    return `${printable(title)}\n${grid}`;
  });
}

/** A column's heading, and its entry for one series over the cells that are shown. */
type Summarised = [heading: string, entry: (cells: SeriesSummary[]) => string];

const ranged = (heading: string, value: (cell: SeriesSummary) => number, digits: number = 3): Summarised => [
  heading,
  (cells) => rangeOf(cells.map(value), digits),
];

function summaryColumns({ metrics = [] }: Spec): Summarised[] {
  const tails = [ranged('rmse_median', (cell) => cell.rmseMedian), ranged('rmse_p95', (cell) => cell.rmseP95)];
  return [
    ranged('mean_rmse', (cell) => cell.rmse),
    ranged('mean_rmse_se', (cell) => cell.rmseSe, 2),
    ranged('consistency', (cell) => cell.consistency),
    ranged('prior_rmse', (cell) => cell.priorRmse),
    ['diverged', (cells) => grouped(cells.reduce((count, cell) => count + cell.diverged, 0))],
    ...(metrics.includes('nees') ? [ranged('nees', (cell) => cell.nees)] : []),
    ...(metrics.includes('tails') ? tails : []),
  ];
}

function componentColumns(spec: Spec): Summarised[] {
  const { output } = spec.model.signal;
  if (output.length === 1 || output.length > MOST_COMPONENTS) return [];
  return output.map((_, i) => ranged(wordsFor(spec, `x${i + 1}`), (cell) => cell.componentRmse[i]));
}

function seriesTable({ series }: Results, columns: Summarised[], bySeries: SeriesSummary[][]): string {
  const rows = series.map(({ estimator, lag }, i) => [
    estimator,
    `${lag}`,
    ...columns.map(([, entry]) => entry(bySeries[i])),
  ]);
  return formatTable([['estimator', 'lag', ...columns.map(([heading]) => heading)], ...rows], 1);
}

function titleOf(spec: Spec, held: Shown[]): string {
  const { name, steps, runs, burn_in, model } = spec;
  const scored = model.signal.score?.map((component) => wordsFor(spec, `x${component}`));
  const span = burn_in ? `steps ${grouped(burn_in + 1)} to ${grouped(steps)}` : counted(steps, 'step');
  const point = describePoint(spec, Object.fromEntries(held.map((axis) => [axis.name, axis.values[axis.indices[0]]])));
  const what = `mean RMSE${scored ? ` of ${listed(scored)}` : ''} over ${span} and ${counted(runs, 'run')}`;
  return printable(`${name}: ${what}${point && `, at ${point}`}`);
}

/** The mean RMSE of a complete sweep, thinned to what a terminal can show, a summary of the same cells, and any caveats. */
export async function formatResults(results: Results): Promise<string> {
  const { spec, plan } = results.sweep;
  const { axes, free } = chooseView(spec);
  const shown = cellsOf(spec, axes);
  const cells = (await results.summaries(shown)) as SeriesSummary[][];
  const bySeries = results.series.map((_, series) => cells.map((cell) => cell[series]));
  const components = componentColumns(spec);
  const isStarred = free.length > 0 && cells.flat().some(({ diverged }) => diverged > 0);
  const coverage = `These tables cover ${cells.length} of ${grouped(plan.cells)} cells. An export has them all.`;
  return [
    titleOf(
      spec,
      axes.filter((axis) => !free.includes(axis)),
    ),
    ...figureTables(results, free, bySeries),
    seriesTable(results, summaryColumns(spec), bySeries),
    ...(components.length > 0 ? [`Each component's mean RMSE\n${seriesTable(results, components, bySeries)}`] : []),
    ...(isStarred ? ['* Some runs diverged, and are left out of this figure.'] : []),
    ...divergenceNotes(results, shown, bySeries),
    ...(await caveatNotes(results, shown)),
    ...(cells.length < plan.cells ? [coverage] : []),
  ].join('\n\n');
}
