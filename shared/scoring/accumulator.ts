import type { Arena } from '../kernel/arena.ts';
import type { BackEnd } from '../kernel/back-ends.ts';
import { type Script, type SumCall, TableSums } from '../kernel/table-sums.ts';
import { worldFromRow } from '../model/world.ts';
import type { Spec } from '../spec/spec.ts';
import { isSound, LARGEST_SQUARE, scoredComponents } from './scores.ts';
import { noteDiverged, noteLargest, type SumsLayout, sumsLayout } from './sums.ts';
import { rowAddress, type Table, type Tables } from './tables.ts';
import { countRun } from './tails.ts';
import { pairCalls, type Summed, type Track, trackCalls, tracksOf } from './tracks.ts';

/** From an address to its place in `arena.doubles`. A shift keeps it an integer for the compiler. */
const place = (address: number): number => address >>> 3;

/** The first of a series' totals: 1 in the lanes that count, and otherwise 0. */
const keptLanes = ({ errors }: Track): number => place(errors[0].rows);

/** An estimator's series, and the script that sums them and their pairs. */
interface Scorer {
  tracks: Track[];
  sum: Script;
  /** How many of the first lanes are marked as counting, or 0 if they may not be. */
  marked: number;
}

/** Adds the tables of blocks of runs into the sums of a tile's cells. */
export class Accumulator {
  readonly layout: SumsLayout;
  readonly #arena: Arena;
  readonly #sums: TableSums;
  readonly #worlds: Table;
  /** The columns of the worlds whose squares make up `layout.sizes`, each with room for its sum at each step. */
  readonly #sized: (Summed & { bySteps: number })[];
  readonly #scorers: Scorer[];
  readonly #sumWorlds: Script;
  readonly #addBlock: Script;
  /** The place of the block's own sums. */
  readonly #block: number;
  /** Room for the largest tile so far. */
  #tile = { at: 0, length: 0 };
  #firstRun = 0;
  #lanes = 0;

