import { LARGE_ANGLE } from '../../algebra/elementary/large-angle.ts';
import type { Node, Operation } from '../graph.ts';
import type { Homes } from '../schedule/homes.ts';
import { isShared, type Space } from '../schedule/instructions.ts';
import type { Dialect } from './dialect.ts';

/** What code is being written in, and for how many lanes: a strip, or the one that stands for all. */
export interface Target {
  d: Dialect;
  homes: Homes;
  lanes: number;
}

/** The pointers that passes and tapes are given. Each bears the name of its space. */
export const POINTERS = ['lane', 'input', 'output', 'item', 'row'] as const;

const SIGN = 1n << 63n;
const TWO_TO_52 = 4503599627370496;

/** The statements of a stretch of code, in which every vector gets a name of its own. */
export class Statements {
  readonly lines: string[] = [];
  vectors = 0;
  private readonly target: Target;
  private readonly patterns = new Map<number | bigint, string>();

  constructor(target: Target) {
    this.target = target;
  }

  define(value: string): string {
    const name = `v${this.vectors++}`;
    this.lines.push(this.target.d.set(name, value));
    return this.target.d.get(name);
  }

  load(space: Space, pointer: string, offset: number): string {
    return this.define(this.target.d[isShared(space) ? 'splat' : 'load'](pointer, offset));
  }

  store(pointer: string, offset: number, value: string): void {
    this.lines.push(this.target.d.store(pointer, offset, value));
  }

  /** Constants come from memory, because V8 rebuilds a vector constant from scalars each time it is used. */
  pattern(value: number | bigint): string {
    const { d, homes } = this.target;
    const name = this.patterns.get(value) ?? this.load('shared', d.integer(0), homes.pattern(value).offset);
    this.patterns.set(value, name);
    return name;
  }

  /** The larger of `widest` and the size of an angle. */
  widen(widest: string, angle: string): string {
    return this.target.d.apply('max', widest, this.operation('abs', [angle]));
  }

  /** If any angle was too large for the fast reduction, these calls have the host recompute those lanes. */
  repair(widest: string, calls: string[]): void {
    const { d } = this.target;
    this.lines.push(d.ifAny(d.apply('less', this.pattern(LARGE_ANGLE), widest), calls));
  }

  /** A choice with 0 or NaN on one side is one operation on bits, not three. */
  private select(mask: string, whenTrue: string, whenFalse: string, args: readonly Node[]): string {
    const { apply } = this.target.d;
    const [first, second] = [1, 2].map((i) => (args[i]?.op === 'constant' ? args[i].value : undefined));
    if (Object.is(second, 0)) return apply('and', whenTrue, mask);
    if (Object.is(first, 0)) return apply('andNot', whenFalse, mask);
    if (Number.isNaN(first)) return apply('or', whenFalse, mask);
    return Number.isNaN(second) ? apply('orNot', whenTrue, mask) : apply('select', whenTrue, whenFalse, mask);
  }

  /** `args` are the nodes behind the operands, if those are known. */
  operation(op: Operation, [a, b, c]: string[], args: readonly Node[] = []): string {
    const { apply } = this.target.d;
    switch (op) {
      case 'neg':
        return apply('xor', a, this.pattern(SIGN));
      case 'abs':
        return apply('and', a, this.pattern(SIGN - 1n));
      case 'not':
        return apply('orNot', this.pattern(0), a);
      case 'select':
        return this.select(a, b, c, args);
      case 'negateIf':
        return apply('xor', b, apply('and', a, this.pattern(SIGN)));
      case 'bit':
        return apply('equalBits', apply('and', a, b), b);
      case 'lowBitsToExponent':
        return apply('up52', a);
      case 'exponent':
        return apply('sub', apply('or', apply('down52', a), this.pattern(TWO_TO_52)), this.pattern(TWO_TO_52));
      case 'significand':
        return apply('or', apply('and', a, this.pattern((1n << 52n) - 1n)), this.pattern(1));
      case 'turns':
      case 'remainder':
        return b;
      case 'copy':
        return a;
      case 'sqrt':
        return apply(op, a);
      default:
        return apply(op, a, b);
    }
  }
}
