import { indices } from '../algebra/matrices.ts';
/**
 * Listing a bucket costs a request for each 1,000 keys, so a large sweep on a stack leaves a bounded number of empty
 * marks for its status to list: one for each of a sample of its shards, and one for each finished block of its tiles.
 * No result depends on them, and every launch sets them right.
 */
import type { Range } from '../spec/grid.ts';
import { progressPrefix, readyMarkKey, summaryKey, summaryPrefix } from '../store/keys.ts';
import { inParallel } from '../store/parallel.ts';
import type { Store, StoredObject } from '../store/store.ts';
import { takeInventory } from './inventory.ts';
import type { Sweep } from './manifest.ts';
import { cellsOfTile, indicesOf, type Plan } from './plan.ts';
import { PARALLEL_TILES } from './results.ts';

/** Of each kind. A sweep of no more shards than this needs none, as its sums fit in one page of a listing. */
export const MOST_MARKS = 400;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

export const needsMarks = ({ shards }: Plan): boolean => shards > MOST_MARKS;

/** The block, of at most `MOST_MARKS` that share `total` items, in which an item lies. */
function blockAround(item: number, total: number): Range {
  const size = Math.ceil(total / MOST_MARKS);
  const start = item - (item % size);
  return { start, count: Math.min(size, total - start) };
}

export function blocksOf(total: number): Range[] {
  const size = blockAround(0, total).count;
  return indices(Math.ceil(total / size)).map((block) => blockAround(block * size, total));
}

/** The shard that stands for a block. Its place varies, lest every one be the same range of a tile. */
const sampleOf = ({ start, count }: Range): number => start + Math.floor(count * ((start * GOLDEN_RATIO) % 1));

const shardMark = (id: string, { start }: Range): string => `${progressPrefix(id)}shards-${start}`;
const tileMark = (id: string, { start }: Range): string => `${progressPrefix(id)}tiles-${start}`;

const putMark = (store: Store, key: string): Promise<void> => store.put(key, new Uint8Array());

/** Call once a shard's partial is stored. */
export async function markShard(store: Store, { id, plan }: Sweep, shard: number): Promise<void> {
  const block = blockAround(shard, plan.shards);
  if (needsMarks(plan) && shard === sampleOf(block)) await putMark(store, shardMark(id, block));
}

/** Call once a tile's result is stored. Whoever stores a block's last tile lists the block afterwards. */
export async function markTile(store: Store, { id, plan }: Sweep, tile: number): Promise<void> {
  if (!needsMarks(plan)) return;
  const block = blockAround(tile, plan.tiles);
  if (block.count > 1) {
    const after = block.start === 0 ? summaryPrefix(id) : summaryKey(id, block.start - 1);
    const stored = new Set((await store.list(summaryPrefix(id), { after, limit: block.count })).map(({ key }) => key));
    if (!indicesOf(block).every((other) => stored.has(summaryKey(id, other)))) return;
  }
  await putMark(store, tileMark(id, block));
}

/** Makes the marks agree with what is stored. It lists them first, so that it removes none that a worker adds meanwhile. */
export async function resetMarks(store: Store, sweep: Sweep): Promise<void> {
  const { id, plan } = sweep;
  if (!needsMarks(plan)) return;
  const present = new Set((await store.list(progressPrefix(id))).map(({ key }) => key));
  const inventory = await takeInventory(store, sweep);
  const [missing, finished] = [new Set(inventory.missingShards), new Set(inventory.finishedTiles)];
  const doneShards = blocksOf(plan.shards).filter((block) => !missing.has(sampleOf(block)));
  const doneTiles = blocksOf(plan.tiles).filter((block) => indicesOf(block).every((tile) => finished.has(tile)));
  const earned = [...doneShards.map((block) => shardMark(id, block)), ...doneTiles.map((block) => tileMark(id, block))];
  const stale = [...present].filter((key) => key !== readyMarkKey(id) && !earned.includes(key));
  if (stale.length > 0) await store.delete(stale);
  const lacking = earned.filter((key) => !present.has(key));
  await inParallel(lacking, PARALLEL_TILES, (key) => putMark(store, key));
  if (!present.has(readyMarkKey(id))) await putMark(store, readyMarkKey(id));
}

export interface Progress {
  cellsDone: number;
  shardsDone: number;
  /** When work was last stored, in milliseconds since the epoch; 0 if never. */
  lastWrite: number;
}

/** `shardsDone` is an estimate and `cellsDone` a lower bound, until both are whole. Undefined without ready marks. */
export function progressFrom({ id, plan }: Sweep, marks: StoredObject[]): Progress | undefined {
  const present = new Set(marks.map(({ key }) => key));
  if (!present.has(readyMarkKey(id))) return undefined;
  const tiles = blocksOf(plan.tiles).flatMap((block) => (present.has(tileMark(id, block)) ? indicesOf(block) : []));
  const sampled = blocksOf(plan.shards).filter((block) => present.has(shardMark(id, block)));
  const estimate = sampled.reduce((shards, { count }) => shards + count, 0);
  return {
    cellsDone: cellsIn(plan, tiles),
    shardsDone: Math.max(Math.min(estimate, plan.shards - 1), tiles.length * plan.ranges),
    lastWrite: Math.max(...marks.map(({ modified }) => modified)),
  };
}

export const cellsIn = (plan: Plan, tiles: number[]): number =>
  tiles.reduce((cells, tile) => cells + cellsOfTile(plan, tile).count, 0);
