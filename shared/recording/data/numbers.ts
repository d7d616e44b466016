import { InputError } from '../../text/errors.ts';
import { quoted } from '../../text/wording.ts';
import type { DecimalMark } from './request.ts';
import type { Cell } from './table.ts';

const ABSENT = /^(?:|[+-]?nan|na|#?n\/a|<na>|null|none|missing)$/i;
const MARKS: DecimalMark[] = ['point', 'comma'];

/** Reads the same with either mark, and so never settles a file's. */
const WHOLE = /^[+-]?\d+$/;
const PLAIN = {
  point: /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  comma: /^[+-]?(?:\d+(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3})+(?:\.\d+)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(?:[.'’\u00a0\u202f]\d{3})+(?:,\d+)?$/,
};

/** Undoes typographic minus signs, full-width digits and Fortran's `1.5D+03`. */
const tidied = (text: string): string =>
  text
    .replace(/[−–]/g, '-')
    .replace(/[\uff0b-\uff19]/g, (character) => character.normalize('NFKC'))
    .replace(/(?<=\d)d(?=[+-]\d+$)/i, 'e');

function valueWith(mark: DecimalMark, text: string): number | undefined {
  if (PLAIN[mark].test(text)) return Number(text.replace(',', '.'));
  if (!GROUPED[mark].test(text)) return undefined;
  return Number(text.replace(mark === 'point' ? /[^\d.-]/g : /[^\d,-]/g, '').replace(',', '.'));
}

export const isAbsent = (cell: Cell): boolean => typeof cell === 'string' && ABSENT.test(cell);

/** Whether the cell is a number with either decimal mark. */
export const isNumber = (cell: Cell): boolean =>
  typeof cell === 'number' ||
  PLAIN.point.test(cell) ||
  MARKS.some((mark) => valueWith(mark, tidied(cell)) !== undefined);

/** For comparing the cells of one column, where a lone mark is taken for the decimal one. NaN for text. */
export function roughValue(cell: Cell): number {
  if (typeof cell === 'number' || PLAIN.point.test(cell)) return Number(cell);
  return valueWith('comma', cell) ?? valueWith('point', cell) ?? Number.NaN;
}

function notANumber(text: string): InputError {
  const advice = text.startsWith('=')
    ? 'A formula needs its value stored: open the file in a spreadsheet and save it.'
    : 'Write a number such as -1.25, or leave the cell empty for a gap.';
  return new InputError(`${quoted(text)} is not a number. ${advice}`);
}

/** Reads the numbers of one file, which must all use one decimal mark. */
export class NumberReader {
  mark: DecimalMark | undefined;
  /** The mark that `1.234` or `1,234` has when nothing else in the file settles it. */
  private readonly customary: DecimalMark;
  private readonly isTold: boolean;

  constructor(customary: DecimalMark, told?: DecimalMark) {
    this.customary = customary;
    this.mark = told;
    this.isTold = told !== undefined;
  }

  /** Takes the file's mark from a cell that can be read in one way only. */
  learn(cell: Cell): void {
    if (this.mark || typeof cell === 'number') return;
    const possible = MARKS.filter((mark) => valueWith(mark, tidied(cell)) !== undefined);
    if (possible.length === 1) this.mark = possible[0];
  }

  /** NaN for an absent value. The caller adds the place to a refusal. */
  read(cell: Cell): number {
    if (typeof cell === 'number') return cell;
    const value = this.mark === 'point' && PLAIN.point.test(cell) ? Number(cell) : this.readUnusual(cell);
    if (Math.abs(value) === Infinity) throw new InputError(`${quoted(cell)} is too large. The limit is 1.79e308.`);
    return value;
  }

  private readUnusual(cell: string): number {
    if (this.mark === 'comma' && PLAIN.comma.test(cell)) return Number(cell.replace(',', '.'));
    if (WHOLE.test(cell)) return Number(cell);
    if (isAbsent(cell)) return Number.NaN;
    this.learn(cell);
    const text = tidied(cell);
    const values = { point: valueWith('point', text), comma: valueWith('comma', text) };
    if (values.point === undefined && values.comma === undefined) throw notANumber(cell);
    const mark = this.mark ?? this.customary;
    const value = values[mark];
    if (value === undefined) {
      const reason = this.isTold ? `--decimal is ${mark}` : `other numbers in the file have a decimal ${mark}`;
      throw new InputError(`${quoted(cell)} has the wrong decimal mark: ${reason}. Use one mark throughout.`);
    }
    const isAmbiguous = values.point !== undefined && values.comma !== undefined && values.point !== values.comma;
    if (!isAmbiguous || this.isTold || PLAIN[mark].test(text)) return value;
    throw new InputError(
      `${quoted(cell)} could be ${values.point} or ${values.comma}. Add --decimal point or --decimal comma.`,
    );
  }
}
