import { createNode, isComputed, type Loop, type Node, type Stage } from '../graph.ts';
import { PANEL_SIZE } from '../products.ts';
import {
  type Address,
  append,
  type Instruction,
  lastUses,
  type Segment,
  type Tile,
  type Write,
} from './instructions.ts';

/** What one stage has to write, and where it keeps what its folds carry. */
export interface Region {
  stage: Stage;
  writes: Write[];
  home(node: Node): Address;
}

/** A write of a value that is merely read goes through a copy, so that two slots can trade places safely. */
function throughCopy(write: Write, stage: Stage): Write {
  if (write.value.op !== 'carried' || write.value.stage !== stage) return write;
  const id = write.enters ? write.enters.end - 1 : Number.MAX_SAFE_INTEGER;
  return { ...write, value: createNode(id, 'copy', [write.value], { loop: write.loop }) };
}

/** The nodes that a region computes, in the order of tracing, and its writes with those of its folds. */
function gather({ stage, writes: given, home }: Region): { nodes: Node[]; writes: Write[] } {
  const writes: Write[] = [];
  const found = new Set<Node>();
  const write = (plain: Write): void => {
    writes.push(throughCopy(plain, stage));
    found.add(writes[writes.length - 1].value);
  };
  given.forEach(write);
  const nodes: Node[] = [];
  for (const node of found) {
    if (node.stage !== stage) continue;
    if (isComputed(node)) nodes.push(node);
    for (const arg of node.args) found.add(arg);
    if (node.loop?.table && node.initial && node.next) {
      write({ op: 'write', value: node.initial, target: home(node), enters: node.loop });
      write({ op: 'write', value: node.next, target: home(node), loop: node.loop, replaces: node });
    }
  }
  return { nodes: nodes.sort((a, b) => a.id - b.id), writes };
}

/** The dots of two panels. The one with more lists gives the rows. */
function tileOf(dots: Node[]): Tile {
  const sides = [0, 1].map((side) => [...new Set(dots.map(({ args }) => args[side]))]);
  const long = sides[0].length >= sides[1].length ? 0 : 1;
  const [rows, columns] = [sides[long], sides[1 - long]];
  const placed = new Array<Node | undefined>(PANEL_SIZE * columns.length).fill(undefined);
  for (const dot of dots) placed[PANEL_SIZE * columns.indexOf(dot.args[1 - long]) + rows.indexOf(dot.args[long])] = dot;
  return { op: 'tile', rows, columns, dots: placed };
}

/** Parts the tiles from the rest. The first and last segments hold none, so that writes have a place there. */
function segmentsOf(nodes: Node[], loop?: Loop): Segment[] {
  const segments: Segment[] = [{ instructions: [], loop, taped: false }];
  const open = (taped: boolean): Instruction[] => {
    if (segments[segments.length - 1].taped !== taped) segments.push({ instructions: [], loop, taped });
    return segments[segments.length - 1].instructions;
  };
  for (let from = 0, to = 1; from < nodes.length; from = to++) {
    const { op, value } = nodes[from];
    while (op === 'dot' && nodes[to]?.op === 'dot' && nodes[to].value === value) to++;
    if (op === 'dot') open(true).push(tileOf(nodes.slice(from, to)));
    else open(false).push(nodes[from]);
  }
  open(false);
  return segments;
}

/** Puts each write just after its value and after the last reader of what it replaces, or as soon after as it may go. */
export function placeWrites(segments: Segment[], writes: readonly Write[]): void {
  const last = lastUses(segments);
  const due = new Map<number, Write[]>();
  const byValue = new Map<Node, Write[]>();
  for (const write of writes) append(byValue, write.value, write);
  const ready = (value: Node, at: number): void => {
    for (const write of byValue.get(value) ?? []) {
      append(due, Math.max(at, (write.replaces && last.get(write.replaces)) ?? -1), write);
    }
    byValue.delete(value);
  };
  let at = 0;
  for (const { instructions } of segments) {
    for (const instruction of instructions) {
      if (instruction.op === 'tile') for (const dot of instruction.dots) dot && ready(dot, at);
      else if (instruction.op !== 'write') ready(instruction, at);
      at++;
    }
    at++;
  }
  for (const value of byValue.keys())
    ready(value, (value.op === 'result' ? last.get(value.args[0].loop as Loop) : -1) ?? -1);

  const waiting = new Map<Loop | undefined, Write[]>();
  at = -1;
  for (const segment of segments) {
    const placed: Instruction[] = [];
    const flush = (): void => {
      for (const write of due.get(at++) ?? []) append(waiting, write.loop, write);
      if (segment.taped) return;
      for (const write of waiting.get(segment.loop)?.splice(0) ?? []) placed.push(write);
    };
    flush();
    for (const instruction of segment.instructions) {
      placed.push(instruction);
      flush();
    }
    segment.instructions = placed;
  }
}

/** All that a region computes and writes, in the order of tracing. What a loop's turns share comes before the loop. */
export function sequence(region: Region): Segment[] {
  const { nodes, writes } = gather(region);
  const bodies = new Map<Loop | undefined, Node[]>([undefined, ...writes.map(({ loop }) => loop)].map((l) => [l, []]));
  for (const node of nodes) append(bodies, node.loop, node);
  const outside = bodies.get(undefined) ?? [];
  const loops = [...bodies.keys()].filter((loop) => loop !== undefined).sort((a, b) => a.end - b.end);
  let to = 0;
  const segments = loops.flatMap((loop) => {
    const from = to;
    while (outside[to]?.id < loop.end) to++;
    return [...segmentsOf(outside.slice(from, to)), ...segmentsOf(bodies.get(loop) ?? [], loop)];
  });
  segments.push(...segmentsOf(outside.slice(to)));
  placeWrites(segments, writes);
  return segments.filter(({ instructions }) => instructions.length > 0);
}
