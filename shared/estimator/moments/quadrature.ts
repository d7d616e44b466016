import { doubles } from '../../algebra/doubles.ts';
import { exp } from '../../algebra/elementary/exponential.ts';
import { indices } from '../../algebra/matrices.ts';
import { remembered } from '../../algebra/remembered.ts';

import { grouped } from '../../text/wording.ts';
import type { MethodOptions } from '../options.ts';
import { Unserved } from '../refusal.ts';
import { MAX_TERMS } from './expectation.ts';

/**
 * Rows of `[weight, ξ1, ξ2, …]` that integrate over a standard normal of some dimension, of which only the first `read`
 * coordinates matter. Coordinates left off the end are zero, and so may a point at the centre be left out: `centreExcess` is
 * its covariance weight less its mean weight.
 */
export type PointRule = (dimension: number, read: number) => { points: readonly number[][]; centreExcess?: number };

type Node = [weight: number, position: number];

/** Every combination of one node from each axis, as rows of `[weight, ξ1, ξ2, …]`. */
function product(axis: readonly Node[], dimension: number): number[][] {
  const count = axis.length ** dimension;
  if (count > MAX_TERMS) {
    throw new Unserved(
      `It needs a grid of ${count < 1e12 ? grouped(count) : count.toExponential(0)} points at every step, and the limit is ${grouped(MAX_TERMS)}. ` +
        'Use cubature or unscented, whose cost grows linearly with the dimension, or give fewer points.',
    );
  }
  let rows = [[1]];
  for (let i = 0; i < dimension; i++) {
    rows = rows.flatMap(([weight, ...point]) =>
      axis.map(([factor, position]) => [weight * factor, ...point, position]),
    );
  }
  return rows;
}

/** The rules ask for their table at every step. */
const tabled = <T>(build: (points: number, dimension: number) => T): typeof build =>
  remembered((points, dimension) => `${points} ${dimension}`, build);

/** The orthonormal Hermite polynomials of degrees `0..degree` at `x`. */
function hermite(degree: number, x: number): number[] {
  const values = [1, x];
  for (let n = 1; n < degree; n++) values.push((x * values[n] - Math.sqrt(n) * values[n - 1]) / Math.sqrt(n + 1));
  return values;
}

/** The sign changes along the polynomials count the roots above `x` (Sturm), which lets bisection find each root. */
function hermiteNodes(points: number): Node[] {
  const nodeAt = (x: number): Node => {
    const last = hermite(points, x)[points - 1];
    return [1 / (points * last * last), x];
  };
  const rootsAbove = (x: number): number =>
    hermite(points, x).filter((value, n, values) => n > 0 && value < 0 !== values[n - 1] < 0).length;
  const upper = indices(points >> 1).map((rank): Node => {
    let high = 2 * Math.sqrt(points);
    let low = -high;
    for (let halving = 0; halving < 64; halving++) {
      const middle = (low + high) / 2;
      if (rootsAbove(middle) > rank) low = middle;
      else high = middle;
    }
    return nodeAt(low);
  });
  // Mirrored, so that odd moments cancel exactly.
  return [
    ...upper,
    ...(points % 2 ? [nodeAt(0)] : []),
    ...upper.map(([weight, position]): Node => [weight, -position]).reverse(),
  ];
}

/** The Gauss–Hermite product rule for a standard normal. */
const hermiteProduct = tabled((points: number, dimension: number): number[][] =>
  product(hermiteNodes(points), dimension),
);

/** The Cholesky factor is lower triangular, so axes past the last that is read integrate to one. */
export const hermitePoints =
  (points: number): PointRule =>
  (_, read) => ({ points: hermiteProduct(points, read) });

/** The points `±√spread` on each axis. */
function axisPoints(dimension: number, spread: number): number[][] {
  const axes = indices(dimension);
  const radius = Math.sqrt(spread);
  return axes.flatMap((axis) =>
    [radius, -radius].map((end) => [0.5 / spread, ...axes.map((i) => (i === axis ? end : 0))]),
  );
}

/** The third-degree spherical-radial rule: 2n points at a distance of √n. */
export const cubaturePoints: PointRule = (n) => ({ points: axisPoints(n, n) });

/** The scaled unscented transform. The defaults match a normal's fourth moment where no weight turns negative. */
export const unscentedPoints =
  ({ alpha = 1, beta = 0, kappa }: MethodOptions): PointRule =>
  (n) => ({
    points: axisPoints(n, alpha * alpha * (n + (kappa ?? Math.max(3 - n, 0)))),
    centreExcess: 1 - alpha * alpha + beta,
  });

/** `N(0, I) ≈ Σ weight·N(centre, variance·I)`, with the mean and the covariance exact. */
export interface GaussianSum {
  /** Rows of `[weight, centre…]`. */
  nodes: number[][];
  variance: number;
}

/** Normals this wide, in units of their spacing, add up flat to within 0.2%. */
const OVERLAP = 0.6;

/** Equally spaced centres within a ball, which reaches further into the tails as the points allow. A coarse grid gives up
 * resolution before it gives up the tails, whose loss costs more. */
export const gaussianSum = tabled((points: number, dimension: number): GaussianSum => {
  const radius = Math.min(Math.max(1.05 * Math.sqrt(points), Math.min(1.25 * Math.sqrt(points), 3.55)), 6);
  const spacing = (2 * radius) / points;
  const variance = OVERLAP * spacing * OVERLAP * spacing;
  const axis = indices(points).map((i): Node => {
    const centre = (i - (points - 1) / 2) * spacing;
    return [exp(doubles, (-0.5 * centre * centre) / (1 - variance)), centre];
  });
  const squaredNorm = (centre: number[]): number => centre.reduce((total, c) => total + c * c, 0);
  const ball = product(axis, dimension).filter(([, ...centre]) => squaredNorm(centre) <= radius * radius);
  const mass = ball.reduce((total, [weight]) => total + weight, 0);
  const spread = ball.reduce((total, [weight, first]) => total + weight * first * first, 0) / mass;
  const stretch = Math.sqrt((1 - variance) / spread);
  return { nodes: ball.map(([weight, ...centre]) => [weight / mass, ...centre.map((c) => c * stretch)]), variance };
});
