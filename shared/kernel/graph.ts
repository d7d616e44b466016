import type { AnglePart } from '../algebra/algebra.ts';

/**
 * Operations on lanes of doubles; each has its meaning in `Primitives`. `bit` takes the bit as a second argument, `not`
 * turns a mask round, and `copy` only pins down when a slot is read.
 */
export type Operation =
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'neg'
  | 'abs'
  | 'sqrt'
  | 'min'
  | 'max'
  | 'less'
  | 'equal'
  | 'not'
  | 'select'
  | 'negateIf'
  | 'bit'
  | 'lowBitsToExponent'
  | 'exponent'
  | 'significand'
  | AnglePart
  | 'copy';

/** Values that are read from memory. `result` is a loop's `carried` value once the loop has ended. */
export type Source = 'constant' | 'parameter' | 'input' | 'draw' | 'row' | 'carried' | 'result';

/** An entry of a large matrix product is one `dot` of two `list`s, however many terms it has. */
export type ProductPart = 'list' | 'dot';

/** How often a value changes: once for a cell, at every step, or also from lane to lane. */
export const Stage = { cell: 0, step: 1, lane: 2 } as const;
export type Stage = (typeof Stage)[keyof typeof Stage];

export interface Node {
  /** Arguments have lower ids than their users. */
  readonly id: number;
  readonly op: Operation | Source | ProductPart;
  /** For a part of an angle, the angle and the value that holds unless the angle is large. */
  readonly args: readonly Node[];
  /** A constant's value; the index of a parameter, column or draw; or a number that the dots of one tile share. */
  readonly value: number;
  /** An input's distance into the past, or the age of a history's result. */
  readonly delay: number;
  /** The loop whose body this is part of. */
  readonly loop: Loop | undefined;
  /** While tracing, carried values count as varying by lane; `stages.ts` finds those that do not. */
  stage: Stage;
  /** A carried value at the start, and after one step or one turn of its loop. In a history, `initial` is the newest. */
  initial: Node | undefined;
  next: Node | undefined;
}

/** A fold has a turn for each row of its table. A history has no table, and a turn for each item that it keeps. */
export interface Loop {
  turns: number;
  table?: readonly number[][];
  /** The id of the first node after its body. */
  end: number;
}

/** One step of a recursion over lanes. What it carries from step to step is all that the outputs depend on. */
export interface Program {
  /** The names of the values that are set for each cell, by index. */
  parameters: string[];
  /** The columns in one step of the input table. */
  inputs: number;
  /** As in `Routine`. */
  horizon?: number;
  outputs: Node[];
  /** All that the outputs depend on, in order of id, each with its true stage. */
  nodes: Node[];
}

export const NO_ARGS: readonly Node[] = [];

/** Every node has the same fields in the same order, which keeps the code that walks a million of them fast. */
export function createNode(id: number, op: Node['op'], args: readonly Node[], fields?: Partial<Node>): Node {
  let stage: Stage = Stage.cell;
  let loop: Loop | undefined;
  for (const arg of args) {
    if (arg.stage > stage) stage = arg.stage;
    loop ??= arg.loop;
  }
  const node = { id, op, args, value: 0, delay: 0, loop, stage, initial: undefined, next: undefined };
  return fields ? Object.assign(node, fields) : node;
}

export const isSource = (node: Node): boolean => node.args.length === 0 || node.op === 'result';

/** Whether a node is the work of an instruction. */
export const isComputed = (node: Node): boolean => !isSource(node) && node.op !== 'list';

/** Whether the host may have to repair this value after its pass, so that nothing in the pass may use it. */
export const isRepairable = ({ op }: { op: string }): boolean => op === 'turns' || op === 'remainder';

/** What a node depends on, in this step or an earlier one. */
export const dependencies = (node: Node): readonly Node[] =>
  node.initial && node.next ? [node.initial, node.next] : node.args;
