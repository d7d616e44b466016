/** Bits after the point. Any double is held exactly, with some 40 digits to spare below the smallest. */
const POINT = 1200n;

/** What is left of a zero after rounding and any likely amplification: about 1e-270. */
const RESIDUE = 1n << 300n;

const view = new DataView(new ArrayBuffer(8));

/** The few operations that Kalman and Lyapunov recursions take, to be run at once on numbers. */
export interface Field<T> {
  zero: T;
  /** `value` must be finite. */
  from(value: number): T;
  toNumber(a: T): number;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  div(a: T, b: T): T;
}

export const floatingPoint: Field<number> = {
  zero: 0,
  from: (value) => value,
  toNumber: (a) => a,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
};

/** Numbers with 360 decimals, in which a model's true variances can be found and told from zero. */
export const fixedPoint: Field<bigint> = {
  zero: 0n,
  from(value) {
    view.setFloat64(0, Math.abs(value));
    const bits = view.getBigUint64(0);
    const exponent = bits >> 52n;
    const size =
      exponent === 0n ? bits << (POINT - 1074n) : ((bits % 2n ** 52n) + 2n ** 52n) << (POINT + exponent - 1075n);
    return value < 0 ? -size : size;
  },
  toNumber(a) {
    if (-RESIDUE < a && a < RESIDUE) return 0;
    // An integer converts while it is below 2¹⁰²⁴, and keeps every digit while it is above 2⁶⁴.
    const small = Number(a);
    if (Number.isFinite(small)) return small * 2 ** -600 * 2 ** -600;
    const middling = Number(a >> 900n);
    return Number.isFinite(middling) ? middling * 2 ** -300 : Number(a >> POINT);
  },
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => (a * b) >> POINT,
  div: (a, b) => (a << POINT) / b,
};

export type Rows<T> = T[][];

export const converted = <T, U>(a: readonly ArrayLike<T>[], convert: (value: T) => U): Rows<U> =>
  a.map((row) => Array.from(row, (value) => convert(value)));

/** `a·b`, passing over the zeros of `a`. */
export function times<T>(field: Field<T>, a: Rows<T>, b: Rows<T>): Rows<T> {
  return a.map((row) => {
    const product = b[0].map(() => field.zero);
    for (let n = 0; n < row.length; n++) {
      if (row[n] === field.zero) continue;
      const other = b[n];
      for (let j = 0; j < other.length; j++) product[j] = field.add(product[j], field.mul(row[n], other[j]));
    }
    return product;
  });
}

const transposed = <T>(a: Rows<T>): Rows<T> => a[0].map((_, j) => a.map((row) => row[j]));

/** `Φ·P·Φᵀ + Q` for symmetric `P` and `Q`, of which the lower triangle counts. */
export function propagated<T>(field: Field<T>, P: Rows<T>, Phi: Rows<T>, Q: Rows<T>): Rows<T> {
  const moved = times(field, Phi, transposed(times(field, Phi, P)));
  return moved.map((row, i) =>
    row.map((value, j) => (j <= i ? field.add(value, Q[i][j]) : field.add(moved[j][i], Q[j][i]))),
  );
}
