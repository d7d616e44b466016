import type { AnglePart, ElementaryName, Matrix, Primitives } from '../algebra/algebra.ts';
import { doubles } from '../algebra/doubles.ts';
import { elementary } from '../algebra/elementary/elementary.ts';
import { LARGE_ANGLE } from '../algebra/elementary/large-angle.ts';
import { type Machine, type Routine, unrolledHistory } from '../algebra/machine.ts';
import { entries, reshape } from '../algebra/matrices.ts';
import { type Loop, NO_ARGS, type Node, type Operation, type Program, Stage } from './graph.ts';
import { NodeTable } from './node-table.ts';
import { settleStages } from './stages.ts';
import { TracedMatrix } from './traced-matrix.ts';

/** A history of up to this many items is written out, which spares it a loop and the oldest item's unread parts. */
const LONGEST_UNROLLED = 4;

const is = (node: Node, value: number): boolean => node.op === 'constant' && node.value === value;
const isConstant = (node: Node): boolean => node.op === 'constant';
const isChoice = ({ op, args }: Node): boolean => op === 'select' && isConstant(args[1]) && isConstant(args[2]);

/** The least and the most that a value can be, for constants, draws and their positive multiples. Otherwise NaN. */
function bounds({ op, value, args }: Node): [number, number] {
  if (op === 'constant') return [value, value];
  if (op === 'draw') return [2 ** -53, 1];
  const factor = op === 'mul' && args.some((arg) => arg.op === 'draw') ? (args.find(isConstant)?.value ?? 0) : 0;
  return factor > 0 ? [0, factor] : [Number.NaN, Number.NaN];
}

const isAlwaysBelow = (a: Node, b: Node): boolean => bounds(a)[1] < bounds(b)[0];

/**
 * The back end that records operations. It folds constants, drops zeros and ones, moves signs outward until a sum
 * absorbs them, and records each distinct operation once. None of that changes a finite result's digits.
 */
export class Tracer implements Machine<Node>, Primitives<Node> {
  readonly epsilon: number = Number.EPSILON;
  readonly nodes = new NodeTable();
  private readonly parameters: string[] = [];
  private readonly states: Node[] = [];
  private k?: Node;
  /** Loops do not nest: one that begins within another is written out. */
  private inLoop = false;

  private record(op: Operation, args: Node[], compute: (...values: number[]) => number): Node {
    return args.every(isConstant) ? this.constant(compute(...args.map((arg) => arg.value))) : this.nodes.once(op, args);
  }

  /** A mask that has become a number is often compared again, and the comparison is then the mask or its opposite. */
  private compare(op: 'less' | 'equal', a: Node, b: Node): Node {
    const choice = isConstant(a) ? b : a;
    if (!isChoice(choice) || !(isConstant(a) || isConstant(b))) return this.record(op, [a, b], doubles[op]);
    const [mask, ...cases] = choice.args;
    const [ifSet, ifClear] = cases.map((value) => (choice === a ? this[op](value, b) : this[op](a, value)));
    if (ifSet === ifClear) return ifSet;
    return ifSet.value ? mask : this.nodes.once('not', [mask]);
  }

  /** A value that is set for each cell, so that one compiled program serves every cell. */
  parameter(name: string): Node {
    if (!this.parameters.includes(name)) this.parameters.push(name);
    return this.nodes.source('parameter', this.parameters.indexOf(name), Stage.cell);
  }

  /** `k` */
  step(): Node {
    if (this.k) return this.k;
    const before = this.nodes.create('carried', NO_ARGS, { stage: Stage.step, initial: this.constant(0) });
    this.k = before.next = this.add(before, this.constant(1));
    return this.k;
  }

  /** A column of the input table, `delay` steps ago. */
  input(column: number, delay: number = 0): Node {
    return this.nodes.source('input', column, Stage.lane, delay);
  }

  /** One of this lane's uniform draws at this step; in an initial value, at step 0. */
  draw(index: number): Node {
    return this.nodes.source('draw', index, Stage.lane);
  }

