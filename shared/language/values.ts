import type { Algebra, Matrix } from '../algebra/algebra.ts';
import { InputError } from '../text/errors.ts';
import { LANGUAGE_LIMITS as LIMITS } from './limits.ts';

export interface Shape {
  rows: number;
  columns: number;
}

/** A matrix of more than one entry. The wrapper tells it from a scalar, whatever the algebra's scalars are. */
export class Several<S> {
  readonly matrix: Matrix<S>;

  constructor(matrix: Matrix<S>) {
    this.matrix = matrix;
  }
}

/** What an expression gives. 1×1 is always a scalar. */
export type Value<S> = S | Several<S>;

/** Operands that do not fit. The evaluator adds which expression they are in. */
export class Misfit extends InputError {}

const SCALAR: Shape = { rows: 1, columns: 1 };

export const shapeOf = <S>(value: Value<S>): Shape => (value instanceof Several ? value.matrix : SCALAR);

export const shapeText = ({ rows, columns }: Shape): string => `${rows}×${columns}`;

export const sameShape = (a: Shape, b: Shape): boolean => a.rows === b.rows && a.columns === b.columns;

export const isVector = ({ rows, columns }: Shape): boolean => rows === 1 || columns === 1;

export const fromMatrix = <S>(a: Matrix<S>): Value<S> => (sameShape(a, SCALAR) ? a.at(0, 0) : new Several(a));

export const toMatrix = <S>(m: Algebra<S>, value: Value<S>): Matrix<S> =>
  value instanceof Several ? value.matrix : m.matrix(1, 1, () => value);

/** A scalar stands for every entry. */
export const entryOf = <S>(value: Value<S>, i: number, j: number): S =>
  value instanceof Several ? value.matrix.at(i, j) : value;

/** Counted down the columns from 0, as MATLAB does from 1. */
export function nthOf<S>(value: Value<S>, n: number): S {
  const { rows } = shapeOf(value);
  return entryOf(value, n % rows, Math.floor(n / rows));
}

function checkSize(rows: number, columns: number): void {
  if (Math.max(rows, columns) <= LIMITS.matrixSide) return;
  throw new Misfit(`it would be ${rows}×${columns}, and the limit is ${LIMITS.matrixSide} rows or columns.`);
}

export function build<S>(m: Algebra<S>, rows: number, columns: number, entry: (i: number, j: number) => S): Value<S> {
  checkSize(rows, columns);
  return rows * columns === 1 ? entry(0, 0) : new Several(m.matrix(rows, columns, entry));
}

/** Only scalars spread. MATLAB also spreads rows and columns, which turns a forgotten transpose into a wrong number. */
export function entrywise<S>(m: Algebra<S>, values: Value<S>[], apply: (...entries: S[]) => S): Value<S> {
  const shapes = values.filter((value) => value instanceof Several).map(shapeOf);
  if (shapes.length === 0) return apply(...(values as S[]));
  const [shape, other] = [shapes[0], shapes.find((one) => !sameShape(one, shapes[0]))];
  if (other) {
    const isTransposed = shape.rows === other.columns && shape.columns === other.rows;
    const repeats = shape.rows === other.rows && isVector(shape) !== isVector(other);
    const advice = isTransposed ? " Is a ' missing?" : repeats ? ' Repeat a column with x*ones(1, n).' : '';
    throw new Misfit(`${shapeText(shape)} and ${shapeText(other)} must have the same shape, or one be 1×1.${advice}`);
  }
  return build(m, shape.rows, shape.columns, (i, j) => apply(...values.map((value) => entryOf(value, i, j))));
}

/** For each row or column of values that are laid end to end, the value and the place within it. */
export function layOut<S>(values: Value<S>[], along: keyof Shape): [value: number, place: number][] {
  const total = values.reduce((sum: number, value) => sum + shapeOf(value)[along], 0);
  if (total > LIMITS.matrixSide) throw new Misfit(`it has ${total} ${along}, and the limit is ${LIMITS.matrixSide}.`);
  return values.flatMap((value, n) =>
    Array.from({ length: shapeOf(value)[along] }, (_, i): [number, number] => [n, i]),
  );
}

function joined<S>(m: Algebra<S>, values: Value<S>[], along: keyof Shape): Value<S> {
  const [across, verb] = along === 'rows' ? (['columns', 'above'] as const) : (['rows', 'beside'] as const);
  const first = shapeOf(values[0]);
  const other = values.map(shapeOf).find((shape) => shape[across] !== first[across]);
  if (other) throw new Misfit(`${shapeText(first)} cannot stand ${verb} ${shapeText(other)}: their ${across} differ.`);
  const places = layOut(values, along);
  return along === 'rows'
    ? build(m, places.length, first.columns, (i, j) => entryOf(values[places[i][0]], places[i][1], j))
    : build(m, first.rows, places.length, (i, j) => entryOf(values[places[j][0]], i, places[j][1]));
}

/** `[a b; c d]`, whose entries may be matrices. */
export function concatenated<S>(m: Algebra<S>, rows: Value<S>[][]): Value<S> {
  const strips = rows.map((row) => joined(m, row, 'columns'));
  return joined(m, strips, 'rows');
}

/** The entries that an index picks: the shape that they make, and where each is, as `nthOf` counts. */
export interface Selection extends Shape {
  place(i: number, j: number): number;
}

/** `indices` count from 1, and `undefined` is `:`. */
export function selection(shape: Shape, indices: (Value<number> | undefined)[]): Selection {
  if (indices.length > 2) throw new Misfit(`a matrix takes 1 or 2 indices, not ${indices.length}.`);
  const ends = indices.length === 1 ? [shape.rows * shape.columns] : [shape.rows, shape.columns];
  const [first, second] = indices.map((index, n) => {
    const count = index === undefined ? ends[n] : shapeOf(index).rows * shapeOf(index).columns;
    const places = Array.from({ length: count }, (_, i) => (index === undefined ? i + 1 : nthOf(index, i)));
    const wrong = places.find((place) => !(Number.isInteger(place) && place >= 1 && place <= ends[n]));
    if (wrong === undefined) return places.map((place) => place - 1);
    const advice = sameShape(shape, SCALAR) ? 'If it is a product, write it with *.' : `It goes from 1 to ${ends[n]}.`;
    throw new Misfit(`the index ${wrong} is not within ${shapeText(shape)}. ${advice}`);
  });
  if (second) return { rows: first.length, columns: second.length, place: (i, j) => first[i] + second[j] * shape.rows };
  const like = indices[0] === undefined ? { rows: first.length, columns: 1 } : shapeOf(indices[0]);
  const follows = indices[0] !== undefined && isVector(like) && isVector(shape) && ends[0] > 1;
  const rows = follows ? (shape.rows === 1 ? 1 : first.length) : like.rows;
  return { rows, columns: first.length / rows, place: (i, j) => first[i + j * rows] };
}
