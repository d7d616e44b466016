import { type Arena, WIDEST_STRIP } from '../arena.ts';
import { isComputed, type Node, type Program, Stage } from '../graph.ts';

/** At most this many instructions of a step are compiled. */
export const MOST_COMPILED = 4000;

/** The most lanes in one turn of a pass, on any back end. */
export const WIDEST_TURN = 16;

/** How a block's lanes go through a program. */
export interface Strips {
  /** The lanes that go through a step together. */
  lanes: number;
  /** Whether each strip takes all its steps before the next starts. Otherwise they take each step in turn. */
  apart: boolean;
}

/** State that fits in the processor's first cache, with room for the values in between. */
const CACHED_BYTES = 24_000;
/** Strips that go apart each repeat the work that they could share, which may be this much of a lane's own. */
const MOST_REPEATED = 0.5;

const timesOver = ({ loop }: Node): number => loop?.turns ?? 1;

function workAt(stage: Stage, nodes: Node[]): number {
  let work = 0;
  for (const node of nodes) {
    if (node.stage !== stage || !isComputed(node)) continue;
    work += timesOver(node) * (node.op === 'dot' ? node.args[0].args.length : 1);
  }
  return work;
}

/** The more values a step holds at once, the fewer lanes of them fit in the caches. */
export function stripsOf({ nodes, horizon }: Program, { capacity }: Arena): Strips {
  const own = nodes.filter(({ stage }) => stage === Stage.lane);
  const hasTiles = own.some(({ op }) => op === 'dot');
  const lanes = Math.min(hasTiles ? 16 : own.length > MOST_COMPILED ? 32 : WIDEST_STRIP, capacity);
  const carried = own.filter(({ op, loop }) => op === 'carried' && !loop?.table);
  const laneBytes = 8 * carried.reduce((rows, node) => rows + timesOver(node), 0);
  const repeated = workAt(Stage.step, nodes) + workAt(Stage.cell, nodes) / (horizon ?? 1);
  const isLarge = capacity > lanes && capacity * laneBytes > CACHED_BYTES;
  return { lanes, apart: horizon !== undefined && isLarge && repeated <= MOST_REPEATED * workAt(Stage.lane, nodes) };
}
