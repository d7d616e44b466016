import { LIMITS } from '../../spec/limits.ts';
import { InputError } from '../../text/errors.ts';
import { grouped, quoted } from '../../text/wording.ts';
import { IncompleteRows, widths } from './incomplete.ts';
import type { Layout } from './layout.ts';
import { isAbsent, isNumber, NumberReader } from './numbers.ts';
import type { DataRequest } from './request.ts';
import { type Cell, type DataColumn, isBlank, isComment, place, type Row, refuseAt } from './table.ts';
import { spacingCheck } from './times.ts';

/** One row of data. Steps that are skipped between two of these are gaps. */
export interface Step {
  k: number;
  line: number;
  /** NaN for an absent output. */
  y: number[];
  bound: number[];
  times: Cell[];
}

const LIMIT = grouped(LIMITS.dataRows);

/** Turns the rows below a header into steps, and refuses what is neither an observation nor a gap. */
export class StepReader {
  /** The last step that was read. */
  k = 0;
  private readonly layout: Layout;
  private readonly request: DataRequest;
  private readonly numbers: NumberReader;
  private readonly needed: DataColumn[];
  private readonly incomplete: IncompleteRows;
  private readonly isUneven = spacingCheck();
  private readonly warned = new Set<string>();
  /** Empty rows that become gaps if data follow them. */
  private waiting = 0;

  constructor(layout: Layout, head: readonly Row[], request: DataRequest) {
    this.layout = layout;
    this.request = request;
    this.needed = [...(layout.step ? [layout.step] : []), ...layout.times, ...layout.outputs, ...layout.bound];
    this.incomplete = new IncompleteRows(layout, head);
    this.numbers = new NumberReader(layout.source.separator === ';' ? 'comma' : 'point', request.decimal);
    for (const row of head) {
      if (row.line < layout.start || isComment(row)) continue;
      for (const { index } of [...layout.outputs, ...layout.bound]) this.numbers.learn(row.cells[index] ?? '');
    }
  }

  read(given: Row): Step | undefined {
    const { start, step, outputs, times, bound, source } = this.layout;
    if (given.line < start || this.isRemark(given)) return undefined;
    if (this.needed.every(({ index }) => (given.cells[index] ?? '') === '') && this.isFiller(given)) return undefined;
    const row = source.sheet === undefined ? this.usablePart(given) : given;
    if (!row) return undefined;
    const values = bound.map((column) => this.boundValue(row, column));
    const k = step ? this.statedStep(row, step) : this.countedStep(row, values);
    if (k > this.k + 1 && bound.length > 0) {
      const message = `Step ${this.k + 1} has no row, so --bind has no value there.`;
      refuseAt(place(source, row.line), `${message} Give it a row, with the observations left empty.`);
    }
    this.k = k;
    return {
      k,
      line: row.line,
      y: outputs.map((column) => this.number(row, column)),
      bound: values,
      times: times.map((column) => this.time(row, column)),
    };
  }

  private isRemark(row: Row): boolean {
    // A label such as "# 12" in a column of its own does not make its row a comment.
    return isComment(row) && (row.cells.length < this.layout.width || this.needed.some(({ index }) => index === 0));
  }

  /** Whether a row with nothing in the columns that are read is only there for the eye, or may yet be a gap. */
  private isFiller(row: Row): boolean {
    const { step, times, width, source } = this.layout;
    if (step) return true;
    if (!isBlank(row)) return false;
    const hasEveryCell = source.sheet !== undefined || row.cells.length >= width;
    if (times.length === 0 && hasEveryCell) this.waiting++;
    return true;
  }

  /** Of a row that is not whole, only the k and the time with which it begins are in their places. */
  private usablePart(row: Row): Row | undefined {
    const { step, times, bound, source } = this.layout;
    if (row.cells.length !== this.layout.width) this.checkWidth(row);
    const doubt = this.incomplete.doubt(row);
    if (!doubt) return row;
    if (doubt.kind === 'short' && bound.length > 0) {
      refuseAt(
        place(source, row.line),
        `${widths(row.cells, this.layout.width)} --bind needs a value from every row: complete it.`,
      );
    }
    this.warnOnce(doubt.kind, row.line, doubt.message);
    if (!doubt.isLost) return row;
    const whole = row.isUnended ? row.cells.slice(0, -1) : row.cells;
    const end = whole.findIndex((_, i) => ![step, ...times].some((column) => column?.index === i));
    const cells = end < 0 ? whole : whole.slice(0, end);
    // A later k makes a gap of a row that is left out.
    return bound.length > 0 || (step && Number(cells[step.index]) !== this.k + 1) ? undefined : { ...row, cells };
  }

