import { isRepairable, type Node } from '../graph.ts';
import { append, type Segment, type Write } from './instructions.ts';
import { placeWrites } from './sequence.ts';

/** A value to compute, and the carried value whose slot it takes. */
interface Goal {
  value: Node;
  replaces?: Node;
}

type Needs = (node: Node) => readonly Node[];

/** Only this many goals compete at a time, which keeps the search linear in the size of a large model. */
const CANDIDATES = 48;
/** Goals that need more new nodes than this are all alike, and go in the order of tracing. */
const HORIZON = 64;
/** A goal whose slot still has readers must wait in scratch memory; each reader counts as this many nodes. */
const READER_PENALTY = 8;

function readersOf(goals: readonly Goal[], needs: Needs): Map<Node, Node[]> {
  const readers = new Map(goals.flatMap(({ replaces }) => (replaces ? [[replaces, [] as Node[]]] : [])));
  const found = new Set(goals.map(({ value }) => value));
  for (const node of found) {
    for (const operand of needs(node)) {
      readers.get(operand)?.push(node);
      found.add(operand);
    }
  }
  return readers;
}

/**
 * Gives the goals cheapest first, given what is `done` by then. That finishes the work on some values before it starts
 * on others, so fewer have to cross from pass to pass through memory.
 */
function* cheapestFirst(goals: readonly Goal[], needs: Needs, done: ReadonlySet<Node>): Generator<Node> {
  const readers = readersOf(goals, needs);
  const cost = ({ value, replaces }: Goal, bound: number): number => {
    const missing = new Set(done.has(value) ? [] : [value]);
    for (const node of missing) {
      if (missing.size >= bound) return bound;
      for (const operand of needs(node)) if (!done.has(operand)) missing.add(operand);
    }
    const waiting = (replaces && readers.get(replaces))?.filter((node) => !done.has(node) && !missing.has(node));
    return missing.size + READER_PENALTY * (waiting?.length ?? 0);
  };
  const left = goals.toSorted((a, b) => a.value.id - b.value.id);
  while (left.length > 0) {
    let [choice, least] = [0, HORIZON];
    for (let i = 0; i < Math.min(left.length, CANDIDATES) && least > 0; i++) {
      const own = cost(left[i], least);
      if (own < least) [choice, least] = [i, own];
    }
    yield left.splice(choice, 1)[0].value;
  }
}

/** Reorders a segment depth first, which keeps few values alive at a time. `outlives` tells which later code reads. */
export function reorder(segment: Segment, outlives: (node: Node) => boolean): void {
  const writes = segment.instructions.filter((instruction): instruction is Write => instruction.op === 'write');
  const members = new Set(segment.instructions.filter(({ op }) => op !== 'write') as Node[]);
  // Both parts of an angle come before any use of either, so that one cut serves for their repair.
  const parts = new Map<Node, Node[]>();
  for (const node of members) if (isRepairable(node)) append(parts, node.args[0], node);
  const whole = (arg: Node): Node[] => (isRepairable(arg) && parts.get(arg.args[0])) || [arg];
  const needs: Needs = (node) =>
    !members.has(node) ? [] : node.args.some(isRepairable) ? node.args.flatMap(whole) : node.args;
  const goals = [...writes, ...[...members].filter(outlives).map((value) => ({ value }))];
  const done = new Set<Node>();
  segment.instructions = [];
  for (const goal of cheapestFirst(goals, needs, done)) {
    // A stack of its own, since chains can be long.
    const stack: [Node, boolean][] = [[goal, false]];
    for (let top = stack.pop(); top; top = stack.pop()) {
      const [node, ready] = top;
      if (ready && members.has(node)) segment.instructions.push(node);
      if (ready || done.has(node)) continue;
      done.add(node);
      stack.push([node, true]);
      for (const earlier of needs(node).toSorted((a, b) => b.id - a.id)) stack.push([earlier, false]);
    }
  }
  placeWrites([segment], writes);
}
