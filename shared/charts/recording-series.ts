import { range } from 'd3-array';
import type { Cell } from '../recording/data/table.ts';
import { instant, isTimestamp } from '../recording/data/times.ts';
import type { RowLayout } from '../recording/rows.ts';
import { Z95 } from '../scoring/error-bars.ts';

/** More than a page can show apart. */
const MOST_BINS = 1024;

/** The least and the greatest value in each bin of rows, and their mean. All are NaN for a bin without values. */
export class Envelope {
  low: number[] = [];
  high: number[] = [];
  private sums: number[] = [];
  private counts: number[] = [];

  add(bin: number, value: number): void {
    if (bin === this.low.length) {
      [this.low[bin], this.high[bin], this.sums[bin], this.counts[bin]] = [Number.NaN, Number.NaN, 0, 0];
    }
    if (!Number.isFinite(value)) return;
    if (!(this.low[bin] <= value)) this.low[bin] = value;
    if (!(this.high[bin] >= value)) this.high[bin] = value;
    this.sums[bin] += value;
    this.counts[bin]++;
  }

  get mean(): number[] {
    return this.sums.map((sum, bin) => sum / this.counts[bin]);
  }

  /** Joins the bins in pairs. */
  halve(): void {
    const joined = (values: number[], join: (a: number, b: number) => number): number[] =>
      range(0, values.length, 2).map((i) => {
        const [a, b] = [values[i], values[i + 1]];
        return Number.isNaN(a) ? b : Number.isNaN(b) ? a : join(a, b);
      });
    [this.low, this.high] = [joined(this.low, Math.min), joined(this.high, Math.max)];
    [this.sums, this.counts] = [this.sums, this.counts].map((values) => joined(values, (a, b) => a + b));
  }
}

export interface EstimateSeries {
  lag: RowLayout['estimates'][number];
  /** For each component: the estimate, and the two ends of its 95% band. */
  components: { value: Envelope; below: Envelope; above: Envelope }[];
}

/** The filter, or what comes nearest to it, and the estimate that draws on the most data. */
function drawnEstimates({ estimates }: RowLayout): RowLayout['estimates'] {
  const ordered = estimates.toSorted((a, b) => (a === 'smooth' ? 1 : b === 'smooth' ? -1 : a - b));
  const first = ordered.at(-1) !== 0 && ordered.includes(0) ? 0 : ordered[0];
  return [...new Set([first, ordered[ordered.length - 1]])];
}

/** A recording as a plot shows it, in constant memory: each bin holds `stride` rows, which doubles as they come. */
export class RecordedSeries {
  stride = 1;
  readonly steps: Envelope;
  readonly times: Envelope;
  /** The first row's time as it was written, while there is one column of times and they rise. */
  firstTime?: Cell;
  readonly outputs: Envelope[];
  readonly estimates: EstimateSeries[];
  readonly probabilities: { name: string; value: Envelope }[];
  private readonly readers: { envelope: Envelope; read(row: Float64Array): number }[] = [];
  private k = 0;
  private time = Number.NaN;
  private latest = Number.NEGATIVE_INFINITY;

  constructor(layout: RowLayout) {
    const watch = (read: (row: Float64Array) => number): Envelope => {
      const envelope = new Envelope();
      this.readers.push({ envelope, read });
      return envelope;
    };
    this.steps = watch(() => this.k);
    this.times = watch(() => this.time);
    this.outputs = range(layout.y, layout.length).map((at) => watch((row) => row[at]));
    this.probabilities = layout.probabilityNames.map((name, i) => ({
      name,
      value: watch((row) => row[layout.probabilities + i]),
    }));
    this.estimates = drawnEstimates(layout).map((lag) => ({
      lag,
      components: range(layout.components).map((i) => {
        const at = 2 * (layout.estimates.indexOf(lag) * layout.components + i);
        const end = (side: number): Envelope => watch((row) => row[at] + side * Z95 * Math.sqrt(row[at + 1]));
        return { value: watch((row) => row[at]), below: end(-1), above: end(1) };
      }),
    }));
  }

  add(k: number, times: readonly Cell[], row: Float64Array): void {
    if (k === 1 && times.length === 1 && Number.isFinite(instant(times[0]))) this.firstTime = times[0];
    this.k = k;
    this.time = this.firstTime === undefined ? Number.NaN : this.seconds(times[0]);
    if (this.time < this.latest || (Number.isNaN(this.time) && times[0] !== '')) this.firstTime = undefined;
    if (!Number.isNaN(this.time)) this.latest = this.time;
    if (k > this.stride * MOST_BINS) {
      for (const { envelope } of this.readers) envelope.halve();
      this.stride *= 2;
    }
    const bin = Math.floor((k - 1) / this.stride);
    for (const { envelope, read } of this.readers) envelope.add(bin, read(row));
  }

  /** A number stays as it is, and a date or a clock time counts from the first. */
  private seconds(time: Cell): number {
    const first = this.firstTime ?? '';
    return instant(time) - (isTimestamp(first) ? instant(first) : 0);
  }
}
