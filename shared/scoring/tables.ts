import type { Job } from '../estimator/method.ts';
import { Arena } from '../kernel/arena.ts';
import type { Spec } from '../spec/spec.ts';

/** A row of lanes for each column at each step from `k = 1`. */
export interface Table {
  address: number;
  columns: number;
  /** The bytes from one step to the next. */
  stride: number;
}

/** What one block of runs leaves in memory. */
export interface Tables {
  arena: Arena;
  worlds: Table;
  /** For each estimator. The first has its own, since the others are compared with it, and they share one. */
  scores: Table[];
}

export function allocateTables(spec: Spec, { steps, inputs, outputs }: Job, lanes: number): Tables {
  const arena = new Arena(lanes);
  const table = (columns: number): Table => ({
    address: arena.rows(steps * columns),
    columns,
    stride: columns * arena.rowBytes,
  });
  // In the first steps a smoother's score reads the signal from before k = 1. It is never used, but must be there.
  arena.rows((steps - spec.steps) * inputs);
  const worlds = table(inputs);
  const scores = spec.estimators.slice(0, 2).map(() => table(outputs));
  return { arena, worlds, scores: spec.estimators.map((_, index) => scores[Math.min(index, 1)]) };
}

/** The address of a column's row, `skipped` steps after the first. */
export const rowAddress = ({ address, columns, stride }: Table, column: number, skipped: number = 0): number =>
  address + skipped * stride + (column * stride) / columns;
