import type { Algebra, Matrix } from './algebra.ts';

/** A plain loop, since `Array.from` is slower and tracing calls this most. */
export function indices(count: number, from: number = 0): number[] {
  const all: number[] = [];
  for (let i = 0; i < count; i++) all.push(from + i);
  return all;
}

/** At most `most` of `count` indices: both ends, and evenly between them. */
export function spread(count: number, most: number): number[] {
  const taken = Math.min(count, most);
  return indices(taken).map((i) => (taken === 1 ? 0 : Math.round((i * (count - 1)) / (taken - 1))));
}

export const inGroups = <T>(items: readonly T[], size: number): T[][] =>
  indices(Math.ceil(items.length / size)).map((i) => items.slice(i * size, (i + 1) * size));

export function zeros<S>(m: Algebra<S>, rows: number, columns: number): Matrix<S> {
  return m.matrix(rows, columns, () => m.constant(0));
}

export function diagonalMatrix<S>(m: Algebra<S>, values: readonly S[]): Matrix<S> {
  return m.matrix(values.length, values.length, (i, j) => (i === j ? values[i] : m.constant(0)));
}

export function identity<S>(m: Algebra<S>, size: number): Matrix<S> {
  return m.matrix(size, size, (i, j) => m.constant(i === j ? 1 : 0));
}

export function vector<S>(m: Algebra<S>, values: readonly S[]): Matrix<S> {
  return m.matrix(values.length, 1, (i) => values[i]);
}

/** All entries, row after row. */
export function entries<S>(a: Matrix<S>): S[] {
  const all: S[] = [];
  for (let i = 0; i < a.rows; i++) for (let j = 0; j < a.columns; j++) all.push(a.at(i, j));
  return all;
}

export function diagonal<S>(a: Matrix<S>): S[] {
  return Array.from({ length: a.rows }, (_, i) => a.at(i, i));
}

export function sum<S>(m: Algebra<S>, values: readonly S[]): S {
  return values.reduce((total, value) => m.add(total, value), m.constant(0));
}

export function pick<S>(m: Algebra<S>, a: Matrix<S>, rows: readonly number[], columns: readonly number[]): Matrix<S> {
  return m.matrix(rows.length, columns.length, (i, j) => a.at(rows[i], columns[j]));
}

/** `[left, right]` */
export function beside<S>(m: Algebra<S>, left: Matrix<S>, right: Matrix<S>): Matrix<S> {
  const split = left.columns;
  return m.matrix(left.rows, split + right.columns, (i, j) => (j < split ? left.at(i, j) : right.at(i, j - split)));
}

/** `[top; bottom]` */
export function above<S>(m: Algebra<S>, top: Matrix<S>, bottom: Matrix<S>): Matrix<S> {
  const split = top.rows;
  return m.matrix(split + bottom.rows, top.columns, (i, j) => (i < split ? top.at(i, j) : bottom.at(i - split, j)));
}

/** `[a, 0; 0, b]` */
export function blockDiagonal<S>(m: Algebra<S>, a: Matrix<S>, b: Matrix<S>): Matrix<S> {
  return m.matrix(a.rows + b.rows, a.columns + b.columns, (i, j) => {
    if (i < a.rows !== j < a.columns) return m.constant(0);
    return i < a.rows ? a.at(i, j) : b.at(i - a.rows, j - a.columns);
  });
}

/** Mirrors the lower triangle. Rounding cannot build up an asymmetry, and the kernel never computes the upper one. */
export function symmetric<S>(m: Algebra<S>, a: Matrix<S>): Matrix<S> {
  return m.matrix(a.rows, a.rows, (i, j) => a.at(Math.max(i, j), Math.min(i, j)));
}

/** `a·p·aᵀ` for a symmetric `p`. */
export function sandwich<S>(m: Algebra<S>, a: Matrix<S>, p: Matrix<S>): Matrix<S> {
  return symmetric(m, a.times(symmetric(m, p)).times(a.transposed()));
}

/** `a·aᵀ` */
export function outer<S>(a: Matrix<S>): Matrix<S> {
  return a.times(a.transposed());
}

/** Cuts a flat list of entries back into matrices of the shapes of `like`. */
export function reshape<S>(m: Algebra<S>, values: readonly S[], like: readonly Matrix<S>[]): Matrix<S>[] {
  let end = 0;
  return like.map(({ rows, columns }) => {
    const start = end;
    end += rows * columns;
    return m.matrix(rows, columns, (i, j) => values[start + i * columns + j]);
  });
}

/** `Algebra.fold`, carrying matrices. */
export function foldMatrices<S>(
  m: Algebra<S>,
  table: readonly number[][],
  initial: Matrix<S>[],
  body: (carried: Matrix<S>[], row: S[]) => Matrix<S>[],
): Matrix<S>[] {
  const flat = m.fold(table, initial.flatMap(entries), (carried, row) =>
    body(reshape(m, carried, initial), row).flatMap(entries),
  );
  return reshape(m, flat, initial);
}
