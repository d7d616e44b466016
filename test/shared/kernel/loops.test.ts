import { describe, expect, it } from 'vitest';
import { Arena } from '../../../shared/kernel/arena.ts';
import { interpreted, webAssembly } from '../../../shared/kernel/back-ends.ts';
import { Stage } from '../../../shared/kernel/graph.ts';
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
