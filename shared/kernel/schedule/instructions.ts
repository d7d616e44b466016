import type { Loop, Node } from '../graph.ts';

/**
 * What an address counts from. `scratch` holds one strip of lanes and `lane` all of them; `input` and `output` are the
 * tables' current step, and `item` a history's current item. `shared` holds single values, and `row` those of a loop's
 * current turn.
 */
export type Space = 'scratch' | 'lane' | 'input' | 'output' | 'item' | 'shared' | 'row';

export const isShared = (space: Space): boolean => space === 'shared' || space === 'row';

export interface Address {
  space: Space;
  /** In bytes. */
  offset: number;
}

export interface Write {
  op: 'write';
  value: Node;
  target: Address;
  /** The loop that writes it at every turn. */
  loop?: Loop;
  /** The fold whose first turn reads it. That fold changes `target`, so later passes cannot read the value there. */
  enters?: Loop;
  /** The carried value that lives at `target`, all of whose readers must come first. */
  replaces?: Node;
}

/** The dots of up to four lists with up to four others, which share their loads. */
export interface Tile {
  op: 'tile';
  rows: Node[];
  columns: Node[];
  /** Column after column of four, with gaps where nothing reads the dot. */
  dots: (Node | undefined)[];
}

export type Instruction = Node | Write | Tile;

/** Straight-line code, which runs once or at each turn of a loop. It holds only tiles, or none. */
export interface Segment {
  instructions: Instruction[];
  loop?: Loop;
  /** Whether it runs from a tape, and is not compiled. */
  taped: boolean;
}

export function operands(instruction: Instruction): readonly Node[] {
  if (instruction.op === 'write') return [instruction.value];
  return instruction.op === 'tile' ? [...instruction.rows, ...instruction.columns] : instruction.args;
}

/**
 * The last position at which each value is needed, and at which each loop runs. Positions count instructions, and one
 * more after each segment. A value from outside a loop is needed until the loop ends.
 */
export function lastUses(segments: readonly Segment[]): Map<Node | Loop, number> {
  const last = new Map<Node | Loop, number>();
  let at = segments.reduce((total, { instructions }) => total + instructions.length + 1, 0);
  for (const { instructions, loop } of segments.toReversed()) {
    at--;
    if (loop && !last.has(loop)) last.set(loop, at);
    const end = loop && last.get(loop);
    const use = (node: Node): void => {
      if (last.has(node)) return;
      last.set(node, end !== undefined && node.loop !== loop ? end : at);
      if (node.op === 'list') node.args.forEach(use);
    };
    for (let i = instructions.length - 1; i >= 0; i--) {
      at--;
      operands(instructions[i]).forEach(use);
    }
  }
  return last;
}

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