  private checkWidth(row: Row): void {
    const { line, cells } = row;
    const { width, source } = this.layout;
    if (source.separator === ' ' && (cells.length > width || this.incomplete.usual < width)) {
      const advice = 'Where spaces separate the cells, write NaN for a gap, and quote text.';
      refuseAt(place(source, line), `${widths(cells, width)} ${advice}`);
    }
    const surplus = cells.findIndex((cell, index) => index >= width && cell !== '');
    if (surplus < 0) return;
    const advice =
      source.separator === ','
        ? 'If the numbers have decimal commas, separate the cells with semicolons.'
        : 'Name every column, and quote text that holds the separator.';
    const where = place(source, line, { index: surplus, name: '' });
    refuseAt(where, `${quoted(String(cells[surplus]))} lies outside the table. ${widths(cells, width)} ${advice}`);
  }

  private boundValue(row: Row, column: DataColumn): number {
    const cell = row.cells[column.index] ?? '';
    if (isNumber(cell)) return this.number(row, column);
    const found = cell === '' ? 'The cell is empty' : `${quoted(String(cell))} is not a number`;
    return refuseAt(place(this.layout.source, row.line, column), `${found}, and --bind needs a number in every row.`);
  }

  private number({ line, cells }: Row, column: DataColumn): number {
    try {
      return this.numbers.read(cells[column.index] ?? '');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message =
        cells[column.index] === column.name ? 'The header is repeated. Keep one table in a file.' : error.message;
      return refuseAt(place(this.layout.source, line, column), message);
    }
  }

  private statedStep(row: Row, column: DataColumn): number {
    const cell = row.cells[column.index] ?? '';
    const k =
      typeof cell === 'string' && /^\d{1,9}(?:[.,]0{1,2})?$/.test(cell) ? parseInt(cell, 10) : this.number(row, column);
    if (!Number.isInteger(k) || k <= this.k || k > LIMITS.dataRows) {
      refuseAt(place(this.layout.source, row.line, column), this.stepFault(k, cell, column));
    }
    if (this.k === 0 && k > 1) this.warnOnce('late', row.line, `k begins at ${k}, so the steps before it are gaps.`);
    return k;
  }

  private stepFault(k: number, cell: Cell, { index }: DataColumn): string {
    const relabel = `add --time ${index + 1} to keep this column as a label and count the rows from 1`;
    if (isAbsent(cell)) return 'k is missing. Give every row its step.';
    if (!Number.isInteger(k)) return `k is ${quoted(String(cell))}. It must be a whole number; or ${relabel}.`;
    if (k > LIMITS.dataRows) return `k is ${k}, and the limit is ${LIMIT} steps. Split the recording, or ${relabel}.`;
    if (this.k === 0)
      return `k is ${k}, but the model's first observation is at k = 1. Renumber the rows, or ${relabel}.`;
    return k === this.k
      ? `k = ${k} is repeated. Keep one row for each step.`
      : `k = ${k} is out of order: it follows k = ${this.k}. Sort the rows by k.`;
  }

  private countedStep({ line, cells }: Row, values: number[]): number {
    const { times, bound, source } = this.layout;
    const k = this.k + this.waiting + 1;
    if (k > LIMITS.dataRows) refuseAt(place(source, line), `The limit is ${LIMIT} rows. Split the recording.`);
    if (this.waiting > 0) {
      this.warnOnce('blank', line - 1, 'An empty row is read as a gap, since there is no column k to say otherwise.');
    }
    this.waiting = 0;
    const isWatched =
      times.length === 1 && !this.warned.has('uneven') && !bound.some(({ index }) => index === times[0].index);
    if (isWatched && this.isUneven(cells[times[0].index] ?? '', values)) {
      const advice =
        'Each row is read as one step all the same. If rows are missing or unsorted, add a column k; if the steps ' +
        'differ in length, --bind a column of the intervals.';
      this.warnOnce('uneven', line, `The times are not evenly spaced. ${advice}`);
    }
    return k;
  }

  private time({ line, cells }: Row, column: DataColumn): Cell {
    const cell = cells[column.index] ?? '';
    if (typeof cell === 'number') return cell;
    // Without k, nothing else would keep a row of totals from passing for an observation.
    if (!this.layout.step && this.request.time === undefined && !/\p{Nd}/u.test(cell) && !isAbsent(cell)) {
      refuseAt(
        place(this.layout.source, line, column),
        `${quoted(cell)} is not a time. Delete rows that are not data.`,
      );
    }
    const isDecimalComma = this.numbers.mark === 'comma' || this.layout.source.separator === ';';
    return isDecimalComma && /^-?\d+,\d+(?:e[+-]?\d+)?$/i.test(cell) ? cell.replace(',', '.') : cell;
  }

  private warnOnce(kind: string, line: number, message: string): void {
    if (!this.warned.has(kind)) this.request.warn(`${place(this.layout.source, line)}: ${message}`);
    this.warned.add(kind);
  }
}