  /** A value that lasts from step to step. Give it its `next` once the step is traced. */
  private carry(initial: Node, loop?: Loop): Node {
    return this.nodes.create('carried', NO_ARGS, { stage: Stage.lane, initial, loop });
  }

  state(initial: () => Matrix<Node>[]): [Matrix<Node>[], (next: Matrix<Node>[]) => void] {
    const now = initial().map((a) => this.matrix(a.rows, a.columns, (i, j) => this.carry(a.at(i, j))));
    const all = now.flatMap(entries);
    for (const carried of all) this.states.push(carried);
    const keep = (next: Matrix<Node>[]): void => {
      for (const [i, value] of next.flatMap(entries).entries()) all[i].next = value;
    };
    return [now, keep];
  }

  /** What some values were a step ago. Where a state holds one already, all that is computed from the two is shared. */
  private delayed(values: Node[]): Node[] {
    const held = new Map(this.states.map((carried) => [carried.next, carried]));
    return values.map((value) => {
      const carried = held.get(value) ?? this.carry(this.constant(0));
      carried.next = value;
      held.set(value, carried);
      return carried;
    });
  }

  history(
    newest: Matrix<Node>[],
    ages: readonly number[],
    advance: (item: Matrix<Node>[]) => Matrix<Node>[],
  ): Matrix<Node>[][] {
    const turns = Math.max(0, ...ages);
    if (turns === 0) return ages.map(() => newest);
    const item = (values: Node[]): Matrix<Node>[] => reshape(this, values, newest);
    if (turns <= LONGEST_UNROLLED || this.inLoop) {
      return unrolledHistory(this, newest, ages, advance, item(this.delayed(newest.flatMap(entries))));
    }
    const fields = this.loop({ turns, end: 0 }, newest.flatMap(entries), (now) => advance(item(now)).flatMap(entries));
    // What `advance` gives alike for every item may be a structural zero, which is worth keeping visible.
    const aged = (field: Node, age: number): Node =>
      field.next?.loop ? this.result(field, age) : (field.next as Node);
    return ages.map((age) => (age > 0 ? item(fields.map((field) => aged(field, age))) : newest));
  }

  /** Traces a loop's body once, and returns what it carries. */
  private loop(loop: Loop, initial: Node[], body: (carried: Node[]) => Node[]): Node[] {
    const carried = initial.map((value) => this.carry(value, loop));
    this.inLoop = true;
    const next = body([...carried]);
    this.inLoop = false;
    loop.end = this.nodes.count;
    for (const [i, node] of carried.entries()) node.next = next[i];
    return carried;
  }

  private result(carried: Node, age: number = 0): Node {
    return this.nodes.create('result', [carried], { loop: undefined, delay: age });
  }

  program({ inputs, horizon }: Pick<Routine, 'inputs' | 'horizon'>, outputs: Node[]): Program {
    return { parameters: this.parameters, inputs, horizon, outputs, nodes: settleStages(outputs, this.nodes.count) };
  }

  constant(value: number): Node {
    return this.nodes.source('constant', value, Stage.cell);
  }

  add(a: Node, b: Node): Node {
    if (is(a, 0)) return b;
    if (is(b, 0)) return a;
    if (b.op === 'neg') return this.sub(a, b.args[0]);
    if (a.op === 'neg') return this.sub(b, a.args[0]);
    return this.record('add', a.id < b.id ? [a, b] : [b, a], doubles.add);
  }

  sub(a: Node, b: Node): Node {
    if (is(b, 0)) return a;
    if (is(a, 0)) return this.neg(b);
    if (b.op === 'neg') return this.add(a, b.args[0]);
    if (a.op === 'neg') return this.neg(this.add(a.args[0], b));
    return this.record('sub', [a, b], doubles.sub);
  }

  mul(a: Node, b: Node): Node {
    if (is(a, 0) || is(b, 0)) return this.constant(0);
    if (is(a, 1) || is(b, 1)) return is(a, 1) ? b : a;
    if (is(a, -1) || is(b, -1)) return this.neg(is(a, -1) ? b : a);
    if (a.op === 'neg') return this.neg(this.mul(a.args[0], b));
    if (b.op === 'neg') return this.neg(this.mul(a, b.args[0]));
    return this.record('mul', a.id < b.id ? [a, b] : [b, a], doubles.mul);
  }

