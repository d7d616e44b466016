import { literalRows, literalText } from '../../language/literals.ts';
import { isName, unquoted } from '../../language/tokens.ts';
import type { Entry, EntryMatrix, MatrixSpec } from '../../language/tree.ts';
import { isVector, type Shape, sameShape, shapeText } from '../../language/values.ts';
import { counted } from '../../text/wording.ts';
import { LIMITS } from '../limits.ts';
import { mapAll, type Path, refuse } from '../problems.ts';
import type { WrittenMatrix } from '../schema/forms.ts';
import { type Known, shapeIn, spellEntry, type Vocabulary } from './entries.ts';

export interface Expected extends Shape {
  /** Why it is so, to follow "It must be 2×2, …". */
  reason: string;
}

/** A matrix in normal form: rows where it is written as a table of scalars, and otherwise one expression. */
export interface Measured extends Shape {
  matrix: MatrixSpec;
}

export function matrixOf(rows: number, columns: number, entry: (i: number, j: number) => Entry): EntryMatrix {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
}

/** A bare 0 is the zero matrix of any shape. */
export const isZero = (written: unknown): boolean => unquoted(written) === 0;

const isRows = (written: Entry[] | EntryMatrix): written is EntryMatrix => Array.isArray(written[0]);

type Table = Entry | Entry[] | EntryMatrix;

/** Entries in normal form, each with its place. A bare entry is 1×1, and a flat list is one row. */
function spellRows(written: Table, known: Known, path: Path): { entry: Entry; path: Path }[][] {
  const spell = (entry: Entry, ...keys: Path): { entry: Entry; path: Path } => ({
    entry: spellEntry(entry, known, [...path, ...keys]),
    path: [...path, ...keys],
  });
  if (Array.isArray(written)) {
    return isRows(written)
      ? mapAll(written, (row, i) => mapAll(row, (entry, j) => spell(entry, i, j)))
      : [mapAll(written, (entry, j) => spell(entry, j))];
  }
  const rows = typeof written === 'string' && literalRows(written);
  if (rows) return mapAll(rows, (row) => mapAll(row, (entry) => spell(entry)));
  const whole = spell(written);
  return typeof whole.entry === 'string' && whole.entry !== written && literalRows(whole.entry)
    ? spellRows(whole.entry, known, path)
    : [[whole]];
}

const oneEntry = (rows: EntryMatrix): Entry => (rows.flat().length === 1 ? rows[0][0] : literalText(rows));

/** Any way of writing a matrix, as one entry. Its shapes are not checked. */
export function spellMatrix(written: WrittenMatrix, known: Known, path: Path): Entry {
  if (typeof written === 'object' && 'diag' in written) {
    return `diag(${spellMatrix(written.diag, known, [...path, 'diag'])})`;
  }
  return oneEntry(spellRows(written, known, path).map((row) => row.map(({ entry }) => entry)));
}

function checkLength(length: number, path: Path): void {
  if (length > LIMITS.matrixSide)
    refuse(path, `It has ${length} rows or columns, and the limit is ${LIMITS.matrixSide}.`);
}

export function measure(written: WrittenMatrix, vocabulary: Vocabulary, path: Path): Measured {
  if (typeof written === 'object' && 'diag' in written) {
    const diagonal = readList(written.diag, vocabulary, [...path, 'diag']);
    const size = diagonal.length;
    return { rows: size, columns: size, matrix: matrixOf(size, size, (i, j) => (i === j ? diagonal[i] : 0)) };
  }
  const table = spellRows(written, vocabulary, path);
  checkLength(Math.max(table.length, table[0].length), path);
  const shapes = mapAll(table.flat(), (one) => shapeIn(vocabulary, one.entry, one.path));
  const rows = table.map((row) => row.map(({ entry }) => entry));
  if (shapes.some((shape) => shape.rows * shape.columns > 1)) {
    const matrix = String(oneEntry(rows));
    const shape = shapes.length > 1 ? shapeIn(vocabulary, matrix, path) : shapes[0];
    return { rows: shape.rows, columns: shape.columns, matrix };
  }
  mapAll(rows, ({ length }, i) => {
    if (length === rows[0].length) return;
    refuse([...path, i], `Row ${i + 1} has length ${length}, and row 1 has length ${rows[0].length}. They must agree.`);
  });
  return { rows: rows.length, columns: rows[0].length, matrix: rows };
}

const indexed = (text: string, ...indices: number[]): string =>
  `${isName(text) ? text : `(${text})`}(${indices.map((index) => index + 1).join(', ')})`;

/** An expression is cut into its entries by indexing it, so that it still follows its parameters. */
export const rowsOf = ({ matrix, rows, columns }: Measured): EntryMatrix =>
  typeof matrix === 'string' ? matrixOf(rows, columns, (i, j) => indexed(matrix, i, j)) : matrix;

/** Scalar entries, from a list whose items may be rows or columns, or from one such item. */
export function readList(written: Entry | Entry[], vocabulary: Vocabulary, path: Path): Entry[] {
  const list = mapAll([written].flat(), (item, i) => {
    const place = Array.isArray(written) ? [...path, i] : path;
    const { matrix, ...shape } = measure(item, vocabulary, place);
    if (!isVector(shape)) refuse(place, `It is ${shapeText(shape)}, and must be a single number, a row or a column.`);
    if (typeof matrix !== 'string') return matrix.flat();
    const entries = Array.from({ length: shape.rows * shape.columns }, (_, n) => indexed(matrix, n));
    shapeIn(vocabulary, entries[entries.length - 1], place);
    return entries;
  }).flat();
  checkLength(list.length, path);
  return list;
}

/** `each` follows "one for each". */
export function counting<T>(entries: T[], count: number, each: string, path: Path): T[] {
  if (entries.length === count) return entries;
  return refuse(path, `It has ${counted(entries.length, 'expression')}, and must have ${count}: one for each ${each}.`);
}

function fitted(measured: Measured, expected: Expected, path: Path): MatrixSpec {
  if (sameShape(measured, expected)) return measured.matrix;
  const { rows, columns, reason } = expected;
  const ways = measured.columns === 1 ? `eye(${rows}) times it` : 'a list of rows';
  const advice = measured.rows === 1 && rows > 1 && rows === columns ? ` Give ${ways}, or {diag: […]}.` : '';
  return refuse(path, `It is ${shapeText(measured)}, and must be ${shapeText(expected)}, ${reason}.${advice}`);
}

export function readMatrix(written: WrittenMatrix, shape: Expected, vocabulary: Vocabulary, path: Path): MatrixSpec {
  if (isZero(written)) return matrixOf(shape.rows, shape.columns, () => 0);
  return fitted(measure(written, vocabulary, path), shape, path);
}
