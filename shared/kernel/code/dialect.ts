import type { DrawBlock, Layout } from '../schedule/layout.ts';

/** Operations on vectors whose results IEEE 754 fixes. A comparison gives all ones or all zeros in each lane. */
export type Primitive =
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'sqrt'
  | 'min'
  | 'max'
  | 'less'
  | 'equal'
  | 'equalBits'
  | 'select'
  | 'and'
  | 'andNot'
  | 'or'
  | 'orNot'
  | 'xor'
  | 'up52'
  | 'down52';

export type Combine = 'add' | 'max';

export interface Procedure {
  name: string;
  /** Integers, like the `locals`. */
  parameters: readonly string[];
  locals: readonly string[];
  /** How many of the vectors `v0`, `v1`, … it uses. */
  vectors: number;
  body: string[];
}

/**
 * A language in which a layout can be written. Each member gives source text. An address is an integer expression and a
 * constant, and counts bytes from the arena's start.
 */
export interface Dialect {
  /** The lanes in a vector. */
  width: number;
  /** How many vectors a tile may keep its sums in. */
  accumulators: number;
  /** A vector of zeros. */
  zeros: string;
  integer(value: number): string;
  get(name: string): string;
  set(name: string, value: string): string;
  plus(a: string, b: string): string;
  below(a: string, b: string): string;
  word(pointer: string, offset: number): string;
  setWord(pointer: string, offset: number, value: string): string;
  load(pointer: string, offset: number): string;
  store(pointer: string, offset: number, vector: string): string;
  /** A shared value in every lane. */
  splat(pointer: string, offset: number): string;
  /** Combines a vector's two halves until one double is left, and stores that. It may use `v0`. */
  storeAcross(pointer: string, by: Combine, vector: string): string;
  apply(primitive: Primitive, ...vectors: string[]): string;
  /** Runs `body`, and again for as long as `condition` holds. */
  repeat(body: string[], condition: string): string;
  when(condition: string, body: string[]): string;
  ifAny(mask: string, body: string[]): string;
  choose(index: string, cases: string[][]): string;
  call(name: string, args: string[]): string;
  procedure(procedure: Procedure): string;
  /** The procedures that a layout's `draws` call. */
  drawing(layout: Layout): string[];
  /** The calls that fill the draws of the strip at the integer `lane`. */
  draws(blocks: DrawBlock[]): string[];
}

/** The work that all lanes share is done in vectors of two. */
export type Dialects = Record<'shared' | 'lanes', Dialect>;

/** `name += by` */
export const increase = (d: Dialect, name: string, by: number): string =>
  d.set(name, d.plus(d.get(name), d.integer(by)));