  div(a: Node, b: Node): Node {
    return is(b, 1) ? a : this.record('div', [a, b], doubles.div);
  }

  neg(a: Node): Node {
    return a.op === 'neg' ? a.args[0] : this.record('neg', [a], doubles.neg);
  }

  abs(a: Node): Node {
    if (isChoice(a)) return this.select(a.args[0], this.abs(a.args[1]), this.abs(a.args[2]));
    return this.record('abs', [a.op === 'neg' ? a.args[0] : a], doubles.abs);
  }

  sqrt(a: Node): Node {
    return this.record('sqrt', [a], doubles.sqrt);
  }

  min(a: Node, b: Node): Node {
    return this.record('min', [a, b], doubles.min);
  }

  max(a: Node, b: Node): Node {
    return this.record('max', [a, b], doubles.max);
  }

  less(a: Node, b: Node): Node {
    if (isAlwaysBelow(a, b) || isAlwaysBelow(b, a)) return this.constant(Number(isAlwaysBelow(a, b)));
    return this.compare('less', a, b);
  }

  equal(a: Node, b: Node): Node {
    return this.compare('equal', a, b);
  }

  select(mask: Node, whenTrue: Node, whenFalse: Node): Node {
    if (isConstant(mask) || whenTrue === whenFalse) return mask.value ? whenTrue : whenFalse;
    if (mask.op === 'not') return this.select(mask.args[0], whenFalse, whenTrue);
    return this.record('select', [mask, whenTrue, whenFalse], doubles.select);
  }

  negateIf(mask: Node, a: Node): Node {
    if (isConstant(mask)) return mask.value ? this.neg(a) : a;
    return this.record('negateIf', [mask, a], doubles.negateIf);
  }

  bit(a: Node, index: number): Node {
    const [alone] = new Float64Array(BigUint64Array.of(1n << BigInt(index)).buffer);
    return this.record('bit', [a, this.constant(alone)], (value) => doubles.bit(value, index));
  }

  lowBitsToExponent(a: Node): Node {
    return this.record('lowBitsToExponent', [a], doubles.lowBitsToExponent);
  }

  exponent(a: Node): Node {
    return this.record('exponent', [a], doubles.exponent);
  }

  significand(a: Node): Node {
    return this.record('significand', [a], doubles.significand);
  }

  unlessLarge(part: AnglePart, angle: Node, fast: Node): Node {
    if (bounds(angle).every((bound) => Math.abs(bound) <= LARGE_ANGLE)) return fast;
    return this.record(part, [angle, fast], (x, value) => doubles.unlessLarge(part, x, value));
  }

  toNumber(): never {
    throw new Error('A traced value has no number.');
  }

  call(name: ElementaryName, a: Node, b?: Node): Node {
    return elementary(this, name, a, b);
  }

  matrix(rows: number, columns: number, entry: (row: number, column: number) => Node): Matrix<Node> {
    return new TracedMatrix(this, rows, columns, entry);
  }

  fold(table: readonly number[][], initial: Node[], body: (carried: Node[], row: Node[]) => Node[]): Node[] {
    const constants = (row: number[]): Node[] => row.map((value) => this.constant(value));
    if (this.inLoop || table.length < 2) return table.reduce((carried, row) => body(carried, constants(row)), initial);
    const loop: Loop = { turns: table.length, table, end: 0 };
    // A column that never changes may be a structural zero too.
    const row = table[0].map((first, value) =>
      table.every((other) => Object.is(other[value], first))
        ? this.constant(first)
        : this.nodes.create('row', NO_ARGS, { value, loop }),
    );
    return this.loop(loop, initial, (carried) => body(carried, row)).map((carried, i) =>
      carried.next === carried ? initial[i] : this.result(carried),
    );
  }
}
