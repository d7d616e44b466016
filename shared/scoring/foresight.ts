import type { Routine } from '../algebra/machine.ts';
import { indices } from '../algebra/matrices.ts';
import { Arena } from '../kernel/arena.ts';
import { interpreted, webAssembly } from '../kernel/back-ends.ts';
import { cornersOf } from '../model/corners.ts';
import { type ModelSpec, stateCount } from '../model/model.ts';
import { signalAxes } from '../model/parts.ts';
import { simulate } from '../model/world.ts';
import type { Spec } from '../spec/spec.ts';
import { InputError } from '../text/errors.ts';
import { grouped } from '../text/wording.ts';
import { isRoundedAway } from './doubts.ts';

/** Up to this many steps in all, interpreting is quicker than compiling: 500 for a scalar model, and 100 for the largest. */
const mostInterpreted = (model: ModelSpec): number => 700 / Math.sqrt(stateCount(model) + model.observation.length);

/** An output grows if its square gains this factor over that of its first steps. */
const GROWTH = 1e12;
const FIRST_STEPS = 3;

/** For an output that loses its noise altogether: the first `k` at which it has grown too large, or 0 if it began so. */
function outgrowsNoise(sizes: number[], noises: number[]): number | undefined {
  const noise = noises.reduce((total, value) => total + value / noises.length, 0);
  const largest = sizes.reduce((most, size) => Math.max(most, size || 0), 0);
  const hasGrown = largest > GROWTH * Math.max(...sizes.slice(0, FIRST_STEPS));
  if (!(noise > 0 && Number.EPSILON ** 2 * largest > noise)) return undefined;
  const first = sizes.findIndex((size) => isRoundedAway(size, noise));
  return hasGrown || first >= FIRST_STEPS ? first + 1 : 0;
}

/** For each corner, from a few runs: the first `k` at which some output outgrows its noise, or infinity. */
function stepsResolved(spec: Spec, runs: number): number[] {
  const { steps, seed, model } = spec;
  const { cells } = cornersOf(spec, (cell) => signalAxes(spec).map(cell));
  const outputs = model.observation.length;
  const routine: Routine = {
    inputs: 0,
    outputs: 2 * outputs,
    step(m) {
      const { z, v } = simulate(m, spec);
      return [...z, ...v].map((value) => m.mul(value, value));
    },
  };
  const arena = new Arena(runs);
  const backEnd = cells.length * runs * steps > mostInterpreted(model) ? webAssembly : interpreted;
  const kernel = backEnd.compile(routine, arena);
  const table = arena.rows(steps * routine.outputs);
  const column = (index: number): number[] =>
    indices(steps).map((k) => {
      const row = (table + (k * routine.outputs + index) * arena.rowBytes) / 8;
      return arena.doubles.subarray(row, row + runs).reduce((total, square) => total + square);
    });
  return cells.map((cell) => {
    kernel.start(runs, cell, { seed, index: 0, family: 0 });
    kernel.advance(steps, 0, table);
    return Math.min(...indices(outputs).map((i) => outgrowsNoise(column(i), column(outputs + i)) ?? Infinity));
  });
}

/** Refuses a sweep whose every cell would outgrow its noise. Returns a warning if only some would, or if some begin so. */
export function foresee(spec: Spec): string[] {
  // One run clears an ordinary model. Only several can tell the step.
  if (!stepsResolved(spec, 1).some(Number.isFinite)) return [];
  const resolved = stepsResolved(spec, 8);
  const first = Math.min(...resolved);
  // Such a prior serves `estimate` well, so it is no reason to refuse.
  if (first === 0) {
    return [
      'In some or all cells, a simulated measurement is so large from the start that rounding takes the place of its ' +
        'noise. They will get the caveat "rounding": narrow model.signal.initial, or choose a nearer origin.',
    ];
  }
  const growth = `the signal grows until rounding takes the place of its noise, from about k = ${grouped(first)} on`;
  if (resolved.every(Number.isFinite)) {
    throw new InputError(`No RMSE would be right: ${growth}. Use fewer steps than that, or a signal that grows less.`);
  }
  return Number.isFinite(first) ? [`In some cells ${growth}. They will get the caveat "rounding".`] : [];
}
