import type { Arena } from './arena.ts';
import type { Dialects } from './code/dialect.ts';

/** From one address up to another. */
export type Extent = [from: number, to: number];

/** Procedures over an arena, which any back end can write and load. */
export interface Unit {
  arena: Arena;
  /** No vector may be wider than this. */
  lanes: number;
  /** Those that the host calls. Native code has only `advance`. */
  entries: (keyof Code)[];
  /** Each procedure comes after those that it calls. */
  write(dialects: Dialects, entries: (keyof Code)[]): string[];
  /** What the next `advance` changes and reads back, the doubles that it must get right, and its share of a fair trial. */
  nextAdvance(): { own: Extent; results: Extent[]; share: number };
}

/** A unit as machine code. All that it is told, and all that it keeps, is in the arena. */
export interface Code {
  start(): void;
  advance(): void;
}
