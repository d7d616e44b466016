import type { Primitives } from '../algebra.ts';
import { polynomial, ROUNDER } from './polynomial.ts';

/** Chebyshev fits in `z = r²` for |r| ≤ π/4, of `(sin(r)/r − 1)/z` and of `(cos(r) − 1)/z`. */
const SINE = [
  -0.16666666666666666, 0.008333333333330946, -0.0001984126983675497, 2.755731610068303e-6, -2.5051131455427946e-8,
  1.591810123027412e-10,
];
const COSINE = [
  -0.5, 0.04166666666666664, -0.0013888888888880767, 2.480158729368715e-5, -2.755731556415141e-7, 2.0875886390883725e-9,
  -1.1367978191553177e-11,
];

/** π/2 in parts of 33, 33 and 53 bits (Cody and Waite's reduction). */
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

export function sineAndCosine<S>(m: Primitives<S>, angle: S): { sin: S; cos: S } {
  const rounded = m.add(m.mul(angle, m.constant(2 / Math.PI)), m.constant(ROUNDER));
  const n = m.sub(rounded, m.constant(ROUNDER));
  const left = HALF_PI.reduce((rest, part) => m.sub(rest, m.mul(n, m.constant(part))), angle);
  const [turns, r] = [m.unlessLarge('turns', angle, rounded), m.unlessLarge('remainder', angle, left)];
  const z = m.mul(r, r);
  const sin = m.add(r, m.mul(m.mul(r, z), polynomial(m, SINE, z)));
  const cos = m.add(m.constant(1), m.mul(z, polynomial(m, COSINE, z)));
  const odd = m.bit(turns, 0);
  const opposite = m.bit(turns, 1);
  return {
    sin: m.negateIf(opposite, m.select(odd, cos, sin)),
    cos: m.negateIf(opposite, m.select(odd, m.neg(sin), cos)),
  };
}

/** A Chebyshev fit in `z = t²` for |t| ≤ tan(π/8), of `(atan(t)/t − 1)/z`. */
const ARCTANGENT = [
  -0.3333333333333333, 0.19999999999995513, -0.1428571428466482, 0.11111111015117626, -0.09090904572487347,
  0.07692183059894114, -0.06664509603255386, 0.05858132894427922, -0.05085365922344248, 0.03922923713835943,
  -0.01917392228554793,
];

/** `atan(q)` for `q` in [0, 1]. */
function firstOctant<S>(m: Primitives<S>, q: S): S {
  const one = m.constant(1);
  const upper = m.less(m.constant(Math.SQRT2 - 1), q);
  const t = m.select(upper, m.div(m.sub(q, one), m.add(q, one)), q);
  const z = m.mul(t, t);
  const near = m.add(t, m.mul(m.mul(t, z), polynomial(m, ARCTANGENT, z)));
  return m.add(near, m.select(upper, m.constant(Math.PI / 4), m.constant(0)));
}

export function atan2<S>(m: Primitives<S>, y: S, x: S): S {
  const rise = m.abs(y);
  const run = m.abs(x);
  const steep = m.less(run, rise);
  const ratio = m.div(m.select(steep, run, rise), m.select(steep, rise, run));
  // 0/0 counts as 0, and ∞/∞ as 1.
  const tie = m.select(m.equal(run, m.constant(0)), m.constant(0), m.constant(1));
  const octant = firstOctant(m, m.select(m.equal(rise, run), tie, ratio));
  const quadrant = m.select(steep, m.sub(m.constant(Math.PI / 2), octant), octant);
  const half = m.select(m.bit(x, 63), m.sub(m.constant(Math.PI), quadrant), quadrant);
  return m.negateIf(m.bit(y, 63), half);
}

/** `sqrt(1 − x²)`, without cancellation near ±1. */
export function complement<S>(m: Primitives<S>, x: S): S {
  const one = m.constant(1);
  return m.sqrt(m.mul(m.sub(one, x), m.add(one, x)));
}
