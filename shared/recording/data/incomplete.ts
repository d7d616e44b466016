import { counted, quoted } from '../../text/wording.ts';
import { isValue, isWord } from './header.ts';
import type { Layout } from './layout.ts';
import { isAbsent, isNumber } from './numbers.ts';
import { type Cell, isBlank, isComment, type Row } from './table.ts';

/** Why a row may not be whole. */
export interface Doubt {
  kind: 'short' | 'narrow' | 'cut';
  message: string;
  /** Whether its numbers must not be used. */
  isLost: boolean;
}

export const widths = (cells: Row['cells'], width: number): string =>
  `The row has ${counted(cells.length, 'cell')}, and the table has ${counted(width, 'column')}.`;

/** How many cells above it the last cell of a file is compared with. */
const REMEMBERED = 256;

const unsigned = (cell: Cell): string => String(cell).replace(/^[+-]/, '');

/** Of all that follows a number's whole part. */
const tailLength = (cell: Cell): number => unsigned(cell).replace(/^\d*/, '').length;

/** A number that ends a file without a line end is whole unless it is shorter than those above it. */
function cutDoubt(cell: Cell, above: Cell[]): Doubt | undefined {
  const numbers = above.filter(isNumber);
  const [tail, ...otherTails] = new Set(numbers.map(tailLength));
  // A few numbers that were typed by hand may all have one decimal by chance.
  const isFixed = otherTails.length === 0 && numbers.length >= (tail > 2 ? 2 : 8);
  const ending = `The file ends in ${quoted(String(cell))} without a line end`;
  if (isNumber(cell) ? isFixed && tailLength(cell) < tail : /^[+-]?[\d.,]*(?:e[+-]?)?$/i.test(String(cell))) {
    if (isAbsent(cell))
      return { kind: 'cut', message: 'The last line ends in an empty cell, and may be cut short.', isLost: false };
    return { kind: 'cut', message: `${ending}, so the line seems cut short, and is not used.`, isLost: true };
  }
  const isShortest = numbers.length > 2 && numbers.every((other) => unsigned(other).length > unsigned(cell).length);
  if (!isShortest || !isNumber(cell)) return undefined;
  return { kind: 'cut', message: `${ending}. If the line was cut short, delete it.`, isLost: false };
}

/**
 * Finds the rows of a text file from which something is missing. Nothing says which cells a short row lacks, so its
 * numbers cannot be placed; but a table may leave off its last columns in nearly every row, or a closing remark in any.
 */
export class IncompleteRows {
  private readonly layout: Layout;
  /** The cells that a quarter of the first rows have. */
  readonly usual: number;
  /** The cells up to the last of those that holds numbers. */
  private readonly numeric: number;
  private readonly lastCells: Cell[] = [];
  private count = 0;

  constructor(layout: Layout, head: readonly Row[]) {
    const rows = head.filter((row) => row.line >= layout.start && !isBlank(row) && !isComment(row));
    const widths = rows.map(({ cells }) => Math.min(cells.length, layout.width)).sort((a, b) => b - a);
    const usual = widths[(widths.length - 1) >> 2] ?? layout.width;
    this.layout = layout;
    this.usual = usual;
    this.numeric = Math.max(0, ...rows.map(({ cells }) => cells.slice(0, usual).findLastIndex(isValue) + 1));
  }

  /** Takes every row in turn. */
  doubt({ cells, isUnended }: Row): Doubt | undefined {
    const { width, named, outputs, bound } = this.layout;
    const last = cells.length - 1;
    const isShort = cells.length < this.usual && (cells.length < this.numeric || isWord(cells[last]));
    if (!isShort && !isUnended) this.lastCells[this.count++ % REMEMBERED] = cells[this.numeric - 1] ?? '';
    if (cells.length >= named && !isShort && !isUnended) return undefined;
    const found = widths(cells, width);
    if (isShort) {
      const reading = isUnended
        ? 'The last line seems cut short, and is not used.'
        : 'Nothing says which are missing, so this and any other short row is read as a gap.';
      return { kind: isUnended ? 'cut' : 'short', message: `${found} ${reading}`, isLost: true };
    }
    if (isUnended && last === this.numeric - 1 && [...outputs, ...bound].some(({ index }) => index === last)) {
      const doubt = cutDoubt(cells[last], this.lastCells);
      if (doubt) return doubt;
    }
    if (cells.length >= named || cells.length < this.usual) return undefined;
    const reading = 'Most rows are as short, so the missing cells are taken to be the last.';
    return { kind: 'narrow', message: `${found} ${reading}`, isLost: false };
  }
}
