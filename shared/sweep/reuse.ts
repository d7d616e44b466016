import { indices } from '../algebra/matrices.ts';
import type { SumNode } from '../store/keys.ts';
import { inParallel } from '../store/parallel.ts';
import type { Store } from '../store/store.ts';
import { SweepError } from '../text/errors.ts';
import type { Inventory } from './inventory.ts';
import {
  familyOf,
  layoutOf,
  listIds,
  mayBeRelated,
  readManifest,
  type Sweep,
  sweepId,
  undefinedIfDamaged,
} from './manifest.ts';
import { nodeLength, writeNode } from './nodes.ts';
import { cellsOfTile, indicesOf, type Plan, planOf, reusedNode, rootOf, shardsUnder, tileOfCell } from './plan.ts';
import { Results, tilesAtOnce, undefinedIfDamagedResult } from './results.ts';

/**
 * Sums that a sweep can copy from a complete relative in place of computing them. They become its own, so that neither
 * sweep needs the other afterwards.
 */
export interface Inheritance {
  source: Sweep;
  nodes: SumNode[];
}

/** The stored sweeps of the same family, itself included: most runs first, and among equals a fresh one. */
export async function relativesOf(store: Store, sweep: Sweep): Promise<Sweep[]> {
  const family = familyOf(sweep.engine, sweep.spec);
  const relatives: Sweep[] = [];
  for (const id of (await listIds(store)).filter((other) => mayBeRelated(sweep.id, other))) {
    const other = await readManifest(store, id).catch((error) => {
      if (!(error instanceof SweepError)) throw error;
    });
    if (other?.format === sweep.format && familyOf(other.engine, other.spec) === family) relatives.push(other);
  }
  return relatives.sort((a, b) => b.plan.runs - a.plan.runs || (a.plan.reusedRuns ?? 0) - (b.plan.reusedRuns ?? 0));
}

export async function firstComplete(store: Store, sweeps: Sweep[]): Promise<Sweep | undefined> {
  for (const sweep of sweeps) {
    if ((await new Results(store, sweep).finishedTiles()).length === sweep.plan.tiles) return sweep;
  }
  return undefined;
}

const replanned = (sweep: Sweep, plan: Plan): Sweep => ({
  ...sweep,
  plan,
  id: sweepId(sweep.engine, sweep.spec, plan),
});

/**
 * What a planned sweep is in this store: the stored sweep of its spec if there is one, or else a new one that builds on
 * its largest complete relative. A manifest in the way that is from a later release is a `SweepError`.
 */
export async function placeInStore(store: Store, planned: Sweep): Promise<{ sweep: Sweep; isStored: boolean }> {
  const read = (id: string): Promise<Sweep | undefined> => readManifest(store, id).catch(undefinedIfDamaged);
  const fresh = await read(planned.id);
  if (fresh) return { sweep: fresh, isStored: true };
  const relatives = await relativesOf(store, planned);
  const same = relatives.find(({ id, plan }) => replanned(planned, plan).id === id);
  if (same) return { sweep: same, isStored: true };

  const { cells, runs } = planned.plan;
  const source = await firstComplete(
    store,
    relatives.filter(({ plan }) => plan.runs <= runs),
  );
  if (!source) return { sweep: planned, isStored: false };
  const sizes = source.plan.runs === runs ? source.plan : { ...planned.plan, reusedRuns: source.plan.runs };
  const sweep = replanned(planned, planOf(cells, runs, sizes, sizes.shardSeconds));
  const stored = await read(sweep.id);
  return { sweep: stored ?? sweep, isStored: stored !== undefined };
}

/** Whole tiles from a relative with as many runs, or else the reused runs of each tile that lacks any of them. */
export async function findInheritance(
  store: Store,
  sweep: Sweep,
  { finishedTiles, missingShards }: Inventory,
): Promise<Inheritance | undefined> {
  const { id, plan } = sweep;
  if (missingShards.length === 0) return undefined;
  const relatives = (await relativesOf(store, sweep)).filter(
    (other) => other.id !== id && [plan.runs, plan.reusedRuns].includes(other.plan.runs),
  );
  const source = await firstComplete(store, relatives);
  if (!source) return undefined;
  const [finished, missing] = [new Set(finishedTiles), new Set(missingShards)];
  const tiles = indices(plan.tiles).filter((tile) => !finished.has(tile));
  if (source.plan.runs === plan.runs) return { source, nodes: tiles.map((tile) => rootOf(plan, tile)) };
  const isLacking = (node: SumNode): boolean => indicesOf(shardsUnder(plan, node)).some((shard) => missing.has(shard));
  return { source, nodes: tiles.map((tile) => reusedNode(plan, tile)).filter(isLacking) };
}

/** How many of the missing shards will still be missing. */
export function shardsLeftAfter(plan: Plan, missingShards: number[], inheritance?: Inheritance): number {
  const inherited = new Set(inheritance?.nodes.flatMap((node) => indicesOf(shardsUnder(plan, node))));
  return missingShards.filter((shard) => !inherited.has(shard)).length;
}

/** The two sweeps' tiles may differ. What turns out damaged or deleted is passed over, and so is computed. */
export async function inherit(store: Store, sweep: Sweep, { source, nodes }: Inheritance): Promise<void> {
  const results = new Results(store, source);
  const { length } = layoutOf(sweep);
  const width = Math.min(tilesAtOnce(sweep), tilesAtOnce(source));
  const recent = new Map<number, Promise<Float64Array[] | undefined>>();
  const sumsOf = (tile: number): Promise<Float64Array[] | undefined> => {
    const sums = recent.get(tile) ?? results.tileSums(tile).catch(undefinedIfDamagedResult);
    recent.set(tile, sums);
    if (recent.size > 2 * width) recent.delete([...recent.keys()][0]);
    return sums;
  };
  await inParallel(nodes, width, async (node) => {
    const sums = new Float64Array(nodeLength(sweep, node.tile));
    for (const [position, cell] of indicesOf(cellsOfTile(sweep.plan, node.tile)).entries()) {
      const cells = await sumsOf(tileOfCell(source.plan, cell));
      if (!cells) return;
      sums.set(cells[cell % source.plan.tileCells], position * length);
    }
    await writeNode(store, sweep, node, sums);
  });
}
