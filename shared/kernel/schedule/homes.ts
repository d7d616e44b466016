import { type Arena, bytesOfRow } from '../arena.ts';
import { dependencies, isComputed, type Loop, type Node, type Program, Stage } from '../graph.ts';
import { type Address, append, type Space } from './instructions.ts';
import type { Strips } from './strips.ts';

/** A shared value is kept twice over, as a vector: V8 loads one faster than it spreads a double across the lanes. */
const SHARED_BYTES = 16;

/** Where a pointer stands at a loop's first turn, and how far it moves at each. */
export interface Walk {
  first: number;
  stride: number;
}

/**
 * A loop has a record of shared values for each turn: a fold's row of its table or a history's item, and what one stage
 * leaves for a later one. A history also has a record of lanes for each age. It goes from the oldest item to the newest,
 * and writes each one record further on, so every age has a fixed address.
 */
export interface Records {
  row: Walk;
  item: Walk;
}

/** The values that a later stage reads. A carried value goes as a copy, since its slot moves on before that stage runs. */
function exportsOf({ nodes, outputs }: Program): Node[] {
  const read = new Set(outputs.filter(({ stage }) => stage < Stage.lane));
  for (const node of nodes) for (const other of dependencies(node)) if (other.stage < node.stage) read.add(other);
  for (const node of read) if (node.op === 'list') for (const arg of node.args) read.add(arg);
  return [...read].filter((node) => isComputed(node) || node.op === 'carried' || node.op === 'result');
}

/** The addresses of all that outlasts one stage's own work. */
export class Homes {
  readonly parameters: number;
  readonly exports = new Map<Node, Address>();
  readonly records = new Map<Loop, Records>();
  readonly carried: Node[];
  private readonly arena: Arena;
  private readonly strip: number;
  /** Where each lane's state is, and the bytes in a row of it. Strips that go apart all use the same rows. */
  private readonly state: { space: Space; rowBytes: number };
  private readonly inputs: number;
  private readonly slots = new Map<Node, Address>();
  private readonly draws = new Map<number, Address>();
  private readonly patterns = new Map<number | bigint, Address>();

  constructor(program: Program, arena: Arena, { lanes, apart }: Strips) {
    this.arena = arena;
    this.strip = lanes;
    this.state = apart
      ? { space: 'scratch', rowBytes: bytesOfRow(lanes) }
      : { space: 'lane', rowBytes: arena.rowBytes };
    this.inputs = program.inputs;
    this.parameters = arena.allocate(SHARED_BYTES * program.parameters.length);
    this.carried = program.nodes.filter(({ op }) => op === 'carried');
    const [fields, exported] = [new Map<Loop, Node[]>(), new Map<Loop, Node[]>()];
    for (const node of this.carried) {
      if (node.loop && !node.loop.table) append(fields, node.loop, node);
      else if (node.loop || node.stage < Stage.lane) this.slots.set(node, this.fresh(node.stage));
      else this.slots.set(node, { space: this.state.space, offset: arena.allocate(this.state.rowBytes) });
    }
    for (const node of exportsOf(program)) {
      if (node.loop) append(exported, node.loop, node);
      else this.exports.set(node, this.fresh(node.stage));
    }
    for (const { loop } of program.nodes) {
      if (loop && !this.records.has(loop)) this.addRecords(loop, fields.get(loop) ?? [], exported.get(loop) ?? []);
    }
  }

  private addRecords(loop: Loop, fields: Node[], exported: Node[]): void {
    const { arena } = this;
    const { rowBytes } = this.state;
    let [row, item] = [SHARED_BYTES * (loop.table?.[0].length ?? 0), 0];
    const nextInRow = (): Address => {
      row += SHARED_BYTES;
      return { space: 'row', offset: row - SHARED_BYTES };
    };
    for (const node of fields) {
      this.slots.set(node, node.stage < Stage.lane ? nextInRow() : { space: 'item', offset: rowBytes * item++ });
    }
    for (const node of exported) this.exports.set(node, nextInRow());
    const walk = (bytes: number): Walk => {
      const address = arena.allocate(bytes * (loop.turns + 1));
      return loop.table
        ? { first: address, stride: bytes }
        : { first: address + bytes * (loop.turns - 1), stride: -bytes };
    };
    const records = { row: walk(row), item: walk(item * rowBytes) };
    for (const [turn, values] of loop.table?.entries() ?? []) {
      for (const [column, value] of values.entries()) this.share(records.row.first + turn * row, column, value);
    }
    this.records.set(loop, records);
  }

  /** Sets one of the shared values that begin at `address`. */
  share(address: number, index: number, value: number): void {
    const at = (address + SHARED_BYTES * index) >>> 3;
    this.arena.doubles[at] = value;
    this.arena.doubles[at + 1] = value;
  }

  /** A new slot for a stage's own use. */
  fresh(stage: Stage): Address {
    if (stage < Stage.lane) return { space: 'shared', offset: this.arena.allocate(SHARED_BYTES) };
    return { space: 'scratch', offset: this.arena.allocate(bytesOfRow(this.strip)) };
  }

  /** The address of a number, or of 64 bits. */
  pattern(value: number | bigint): Address {
    const key = Object.is(value, -0) ? 1n << 63n : value;
    const known = this.patterns.get(key);
    if (known) return known;
    const address = this.fresh(Stage.cell);
    if (typeof key === 'number') this.share(address.offset, 0, key);
    else new BigUint64Array(this.arena.memory.buffer, address.offset, 2).fill(key);
    this.patterns.set(key, address);
    return address;
  }

  draw(index: number): Address {
    const address = this.draws.get(index) ?? this.fresh(Stage.lane);
    this.draws.set(index, address);
    return address;
  }

  private walkOf(field: Node): Walk {
    return (this.records.get(field.loop as Loop) as Records)[field.stage < Stage.lane ? 'row' : 'item'];
  }

  /** Where a history's turn writes a field: in the record after the one that it reads. */
  older(field: Node): Address {
    const { space, offset } = this.of(field, field.stage);
    return { space, offset: offset - this.walkOf(field).stride };
  }

  /** Where a history keeps a field of the item of this age. */
  aged(field: Node, age: number): Address {
    const { first, stride } = this.walkOf(field);
    const offset = first + stride * ((field.loop as Loop).turns - 1 - age) + this.of(field, field.stage).offset;
    return { space: field.stage < Stage.lane ? 'shared' : this.state.space, offset };
  }

  /** Where a stage finds a value that it does not compute. */
  of(node: Node, stage: Stage): Address {
    const exported = node.stage < stage && this.exports.get(node);
    if (exported) return exported;
    switch (node.op) {
      case 'constant':
        return this.pattern(node.value);
      case 'parameter':
        return { space: 'shared', offset: this.parameters + SHARED_BYTES * node.value };
      case 'row':
        return { space: 'row', offset: SHARED_BYTES * node.value };
      case 'draw':
        return this.draw(node.value);
      case 'input':
        return { space: 'input', offset: (node.value - node.delay * this.inputs) * this.arena.rowBytes };
      case 'result':
        return node.delay > 0 ? this.aged(node.args[0], node.delay) : this.of(node.args[0], node.stage);
      default:
        return this.slots.get(node) as Address;
    }
  }
}
