/**
 * Arithmetic on scalars of type `S`: numbers when computing, graph nodes when tracing.
 * A comparison gives a mask, which only `select` and `negateIf` may read. Code written against this interface
 * cannot branch on a value, so one trace of it holds for every run.
 */
export interface Arithmetic<S> {
  constant(value: number): S;
  add(a: S, b: S): S;
  sub(a: S, b: S): S;
  mul(a: S, b: S): S;
  div(a: S, b: S): S;
  neg(a: S): S;
  abs(a: S): S;
  sqrt(a: S): S;
  /** `b < a ? b : a`, so NaN in `a` passes through. */
  min(a: S, b: S): S;
  /** `a < b ? b : a`, so NaN in `a` passes through. */
  max(a: S, b: S): S;
  less(a: S, b: S): S;
  equal(a: S, b: S): S;
  select(mask: S, whenTrue: S, whenFalse: S): S;
  negateIf(mask: S, a: S): S;
}

export type ElementaryName =
  | 'sin'
  | 'cos'
  | 'tan'
  | 'asin'
  | 'acos'
  | 'atan'
  | 'atan2'
  | 'sinh'
  | 'cosh'
  | 'tanh'
  | 'exp'
  | 'log'
  | 'pow'
  | 'moderateExp'
  | 'floor';

/** An immutable matrix. A vector is a matrix of one column. */
export interface Matrix<S> {
  readonly rows: number;
  readonly columns: number;
  at(row: number, column?: number): S;
  plus(other: Matrix<S>): Matrix<S>;
  minus(other: Matrix<S>): Matrix<S>;
  times(other: Matrix<S>): Matrix<S>;
  scaled(factor: S): Matrix<S>;
  transposed(): Matrix<S>;
}

/** All that the estimators and the simulation may use. docs/architecture.md lists the arithmetics behind it. */
export interface Algebra<S> extends Arithmetic<S> {
  /** The relative rounding error of one operation. */
  readonly epsilon: number;
  /** For calling a program's own function. A traced value has no number yet, so the tracer throws. */
  toNumber(a: S): number;
  call(name: ElementaryName, a: S, b?: S): S;
  matrix(rows: number, columns: number, entry: (row: number, column: number) => S): Matrix<S>;
  /** A loop over the rows of a constant table. It stays a loop when traced, and cannot be nested. */
  fold(table: readonly number[][], initial: S[], body: (carried: S[], row: S[]) => S[]): S[];
}

/** Access to a double's representation, which the elementary functions need beyond arithmetic. */
export interface Primitives<S> extends Arithmetic<S> {
  /** A mask: whether bit `index` of the representation is set. Bit 63 is the sign. */
  bit(a: S, index: number): S;
  /** The double whose exponent field is the low bits of `a`'s representation. */
  lowBitsToExponent(a: S): S;
  /** The exponent field of a positive double, as a number from 0 to 2047. */
  exponent(a: S): S;
  /** The same digits within [1, 2). */
  significand(a: S): S;
  /** `fast`, unless `angle` is beyond `LARGE_ANGLE`; then this part of its exact reduction. */
  unlessLarge(part: AnglePart, angle: S, fast: S): S;
}

/** An angle is `n·π/2 + remainder`. `turns` is `n + ROUNDER`, so its two low bits give the quadrant. */
export type AnglePart = 'turns' | 'remainder';
