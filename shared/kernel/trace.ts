import type { Routine } from '../algebra/machine.ts';
import { isComputed, type Loop, type Node, type Program, Stage } from './graph.ts';
import { MOST_COMPILED } from './schedule/strips.ts';
import { Tracer } from './tracer.ts';

const traced = new WeakMap<Routine, Program>();

/** The program that a routine records. It is kept, since a sweep is costed first and then compiled. */
export function trace(routine: Routine): Program {
  if (!traced.has(routine)) {
    const m = new Tracer();
    traced.set(routine, m.program(routine, routine.step(m)));
  }
  return traced.get(routine) as Program;
}

/** Nanoseconds in WebAssembly on one core of the machine in docs/performance.md, which `npm run bench` checks. */
const NS = { compiled: 0.11, taped: 0.25, term: 0.22, dot: 1, draw: 3 };

/** Times in units of one addition. Divisions and roots share one slow unit. */
const WEIGHTS: Partial<Record<Node['op'], number>> = { div: 5, sqrt: 6 };

/** Work that a block's lanes share costs as much as so many lanes' own. A tile's sums overlap, and a chain's do not. */
const LANES_WORTH = { dot: 2.5, other: 6.4 };

/** At an average step. Only the items from the first step to the horizon go through a history. */
function turnsTaken(loop: Loop | undefined, horizon: number | undefined): number {
  if (!loop) return 1;
  return loop.table || !horizon ? loop.turns : (loop.turns * horizon) / (loop.turns + horizon);
}

/** Nanoseconds for one step of one lane in a block of so many. It is counted, never timed. */
export function stepCost(routine: Routine, lanes: number): number {
  const { nodes, outputs, horizon } = trace(routine);
  const own = nodes.filter((node) => node.stage === Stage.lane && node.op !== 'dot' && isComputed(node));
  const operation = own.length > MOST_COMPILED ? NS.taped : NS.compiled;
  const costOf = (node: Node): number => {
    if (node.op === 'draw') return NS.draw;
    if (node.op === 'dot') return NS.dot + NS.term * node.args[0].args.length;
    return isComputed(node) || node.op === 'carried' ? operation * (WEIGHTS[node.op] ?? 1) : 0;
  };
  const shareOf = ({ stage, op }: Node): number =>
    stage === Stage.step ? LANES_WORTH[op === 'dot' ? op : 'other'] / lanes : Number(stage === Stage.lane);
  return nodes.reduce(
    (total, node) => total + costOf(node) * shareOf(node) * turnsTaken(node.loop, horizon),
    operation * outputs.length,
  );
}
