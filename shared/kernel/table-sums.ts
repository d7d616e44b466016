import type { Arena } from './arena.ts';
import type { BackEnd } from './back-ends.ts';
import { SUM_CONTROLS, SUM_FIELDS, SUM_NAMES, SUMS_ABREAST, type SumName, writeSums } from './code/sums.ts';
import type { Code, Extent } from './unit.ts';

/** One call of a loop in code/sums.ts. `count` is 1 unless it is given. */
export type SumCall = { loop: SumName } & Partial<Record<(typeof SUM_FIELDS)[number], number>>;

/** Makes some calls. The lanes from `lanes` up to `padded` of them must hold zeros. `base` is added to every `out`. */
export type Script = (lanes: number, base?: number) => void;

/** Sums over rows of lanes, in a fixed order. They may write only to what the arena allocates after this is made. */
export class TableSums {
  readonly #arena: Arena;
  readonly #abreast: number;
  readonly #code: Code;
  #scripts = 0;

  constructor(arena: Arena, backEnd: BackEnd) {
    const from = arena.allocate(8);
    const all = (): Extent => [from, arena.allocate(0)];
    this.#arena = arena;
    this.#abreast = Math.min(SUMS_ABREAST, arena.capacity);
    this.#code = backEnd.load({
      arena,
      lanes: this.#abreast,
      entries: ['advance'],
      write: ({ lanes }) => writeSums(lanes, this.#abreast),
      nextAdvance: () => ({ own: all(), results: [all()], share: 1 / this.#scripts }),
    });
  }

  padded(lanes: number): number {
    return (lanes + this.#abreast - 1) & -this.#abreast;
  }

  script(calls: SumCall[]): Script {
    const arena = this.#arena;
    const entries = calls.flatMap((call) => [
      SUM_NAMES.indexOf(call.loop),
      ...SUM_FIELDS.map((field) => call[field] ?? Number(field === 'count')),
    ]);
    const from = arena.storeWords(entries);
    const to = from + 4 * entries.length;
    this.#scripts++;
    return (lanes, base = 0) => {
      const { words } = arena;
      words[SUM_CONTROLS.from >> 2] = from;
      words[SUM_CONTROLS.to >> 2] = to;
      words[SUM_CONTROLS.bytes >> 2] = 8 * lanes;
      words[SUM_CONTROLS.base >> 2] = base;
      this.#code.advance();
    };
  }
}
