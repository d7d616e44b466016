import type { Spec } from './spec.ts';

/** The value of every axis at one cell. */
export type Point = Record<string, number>;

/** Consecutive cells, runs or shards. */
export interface Range {
  start: number;
  count: number;
}

type Gridded = Pick<Spec, 'sweep'>;

export function cellCount(spec: Gridded): number {
  return Object.values(spec.sweep).reduce((count, values) => count * values.length, 1);
}

/** Cells are numbered in row-major order: the last axis varies fastest. */
function cellIndices(spec: Gridded, cell: number): number[] {
  const axes = Object.values(spec.sweep);
  const indices = new Array<number>(axes.length);
  let rest = cell;
  for (let axis = axes.length - 1; axis >= 0; axis--) {
    indices[axis] = rest % axes[axis].length;
    rest = Math.floor(rest / axes[axis].length);
  }
  return indices;
}

export function cellAt(spec: Gridded, indices: readonly number[]): number {
  return Object.values(spec.sweep).reduce((cell, values, axis) => cell * values.length + indices[axis], 0);
}

export function cellPoint(spec: Gridded, cell: number): Point {
  const indices = cellIndices(spec, cell);
  return Object.fromEntries(Object.entries(spec.sweep).map(([name, values], axis) => [name, values[indices[axis]]]));
}
