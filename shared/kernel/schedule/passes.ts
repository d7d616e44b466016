import { isRepairable, type Loop, type Node } from '../graph.ts';
import { type Address, type Instruction, operands, type Segment, type Write } from './instructions.ts';
import type { Slots } from './slots.ts';

/**
 * A short loop over the lanes. One step is a long chain of dependent operations, more than the processor can look
 * past; cut into passes, the chains of neighbouring lanes overlap.
 */
export interface Pass {
  instructions: (Node | Write)[];
  loop?: Loop;
  /** Where to read the operands that this pass does not compute. */
  loads: Map<Node, Address>;
  /** Where to keep results for later passes. */
  stores: Map<Node, Address>;
  /** Where the host finds each angle that is reduced here. */
  angles: Map<Node, Address>;
}

/** A pass holds at most this many instructions, and a chain of dependent ones at most as slow as this many additions. */
const LONGEST = 256;
const DEEPEST = 16;
/** It may stop at this share of what would fit, if fewer values are alive there. */
const EARLIEST_END = 0.7;

/** In additions. The rest are comparisons and work on bits. */
const LATENCIES: Partial<Record<Node['op'], number>> = { add: 1, sub: 1, mul: 1, div: 4, sqrt: 4 };
const BITWISE_LATENCY = 0.4;

/** How many computed values are still needed after each instruction. */
function liveCounts(instructions: Instruction[]): number[] {
  const lastUse = new Map<Instruction, number>();
  instructions.forEach((instruction, at) => {
    for (const operand of operands(instruction)) lastUse.set(operand, at);
  });
  const change = instructions.map(() => 0);
  instructions.forEach((instruction, at) => {
    change[at]++;
    change[lastUse.get(instruction) ?? at]--;
  });
  let live = 0;
  return change.map((delta) => {
    live += delta;
    return live;
  });
}

/** Where a pass from `start` must end, and whether it is size that stops it there. */
function furthestEnd(instructions: (Node | Write)[], start: number): { limit: number; full: boolean } {
  const depths = new Map<Node, number>();
  for (let limit = start; limit < instructions.length; limit++) {
    const instruction = instructions[limit];
    const own = operands(instruction).filter((operand) => depths.has(operand));
    if (own.some(isRepairable)) return { limit, full: false };
    if (limit - start === LONGEST) return { limit, full: true };
    if (instruction.op === 'write') continue;
    const depth = (LATENCIES[instruction.op] ?? BITWISE_LATENCY) + Math.max(0, ...own.map((o) => depths.get(o) ?? 0));
    if (depth > DEEPEST) return { limit, full: true };
    depths.set(instruction, depth);
  }
  return { limit: instructions.length, full: false };
}

function cut(instructions: (Node | Write)[]): (Node | Write)[][] {
  const live = liveCounts(instructions);
  const pieces: (Node | Write)[][] = [];
  for (let start = 0; start < instructions.length; ) {
    const { limit, full } = furthestEnd(instructions, start);
    const earliest = full ? start + EARLIEST_END * (limit - start) : limit;
    let end = limit;
    for (let at = limit - 1; at >= earliest; at--) if (live[at - 1] < live[end - 1]) end = at;
    pieces.push(instructions.slice(start, end));
    start = end;
  }
  return pieces;
}

function planPass(instructions: (Node | Write)[], loop: Loop | undefined, slots: Slots): Pass {
  const pass: Pass = { instructions, loop, loads: new Map(), stores: new Map(), angles: new Map() };
  const computed = new Set(instructions.filter((instruction) => instruction.op !== 'write'));
  const end = slots.position + instructions.length - 1;
  for (const operand of instructions.flatMap(operands)) {
    if (!computed.has(operand)) pass.loads.set(operand, slots.addressOf(operand));
  }
  const written = new Set<Node>();
  for (const write of instructions) {
    if (write.op !== 'write' || write.enters || !computed.has(write.value)) continue;
    written.add(write.value);
    slots.keepAt(write.value, write.target);
  }
  for (const node of computed) {
    if (slots.lastUse(node) > end && !written.has(node)) pass.stores.set(node, slots.keep(node));
    if (isRepairable(node) && !pass.angles.has(node.args[0])) pass.angles.set(node.args[0], slots.borrow(end));
  }
  slots.moveOn(instructions.length);
  return pass;
}

/** Cuts a segment without tiles into passes, and gives a slot to each value that crosses a cut. */
export function planPasses({ instructions, loop }: Segment, slots: Slots): Pass[] {
  return cut(instructions as (Node | Write)[]).map((piece) => planPass(piece, loop, slots));
}