  constructor(spec: Spec, tables: Tables, backEnd: BackEnd) {
    const { arena, worlds } = tables;
    const { stride } = worlds;
    const [layout, sums] = [sumsLayout(spec), new TableSums(arena, backEnd)];
    const address = arena.allocate(8 * sums.padded(layout.length));
    const block = { layout, address, rowBytes: arena.rowBytes, spareRow: arena.rows(1) };
    const { x, z, v } = worldFromRow(spec, (column) => rowAddress(worlds, column));
    const [tracks, count] = [tracksOf(spec, layout, tables), spec.steps];
    this.layout = layout;
    this.#arena = arena;
    this.#sums = sums;
    this.#worlds = worlds;
    this.#block = place(address);
    this.#sized = [
      ...scoredComponents(spec).map((i) => ({ row: x[i], offset: layout.sizes })),
      ...z.flatMap((row, i) => [row, v[i]]).map((row, i) => ({ row, offset: layout.sizes + 1 + i })),
    ].map((column) => ({ ...column, bySteps: arena.allocate(8 * count) }));
    this.#sumWorlds = sums.script([
      { loop: 'sums', row: rowAddress(worlds, worlds.columns - 1), stride, count, out: address + 8 * layout.prior },
      ...this.#sized.map(
        ({ row, bySteps }): SumCall => ({ loop: 'products', row, stride, count, out: bySteps, other: row, by: stride }),
      ),
    ]);
    this.#scorers = spec.estimators.map((_, estimator) => {
      const isOwn = (series: number): boolean => layout.series[series].estimator === estimator;
      const own = tracks.filter((_, series) => isOwn(series));
      const calls = [
        ...own.flatMap((track) => trackCalls(track, block)),
        ...layout.pairs.filter(({ series }) => isOwn(series)).flatMap((pair) => pairCalls(pair, tracks, block)),
      ];
      return { tracks: own, sum: sums.script(calls), marked: 0 };
    });
    this.#addBlock = sums.script([{ loop: 'add', row: address }]);
  }

  /** The sums of so many cells, which `fill` adds up by the calls below. */
  tile(cells: number, fill: () => void): Float64Array {
    const length = cells * this.layout.length;
    if (length > this.#tile.length) {
      const room = Math.max(length, 2 * this.#tile.length);
      this.#tile = { at: place(this.#arena.allocate(8 * (room + this.#sums.padded(1)))), length: room };
    }
    const { at } = this.#tile;
    this.#arena.doubles.fill(0, at, at + length);
    fill();
    return this.#arena.doubles.slice(at, at + length);
  }

  /** Call once the simulation has filled its table. What it finds serves every cell that shares the table. */
  simulated(firstRun: number, lanes: number): void {
    const { runs, sizes, outputs, steps, edges } = this.layout;
    const { stride, columns } = this.#worlds;
    const [memory, block] = [this.#arena.doubles, this.#block];
    this.#firstRun = firstRun;
    this.#lanes = lanes;
    for (let lane = lanes; lane < this.#sums.padded(lanes); lane++) {
      this.#clear(rowAddress(this.#worlds, columns - 1), stride, lane);
      for (const { row } of this.#sized) this.#clear(row, stride, lane);
    }
    this.#sumWorlds(lanes);
    memory[block + runs] = lanes;
    memory.fill(0, block + sizes, block + sizes + 1 + 2 * outputs);
    for (const { bySteps, offset } of this.#sized) {
      let size = 0;
      for (let k = edges[0]; k < steps; k++) size += memory[place(bySteps) + k];
      memory[block + offset] += size;
    }
  }

  /** Call as soon as an estimator has filled its scores for a cell of the tile, for each estimator in order. */
  scored(cell: number, estimator: number): void {
    const scorer = this.#scorers[estimator];
    const [lanes, sums] = [this.#lanes, this.#tile.at + cell * this.layout.length];
    for (const track of scorer.tracks) {
      if (scorer.marked !== lanes)
        for (const { rows } of track.errors) this.#arena.doubles.fill(1, place(rows), place(rows) + lanes);
      for (let lane = lanes; lane < this.#sums.padded(lanes); lane++) this.#leaveOut(track, lane);
    }
    scorer.marked = lanes;
    scorer.sum(lanes);
    for (const track of scorer.tracks) {
      if (this.#isClear(track)) continue;
      this.#leaveOutDiverged(sums, track);
      scorer.marked = 0;
    }
    if (scorer.marked === 0) scorer.sum(lanes);
    for (const track of scorer.tracks) {
      if (track.collapses) this.#countCollapses(track);
      if (track.isImprecise) this.#arena.doubles[sums + track.sums.imprecise] += lanes;
      if (track.watched.length > 0) this.#rankRuns(sums, track);
    }
  }

  /** Call once every estimator of the cell has been scored. Past `additive`, the block is zeros. */
  finished(cell: number): void {
    this.#addBlock(this.layout.additive, 8 * (this.#tile.at + cell * this.layout.length));
  }

  #clear(row: number, stride: number, lane: number): void {
    const memory = this.#arena.doubles;
    for (let k = 0; k < this.layout.steps; k++) memory[place(row + k * stride) + lane] = 0;
  }

  #leaveOut({ errors, plain, stride }: Track, lane: number): void {
    for (const { row, rows } of errors) {
      this.#clear(row, stride, lane);
      this.#arena.doubles[place(rows) + lane] = 0;
    }
    for (const { row } of plain) this.#clear(row, stride, lane);
  }

  /** Whether the block's sums rule out a diverged run. */
  #isClear({ watched }: Track): boolean {
    const { doubles } = this.#arena;
    let size = 0;
    for (const { offset } of watched) {
      for (let at = this.#block + offset, end = at + this.layout.steps; at < end; at++) size += Math.abs(doubles[at]);
    }
    return size < LARGEST_SQUARE;
  }

  #isLost({ watched, stride }: Track, lane: number): boolean {
    const memory = this.#arena.doubles;
    for (const { row } of watched) {
      for (let k = 0; k < this.layout.steps; k++) if (!isSound(memory[place(row + k * stride) + lane])) return true;
    }
    return false;
  }

  #leaveOutDiverged(sums: number, track: Track): void {
    for (let lane = 0; lane < this.#lanes; lane++) {
      if (!this.#isLost(track, lane)) continue;
      this.#leaveOut(track, lane);
      noteDiverged(this.#arena.doubles, sums + track.sums.worst, this.#firstRun + lane + 1);
    }
  }

  #countCollapses(track: Track): void {
    const memory = this.#arena.doubles;
    let count = 0;
    for (let lane = 0; lane < this.#lanes; lane++) {
      if (memory[place(track.byRun.collapses) + lane] > 0) count += memory[keptLanes(track) + lane];
    }
    memory[this.#block + track.sums.collapsed] = count;
  }

  #rankRuns(sums: number, track: Track): void {
    const { edges, steps } = this.layout;
    const { doubles } = this.#arena;
    const { tails } = track.sums;
    const [worst, largest] = [sums + track.sums.worst, doubles[place(track.byRun.largest)]];
    if (tails === undefined && largest < doubles[worst]) return;
    for (let lane = 0; lane < this.#lanes; lane++) {
      if (doubles[keptLanes(track) + lane] === 0) continue;
      const error = doubles[place(track.byRun.error) + lane];
      if (error === largest) noteLargest(doubles, worst, error, this.#firstRun + lane + 1);
      if (tails !== undefined) countRun(doubles, sums + tails, Math.sqrt(error / (steps - edges[0])));
    }
  }
}
