import { describe, expect, it } from 'vitest';
import { indices } from '../../../shared/algebra/matrices.ts';
import { Arena } from '../../../shared/kernel/arena.ts';
import { webAssembly } from '../../../shared/kernel/back-ends.ts';
import { TableSums } from '../../../shared/kernel/table-sums.ts';
import { compilerFor, instructionSets, native, noCompiler, watched } from '../../support/native.ts';

const ROWS = 5;
const valueAt = (row, lane) => Math.exp(3 * Math.sin(1 + row + 0.7 * lane * lane));
const total = (values) => values.reduce((a, b) => a + b);

/** Every loop over every other row of a table, whose lanes past the padding hold NaN. */
function summed(backEnd, capacity, lanes) {
  const arena = new Arena(capacity);
  const { rowBytes } = arena;
  const row = arena.rows(2 * ROWS);
  const sums = new TableSums(arena, backEnd);
  for (const i of indices(2 * ROWS)) {
    const values = indices(capacity).map((lane) =>
      lane < lanes ? valueAt(i, lane) : lane < sums.padded(lanes) ? 0 : NaN,
    );
    arena.doubles.set(values, (row + i * rowBytes) / 8);
  }
  const byRow = ['sums', 'largest', 'products', 'moments', 'squares'];
  const at = Object.fromEntries([...byRow, 'totals', 'alongside', 'add'].map((name) => [name, arena.rows(2)]));
  const table = { row, stride: 2 * rowBytes, count: ROWS };
  const script = sums.script([
    ...['sums', 'largest', 'totals'].map((loop) => ({ loop, ...table, out: at[loop] })),
    { loop: 'products', ...table, out: at.products, other: row + rowBytes, by: rowBytes },
    { loop: 'moments', ...table, out: at.moments, by: at.squares, other: at.alongside },
  ]);
  const add = sums.script([{ loop: 'add', row, out: 8 }]);
  for (const _ of indices(2)) {
    script(lanes);
    add(lanes, at.add - 8);
  }
  const read = ([name, address]) => [
    name,
    [...arena.doubles.subarray(address / 8).subarray(0, byRow.includes(name) ? ROWS : lanes)],
  ];
  return Object.fromEntries(Object.entries(at).map(read));
}

describe.each([
  [4, 3],
  [64, 1],
  [64, 21],
  [64, 64],
])('rows with room for %i lanes, of which %i count', (capacity, lanes) => {
  it('are summed as plain loops sum them', () => {
    const byRow = (term, combine = total) =>
      indices(ROWS).map((i) => combine(indices(lanes).map((lane) => term(valueAt(2 * i, lane), i, lane))));
    const [sums, totals] = [
      byRow((value) => value),
      indices(lanes).map((lane) => total(indices(ROWS).map((i) => valueAt(2 * i, lane)))),
    ];
    const expected = {
      sums,
      largest: byRow(
        (value) => value,
        (values) => Math.max(...values),
      ),
      products: byRow((value, i, lane) => value * valueAt(1 + i, lane)),
      moments: sums,
      squares: byRow((value) => value * value),
      totals,
      alongside: totals,
      add: indices(lanes).map((lane) => 2 * valueAt(0, lane)),
    };
    const near = Object.entries(expected).map(([name, values]) => [
      name,
      values.map((value) => expect.closeTo(value, 10)),
    ]);
    expect(summed(webAssembly, capacity, lanes)).toEqual(Object.fromEntries(near));
  });

  it.skipIf(noCompiler).each(instructionSets)('have the same bits with %s', (set) => {
    const backEnd = native({ compiler: compilerFor(set) });
    expect(summed(backEnd, capacity, lanes)).toEqual(summed(webAssembly, capacity, lanes));
  });
});

it.skipIf(noCompiler)('stays on WebAssembly if native code is a bit out', () => {
  const notes = [];
  const wrong = watched("sed -E 's/ = h1; / = h1 * 1.0000000000000002; /'").compiler;
  const sums = summed(native({ compiler: wrong, note: (reason) => notes.push(reason) }), 64, 64);
  expect([sums, notes]).toEqual([summed(webAssembly, 64, 64), [expect.stringMatching(/gave other numbers/)]]);
});
