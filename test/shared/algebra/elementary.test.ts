import { describe, expect, it } from 'vitest';
import { numeric } from '../../../shared/algebra/numeric.ts';
import { uniform } from '../../../shared/algebra/philox.ts';
import { Arena } from '../../../shared/kernel/arena.ts';
import { compile } from '../../../shared/kernel/compile.ts';
import { Tracer } from '../../../shared/kernel/tracer.ts';

function onKernel(name, points) {
  const m = new Tracer();
  const arena = new Arena(points.length);
  const kernel = compile(m.program({ inputs: 2 }, [m.call(name, m.input(0), m.input(1))]), arena);
  const [input, output] = [arena.rows(2), arena.rows(1)];
  points.forEach(([a, b = 0], lane) => {
    arena.doubles[input / 8 + lane] = a;
    arena.doubles[(input + arena.rowBytes) / 8 + lane] = b;
  });
  kernel.start(points.length, () => 0, { seed: 0, index: 0, family: 0 });
  kernel.advance(1, input, output);
  return [...arena.doubles.subarray(output / 8, output / 8 + points.length)];
}

function ulps(actual, expected) {
  if (actual === expected || (Number.isNaN(actual) && Number.isNaN(expected))) return 0;
  const spacing = Math.max(2 ** (Math.floor(Math.log2(Math.abs(expected))) - 52), Number.MIN_VALUE);
  const distance = Math.abs(actual - expected) / spacing;
  return Number.isNaN(distance) ? Infinity : distance;
}

const COUNT = 4000;
const draws = (seed) => Array.from({ length: COUNT }, (_, index) => uniform({ seed, index, family: 0 }, 0, 0));
const between = (low, high, seed = 1) => draws(seed).map((u) => low + (high - low) * u);
const magnitudes = (seed) => between(-323, 308, seed).map((power, i) => (i % 2 ? -1 : 1) * 10 ** power);
const zip = (a, b) => a.map((value, i) => [value, b[i]]);

const SPECIAL = [0, -0, 1, -1, 0.5, -0.5, 2, -2, 3, -3, 5e-324, 1e-310, 709.7, 710.4, -745, 1e22, 1.6e6, 2 ** 53 + 2];
SPECIAL.push(Number.MAX_VALUE, -Number.MAX_VALUE, Infinity, -Infinity, NaN);
const quarterTurns = between(0, 6).map((power) => Math.round(10 ** power) * (Math.PI / 2));
// The double that lies closest to a multiple of π/2.
const HARDEST_ANGLE = 6381956970095103 * 2 ** 797;

const single = [
  ...SPECIAL,
  HARDEST_ANGLE,
  ...between(-1, 1),
  ...between(-30, 30),
  ...between(-750, 750),
  ...between(-4e6, 4e6),
  ...between(0.999, 1.001),
  ...quarterTurns,
  ...magnitudes(2),
].map((x) => [x]);
const specialPairs = SPECIAL.flatMap((a) => SPECIAL.map((b) => [a, b]));
const POINTS = {
  atan2: [...specialPairs, ...zip(between(-3, 3), between(-3, 3, 2)), ...zip(magnitudes(3), magnitudes(4).toSorted())],
  pow: [
    ...specialPairs,
    ...zip(between(0, 10), between(-20, 20, 2)),
    ...zip(between(-2, 2), between(-100, 100, 2).map(Math.round)),
    ...zip(magnitudes(3), between(-1.1, 1.1)),
    ...zip(between(0.999, 1.001), between(-5e5, 5e5, 2)),
  ],
};

describe.each('sin cos tan asin acos atan atan2 sinh cosh tanh exp log pow'.split(' '))('%s', (name) => {
  const points = POINTS[name] ?? single;
  const computed = onKernel(name, points);

  it('is within 4 ulp of the platform, with large arguments, infinities and NaN', () => {
    const misses = points
      .map((point, i) => ({ point, kernel: computed[i], ulps: ulps(computed[i], Math[name](...point)) }))
      .filter((result) => result.ulps > 4);
    expect(misses.slice(0, 5)).toEqual([]);
  });

  it('gives the same digits on the kernel and on numbers', () => {
    const differing = points.filter((point, i) => ulps(computed[i], numeric.call(name, ...point)) > 0);
    expect(differing.slice(0, 5)).toEqual([]);
  });
});
