import { affordableWords } from '../../algebra/extended/arithmetic.ts';
import { fixedPoint, floatingPoint } from '../../algebra/extended/fields.ts';
import { indices } from '../../algebra/matrices.ts';
import { type Cell, cornersOf, rememberedByStudy } from '../../model/corners.ts';
import type { Study } from '../../model/model.ts';
import { isStable } from '../../model/stationary.ts';
import { type Amplification, amplificationOf } from './error-bound.ts';
import { initialRows, linearised, type View } from './linearised.ts';

/** Enough to smooth the first step at the longest lag. */
const MOST_STEPS = 101;

/** Later steps at which a model that changes with `k` is looked at. */
const GLANCED = [32, 64, 100];

/** Up to this amplification, doubles measure it well enough themselves. */
const MEASURABLE = 1e13;

/** The multiplications that following a model's corners may take, beyond the steps that its states need to be seen. */
const PROBE_PRODUCTS = 2e6;

export interface Probed {
  corners: Amplification[];
  /** Whether some variance is, or tends to, 0. */
  exactZeros: boolean;
  /** Roughly, the multiplications in one step, were the model dense. */
  products: number;
  /** Whether a gap can make the variances grow without limit. */
  isUnbounded(): boolean;
}

/** Whether the amplification is small and has stopped growing, so that following it further would show nothing. */
function isSettled({ filter, smoother, offset, zeros, fades }: Amplification, steps: number): boolean {
  const isWithin = (figures: number[], growth: number): boolean =>
    figures[steps - 1] < Math.min(1e4, growth * figures[steps >> 1]);
  // A smoothing point is never forgotten, so it gathers a little more error at every step.
  return !zeros && !fades && isWithin(filter, 1.2) && isWithin(offset, 1.2) && isWithin(smoother, 2);
}

/** Follows one cell for its first few steps and a glance at later ones, which settles most models, or else for all. */
function follow(
  study: Study,
  cell: Cell,
  view: View,
  steps: { few: number; all: number },
  exactly: boolean,
): Amplification {
  const initial = initialRows(study, cell, view);
  if (!initial.flat().every(Number.isFinite)) return amplificationOf(floatingPoint, [], []);
  const glance = [...indices(steps.few, 1), ...GLANCED];
  const first = amplificationOf(floatingPoint, initial, linearised(study, cell, view, glance));
  if (isSettled(first, glance.length)) {
    return {
      ...first,
      filter: first.filter.slice(-1),
      smoother: first.smoother.slice(-1),
      offset: first.offset.slice(-1),
    };
  }
  const path = linearised(study, cell, view, indices(steps.all, 1));
  const rough = amplificationOf(floatingPoint, initial, path);
  const sound = !rough.zeros && !rough.fades && rough.filter.length === path.length;
  if (!exactly || (sound && Math.max(...rough.filter, ...rough.smoother) < MEASURABLE)) return rough;
  return amplificationOf(fixedPoint, initial, path);
}

/** Follows the rounding of a Kalman filter at each corner of a study's grid. */
export const probe = rememberedByStudy((study, view: View): Probed => {
  const { cells } = cornersOf(study, (cell) => [initialRows(study, cell, view), linearised(study, cell, view, [1])]);
  const states = initialRows(study, cells[0], view).length;
  const outputs = study.model.observation.length;
  const products = states ** 2 * (states + 3 * outputs);
  const affordable = Math.floor(PROBE_PRODUCTS / (cells.length * (products + 2000)));
  // A wide prior shows at the step when the outputs have at last seen every state.
  const stepsUpTo = (most: number): number => Math.max(Math.ceil(states / outputs) + 6, Math.min(most, affordable));
  const steps = { few: stepsUpTo(Math.min(2 * states + 8, affordable >> 2)), all: stepsUpTo(MOST_STEPS) };
  const corners = cells.map((cell) => follow(study, cell, view, steps, affordableWords(products) > 1));
  let isUnbounded: boolean | undefined;
  return {
    corners,
    exactZeros: corners.some(({ zeros, fades }) => zeros || fades),
    products,
    isUnbounded(): boolean {
      isUnbounded ??= cells.some((cell) => !isStable(linearised(study, cell, view, [1])[0]?.Phi ?? [[1]]));
      return isUnbounded;
    },
  };
});

/** A figure at a step. Past those that were followed, it grows as the power of `k` that it last did, up to the sixth. */
export function atStep(figures: number[], k: number): number {
  const count = figures.length;
  if (k <= count || count < 2) return figures[Math.min(k, count) - 1] ?? 1;
  const growth = Math.min(figures[count - 1] / figures[(count >> 1) - 1] || 1, 2 ** 6);
  return figures[count - 1] * growth ** Math.log2(k / count);
}
