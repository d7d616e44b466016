import { expect, it } from 'vitest';
import { philox, uniform } from '../../../shared/algebra/philox.ts';
import { Arena } from '../../../shared/kernel/arena.ts';
import { compile } from '../../../shared/kernel/compile.ts';
import { Tracer } from '../../../shared/kernel/tracer.ts';
import { normalDraw } from '../../../shared/model/process.ts';

const words = (text) => text.split(' ').map((word) => Number.parseInt(word, 16));

// The known answers that Random123 publishes for philox4x32-10.
it.each([
  ['0 0 0 0', '0 0', '6627e8d5 e169c58d bc57ac4c 9b00dbd8'],
  ['ffffffff ffffffff ffffffff ffffffff', 'ffffffff ffffffff', '408f276d 41c83b0e a20bc7c6 6d5451fd'],
  ['243f6a88 85a308d3 13198a2e 03707344', 'a4093822 299f31d0', 'd16cfe09 94fdcceb 5001e420 24126ea1'],
])('encrypts %s under %s to its known answer', (counter, key, answer) => {
  expect(philox(words(counter), words(key))).toEqual(words(answer));
});

function drawOnKernel(pick, lanes, steps, stream) {
  const m = new Tracer();
  const outputs = pick(m);
  const arena = new Arena(lanes);
  const kernel = compile(m.program({ inputs: 0 }, outputs), arena);
  const table = arena.rows(outputs.length * steps);
  kernel.start(lanes, () => 0, stream);
  kernel.advance(steps, 0, table);
  return (k, column) => {
    const at = (table + ((k - 1) * outputs.length + column) * arena.rowBytes) / 8;
    return [...arena.doubles.subarray(at, at + lanes)];
  };
}

it('draws the same numbers in lanes as one by one', () => {
  const stream = { seed: 2 ** 45 + 0xfffffff1, index: 99_999_990, family: 7 };
  const numbers = [0, 1, 5];
  const row = drawOnKernel((m) => numbers.map((draw) => m.draw(draw)), 7, 3, stream);
  for (const k of [1, 2, 3]) {
    for (const [column, draw] of numbers.entries()) {
      const expected = Array.from({ length: 7 }, (_, i) => uniform({ ...stream, index: stream.index + i }, k, draw));
      expect(row(k, column)).toEqual(expected);
    }
  }
});

it('draws normals with the right moments, independent across numbers and steps', () => {
  const lanes = 100_000;
  const normals = (m) => [0, 1, 2].map((n) => normalDraw(m, (index) => m.draw(index), n));
  const row = drawOnKernel(normals, lanes, 2, { seed: 1, index: 0, family: 0 });
  const [a, b, c, later] = [row(1, 0), row(1, 1), row(1, 2), row(2, 0)];
  const mean = (term) => a.reduce((total, _, i) => total + term(i), 0) / lanes;
  const standardErrors = (term, expected, variance) => Math.abs(mean(term) - expected) / Math.sqrt(variance / lanes);
  for (const z of [a, b, c]) {
    expect(standardErrors((i) => z[i], 0, 1)).toBeLessThan(4);
    expect(standardErrors((i) => z[i] ** 2, 1, 2)).toBeLessThan(4);
    expect(standardErrors((i) => z[i] ** 4, 3, 96)).toBeLessThan(4);
  }
  for (const z of [b, c, later]) {
    expect(standardErrors((i) => a[i] * z[i], 0, 1)).toBeLessThan(4);
    expect(standardErrors((i) => (a[i] * z[i]) ** 2, 1, 8)).toBeLessThan(4);
  }
});
