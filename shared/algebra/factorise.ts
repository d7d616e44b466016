import type { Algebra, Matrix } from './algebra.ts';
import { indices, inGroups, pick, sum } from './matrices.ts';

/** `A = L·D·Lᵀ`, with ones on the diagonal of the lower triangular `L`. */
export interface Factors<S> {
  L: Matrix<S>;
  /** The diagonal of `D`. */
  pivots: S[];
  /** The diagonal of `D⁻¹`. */
  reciprocals: S[];
}

/** In doubles, a pivot this small beside its diagonal entry is rounding error. Being relative, it ignores units. */
const RANK_TOLERANCE = 1e-13;

/** A mask: whether a pivot stands clear of the rounding of its diagonal entry. */
const isPositive = <S>(m: Algebra<S>, pivot: S, diagonal: S): S =>
  m.less(m.mul(m.constant(RANK_TOLERANCE * (m.epsilon / Number.EPSILON)), m.abs(diagonal)), pivot);

type PivotRule<S> = (pivot: S, diagonal: S, column: number) => [pivot: S, reciprocal: S];

function factorise<S>(m: Algebra<S>, A: Matrix<S>, accept: PivotRule<S>): Factors<S> {
  const size = A.rows;
  const L: S[][] = Array.from({ length: size }, () => []);
  const LD: S[][] = Array.from({ length: size }, () => []);
  const pivots: S[] = [];
  const reciprocals: S[] = [];
  const remainder = (i: number, j: number): S =>
    m.sub(
      A.at(i, j),
      sum(
        m,
        L[j].map((entry, n) => m.mul(LD[i][n], entry)),
      ),
    );
  for (let j = 0; j < size; j++) {
    [pivots[j], reciprocals[j]] = accept(remainder(j, j), A.at(j, j), j);
    for (let i = j + 1; i < size; i++) {
      LD[i][j] = remainder(i, j);
      L[i][j] = m.mul(LD[i][j], reciprocals[j]);
    }
  }
  return { L: m.matrix(size, size, (i, j) => (j < i ? L[i][j] : m.constant(i === j ? 1 : 0))), pivots, reciprocals };
}

/**
 * Factors a covariance that is to be inverted. A direction with no variance gets a reciprocal of 0, so a reading that
 * the others determine is passed over, as under a pseudo-inverse. A negative variance gets NaN, as does all that follows.
 */
export function factoriseDefinite<S>(m: Algebra<S>, A: Matrix<S>): Factors<S> {
  const zero = m.constant(0);
  return factorise(m, A, (pivot, diagonal, column) => {
    const [reciprocal, invalid] = [m.div(m.constant(1), pivot), m.constant(Number.NaN)];
    // Nothing was subtracted from the first pivot. The others may be as far below 0 as a model's doubles can put them.
    if (column === 0)
      return [pivot, m.select(m.equal(pivot, zero), zero, m.select(m.less(pivot, zero), invalid, reciprocal))];
    const least = m.max(pivot, m.mul(m.constant(-RANK_TOLERANCE), diagonal));
    return [
      pivot,
      m.select(isPositive(m, pivot, diagonal), reciprocal, m.select(m.equal(pivot, least), zero, invalid)),
    ];
  });
}

/** Rows that are solved together. What earlier rows take from them is then one product, which the kernel does in tiles. */
const SOLVED_TOGETHER = 4;

/** `L⁻¹·B` for the unit lower triangular `L` of a factorisation. */
export function solveUnitLower<S>(m: Algebra<S>, L: Matrix<S>, B: Matrix<S>): Matrix<S> {
  const X: S[][] = [];
  const solved = (): Matrix<S> => m.matrix(X.length, B.columns, (i, j) => X[i][j]);
  for (const rows of inGroups(indices(B.rows), SOLVED_TOGETHER)) {
    const [first] = rows;
    const taken = first > 0 ? pick(m, L, rows, indices(first)).times(solved()) : undefined;
    for (const i of rows) {
      X[i] = indices(B.columns).map((j) => {
        let rest = taken ? m.sub(B.at(i, j), taken.at(i - first, j)) : B.at(i, j);
        for (let n = first; n < i; n++) rest = m.sub(rest, m.mul(L.at(i, n), X[n][j]));
        return rest;
      });
    }
  }
  return solved();
}

/** The lower Cholesky factor of a covariance that may be singular. A direction with no variance has a zero column. */
export interface SquareRoot<S> {
  root: Matrix<S>;
  /** `root⁻¹·B`, with zero rows for the directions that have no variance. */
  solve(B: Matrix<S>): Matrix<S>;
}

export function squareRoot<S>(m: Algebra<S>, covariance: Matrix<S>): SquareRoot<S> {
  const zero = m.constant(0);
  const { L, pivots, reciprocals } = factorise(m, covariance, (pivot, diagonal) => {
    const positive = isPositive(m, pivot, diagonal);
    return [m.select(positive, pivot, zero), m.select(positive, m.div(m.constant(1), pivot), zero)];
  });
  const deviations = pivots.map((pivot) => m.sqrt(pivot));
  return {
    root: m.matrix(L.rows, L.rows, (i, j) => m.mul(L.at(i, j), deviations[j])),
    solve(B: Matrix<S>): Matrix<S> {
      const X = solveUnitLower(m, L, B);
      return m.matrix(B.rows, B.columns, (i, j) => m.mul(X.at(i, j), m.mul(deviations[i], reciprocals[i])));
    },
  };
}
