import type { Arena } from '../arena.ts';
import type { Unit } from '../unit.ts';

const asDoubles = ({ buffer, byteOffset, length }: Buffer): Float64Array =>
  new Float64Array(buffer, byteOffset, length / 8);

/**
 * Advances with `candidate`, goes back, advances with `trusted`, and tells whether they left the same bits. A NaN's
 * sign and payload are not fixed by any standard, and reach no sum.
 */
export function advancesAlike(
  { memory }: Arena,
  { own, results }: ReturnType<Unit['nextAdvance']>,
  candidate: () => void,
  trusted: () => void,
): boolean {
  const bytes = new Uint8Array(memory.buffer);
  const before = bytes.slice(...own);
  const [theirs, ours] = [candidate, trusted].map((advance) => {
    bytes.set(before, own[0]);
    advance();
    return Buffer.concat(results.map((extent) => bytes.subarray(...extent)));
  });
  if (ours.equals(theirs)) return true;
  const others = asDoubles(theirs);
  return asDoubles(ours).every((value, i) => Object.is(value, others[i]));
}
