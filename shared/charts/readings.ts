import { componentsOf } from '../scoring/sums.ts';
import { cellAt } from '../spec/grid.ts';
import type { Spec } from '../spec/spec.ts';

/** What the API gives when no field is named. */
export const USUAL_FIELDS = [
  ...['rmse', 'rmseSe', 'consistency', 'priorRmse', 'diverged'],
  ...['versusFirstSe', 'versusFilterSe', 'caveats'],
] as const;

const FURTHER_FIELDS = ['runs', 'claimedRmse', 'worstRun', 'nees', 'rmseMedian', 'rmseP95'] as const;

export type ComponentField = `rmseX${number}` | `rmseX${number}Se`;

export type Field = (typeof USUAL_FIELDS)[number] | (typeof FURTHER_FIELDS)[number] | ComponentField;

export const fieldsOf = (spec: Spec): Field[] => [
  ...USUAL_FIELDS,
  ...FURTHER_FIELDS,
  ...componentsOf(spec).flatMap((component): Field[] => [`rmseX${component}`, `rmseX${component}Se`]),
];

/** How far a figure can be trusted. Every chart reads these. */
export const TRUST_FIELDS = ['runs', 'diverged', 'caveats'] as const;

export type TrustField = (typeof TRUST_FIELDS)[number];

/** A cell, a line or a plane of the grid: for each axis the index of one value, or null for all its values. */
export type Section = (number | null)[];

export interface Query<F extends Field = Field> {
  section: Section;
  series: number[];
  fields: readonly F[];
}

/**
 * One series over the cells of a section. A figure that does not exist is NaN. Every finished cell has a count of
 * diverged runs, so NaN under `diverged` marks a cell that has no results yet. A provisional cell has fewer
 * `runs` than the spec.
 */
export type FieldValues<F extends Field = Field> = Record<F, number[]>;

/** One series of one cell at `k = 1..steps`. */
export interface StepValues {
  rmse: number[];
  rmseSe: number[];
  claimedRmse: number[];
}

export interface CellSteps {
  priorRmse: number[];
  /** For every series of the spec. */
  series: (StepValues & { diverged: number })[];
}

/** What charts are made from: a store in Node, and the API or an exported site's files in a browser. */
export interface Readings {
  spec: Spec;
  values<F extends Field>(query: Query<F>): Promise<FieldValues<F>[]>;
  /** Null while the cell has no results. */
  steps(cell: number): Promise<CellSteps | null>;
}

/** The cells of a section, in ascending order. */
export function sectionCells(spec: Pick<Spec, 'sweep'>, section: Section): number[] {
  const lowest = section.map((index) => index ?? 0);
  let cells = [cellAt(spec, lowest)];
  let stride = 1;
  const axes = Object.values(spec.sweep);
  for (let axis = axes.length - 1; axis >= 0; axis--) {
    const { length } = axes[axis];
    if (section[axis] === null) cells = repeated(cells, length, stride);
    stride *= length;
  }
  return cells;
}

function repeated(cells: number[], times: number, stride: number): number[] {
  const all: number[] = [];
  for (let time = 0; time < times; time++) for (const cell of cells) all.push(cell + time * stride);
  return all;
}

export function fieldValuesOf<F extends Field>(fields: readonly F[], column: (field: F) => number[]): FieldValues<F> {
  return Object.fromEntries(fields.map((field) => [field, column(field)])) as FieldValues<F>;
}
