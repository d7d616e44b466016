import { indices } from '../algebra/matrices.ts';
import { type SeriesSummary, summaryLength, unpackSummary } from '../scoring/summary.ts';
import type { SumsLayout } from '../scoring/sums.ts';
import { decodeBlock } from '../store/block.ts';
import { readyMarkKey, summaryKey, summaryPrefix, sumsKey, tileOfSummaryKey } from '../store/keys.ts';
import { inParallel } from '../store/parallel.ts';
import type { Store } from '../store/store.ts';
import { SweepError } from '../text/errors.ts';
import { layoutOf, type Sweep } from './manifest.ts';
import { cellsOfTile, tileOfCell } from './plan.ts';

/** How many tiles a client reads or writes at once. */
export const PARALLEL_TILES = 16;
const PARALLEL_BYTES = 128e6;

/** The same for their sums, which may be large. */
export const tilesAtOnce = (sweep: Sweep): number =>
  Math.min(Math.ceil(PARALLEL_BYTES / (8 * sweep.plan.tileCells * layoutOf(sweep).length)), PARALLEL_TILES);

/** Reads the finished cells of a sweep in any state. It keeps no results, and a damaged tile is a `SweepError`. */
export class Results {
  readonly sweep: Sweep;
  readonly layout: SumsLayout;
  /** In the order of each cell's summaries: by estimator, then by lag. */
  readonly series: { estimator: string; lag: number }[];
  readonly #store: Store;

  constructor(store: Store, sweep: Sweep) {
    this.#store = store;
    this.sweep = sweep;
    this.layout = layoutOf(sweep);
    this.series = this.layout.series.map(({ estimator, lag }) => ({
      estimator: sweep.spec.estimators[estimator].name,
      lag,
    }));
  }

  /** Ascending. */
  async finishedTiles(): Promise<number[]> {
    const stored = await this.#store.list(summaryPrefix(this.sweep.id));
    const tiles = stored.flatMap(({ key }) => tileOfSummaryKey(key) ?? []);
    return tiles.filter((tile) => tile < this.sweep.plan.tiles).sort((a, b) => a - b);
  }

  /** For each of `cells`, its series' summaries, or undefined while it is pending. Reads only their tiles. */
  async summaries(cells: readonly number[]): Promise<(SeriesSummary[] | undefined)[]> {
    const { plan } = this.sweep;
    const wanted = new Map<number, number[]>();
    cells.forEach((cell, position) => {
      const tile = tileOfCell(plan, cell);
      if (!wanted.get(tile)?.push(position)) wanted.set(tile, [position]);
    });
    const found = new Array<SeriesSummary[] | undefined>(cells.length).fill(undefined);
    await inParallel([...wanted], PARALLEL_TILES, async ([tile, positions]) => {
      const values = await this.#summaryBlock(tile);
      if (!values) return;
      for (const at of positions) found[at] = unpackSummary(this.layout, values, cells[at] % plan.tileCells);
    });
    return found;
  }

  /** The summaries of a finished tile as they are stored, cell after cell. */
  async packedSummaries(tile: number): Promise<Float64Array> {
    const values = await this.#summaryBlock(tile);
    if (!values) throw this.#damage(summaryKey(this.sweep.id, tile));
    return values;
  }

  /** The summaries of each cell of a finished tile. */
  async tileSummaries(tile: number): Promise<SeriesSummary[][]> {
    const values = await this.packedSummaries(tile);
    return this.#positions(tile).map((position) => unpackSummary(this.layout, values, position));
  }

  /** The sums of each cell of a finished tile, laid out by `layout`. */
  async tileSums(tile: number): Promise<Float64Array[]> {
    const key = sumsKey(this.sweep.id, tile);
    const { length } = this.layout;
    const values = await this.#block(key, tile, length);
    if (!values) throw this.#damage(key);
    return this.#positions(tile).map((position) => values.subarray(position * length, (position + 1) * length));
  }

  #positions(tile: number): number[] {
    return indices(cellsOfTile(this.sweep.plan, tile).count);
  }

  #summaryBlock(tile: number): Promise<Float64Array | undefined> {
    return this.#block(summaryKey(this.sweep.id, tile), tile, summaryLength(this.layout));
  }

  async #block(key: string, tile: number, perCell: number): Promise<Float64Array | undefined> {
    const bytes = await this.#store.get(key);
    const values = bytes && decodeBlock(key, bytes, cellsOfTile(this.sweep.plan, tile).count * perCell);
    if (bytes && !values) throw this.#damage(key);
    return values;
  }

  #damage(key: string): SweepError {
    return new DamagedResultError(
      `The stored result ${key} is damaged. Resume sweep ${this.sweep.id} to recompute it.`,
    );
  }
}

class DamagedResultError extends SweepError {}

export function undefinedIfDamagedResult(error: unknown): undefined {
  if (!(error instanceof DamagedResultError)) throw error;
}

/** Reads every finished tile, and withdraws those that are damaged so that they are computed again. */
export async function withdrawDamagedTiles(store: Store, sweep: Sweep): Promise<void> {
  const results = new Results(store, sweep);
  const damaged: number[] = [];
  await inParallel(await results.finishedTiles(), tilesAtOnce(sweep), async (tile) => {
    const reading = Promise.all([results.packedSummaries(tile), results.tileSums(tile)]);
    if (!(await reading.catch(undefinedIfDamagedResult))) damaged.push(tile);
  });
  if (damaged.length === 0) return;
  await store.delete([readyMarkKey(sweep.id)]);
  await store.delete(damaged.map((tile) => summaryKey(sweep.id, tile)));
}
