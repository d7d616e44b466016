import { partialPrefix, type SumNode, summaryPrefix } from '../store/keys.ts';
import type { Store, StoredObject } from '../store/store.ts';
import type { Sweep } from './manifest.ts';
import { nodeKey } from './nodes.ts';
import { childrenOf, inWorkingOrder, rootOf, shardsUnder } from './plan.ts';

/** What a store holds of a sweep, and what it lacks. */
export interface Inventory {
  /** Ascending. The sweep is complete when every tile is here. */
  finishedTiles: number[];
  /** Shards that no stored sum includes, in the order to compute them. */
  missingShards: number[];
  /** The stored partials of unfinished tiles that no other includes. */
  partials: SumNode[];
  /** One member of each group that is full but not added up, to pass to `reduceFrom`. */
  unreduced: SumNode[];
  /** When a sum was last stored, in milliseconds since the epoch; 0 if never. */
  lastWrite: number;
}

/** One listing for a complete sweep and two for any other, at a request for each 1,000 keys. */
export async function takeInventory(store: Store, sweep: Sweep): Promise<Inventory> {
  const inventory = await inventoryFrom(store, sweep, await store.list(summaryPrefix(sweep.id)));
  return { ...inventory, missingShards: inWorkingOrder(sweep.plan, inventory.missingShards) };
}

/** `takeInventory`, given a listing that has the sweep's summaries among its keys. The shards are left unsorted. */
export async function inventoryFrom(store: Store, sweep: Sweep, listing: StoredObject[]): Promise<Inventory> {
  const { id, plan } = sweep;
  const inventory: Inventory = { finishedTiles: [], missingShards: [], partials: [], unreduced: [], lastWrite: 0 };
  const stored = new Set<string>();
  const note = ({ key, modified }: StoredObject): void => {
    stored.add(key);
    inventory.lastWrite = Math.max(inventory.lastWrite, modified);
  };
  const isStored = (node: SumNode): boolean => stored.has(nodeKey(sweep, node));
  const visitMissing = (node: SumNode): void => {
    if (node.level === 0) return void inventory.missingShards.push(shardsUnder(plan, node).start);
    const children = childrenOf(plan, node);
    const missing = children.filter((child) => !isStored(child));
    inventory.partials.push(...children.filter(isStored));
    if (missing.length === 0) inventory.unreduced.push(children[0]);
    missing.forEach(visitMissing);
  };

  const roots = Array.from({ length: plan.tiles }, (_, tile) => rootOf(plan, tile));
  listing.filter(({ key }) => key.startsWith(summaryPrefix(id))).forEach(note);
  if (!roots.every(isStored)) (await store.list(partialPrefix(id))).forEach(note);
  for (const root of roots) {
    if (isStored(root)) inventory.finishedTiles.push(root.tile);
    else visitMissing(root);
  }
  return inventory;
}
