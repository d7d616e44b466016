import { describe, expect, it } from 'vitest';
import { indices } from '../../../shared/algebra/matrices.ts';
import { Arena } from '../../../shared/kernel/arena.ts';
import { interpreted, webAssembly } from '../../../shared/kernel/back-ends.ts';
import { Stage } from '../../../shared/kernel/graph.ts';
import { stripsOf } from '../../../shared/kernel/schedule/strips.ts';
import { trace } from '../../../shared/kernel/trace.ts';
import { outputsOf, ROUTINES, smoother } from './routines.ts';

describe.each(Object.entries(ROUTINES))('%s', (name, routine) => {
  it.each(name.startsWith('large') ? [19] : [1, 70])('gives what ml-matrix does in %i lanes', (lanes) => {
    const [kernel, numbers] = [webAssembly, interpreted].map((backEnd) => outputsOf(backEnd, routine, lanes));
    expect(kernel.filter((value, i) => !(Math.abs(value - numbers[i]) <= 1e-11 * (1 + Math.abs(value))))).toEqual([]);
  });
});

const sizeOf = (...args) => trace(smoother(...args)).nodes.length;

it('traces no more for a longer history', () => {
  expect(sizeOf(4, [100], false)).toBe(sizeOf(4, [10], false));
});

it('traces in proportion to the entries of products, not their terms', () => {
  expect(sizeOf(32, [2], false)).toBeLessThan(4.5 * sizeOf(16, [2], false));
});

it('keeps out of the lanes a covariance that they share, and the entries that nothing reads', () => {
  const carriedInLanes = (shared) =>
    trace(smoother(8, [50], shared)).nodes.filter(({ op, stage }) => op === 'carried' && stage === Stage.lane).length;
  expect(carriedInLanes(true)).toBe(8 + 8);
  // The state's mean and lower triangle; then an item's mean, variances and N.
  expect(carriedInLanes(false)).toBe(8 + 36 + (8 + 8 + 64));
});

it('lists the items of a history among what a lane carries', () => {
  const step = (m) => [m.history([m.matrix(1, 1, () => m.input(0))], [6], (item) => item)[0][0].at(0)];
  const arena = new Arena(2);
  const kernel = webAssembly.compile({ inputs: 1, outputs: 1, step }, arena);
  const [input, output] = [arena.rows(1), arena.rows(1)];
  const feed = (k) => {
    arena.doubles.set([k, -k], input / 8);
    kernel.advance(1, input, output);
    return arena.doubles[output / 8];
  };
  kernel.start(2, () => 0, { seed: 0, index: 0, family: 0 });
  [1, 2, 3, 4, 5, 6].forEach(feed);
  for (const row of kernel.laneState) arena.doubles[row / 8] = arena.doubles[row / 8 + 1];
  expect([7, 8, 9, 10, 11, 12, 13].map(feed)).toEqual([-1, -2, -3, -4, -5, -6, 7]);
});

it('carries nothing more for the youngest item of a history, if the state holds it already', () => {
  const carried = (ages) =>
    trace(smoother(3, ages, false)).nodes.filter(({ op, stage }) => op === 'carried' && stage === Stage.lane);
  expect([carried([0]).length, carried([1]).length]).toEqual([3 + 6, 3 + 6]);
});

it('takes strips apart only for a large state that ends with its block, and that is most of the work', () => {
  const isApart = (...args) => stripsOf(trace(smoother(...args)), new Arena(64)).apart;
  expect(isApart(8, [0, 6], false, 3)).toBe(true);
  expect([isApart(8, [0, 6], false), isApart(2, [0, 6], false, 3), isApart(17, [6], true, 3)]).toEqual([
    false,
    false,
    false,
  ]);
});

it('leaves alone the items from before the first step and after the horizon', () => {
  const step = (m) => {
    const count = ([item]) => [item.plus(m.matrix(1, 1, () => m.input(0)))];
    return [m.history([m.matrix(1, 1, () => m.mul(m.step(), m.input(0)))], [6], count)[0][0].at(0)];
  };
  const arena = new Arena(1);
  const kernel = webAssembly.compile({ inputs: 1, outputs: 1, horizon: 2, step }, arena);
  const [input, output] = [arena.rows(10), arena.rows(10)];
  const places = (table) => indices(10).map((k) => (table + k * arena.rowBytes) / 8);
  for (const place of places(input)) arena.doubles[place] = 1;
  kernel.start(1, () => 0, { seed: 0, index: 0, family: 0 });
  kernel.advance(10, input, output);
  expect(places(output).map((place) => arena.doubles[place])).toEqual([0, 0, 0, 0, 0, 0, 1 + 6, 2 + 6, 8, 8]);
});
