import type { AnglePart } from '../algebra.ts';
import { ROUNDER } from './polynomial.ts';

/** Up to here the count of quarter turns has 20 bits, and its products with the parts of π/2 are exact. */
export const LARGE_ANGLE = 1.6e6;

/** Fixed-point digits: enough for the largest double, and 150 more for the closest that one comes to a multiple of π/2. */
const BITS = 1280n;

/** `atan(1/n)` in fixed point. */
function inverseCotangent(n: bigint): bigint {
  let total = 0n;
  for (let power = (1n << BITS) / n, odd = 1n; power !== 0n; power /= -n * n, odd += 2n) total += power / odd;
  return total;
}

let halfPi: bigint | undefined;

/** Reduces any angle beyond `LARGE_ANGLE` in integer arithmetic. It is slow, and seldom needed. */
export function reduceExactly(angle: number): Record<AnglePart, number> {
  if (!Number.isFinite(angle)) return { turns: ROUNDER, remainder: Number.NaN };
  // Machin's formula.
  halfPi ??= 8n * inverseCotangent(5n) - 2n * inverseCotangent(239n);
  const whole = Math.trunc(angle);
  const fixed = (BigInt(whole) << BITS) + (BigInt((angle - whole) * 2 ** 40) << (BITS - 40n));
  const turns = (fixed + (angle < 0 ? -halfPi : halfPi) / 2n) / halfPi;
  const remainder = (fixed - turns * halfPi) >> (BITS - 160n);
  return { turns: ROUNDER + Number(turns & 3n), remainder: Number(remainder) / Number(1n << 160n) };
}
