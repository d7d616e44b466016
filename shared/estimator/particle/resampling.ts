import { ROUNDER } from '../../algebra/elementary/polynomial.ts';
import type { Arena } from '../../kernel/arena.ts';
import { get, int, set } from '../../kernel/code/wat.ts';
import { instantiate } from '../../kernel/compile.ts';

/** Loops over a population's rows, each of which holds one value of every particle. Rows are given by their addresses. */
export interface RowLoops {
  largest(values: number): number;
  /** Scales the weights to add up to one, and returns how many particles they amount to. */
  normalise(weights: number): number;
  mean(weights: number, values: number): number;
  covariance(weights: number, a: number, meanA: number, b: number, meanB: number): number;
  /** Systematic resampling, with a uniform draw. */
  chooseParents(weights: number, offset: number): void;
  /** Gives each particle its parent's value. */
  inherit(values: number): void;
  /** The same for two rows, reading each parent once. */
  inheritBoth(values: number, others: number): void;
}

const at = (row: string): string => `(i32.add ${get(row)} ${get('at')})`;

/** Runs `body` with the local `at` going from 0 to `end`. */
const loop = (end: number, by: number, body: string): string =>
  end > 0
    ? `${set('at', int(0))} (loop ${body} (br_if 0 (i32.lt_u (local.tee $at (i32.add ${get('at')} ${int(by)})) ${int(end)})))`
    : '';

/** Sums run side by side in this many vectors, so that no addition waits for the one before. */
const ABREAST = [0, 1, 2, 3];

const LOCALS = `(local $at i32) (local $latest i32) (local $parent i32) (local $x f64) (local $total f64) (local $u v128)
  ${ABREAST.map((i) => `(local $sum${i} v128)`).join(' ')}`;

/** Writes an expression: `op` applies an operation, `read` loads from a row, and `number` gives a local. */
type Term = (
  op: (name: string, ...args: string[]) => string,
  read: (row: string) => string,
  number: (name: string) => string,
) => string;

/** Leaves in `total` the `combine` of a term over `count` particles, in a fixed order. */
function reduce(count: number, combine: 'add' | 'pmax', start: string, term: Term): string {
  const op = (name: string, ...args: string[]): string => `(f64x2.${name} ${args.join(' ')})`;
  const splat = (name: string): string => op('splat', get(name));
  const gain = (i: number, read: (row: string) => string): string =>
    set(`sum${i}`, op(combine, get(`sum${i}`), term(op, read, splat)));
  const whole = 64 * Math.floor(count / 8);
  const rest = Array.from({ length: count % 8 }, (_, n) => whole + 8 * n);
  const first = (vector: string): string => `(f64x2.extract_lane 0 ${vector})`;
  return `${ABREAST.map((i) => set(`sum${i}`, `(f64x2.splat (f64.const ${start}))`)).join(' ')}
    ${loop(whole, 64, ABREAST.map((i) => gain(i, (row) => `(v128.load offset=${16 * i} ${at(row)})`)).join(' '))}
    ${set('sum0', op(combine, op(combine, get('sum0'), get('sum1')), op(combine, get('sum2'), get('sum3'))))}
    ${set('sum0', op(combine, get('sum0'), `(f64x2.splat (f64x2.extract_lane 1 ${get('sum0')}))`))}
    ${rest.map((offset) => gain(0, (row) => `(v128.load64_splat offset=${offset} ${get(row)})`)).join(' ')}
    ${set('total', first(get('sum0')))}`;
}

function routine(name: keyof RowLoops, parameters: string, body: string, result?: string): string {
  const declared = parameters.split(', ').map((parameter) => `(param $${parameter})`);
  return `(func (export "${name}") ${declared.join(' ')} ${result ? '(result f64)' : ''} ${LOCALS} ${body} ${result ?? ''})`;
}

