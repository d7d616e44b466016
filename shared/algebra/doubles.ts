import type { Primitives } from './algebra.ts';
import { LARGE_ANGLE, reduceExactly } from './elementary/large-angle.ts';

const view = new DataView(new ArrayBuffer(8));

/** The 32-bit half of `a` that holds bit `index`. */
function word(a: number, index: number): number {
  view.setFloat64(0, a);
  return view.getUint32(index < 32 ? 4 : 0);
}

function fromWords(high: number, low: number): number {
  view.setUint32(0, high);
  view.setUint32(4, low);
  return view.getFloat64(0);
}

/** The primitives on plain numbers, bit for bit as the kernel computes them. A mask is 1 or 0. */
export const doubles: Primitives<number> = {
  constant: (value) => value,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  min: (a, b) => doubles.select(doubles.less(b, a), b, a),
  max: (a, b) => doubles.select(doubles.less(a, b), b, a),
  less: (a, b) => (a < b ? 1 : 0),
  equal: (a, b) => (a === b ? 1 : 0),
  select: (mask, whenTrue, whenFalse) => (mask ? whenTrue : whenFalse),
  negateIf: (mask, a) => (mask ? -a : a),
  bit: (a, index) => (word(a, index) >>> (index % 32)) & 1,
  lowBitsToExponent: (a) => fromWords(word(a, 0) << 20, 0),
  exponent: (a) => word(a, 63) >>> 20,
  significand: (a) => fromWords((word(a, 63) & 0xfffff) | 0x3ff00000, word(a, 0)),
  unlessLarge: (part, angle, fast) => (Math.abs(angle) > LARGE_ANGLE ? reduceExactly(angle)[part] : fast),
};
