import type { Algebra, Matrix } from '../../algebra/algebra.ts';
import { symmetric, vector } from '../../algebra/matrices.ts';
import type { Gaussian } from '../moments/linearisation.ts';

/** A Gaussian of weight `factor·exp(exponent)`, with some further values that are averaged along with it. */
export interface Weighted<S> extends Gaussian<S> {
  exponent: S;
  factor: S;
  averaged: Matrix<S>;
}

/** The exponent of what has no prior weight: below any other, yet finite, so that differences are too. */
export const IMPOSSIBLE = -1e300;

/** Smaller weights would change nothing, and their products would turn subnormal, which processors handle slowly. */
const NEGLIGIBLE_EXPONENT = -300;

/** Keeps a blend of two that have no weight finite. */
const WEIGHTLESS = 1e-300;

/** `exp(exponent)` for an exponent taken relative to the largest one. */
export function relativeWeight<S>(m: Algebra<S>, exponent: S): S {
  return m.call('moderateExp', m.max(exponent, m.constant(NEGLIGIBLE_EXPONENT)));
}

/** The `relativeWeight` of each of two exponents. One is 1, so one exponential gives both. */
function balance<S>(m: Algebra<S>, a: S, b: S): [S, S] {
  const [one, leads] = [m.constant(1), m.less(a, b)];
  const ratio = relativeWeight(m, m.neg(m.abs(m.sub(b, a))));
  return [m.select(leads, ratio, one), m.select(leads, one, ratio)];
}

/**
 * The Gaussian with the mean and covariance of the two together. Weights are relative to the larger exponent, so an outlier
 * cannot underflow them all, and only the difference of the means is squared, so a far reading costs no digits.
 */
export function blend<S>(m: Algebra<S>, a: Weighted<S>, b: Weighted<S>): Weighted<S> {
  const [forA, forB] = balance(m, a.exponent, b.exponent);
  const first = m.max(m.mul(forA, a.factor), m.constant(WEIGHTLESS));
  const second = m.mul(forB, b.factor);
  const factor = m.add(first, second);
  const scale = m.div(m.constant(1), factor);
  const [s, t] = [m.mul(first, scale), m.mul(second, scale)];
  const mixed = (key: 'mean' | 'averaged'): Matrix<S> => a[key].scaled(s).plus(b[key].scaled(t));
  const apart = b.mean.minus(a.mean);
  const spread = apart.scaled(t).times(apart.transposed());
  return {
    exponent: m.max(a.exponent, b.exponent),
    factor,
    mean: mixed('mean'),
    covariance: symmetric(m, a.covariance.plus(spread).scaled(s).plus(b.covariance.scaled(t))),
    averaged: mixed('averaged'),
  };
}

export const blendAll = <S>(m: Algebra<S>, all: readonly Weighted<S>[]): Weighted<S> =>
  all.reduce((a, b) => blend(m, a, b));

/** One of several, chosen by its weight with a uniform draw. It has the weight of them all. */
export function drawOne<S>(m: Algebra<S>, all: readonly Weighted<S>[], uniform: S): Weighted<S> {
  if (all.length === 1) return all[0];
  let { exponent, factor } = all[0];
  // As each joins, the weight of those before it is scaled; later ones scale it again.
  const stages = all.slice(1).map((next) => {
    const [scale, own] = balance(m, exponent, next.exponent);
    const before = m.mul(scale, factor);
    [exponent, factor] = [m.max(exponent, next.exponent), m.add(before, m.mul(own, next.factor))];
    return { before, scale };
  });
  const earlier: S[] = [];
  let since = m.constant(1);
  for (let n = stages.length; n > 0; n--) {
    earlier[n] = m.less(m.mul(uniform, factor), m.mul(since, stages[n - 1].before));
    since = m.mul(since, stages[n - 1].scale);
  }
  const chosen = (key: 'mean' | 'covariance' | 'averaged'): Matrix<S> =>
    m.matrix(all[0][key].rows, all[0][key].columns, (i, j) =>
      all.map((one) => one[key].at(i, j)).reduce((before, value, n) => m.select(earlier[n], before, value)),
    );
  return { exponent, factor, mean: chosen('mean'), covariance: chosen('covariance'), averaged: chosen('averaged') };
}

/** For carrying through a loop. */
export const packed = <S>(
  m: Algebra<S>,
  { exponent, factor, mean, covariance, averaged }: Weighted<S>,
): Matrix<S>[] => [vector(m, [exponent, factor]), mean, covariance, averaged];

export const unpacked = <S>(m: Algebra<S>, [weight, mean, covariance, averaged]: Matrix<S>[]): Weighted<S> => ({
  exponent: weight.at(0),
  factor: weight.at(1),
  mean,
  covariance: symmetric(m, covariance),
  averaged,
});