function averaging(count: number): string[] {
  const sum = (term: Term): string => reduce(count, 'add', '0', term);
  const scaled = `(v128.store ${at('weights')} (f64x2.mul (v128.load ${at('weights')}) ${get('u')}))`;
  return [
    routine(
      'largest',
      'values i32',
      reduce(count, 'pmax', '-inf', (_, read) => read('values')),
      get('total'),
    ),
    routine(
      'normalise',
      'weights i32',
      `${sum((_, read) => read('weights'))} ${set('u', `(f64x2.splat (f64.div (f64.const 1) ${get('total')}))`)}
      ${loop(8 * count, 16, scaled)} ${sum((op, read) => op('mul', read('weights'), read('weights')))}`,
      `(f64.div (f64.const 1) ${get('total')})`,
    ),
    // The first value is the origin, to keep digits.
    routine(
      'mean',
      'weights i32, values i32',
      `${set('x', `(f64.load ${get('values')})`)} ${sum((op, read, number) => op('mul', read('weights'), op('sub', read('values'), number('x'))))}`,
      `(f64.add ${get('x')} ${get('total')})`,
    ),
    routine(
      'covariance',
      'weights i32, a i32, meanA f64, b i32, meanB f64',
      sum((op, read, number) =>
        op(
          'mul',
          op('mul', read('weights'), op('sub', read('a'), number('meanA'))),
          op('sub', read('b'), number('meanB')),
        ),
      ),
      get('total'),
    ),
  ];
}

/**
 * Each particle claims the slot where its children begin, a later one overwriting those that have none, and a running
 * maximum fills the rest; neither loop has a branch that depends on the weights. A slot holds its parent's offset in a
 * row, and takes eight bytes like a value.
 */
function resampling(count: number, parents: number, spares: number[]): string[] {
  const slot = `(i32.wrap_i64 (i64.reinterpret_f64 (f64.add ${get('x')} (f64.const ${ROUNDER}))))`;
  const lesser = (a: string, b: string): string => `(select ${a} ${b} (i32.lt_u ${a} ${b}))`;
  const claim = `${set('parent', slot)}
    (i32.store offset=${parents} (i32.shl ${lesser(get('parent'), int(count))} ${int(3)}) ${get('at')})
    ${set('x', `(f64.add ${get('x')} (f64.mul (f64.load ${at('weights')}) (f64.const ${count})))`)}`;
  const fill = `${set('parent', `(i32.load offset=${parents} ${get('at')})`)}
    ${set('latest', `(select ${get('parent')} ${get('latest')} (i32.gt_u ${get('parent')} ${get('latest')}))`)}
    (i32.store offset=${parents} ${get('at')} ${get('latest')})`;
  // Two children at a time, so that one store serves both.
  const fetch = (rows: string[], by: number): string =>
    `${set('parent', `(i32.load offset=${parents + by} ${get('at')})`)} ${set('latest', `(i32.load offset=${parents + by + 8} ${get('at')})`)}
    ${rows.map((row, i) => `(v128.store offset=${by} ${at(row)} (v128.load64_lane offset=${spares[i]} 1 ${get('latest')} (v128.load64_zero offset=${spares[i]} ${get('parent')})))`).join(' ')}`;
  const inherit = (name: keyof RowLoops, rows: string[]): string =>
    routine(
      name,
      rows.map((row) => `${row} i32`).join(', '),
      `${rows.map((row, i) => `(memory.copy ${int(spares[i])} ${get(row)} ${int(8 * count)})`).join(' ')}
      ${loop(8 * count, 32, fetch(rows, 0) + fetch(rows, 16))}`,
    );
  return [
    routine(
      'chooseParents',
      'weights i32, offset f64',
      `(memory.fill ${int(parents)} ${int(0)} ${int(8 * (count + 4))}) ${set('x', `(f64.sub ${get('offset')} (f64.const 0.5))`)}
      ${loop(8 * count, 8, claim)} ${loop(8 * count, 8, fill)}`,
    ),
    inherit('inherit', ['values']),
    inherit('inheritBoth', ['values', 'others']),
  ];
}

/** The loops for `count` particles. Every back end uses these, so they cannot differ. */
export function compileRowLoops(arena: Arena, count: number): RowLoops {
  const [parents, ...spares] = [arena.allocate(8 * (count + 4)), arena.rows(1), arena.rows(1)];
  return instantiate<RowLoops>(arena, [...averaging(count), ...resampling(count, parents, spares)].join('\n'));
}
