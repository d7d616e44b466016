import type { Primitives } from '../algebra.ts';
import { productError } from '../product-error.ts';
import { exp, LN2_HIGH, LN2_LOW } from './exponential.ts';
import { polynomial } from './polynomial.ts';

/** A Chebyshev fit in `z = s²` for |s| ≤ (√2 − 1)/(√2 + 1), of `(2·atanh(s)/s − 2)/z`. */
const LOGARITHM = [
  0.6666666666666666, 0.4000000000000088, 0.2857142857080285, 0.22222222391887064, 0.18181795621632782,
  0.15386240708969665, 0.13268746195596595, 0.13086907887965027,
];

const SMALLEST_NORMAL = 2.2250738585072014e-308;
const TWO_TO_52 = 4503599627370496;

/** `x = 2ⁿ·(1 + f)`, and `log(1 + f) = 2s + s·rest` with `s = f/(2 + f)`. */
function reduce<S>(m: Primitives<S>, x: S): { n: S; f: S; s: S; rest: S } {
  const tiny = m.less(x, m.constant(SMALLEST_NORMAL));
  const normal = m.mul(x, m.select(tiny, m.constant(TWO_TO_52), m.constant(1)));
  const digits = m.significand(normal);
  const upper = m.less(m.constant(Math.SQRT2), digits);
  const bias = m.sub(m.select(tiny, m.constant(1075), m.constant(1023)), m.select(upper, m.constant(1), m.constant(0)));
  const f = m.sub(m.select(upper, m.mul(digits, m.constant(0.5)), digits), m.constant(1));
  const s = m.div(f, m.add(f, m.constant(2)));
  const z = m.mul(s, s);
  return { n: m.sub(m.exponent(normal), bias), f, s, rest: m.mul(z, polynomial(m, LOGARITHM, z)) };
}

/** `ordinary` for a finite positive `x`; otherwise −∞, ∞ or NaN, as for a logarithm. */
function orLimit<S>(m: Primitives<S>, x: S, ordinary: S): S {
  const zero = m.constant(0);
  const infinity = m.constant(Number.POSITIVE_INFINITY);
  const notPositive = m.select(m.equal(x, zero), m.neg(infinity), m.constant(Number.NaN));
  return m.select(m.less(zero, x), m.select(m.less(x, infinity), ordinary, x), notPositive);
}

export function log<S>(m: Primitives<S>, x: S): S {
  const { n, f, s, rest } = reduce(m, x);
  // 2s = f − s·f, which leaves the leading term exact.
  const fraction = m.sub(f, m.sub(m.mul(s, m.sub(f, rest)), m.mul(n, m.constant(LN2_LOW))));
  return orLimit(m, x, m.add(m.mul(n, m.constant(LN2_HIGH)), fraction));
}

/** `a + b` as a rounded sum and its error, where |a| ≥ |b| or `a` is zero. */
function exactSum<S>(m: Primitives<S>, a: S, b: S): [sum: S, error: S] {
  const total = m.add(a, b);
  return [total, m.sub(b, m.sub(total, a))];
}

/** `log(x)` to some 60 bits, since `pow` multiplies its error by the exponent. */
function longLog<S>(m: Primitives<S>, x: S): [high: S, low: S] {
  const { n, f, s, rest } = reduce(m, x);
  const two = m.constant(2);
  const shortfall = m.sub(m.sub(m.sub(f, m.mul(two, s)), m.mul(s, f)), productError(m, s, f, m.mul(s, f)));
  const sLow = m.div(shortfall, m.add(f, two));
  const [lead, error] = exactSum(m, m.mul(n, m.constant(LN2_HIGH)), m.mul(two, s));
  const slope = m.add(two, m.mul(m.constant(3), rest));
  const small = m.add(m.add(error, m.mul(sLow, slope)), m.mul(n, m.constant(LN2_LOW)));
  const [high, low] = exactSum(m, lead, m.add(m.mul(s, rest), small));
  return [orLimit(m, x, high), low];
}

/** Whether a number that is not negative is whole. */
function isWhole<S>(m: Primitives<S>, x: S): S {
  const capped = m.min(x, m.constant(TWO_TO_52));
  return m.equal(m.sub(m.add(capped, m.constant(TWO_TO_52)), m.constant(TWO_TO_52)), capped);
}

export function pow<S>(m: Primitives<S>, base: S, exponent: S): S {
  const zero = m.constant(0);
  const one = m.constant(1);
  const [high, low] = longLog(m, m.abs(base));
  const lead = m.mul(exponent, high);
  const tail = m.add(productError(m, exponent, high, lead), m.mul(exponent, low));
  const size = exp(m, lead, m.select(m.less(m.abs(tail), m.constant(1e-9)), tail, zero));
  const count = m.abs(exponent);
  const whole = isWhole(m, count);
  const signed = m.select(isWhole(m, m.mul(count, m.constant(0.5))), size, m.negateIf(m.bit(base, 63), size));
  const infinite = m.equal(base, m.constant(Number.NEGATIVE_INFINITY));
  const fractional = m.select(m.less(base, zero), m.select(infinite, size, m.constant(Number.NaN)), size);
  return m.select(m.equal(exponent, zero), one, m.select(whole, signed, fractional));
}
