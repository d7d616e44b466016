import type { Algebra, Matrix } from './algebra.ts';
import { entries, indices, reshape } from './matrices.ts';

/**
 * An algebra within one step of one run. A step is an ordinary function of a machine: the kernel traces it once, and the
 * interpreter calls it at every step. It must therefore ask for its `state` and `history` in the same order each time.
 */
export interface Machine<S> extends Algebra<S> {
  /** `k`, from 1. */
  step(): S;
  /** The cell's value of an axis, or of a parameter that is a plain number. */
  parameter(name: string): S;
  /** A column of the input table, `delay` steps ago. */
  input(column: number, delay?: number): S;
  /** One of the run's uniform draws at this step; within the `initial` of a state, at step 0. */
  draw(index: number): S;
  /** Matrices that last from step to step: their values now, and a function that takes their next ones. */
  state(initial: () => Matrix<S>[]): [now: Matrix<S>[], keep: (next: Matrix<S>[]) => void];
  /**
   * Keeps `newest`, and passes each item that an earlier step kept through `advance`. Returns the items of the given
   * ages, where age 0 is `newest` itself. An item from before the first step, or from after a routine's
   * `horizon`, holds nothing of meaning.
   */
  history(newest: Matrix<S>[], ages: readonly number[], advance: (item: Matrix<S>[]) => Matrix<S>[]): Matrix<S>[][];
}

/** One step of a recursion, from a row of an input table to a row of an output table. */
export interface Routine {
  inputs: number;
  outputs: number;
  /** Given if a start is followed by one advance through all the steps: the last step whose history item is ever read. */
  horizon?: number;
  step<S>(m: Machine<S>): S[];
}

/** `Machine.history` through `state`, with each item written out. `youngest` is the last step's `newest`, if it is at hand. */
export function unrolledHistory<S>(
  m: Machine<S>,
  newest: Matrix<S>[],
  ages: readonly number[],
  advance: (item: Matrix<S>[]) => Matrix<S>[],
  youngest?: Matrix<S>[],
): Matrix<S>[][] {
  const blank = (): Matrix<S>[] => reshape(m, newest.flatMap(entries).fill(m.constant(0)), newest);
  const stored = indices(Math.max(0, ...ages)).map(
    (age): ReturnType<Machine<S>['state']> => (age === 0 && youngest ? [youngest, () => {}] : m.state(blank)),
  );
  const items = [newest];
  // Oldest first: the kernel keeps this order, and can then write each item over the one that it has just read.
  for (let age = stored.length; age > 0; age--) items[age] = advance(stored[age - 1][0]);
  for (const [age, [, keep]] of stored.entries()) keep(items[age]);
  return ages.map((age) => items[age]);
}
