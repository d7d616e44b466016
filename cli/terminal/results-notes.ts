import { indices } from '../../shared/algebra/matrices.ts';
import { wordsFor } from '../../shared/charts/words.ts';
import { TYPED } from '../../shared/estimator/options.ts';
import { CAVEATS, type Caveat, caveatsIn } from '../../shared/scoring/caveats.ts';
import { describeDivergence, replayRun } from '../../shared/scoring/replay.ts';
import { type SeriesSummary, summaryReader } from '../../shared/scoring/summary.ts';
import { cellPoint, type Point } from '../../shared/spec/grid.ts';
import type { Spec } from '../../shared/spec/spec.ts';
import { inParallel } from '../../shared/store/parallel.ts';
import { cellsOfTile, indicesOf, tileOfCell } from '../../shared/sweep/plan.ts';
import { cellsIn } from '../../shared/sweep/progress.ts';
import { PARALLEL_TILES, type Results } from '../../shared/sweep/results.ts';
import { counted, grouped, rounded } from '../../shared/text/wording.ts';
import { printable } from './table.ts';

/** A sweep with more tiles is searched for caveats only in those of the cells that are shown. */
const MOST_TILES = 4096;

export const seriesTitle = ({ estimator, lag }: { estimator: string; lag: number }): string =>
  `${estimator}, ${{ [-1]: 'predictor', 0: 'filter' }[lag] ?? `lag ${lag}`}`;

export const describePoint = (spec: Spec, point: Point): string =>
  Object.entries(point)
    .map(([axis, value]) => `${wordsFor(spec, axis)} = ${rounded(value, 6)}`)
    .join(', ');

/** The cells in which one series has one caveat. */
interface Occurrence {
  count: number;
  first: number;
}

async function findCaveats(results: Results, tiles: number[]): Promise<Map<Caveat, Occurrence[]>> {
  const { layout, sweep } = results;
  const found = new Map(CAVEATS.map((caveat) => [caveat, layout.series.map(() => ({ count: 0, first: Infinity }))]));
  const readers = layout.series.map((_, series) => summaryReader(layout, series, 'caveats'));
  await inParallel(tiles, PARALLEL_TILES, async (tile) => {
    const values = await results.packedSummaries(tile);
    for (const [position, cell] of indicesOf(cellsOfTile(sweep.plan, tile)).entries()) {
      for (const [series, read] of readers.entries()) {
        for (const caveat of caveatsIn(read(values, position))) {
          const occurrence = (found.get(caveat) as Occurrence[])[series];
          occurrence.count++;
          occurrence.first = Math.min(occurrence.first, cell);
        }
      }
    }
  });
  return found;
}

/** A paragraph for each caveat, even one that applies to no cell that is `shown`: what is wrong, what to do, and where. */
export async function caveatNotes(results: Results, shown: number[]): Promise<string[]> {
  const { spec, plan } = results.sweep;
  const tiles =
    plan.tiles <= MOST_TILES ? indices(plan.tiles) : [...new Set(shown.map((cell) => tileOfCell(plan, cell)))];
  const cells = cellsIn(plan, tiles);
  const where = ({ count, first }: Occurrence): string => {
    if (plan.cells === 1) return '';
    if (count === plan.cells) return ': every cell';
    const example = `${count > 1 ? 'such as ' : ''}${describePoint(spec, cellPoint(spec, first))}`;
    return `: ${grouped(count)} of ${counted(cells, 'cell')}, ${example}`;
  };
  return [...(await findCaveats(results, tiles))].flatMap(([{ code, problem, remedy }, bySeries]) => {
    const lines = bySeries.flatMap((one, i) => (one.count > 0 ? [seriesTitle(results.series[i]) + where(one)] : []));
    if (lines.length === 0) return [];
    const isEverywhere = bySeries.every(({ count }) => count === cells);
    const places = isEverywhere ? [] : lines.map((line) => `    ${printable(line)}`);
    return [[`! Caveat "${code}": ${problem}`, `  ${remedy}`, ...places].join('\n')];
  });
}

/** For each typed estimator that diverged in one of `cells`, the statement at fault in one such run. */
export function divergenceNotes(results: Results, cells: number[], bySeries: SeriesSummary[][]): string[] {
  const { spec } = results.sweep;
  const { series } = results.layout;
  return spec.estimators.flatMap((estimator, index) => {
    const lost = series.findIndex((one, i) => one.estimator === index && bySeries[i].some(({ diverged }) => diverged));
    if (lost < 0 || estimator.method !== TYPED) return [];
    const position = bySeries[lost].findIndex(({ diverged }) => diverged > 0);
    const [point, run] = [cellPoint(spec, cells[position]), bySeries[lost][position].worstRun];
    const alone = { ...spec, estimators: [estimator] };
    const { divergence } = replayRun(alone, point, run - 1).series[spec.lags.indexOf(series[lost].lag)];
    const place = [`In run ${run}`, describePoint(spec, point)].filter(Boolean).join(' of ');
    return divergence ? [printable(`${place}, ${estimator.name} ${describeDivergence(divergence)}`)] : [];
  });
}
