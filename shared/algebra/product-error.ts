import type { Arithmetic } from './algebra.ts';

/** The upper 26 bits of a double (Veltkamp). */
function upperHalf<S>(m: Arithmetic<S>, a: S): S {
  const spread = m.mul(a, m.constant(2 ** 27 + 1));
  return m.sub(spread, m.sub(spread, a));
}

/** What rounding took from `product = a·b` (Dekker, since the kernel has no fused multiply-add). */
export function productError<S>(m: Arithmetic<S>, a: S, b: S, product: S): S {
  const a1 = upperHalf(m, a);
  const b1 = upperHalf(m, b);
  const a2 = m.sub(a, a1);
  const b2 = m.sub(b, b1);
  return m.add(m.add(m.add(m.sub(m.mul(a1, b1), product), m.mul(a1, b2)), m.mul(a2, b1)), m.mul(a2, b2));
}
