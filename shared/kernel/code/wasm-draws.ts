import { inGroups } from '../../algebra/matrices.ts';
import { KEY_INCREMENTS, MULTIPLIERS, ROUNDS } from '../../algebra/philox.ts';
import type { DrawBlock, Layout } from '../schedule/layout.ts';
import { get, set } from './wat.ts';

/** A block's rounds are one long chain, so this many blocks go through them side by side. */
const ABREAST = 2;

/** Picks four 32-bit lanes from two vectors. */
function shuffle(lanes: number[], a: string, b: string): string {
  return `(i8x16.shuffle ${lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)).join(' ')} ${a} ${b})`;
}

/** One round of the block whose words are the locals `c0` to `c3` with this suffix. */
function round(suffix: string): string {
  const [c0, c1, c2, c3] = [0, 1, 2, 3].map((word) => `c${word}${suffix}`);
  const multiply = (side: number, word: string): string =>
    ['low', 'high']
      .map((half) => set(`${half}${side}`, `(i64x2.extmul_${half}_i32x4_u ${get(word)} ${get(`m${side}`)})`))
      .join(' ');
  const part = (side: number, lanes: number[]): string => shuffle(lanes, get(`low${side}`), get(`high${side}`));
  return `${multiply(0, c0)} ${multiply(1, c2)}
    ${set(c0, `(v128.xor ${part(1, [1, 3, 5, 7])} (v128.xor ${get(c1)} ${get('k0')}))`)}
    ${set(c2, `(v128.xor ${part(0, [1, 3, 5, 7])} (v128.xor ${get(c3)} ${get('k1')}))`)}
    ${set(c1, part(1, [0, 2, 4, 6]))} ${set(c3, part(0, [0, 2, 4, 6]))}`;
}

/** `philox.ts` on four lanes and `width` blocks at a time. */
function philoxFunction(width: number, { homes, controls }: Layout): string {
  const pattern = (bits: bigint): string => `(v128.load (i32.const ${homes.pattern(bits).offset}))`;
  const words = (word: number): string => pattern(BigInt(word) * 0x100000001n);
  const splat = (name: string): string => `(v128.load32_splat (i32.const ${controls[name as keyof typeof controls]}))`;
  const each = (code: (suffix: string) => string): string =>
    Array.from({ length: width }, (_, i) => code(`_${i}`)).join(' ');
  const sides = (code: (side: number) => string): string => [0, 1].map(code).join(' ');
  // 52 bits make a double in [1, 2), and subtracting 1 − 2⁻⁵³ centres it within (0, 1).
  const uniforms = (row: string, low: string, high: string): string =>
    [0, 2]
      .map((lane) => {
        const bits = `(i64x2.shr_u ${shuffle([lane, lane + 4, lane + 1, lane + 5], get(low), get(high))} (i32.const 12))`;
        const value = `(f64x2.sub (v128.or ${bits} ${pattern(0x3ffn << 52n)}) ${pattern((0x3ffn << 52n) - 1n)})`;
        return `(v128.store offset=${8 * lane} (i32.add ${get(row)} ${get('i')}) ${value})`;
      })
      .join(' ');
  const vectors = `${each((s) => `c0${s} c1${s} c2${s} c3${s}`)} k0 k1 m0 m1 low0 high0 low1 high1 indices`.split(' ');
  const nextKey = sides((side) => set(`k${side}`, `(i32x4.add ${get(`k${side}`)} ${words(KEY_INCREMENTS[side])})`));
  return `(func $philox${width} (param $lane i32) (param $bytes i32) ${each((s) => `(param $block${s} i32) (param $first${s} i32) (param $second${s} i32)`)}
    (local $i i32) (local $round i32) ${vectors.map((name) => `(local $${name} v128)`).join(' ')}
    ${sides((side) => set(`m${side}`, words(MULTIPLIERS[side])))}
    ${set('indices', `(i32x4.add ${splat('index')} (v128.const i32x4 0 1 2 3))`)}
    ${set('indices', `(i32x4.add ${get('indices')} (i32x4.splat (i32.shr_u ${get('lane')} (i32.const 3))))`)}
    (loop $lanes
      ${each((s) => set(`c0${s}`, get('indices')) + set(`c1${s}`, splat('k')))}
      ${each((s) => set(`c2${s}`, `(i32x4.splat ${get(`block${s}`)})`) + set(`c3${s}`, splat('family')))}
      ${sides((side) => set(`k${side}`, splat(`key${side}`)))}
      ${set('round', `(i32.const ${ROUNDS})`)}
      (loop ${each(round)} ${nextKey} (br_if 0 (local.tee $round (i32.sub ${get('round')} (i32.const 1)))))
      ${each((s) => uniforms(`first${s}`, `c0${s}`, `c1${s}`) + uniforms(`second${s}`, `c2${s}`, `c3${s}`))}
      ${set('indices', `(i32x4.add ${get('indices')} ${words(4)})`)}
      (br_if $lanes (i32.lt_u (local.tee $i (i32.add ${get('i')} (i32.const 32))) ${get('bytes')}))))`;
}

function call(group: DrawBlock[]): string {
  const args = group.flatMap(({ block, slots }) => [block, ...slots]).map((value) => `(i32.const ${value})`);
  return `(call $philox${group.length} ${get('lane')} ${get('bytes')} ${args.join(' ')})`;
}

export const drawCalls = (blocks: DrawBlock[]): string[] => inGroups(blocks, ABREAST).map(call);

export function drawFunctions(layout: Layout): string[] {
  const groups = [layout.start, layout.advance].flatMap(({ lanes }) => inGroups(lanes.draws, ABREAST));
  return [...new Set(groups.map(({ length }) => length))].map((width) => philoxFunction(width, layout));
}
