import { describe, expect, it } from 'vitest';
import { interpret } from '../../../shared/algebra/interpreter.ts';
import { indices } from '../../../shared/algebra/matrices.ts';
import { numeric } from '../../../shared/algebra/numeric.ts';
import { drawOne } from '../../../shared/estimator/mixture/blend.ts';
import { compileRowLoops } from '../../../shared/estimator/particle/resampling.ts';
import { outcomeDraw } from '../../../shared/estimator/particle/step.ts';
import { Arena } from '../../../shared/kernel/arena.ts';

const total = (values) => values.reduce((a, b) => a + b);

describe.each([2, 7, 8, 133])('a population of %i', (count) => {
  const arena = new Arena(count);
  const loops = compileRowLoops(arena, count);
  /** The lanes past the particles hold NaN, which must reach nothing. */
  function row(values) {
    const address = arena.rows(1);
    arena.doubles.fill(NaN, address / 8, address / 8 + arena.capacity).set(values, address / 8);
    return address;
  }
  const read = (address) => [...arena.doubles.subarray(address / 8, address / 8 + count)];
  const raw = indices(count).map((i) => (i % 5 === 2 ? 0 : Math.exp(2 * Math.sin(i * i))));
  const weights = raw.map((value) => value / total(raw));
  const [a, b] = [indices(count).map((i) => Math.cos(i) - 3), indices(count).map((i) => i * i)];
  const mean = (values) => total(values.map((value, i) => weights[i] * value));

  it('has its largest value found, past any NaN', () => {
    expect(loops.largest(row([NaN, ...a.slice(1)]))).toBe(Math.max(...a.slice(1)));
  });

  it('is weighed and averaged', () => {
    const address = row(raw);
    expect(loops.normalise(address)).toBeCloseTo(1 / total(weights.map((weight) => weight ** 2)), 10);
    expect(loops.mean(address, row(a))).toBeCloseTo(mean(a), 12);
    const covariance = mean(a.map((value, i) => value * b[i])) - mean(a) * mean(b);
    expect(loops.covariance(address, row(a), mean(a), row(b), mean(b))).toBeCloseTo(covariance, 8);
  });

  it.each([1e-9, 0.37, 1 - 1e-9])('is resampled systematically at offset %d', (offset) => {
    const ends = weights.map((_, i) => count * total(weights.slice(0, i + 1)));
    const values = [row(b), row(a), row(b)];
    loops.chooseParents(row(weights), offset);
    loops.inherit(values[0]);
    loops.inheritBoth(values[1], values[2]);
    const parents = indices(count).map((child) => ends.findIndex((end) => end > child + 1 - offset));
    expect(values.map(read)).toEqual([b, a, b].map((before) => parents.map((parent) => before[parent])));
  });
});

it('draws each outcome with its weight, however far apart the exponents lie', () => {
  const outcomes = [
    [-900, 2],
    [-702, 3],
    [-701, 1],
    [-700, 0.5],
    [-703, 4],
  ].map(([exponent, factor], i) => {
    const own = numeric.matrix(1, 1, () => i);
    return { exponent, factor, mean: own, covariance: own, averaged: own };
  });
  const weights = outcomes.map(({ exponent, factor }) => factor * Math.exp(exponent + 700));
  const drawn = indices(1000).map((n) => drawOne(numeric, outcomes, (n + 0.5) / 1000));
  const shares = outcomes.map((_, i) => drawn.filter(({ mean }) => mean.at(0) === i).length / 1000);
  expect(shares).toEqual(weights.map((weight) => expect.closeTo(weight / total(weights), 2.5)));
  expect(drawn[0]).toMatchObject({ exponent: -700, factor: expect.closeTo(total(weights), 12) });
});

it("chooses outcomes by draws that are uniform, whatever the angle of the signal's", () => {
  const routine = { inputs: 0, outputs: 2, step: (m) => [outcomeDraw(m, 0), m.draw(3)] };
  const next = interpret(routine, () => 0, { seed: 3, index: 0, family: 1 });
  const counts = indices(64).fill(0);
  for (const [u, angle] of indices(6400).map(() => next())) counts[8 * Math.floor(8 * u) + Math.floor(8 * angle)]++;
  // χ² with 63 degrees of freedom passes 104 once in a thousand.
  expect(total(counts.map((count) => (count - 100) ** 2 / 100))).toBeLessThan(104);
});
