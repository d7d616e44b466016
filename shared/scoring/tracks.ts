import { lacksDigits } from '../estimator/precision-caveat.ts';
import type { SumCall } from '../kernel/table-sums.ts';
import type { Spec } from '../spec/spec.ts';
import { offersOf, scoreColumns, scoringDelay, watchedColumns } from './scores.ts';
import type { ErrorSums, Pair, SeriesSums, SumsLayout } from './sums.ts';
import { rowAddress, type Tables } from './tables.ts';

/** A column of a table, by the address of the row that is about `x_1`, and the offset of its sums. */
export interface Summed {
  row: number;
  offset: number;
}

/** Where one series is read from in a table of scores, and where it is added to. */
export interface Track {
  sums: SeriesSums;
  stride: number;
  /** The whole error, then any components'. Each has `rows` for the runs' totals. */
  errors: { sums: ErrorSums; row: number; rows: number }[];
  /** The columns that need nothing but their sums by step. */
  plain: Summed[];
  watched: Summed[];
  /** If the estimator can collapse: that column, and how many steps this series rests on. */
  collapses?: { row: number; steps: number };
  /** Rows for each run's total error and its count of collapses, and a double for the largest of those errors. */
  byRun: { error: number; collapses: number; largest: number };
  isImprecise: boolean;
}

export function tracksOf(spec: Spec, layout: SumsLayout, { arena, scores }: Tables): Track[] {
  const columns = scoreColumns(spec);
  const offers = offersOf(spec);
  return layout.series.map((series) => {
    const { estimator, lag, error, claimed, components, nees = 0 } = series;
    const [table, offer, position] = [scores[estimator], offers[estimator], spec.lags.indexOf(lag)];
    const row = (column: number): number => rowAddress(table, position * columns.count + column, scoringDelay(lag));
    const offsets = [error.squared, claimed, ...components.map(({ squared }) => squared), nees, nees + spec.steps];
    const summed = (column: number): Summed => ({ row: row(column), offset: offsets[column] });
    const errorRows = [columns.squared, ...columns.components].map(row);
    const collapses = { row: rowAddress(table, table.columns - 1), steps: spec.steps + scoringDelay(lag) };
    return {
      sums: series,
      stride: table.stride,
      errors: [error, ...components].map((sums, i) => ({
        sums,
        row: errorRows[i],
        rows: arena.rows(layout.edges.length),
      })),
      plain: [columns.claimed, ...columns.nees].map(summed),
      watched: watchedColumns(columns, offer.estimates[position]).map(summed),
      collapses: offer.collapsed ? collapses : undefined,
      byRun: { error: arena.rows(1), collapses: arena.rows(1), largest: arena.allocate(8) },
      isImprecise: lacksDigits({ ...spec, estimator: spec.estimators[estimator] }, lag),
    };
  });
}

/** Where the calls below leave a block's sums, which are laid out like a cell's, and what they need beside. */
export interface Block {
  layout: SumsLayout;
  address: number;
  rowBytes: number;
  spareRow: number;
}

/** The sums of a series at each step, over each span, and over each run. */
export function trackCalls(track: Track, { layout: { steps, edges }, address, rowBytes, spareRow }: Block): SumCall[] {
  const { stride, errors, plain, collapses, byRun } = track;
  const at = (offset: number): number => address + 8 * offset;
  const ofError = ({ sums, row, rows }: Track['errors'][0]): SumCall[] => [
    // Span 0 is the burn-in, whose totals are not wanted.
    ...edges.map((to, span): SumCall => {
      const from = edges[span - 1] ?? 0;
      const [out, by, other] = [
        at(sums.squared + from),
        at(sums.fourth + from),
        span > 0 ? rows + span * rowBytes : spareRow,
      ];
      return { loop: 'moments', row: row + from * stride, stride, count: to - from, out, by, other };
    }),
    ...edges.map((_, i): SumCall => {
      const out = at(sums.totals + (i * (i + 1)) / 2);
      return { loop: 'products', row: rows, stride: rowBytes, count: i + 1, out, other: rows + i * rowBytes };
    }),
  ];
  const calls: SumCall[] = [
    ...errors.flatMap(ofError),
    ...plain.map(({ row, offset }): SumCall => ({ loop: 'sums', row, stride, count: steps, out: at(offset) })),
    { loop: 'totals', row: errors[0].rows + rowBytes, stride: rowBytes, count: edges.length - 1, out: byRun.error },
    { loop: 'largest', row: byRun.error, out: byRun.largest },
    { loop: 'totals', row: collapses?.row, stride, count: collapses?.steps ?? 0, out: byRun.collapses },
  ];
  return calls.filter(({ count }) => count !== 0);
}

/** The sums of the products of two series, once both have their own. */
export function pairCalls(
  pair: Pair,
  tracks: Track[],
  { layout: { steps, edges }, address, rowBytes }: Block,
): SumCall[] {
  const { stride } = tracks[pair.series];
  const [own, other] = [pair.series, pair.baseline].map((series) => tracks[series].errors[0]);
  return [
    {
      loop: 'products',
      row: own.row,
      stride,
      count: steps,
      out: address + 8 * pair.products,
      other: other.row,
      by: stride,
    },
    ...edges.map((_, i): SumCall => {
      const out = address + 8 * (pair.totals + i * edges.length);
      return {
        loop: 'products',
        row: other.rows,
        stride: rowBytes,
        count: edges.length,
        out,
        other: own.rows + i * rowBytes,
      };
    }),
  ];
}
