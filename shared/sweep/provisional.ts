import { FORMAT } from '../scoring/sums.ts';
import { groupPrefix, type SumNode } from '../store/keys.ts';
import { inParallel } from '../store/parallel.ts';
import type { Store } from '../store/store.ts';
import type { Sweep } from './manifest.ts';
import { nodeKey, nodeLength, summariseTile } from './nodes.ts';
import { childrenOf, rootOf, runsOfShard, shardsUnder } from './plan.ts';
import { addUp } from './reduce.ts';
import { tilesAtOnce } from './results.ts';
import type { Runner } from './runner.ts';

/** Reading is rationed in units of one request or this many bytes. */
const UNIT_BYTES = 250e3;
/** The units that may be spent at once, and those that each second restores. */
const RATION = { most: 400, perSecond: { folder: 100, stack: 5 } };
/** A tile is read again once its runs have grown by this factor, which narrows its error bars by a tenth. */
const GROWTH = 1.25;
const FRESH_MILLISECONDS = 1000;

interface Known {
  runs: number;
  summaries?: Float64Array;
  lookedAt: number;
}

const UNKNOWN: Known = { runs: 0, lookedAt: 0 };

/** Figures for unfinished tiles, from the partial sums so far. However often it is asked, it reads at a bounded rate. */
export class Provisional {
  readonly #store: Store;
  readonly #sweep: Sweep;
  readonly #unitsPerSecond: number;
  readonly #known = new Map<number, Known>();
  #units = RATION.most;
  #restoredAt = Date.now();
  #lastRefresh: Promise<unknown> = Promise.resolve();

  constructor({ store, kind }: Pick<Runner, 'store' | 'kind'>, sweep: Sweep) {
    this.#store = store;
    this.#sweep = sweep;
    this.#unitsPerSecond = RATION.perSecond[kind];
  }

  /** Packed as a finished tile's are, for those of `tiles` that have any. Each summary counts the runs behind it. */
  async packedSummaries(tiles: number[]): Promise<Map<number, Float64Array>> {
    if (this.#sweep.plan.ranges === 1 || this.#sweep.format !== FORMAT) return new Map();
    const refresh = this.#lastRefresh.then(() => this.#refresh(tiles));
    this.#lastRefresh = refresh.catch(() => undefined);
    await refresh;
    const found = tiles.map((tile) => [tile, this.#of(tile).summaries] as const);
    return new Map(found.filter((entry): entry is [number, Float64Array] => entry[1] !== undefined));
  }

  #of(tile: number): Known {
    return this.#known.get(tile) ?? UNKNOWN;
  }

  /** The tiles share the ration, and those that have waited longest go first. */
  async #refresh(tiles: number[]): Promise<void> {
    const now = Date.now();
    this.#units = Math.min(this.#units + (this.#unitsPerSecond * (now - this.#restoredAt)) / 1000, RATION.most);
    this.#restoredAt = now;
    const nodeUnits = Math.ceil((8 * nodeLength(this.#sweep, 0)) / UNIT_BYTES);
    const mostNodes = Math.max(Math.floor((RATION.most / tiles.length - 2) / nodeUnits), 1);
    const due = tiles.filter((tile) => now - this.#of(tile).lookedAt >= FRESH_MILLISECONDS);
    due.sort((a, b) => this.#of(a).lookedAt - this.#of(b).lookedAt);
    await inParallel(due, tilesAtOnce(this.#sweep), async (tile) => {
      if (this.#units <= 0) return;
      const known = { ...this.#of(tile), lookedAt: now };
      this.#known.set(tile, known);
      const nodes = await this.#storedNodes(tile, mostNodes);
      if (this.#runsUnder(nodes) <= GROWTH * known.runs) return;
      this.#units -= nodes.length * nodeUnits;
      const { sums, lost } = await addUp(this.#store, this.#sweep, nodes);
      const runs = this.#runsUnder(nodes) - this.#runsUnder(lost);
      if (runs > known.runs) Object.assign(known, { runs, summaries: summariseTile(this.#sweep, tile, sums) });
    });
  }

  /** Nodes over distinct runs, the largest first: those of one group at each level, down the first unfinished branch. */
  async #storedNodes(tile: number, most: number): Promise<SumNode[]> {
    const { id, plan } = this.#sweep;
    const nodes: SumNode[] = [];
    let parent: SumNode | undefined = rootOf(plan, tile);
    while (parent && parent.level > 0 && nodes.length < most) {
      this.#units--;
      const stored = new Set((await this.#store.list(groupPrefix(id, parent))).map(({ key }) => key));
      const isStored = (node: SumNode): boolean => stored.has(nodeKey(this.#sweep, node));
      const children = childrenOf(plan, parent);
      nodes.push(...children.filter(isStored));
      parent = children.find((child) => !isStored(child));
    }
    return nodes.slice(0, most);
  }

  #runsUnder(nodes: SumNode[]): number {
    const { plan } = this.#sweep;
    return nodes.reduce((runs, node) => {
      const { start, count } = shardsUnder(plan, node);
      const last = runsOfShard(plan, start + count - 1);
      return runs + last.start + last.count - runsOfShard(plan, start).start;
    }, 0);
  }
}
