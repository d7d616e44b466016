import { indices } from '../../algebra/matrices.ts';
import { type Combine, type Dialect, increase } from './dialect.ts';

/** The integers of a call, in the order in which a script stores them after the loop's index. Addresses are in bytes. */
export const SUM_FIELDS = ['row', 'stride', 'count', 'out', 'other', 'by'] as const;

/** Where the host leaves a script's bounds, the bytes to take of each row, and what to add to every `out`. */
export const SUM_CONTROLS = { from: 0, to: 4, bytes: 8, base: 12 };

/** Lane `i` goes to running sum `i mod 8`, and those are then added by halves, so every width of vector gives the same bits. */
export const SUMS_ABREAST = 8;

/** Writes the loops for groups of so many lanes. */
function writeLoops(d: Dialect, lanes: number) {
  const parts = indices(lanes / d.width);
  // The vectors are a value, and then two running sums.
  const value = 'v0';
  const [first, second] = [1, 1 + parts.length].map((from) => parts.map((i) => `v${from + i}`));
  const load = (pointer: string, i: number): string => d.load(d.get(pointer), 8 * d.width * i);
  const store = (pointer: string, i: number, vector: string): string =>
    d.store(d.get(pointer), 8 * d.width * i, vector);
  const gain = (sum: string, term: string, by: Combine = 'add'): string => d.set(sum, d.apply(by, d.get(sum), term));
  const clear = (sums: string[]): string[] => sums.map((sum) => d.set(sum, d.zeros));
  const move = (pointer: string, by: string): string => d.set(pointer, d.plus(d.get(pointer), d.get(by)));
  const onward = (...pointers: string[]): string[] => pointers.map((pointer) => increase(d, pointer, 8 * lanes));
  const halved = (vectors: string[], by: Combine): string => {
    const half = vectors.length / 2;
    return half < 1
      ? vectors[0]
      : halved(
          indices(half).map((i) => d.apply(by, vectors[i], vectors[half + i])),
          by,
        );
  };
  const finish = (sums: string[], pointer: string, by: Combine = 'add'): string[] => [
    d.storeAcross(d.get(pointer), by, halved(sums.map(d.get), by)),
    increase(d, pointer, 8),
  ];
  /** `at` goes along `row`, and `beside` along `other`. */
  const alongRow = (body: (i: number) => string[], other: string = 'other'): string[] => [
    d.set('at', d.get('row')),
    d.set('beside', d.get(other)),
    d.set('end', d.plus(d.get('row'), d.get('bytes'))),
    d.repeat([...parts.flatMap(body), ...onward('at', 'beside')], d.below(d.get('at'), d.get('end'))),
  ];
  const byRow = (...body: string[][]): string =>
    d.repeat(
      [...clear([...first, ...second]), ...body.flat(), move('row', 'stride'), increase(d, 'count', -1)],
      d.below(d.integer(0), d.get('count')),
    );
  const moments = (i: number): string[] => [
    d.set(value, load('at', i)),
    gain(first[i], d.get(value)),
    gain(second[i], d.apply('mul', d.get(value), d.get(value))),
    store('beside', i, d.apply('add', load('beside', i), d.get(value))),
  ];
  const downColumn = [
    ...clear(first),
    d.set('beside', d.get('at')),
    d.set('by', d.get('count')),
    d.repeat(
      [...parts.map((i) => gain(first[i], load('beside', i))), move('beside', 'stride'), increase(d, 'by', -1)],
      d.below(d.integer(0), d.get('by')),
    ),
    ...parts.map((i) => store('out', i, d.get(first[i]))),
    ...onward('at', 'out'),
  ];
  return {
    /** For each of `count` rows, `stride` apart, the sum over its lanes. */
    sums: [
      byRow(
        alongRow((i) => [gain(first[i], load('at', i))]),
        finish(first, 'out'),
      ),
    ],
    /** Likewise the largest, or 0. */
    largest: [
      byRow(
        alongRow((i) => [gain(first[i], load('at', i), 'max')]),
        finish(first, 'out', 'max'),
      ),
    ],
    /** Likewise the sum of the products with the row `other`, which moves on `by` its own stride. */
    products: [
      byRow(
        alongRow((i) => [gain(first[i], d.apply('mul', load('at', i), load('beside', i)))]),
        finish(first, 'out'),
        [move('other', 'by')],
      ),
    ],
    /** In one pass: `sums`, the sums of the squares from `by` on, and `totals` in the row `other`. */
    moments: [
      ...alongRow((i) => [store('beside', i, d.zeros)]),
      byRow(alongRow(moments), finish(first, 'out'), finish(second, 'by')),
    ],
    /** For each lane, the sum over the rows. `out` is a row. */
    totals: [
      d.set('at', d.get('row')),
      d.set('end', d.plus(d.get('row'), d.get('bytes'))),
      d.repeat(downColumn, d.below(d.get('at'), d.get('end'))),
    ],
    /** Adds one row to the row `out`. */
    add: alongRow((i) => [store('beside', i, d.apply('add', load('beside', i), load('at', i)))], 'out'),
  };
}

export type SumName = keyof ReturnType<typeof writeLoops>;
export const SUM_NAMES: SumName[] = ['sums', 'largest', 'products', 'moments', 'totals', 'add'];

/** The procedure `advance`, which makes a script's calls in order, after those that it calls. */
export function writeSums(d: Dialect, lanes: number): string[] {
  const loops = writeLoops(d, lanes);
  const control = (name: keyof typeof SUM_CONTROLS): string => d.word(d.integer(0), SUM_CONTROLS[name]);
  const fields = SUM_FIELDS.map((field, i) => d.set(field, d.word(d.get('entry'), 4 + 4 * i)));
  const begin = [...fields, d.set('bytes', control('bytes')), d.set('out', d.plus(d.get('out'), control('base')))];
  const procedures = SUM_NAMES.map((name) =>
    d.procedure({
      name,
      parameters: ['entry'],
      locals: [...SUM_FIELDS, 'bytes', 'at', 'beside', 'end'],
      vectors: 1 + (2 * lanes) / d.width,
      body: [...begin, ...loops[name]],
    }),
  );
  const calls = SUM_NAMES.map((name) => [d.call(name, [d.get('entry')])]);
  const turn = [d.choose(d.word(d.get('entry'), 0), calls), increase(d, 'entry', 4 + 4 * SUM_FIELDS.length)];
  const body = [d.set('entry', control('from')), d.repeat(turn, d.below(d.get('entry'), control('to')))];
  return [...procedures, d.procedure({ name: 'advance', parameters: [], locals: ['entry'], vectors: 0, body })];
}
