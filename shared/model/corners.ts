import type { Matrix } from '../algebra/algebra.ts';
import { indices, spread } from '../algebra/matrices.ts';
import { plainNumbers } from '../algebra/plain-numbers.ts';
import { remembered } from '../algebra/remembered.ts';
import { parsed } from '../language/parse.ts';
import { givenValues, namesBehind, scopeAt } from '../language/scope.ts';
import type { Entry } from '../language/tree.ts';
import type { Study } from './model.ts';

export const rowsOf = <S>(a: Matrix<S>): S[][] => indices(a.rows).map((i) => indices(a.columns).map((j) => a.at(i, j)));

export type Cell = (name: string) => number;

/** The cells at the ends of those axes that `read` asks for, and whether it asks for any. */
export function cornersOf({ parameters, sweep }: Study, read: (cell: Cell) => void): { cells: Cell[]; swept: boolean } {
  const first = Object.fromEntries(Object.entries(sweep).map(([axis, values]) => [axis, values[0]]));
  const asked = new Set<string>();
  read((name) => {
    asked.add(name);
    return givenValues(parameters, first)(name);
  });
  const axes = Object.keys(sweep).filter((axis) => asked.has(axis));
  let points = [first];
  for (const axis of axes) {
    const ends = new Set([Math.min, Math.max].map((end) => sweep[axis].reduce((a, b) => end(a, b))));
    points = points.flatMap((point) => [...ends].map((end) => ({ ...point, [axis]: end })));
  }
  return { cells: points.map((point) => givenValues(parameters, point)), swept: axes.length > 0 };
}

const MOST_POINTS = 4096;

/** What an entry is in every cell at each of `steps` steps, or where those are too many at an even sample with their ends. */
export function valuesOver(
  { parameters, sweep }: Study,
  entry: Entry,
  steps: number,
  assume: Record<string, Entry> = {},
): number[] {
  const names = namesBehind([entry, ...Object.values(assume)].map(parsed), parameters);
  const read = Object.keys(sweep).filter((axis) => names.has(axis));
  const most = Math.floor(MOST_POINTS ** (1 / (read.length + Number(names.has('k')))));
  let points: Record<string, number>[] = [{}];
  for (const axis of read) {
    const values = sweep[axis].toSorted((a, b) => a - b);
    points = points.flatMap((point) => spread(values.length, most).map((i) => ({ ...point, [axis]: values[i] })));
  }
  return spread(names.has('k') ? steps : 1, most).flatMap((i) =>
    points.map((point) =>
      scopeAt(plainNumbers, { parameters, given: givenValues(parameters, point) }, i + 1, assume).scalar(entry),
    ),
  );
}

const MOST_REMEMBERED = 64;

/** A function of a study and of more plain data, which computes each answer once. */
export function rememberedByStudy<Rest extends unknown[], T>(
  compute: (study: Study, ...rest: Rest) => T,
): (study: Study, ...rest: Rest) => T {
  return remembered(
    ({ model, parameters, sweep }: Study, ...rest: Rest) => JSON.stringify([model, parameters, sweep, rest]),
    ({ model, parameters, sweep }, ...rest) => compute({ model, parameters, sweep }, ...rest),
    MOST_REMEMBERED,
  );
}
