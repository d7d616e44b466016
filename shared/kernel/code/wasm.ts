import { indices } from '../../algebra/matrices.ts';
import type { Unit } from '../unit.ts';
import type { Dialect, Primitive } from './dialect.ts';
import { drawCalls, drawFunctions } from './wasm-draws.ts';
import { get, int, set } from './wat.ts';

/** Only instructions whose results the WebAssembly standard fixes: no relaxed SIMD. */
const INSTRUCTIONS: Record<Primitive, string> = {
  add: 'f64x2.add',
  sub: 'f64x2.sub',
  mul: 'f64x2.mul',
  div: 'f64x2.div',
  sqrt: 'f64x2.sqrt',
  min: 'f64x2.pmin',
  max: 'f64x2.pmax',
  less: 'f64x2.lt',
  equal: 'f64x2.eq',
  equalBits: 'i64x2.eq',
  select: 'v128.bitselect',
  and: 'v128.and',
  andNot: 'v128.andnot',
  or: 'v128.or',
  orNot: 'v128.or',
  xor: 'v128.xor',
  up52: 'i64x2.shl',
  down52: 'i64x2.shr_u',
};

/** A delayed input lies before its pointer, which an offset cannot express. */
const locate = (pointer: string, offset: number): string =>
  offset < 0 ? `(i32.add ${pointer} (i32.const ${offset}))` : `offset=${offset} ${pointer}`;

const WAT: Dialect = {
  width: 2,
  accumulators: 8,
  zeros: '(v128.const i64x2 0 0)',
  integer: int,
  get,
  set,
  plus: (a, b) => `(i32.add ${a} ${b})`,
  below: (a, b) => `(i32.lt_u ${a} ${b})`,
  word: (pointer, offset) => `(i32.load ${locate(pointer, offset)})`,
  setWord: (pointer, offset, value) => `(i32.store ${locate(pointer, offset)} ${value})`,
  load: (pointer, offset) => `(v128.load ${locate(pointer, offset)})`,
  store: (pointer, offset, vector) => `(v128.store ${locate(pointer, offset)} ${vector})`,
  splat: (pointer, offset) => `(v128.load ${locate(pointer, offset)})`,
  storeAcross: (pointer, by, vector) =>
    `(local.set $v0 ${vector}) (f64.store ${pointer} (f64.${by} ${[0, 1].map((lane) => `(f64x2.extract_lane ${lane} (local.get $v0))`).join(' ')}))`,
  apply(primitive, ...vectors) {
    if (primitive === 'orNot') vectors[1] = `(v128.not ${vectors[1]})`;
    if (primitive === 'up52' || primitive === 'down52') vectors.push('(i32.const 52)');
    return `(${INSTRUCTIONS[primitive]} ${vectors.join(' ')})`;
  },
  repeat: (body, condition) => `(loop ${body.join('\n')} (br_if 0 ${condition}))`,
  when: (condition, body) => `(if ${condition} (then ${body.join(' ')}))`,
  ifAny: (mask, body) => `(if (v128.any_true ${mask}) (then ${body.join(' ')}))`,
  choose(index, cases) {
    const ends = cases.map((body, i) => `) ${body.join('\n')} (br ${cases.length - 1 - i})`);
    return `(block ${'(block '.repeat(cases.length)} (br_table ${indices(cases.length).join(' ')} ${index}) ${ends.join('\n')})`;
  },
  call: (name, args) => `(call $${name} ${args.join(' ')})`,
  procedure({ name, parameters, locals, vectors, body }) {
    const declared = [
      ...parameters.map((one) => `(param $${one} i32)`),
      ...locals.map((one) => `(local $${one} i32)`),
      ...indices(vectors).map((n) => `(local $v${n} v128)`),
    ];
    return `(func $${name} ${declared.join(' ')}\n${body.join('\n')})`;
  },
  drawing: drawFunctions,
  draws: drawCalls,
};

/** The functions and exports of a unit's module, as WebAssembly text. */
export function writeWasm({ write, entries }: Unit): string {
  const exports = entries.map((name) => `(export "${name}" (func $${name}))`);
  return [...write({ shared: WAT, lanes: WAT }, entries), ...exports].join('\n');
}
