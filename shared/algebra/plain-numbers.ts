import type { Algebra } from './algebra.ts';
import { doubles } from './doubles.ts';
import { elementary } from './elementary/elementary.ts';
import { plainMatrix } from './plain-matrix.ts';

/** Numbers in plain arrays, which `numeric` puts on ml-matrix. */
export const plainNumbers: Algebra<number> = {
  ...doubles,
  epsilon: Number.EPSILON,
  toNumber: (a) => a,
  call: (name, a, b) => elementary(doubles, name, a, b),
  matrix: (rows, columns, entry) => plainMatrix(doubles, rows, columns, entry),
  fold: (table, initial, body) => table.reduce((carried, row) => body(carried, row), initial),
};
