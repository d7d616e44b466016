import type { Algebra, Matrix } from '../algebra.ts';
import type { Machine } from '../machine.ts';
import { indices, inGroups } from '../matrices.ts';
import { plainMatrix } from '../plain-matrix.ts';
import { type Digits, epsilonOf, type WordArithmetic, type Words, wordArithmetic } from './arithmetic.ts';
import { wordElementary } from './elementary.ts';

/** A plain matrix whose products put each entry in order once, which halves their cost. */
function wordMatrix<S>(m: WordArithmetic<S>, plain: Matrix<Words<S>>): Matrix<Words<S>> {
  const inner = indices(plain.columns);
  return {
    ...plain,
    plus: (other) => wordMatrix(m, plain.plus(other)),
    minus: (other) => wordMatrix(m, plain.minus(other)),
    scaled: (factor) => wordMatrix(m, plain.scaled(factor)),
    transposed: () => wordMatrix(m, plain.transposed()),
    times(other) {
      const entry = (i: number, j: number): Words<S> =>
        m.sumOfProducts(inner.map((n) => [plain.at(i, n), other.at(n, j)]));
      return wordMatrix(m, plainMatrix(m, plain.rows, other.columns, entry));
    },
  };
}

export interface WordAlgebra<S> extends Algebra<Words<S>>, WordArithmetic<S> {
  /** Exactly as many words as a number may have. */
  padded(a: Words<S>): S[];
}

/** An algebra in more digits. `m` must round as doubles do, so it cannot itself be extended. */
export function extendedAlgebra<S>(m: Algebra<S>, digits: Digits): WordAlgebra<S> {
  const arithmetic = wordArithmetic(m, digits);
  const places = indices(digits.words);
  const padded = (a: Words<S>): S[] => places.map((place) => a[place] ?? m.constant(0));
  return {
    ...arithmetic,
    padded,
    epsilon: epsilonOf(digits),
    toNumber: (a) => m.toNumber(arithmetic.rounded(a)),
    call: wordElementary(m),
    matrix: (rows, columns, entry) => wordMatrix(arithmetic, plainMatrix(arithmetic, rows, columns, entry)),
    fold(table, initial, body) {
      const flat = m.fold(table, initial.flatMap(padded), (carried, row) => {
        const cells = row.map((value) => [value]);
        return body(inGroups(carried, digits.words), cells).flatMap(padded);
      });
      return inGroups(flat, digits.words);
    },
  };
}

export type WordMachine<S> = Machine<Words<S>> & WordAlgebra<S>;

/** A machine in more digits, on which any step runs unchanged. Inputs, draws and parameters enter as single words. */
export function extended<S>(m: Machine<S>, digits: Digits): WordMachine<S> {
  const algebra = extendedAlgebra(m, digits);
  const apart = (matrices: Matrix<Words<S>>[]): Matrix<S>[] =>
    matrices.flatMap((a) =>
      indices(digits.words).map((place) => m.matrix(a.rows, a.columns, (i, j) => a.at(i, j)[place] ?? m.constant(0))),
    );
  const together = (matrices: Matrix<S>[]): Matrix<Words<S>>[] =>
    inGroups(matrices, digits.words).map((places) =>
      algebra.matrix(places[0].rows, places[0].columns, (i, j) => places.map((place) => place.at(i, j))),
    );
  return {
    ...algebra,
    step: () => [m.step()],
    parameter: (name) => [m.parameter(name)],
    input: (column, delay) => [m.input(column, delay)],
    draw: (...place) => [m.draw(...place)],
    state(initial) {
      const [now, keep] = m.state(() => apart(initial()));
      return [together(now), (next) => keep(apart(next))];
    },
    history: (newest, ages, advance) =>
      m.history(apart(newest), ages, (item) => apart(advance(together(item)))).map(together),
  };
}
