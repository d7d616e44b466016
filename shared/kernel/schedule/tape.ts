import { indices } from '../../algebra/matrices.ts';
import type { Arena } from '../arena.ts';
import { isRepairable, type Loop, type Node, type Operation } from '../graph.ts';
import { PANEL_SIZE } from '../products.ts';
import type { Address, Instruction, Segment, Space, Tile, Write } from './instructions.ts';
import type { Slots } from './slots.ts';

/**
 * Instructions as data, for a small loop to carry out on one strip of lanes. That is somewhat slower than a compiled
 * pass, but takes no time to compile. An entry is five integers: its handler's index, a target and three operands.
 */
export interface Tape {
  from: number;
  to: number;
  loop?: Loop;
}

export const ENTRY_BYTES = 20;

/** An operation, or `c + a·b` or `c − a·b` with the product rounded first. */
export type Action = Operation | 'addProduct' | 'subProduct';

/**
 * What an entry does. An action has a space for its target, and then one for each operand. A tile's entry gives the
 * addresses of three tables, of its dots' slots, its rows' terms and its columns' terms, and then the end of the second.
 */
export type Handler =
  | { kind: 'action'; action: Action; spaces: Space[] }
  | { kind: 'tile'; columns: number; rowSpace: Space; columnSpace: Space };

/** The handlers that some tapes need, by name, each with its index. */
export type Handlers = Map<string, { index: number; handler: Handler }>;

/** Where tapes go, and the space of the slots that they work on. */
export interface TapeDeck {
  arena: Arena;
  space: 'scratch' | 'shared';
  handlers: Handlers;
}

/** The `c` for which `next` is `c + product` or `c − product`. */
function addendOf(product: Node, next?: Instruction): Node | undefined {
  if (product.op !== 'mul' || (next?.op !== 'add' && next?.op !== 'sub')) return undefined;
  const [a, b] = next.args;
  if (a === b) return undefined;
  return b === product ? a : next.op === 'add' && a === product ? b : undefined;
}

class TapeWriter {
  readonly words: number[] = [];
  private readonly deck: TapeDeck;
  private readonly slots: Slots;
  private readonly end: number;
  private readonly fetched = new Map<Node, Address>();
  private readonly panels = new Map<string, { address: number; space: Space }>();

  constructor(deck: TapeDeck, slots: Slots, length: number) {
    this.deck = deck;
    this.slots = slots;
    this.end = slots.position + length - 1;
  }

  private enter(name: string, handler: Handler, [target, a, b = 0, c = 0]: number[]): void {
    const { handlers } = this.deck;
    if (!handlers.has(name)) handlers.set(name, { index: handlers.size, handler });
    this.words.push(handlers.get(name)?.index as number, target, a, b, c);
  }

  private act(action: Action, ...addresses: Address[]): void {
    const spaces = addresses.map(({ space }) => space);
    const offsets = addresses.map(({ offset }) => offset);
    this.enter(`${action} ${spaces}`, { kind: 'action', action, spaces }, offsets);
  }

  /** The slot of a tile's term. One that lives elsewhere is fetched at its first use. */
  private slotOf(node: Node): number {
    const home = this.fetched.get(node) ?? this.slots.addressOf(node);
    if (home.space === this.deck.space) return home.offset;
    const slot = this.slots.borrow(Math.min(this.slots.lastUse(node), this.end));
    this.fetched.set(node, slot);
    this.act('copy', slot, home);
    return slot.offset;
  }

  /** The offsets of some lists' terms, term after term. If all lie in one space, they are read where they are. */
  private panel(lists: Node[], size: number): { address: number; space: Space } {
    const key = `${size} ${lists.map(({ id }) => id)}`;
    const known = this.panels.get(key);
    if (known) return known;
    const terms: Node[] = [];
    for (let n = 0; n < lists[0].args.length; n++) {
      for (let i = 0; i < size; i++) terms.push((lists[i] ?? lists[0]).args[n]);
    }
    const homes = terms.map((node) => this.slots.addressOf(node));
    const { space } = homes[0];
    const inPlace = homes.every((home) => home.space === space);
    const offsets = inPlace ? homes.map(({ offset }) => offset) : terms.map((node) => this.slotOf(node));
    const panel = { address: this.deck.arena.storeWords(offsets), space: inPlace ? space : this.deck.space };
    this.panels.set(key, panel);
    return panel;
  }

  tile({ rows, columns, dots }: Tile): void {
    const width = columns.length > 2 ? PANEL_SIZE : columns.length;
    const [left, top] = [this.panel(rows, PANEL_SIZE), this.panel(columns, width)];
    const waste = this.slots.borrow(this.slots.position);
    const targets = indices(PANEL_SIZE * width).map((n) => (dots[n] ? this.slots.keep(dots[n]) : waste).offset);
    this.enter(
      `${left.space}_by_${width}_${top.space}`,
      { kind: 'tile', columns: width, rowSpace: left.space, columnSpace: top.space },
      [
        this.deck.arena.storeWords(targets),
        left.address,
        top.address,
        left.address + 4 * PANEL_SIZE * rows[0].args.length,
      ],
    );
  }

  write({ value, target }: Write): void {
    this.act('copy', target, this.slots.addressOf(value));
  }

  /** Enters a node, with the sum that alone reads it and the write that follows, if any. Tells how many that makes. */
  compute(first: Node, following: (Instruction | undefined)[]): number {
    const { slots } = this;
    const addend = slots.lastUse(first) === slots.position + 1 ? addendOf(first, following[0]) : undefined;
    const node = addend ? (following.shift() as Node) : first;
    const [write] = following;
    const isWritten = write?.op === 'write' && write.value === node && !write.enters && !isRepairable(node);
    const operands = (addend ? [...first.args, addend] : node.args).map((arg) => slots.addressOf(arg));
    const action = (addend ? `${node.op}Product` : node.op) as Action;
    this.act(action, isWritten ? slots.keepAt(node, write.target) : slots.keep(node), ...operands);
    return 1 + Number(!!addend) + Number(isWritten);
  }
}

export function recordTape({ instructions, loop }: Segment, slots: Slots, deck: TapeDeck): Tape {
  const writer = new TapeWriter(deck, slots, instructions.length);
  for (let at = 0; at < instructions.length; ) {
    const instruction = instructions[at];
    let taken = 1;
    if (instruction.op === 'tile') writer.tile(instruction);
    else if (instruction.op === 'write') writer.write(instruction);
    else taken = writer.compute(instruction, [instructions[at + 1], instructions[at + 2]]);
    slots.moveOn(taken);
    at += taken;
  }
  const from = deck.arena.storeWords(writer.words);
  return { from, to: from + 4 * writer.words.length, loop };
}
