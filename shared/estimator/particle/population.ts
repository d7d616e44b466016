import type { Machine, Routine } from '../../algebra/machine.ts';
import { indices, inGroups } from '../../algebra/matrices.ts';
import { type Stream, uniform } from '../../algebra/philox.ts';
import { Arena } from '../../kernel/arena.ts';
import type { BackEnd } from '../../kernel/back-ends.ts';
import type { Observation, Setting } from '../method.ts';
import { relativeWeight } from '../mixture/blend.ts';
import { compileRowLoops } from './resampling.ts';
import { particleStep } from './step.ts';

export const DEFAULT_PARTICLES = 1000;

/** The particles have collapsed when their weights amount to fewer than this. */
const FEWEST = 4;

/** What a job's observations hold beyond `y`, and what its report reads beyond means and variances. */
export interface Needs {
  gaps: boolean;
  variables: string[];
  bound: string[];
  covariances: boolean;
  innovations: boolean;
}

/** An observation as a row: `y`, whether each output arrived, the variables, and the bound parameters. */
export function observationRow<S>(
  m: Machine<S>,
  needs: Needs,
  { y, arrived = [], variables, bound = {} }: Observation<S>,
): S[] {
  const flags = arrived.map((mask) => m.select(mask, m.constant(1), m.constant(0)));
  return [...y, ...flags, ...needs.variables.map((name) => variables[name]), ...needs.bound.map((name) => bound[name])];
}

/** One step with a particle in each lane. It gives the likelihood's exponent and factor, the path, and the surprises. */
export function populationRoutine(setting: Setting, needs: Needs): Routine {
  const { observation, signal } = setting.model;
  const p = observation.length;
  return {
    inputs: (needs.gaps ? 2 * p : p) + needs.variables.length + needs.bound.length,
    outputs: 2 + setting.lags.length * signal.output.length + (needs.innovations ? 3 * p : 0),
    step<S>(m: Machine<S>): S[] {
      let column = 0;
      const named = (names: string[]): Record<string, S> =>
        Object.fromEntries(names.map((name) => [name, m.input(column++)]));
      const y = observation.map(() => m.input(column++));
      const arrived = needs.gaps ? y.map(() => m.less(m.constant(0), m.input(column++))) : undefined;
      const { exponent, factor, path, surprises } = particleStep(m, setting, {
        y,
        arrived,
        variables: named(needs.variables),
        bound: named(needs.bound),
      });
      return [exponent, factor, ...path.flat(), ...(needs.innovations ? surprises : [])];
    },
  };
}

/** Turns a likelihood's exponent and factor into a weight, given the largest exponent as its parameter. */
const weighing: Routine = {
  inputs: 2,
  outputs: 1,
  step: (m) => [m.mul(m.input(1), relativeWeight(m, m.sub(m.input(0), m.parameter('peak'))))],
};

/** The entries of a covariance that are averaged, as rows and columns. */
export const covariancePlaces = (size: number, needs: Needs): [number, number][] =>
  indices(size).flatMap((i) => (needs.covariances ? indices(i + 1) : [i]).map((j): [number, number] => [i, j]));

/** The particles of one run. */
export interface Population {
  start(given: (name: string) => number, seed: number, run: number): void;
  /**
   * From an `observationRow` to: whether they have collapsed; for each lag the mean, and then the `covariancePlaces`; and the
   * mean surprises. The array is reused.
   */
  step(observed: (column: number) => number): Float64Array;
}

export function summaryWidth(setting: Setting, needs: Needs): number {
  const size = setting.model.signal.output.length;
  return (
    1 +
    setting.lags.length * (size + covariancePlaces(size, needs).length) +
    (needs.innovations ? 3 * setting.model.observation.length : 0)
  );
}

/** `routine` is the `populationRoutine` of the setting and the needs. */
export function createPopulation(setting: Setting, needs: Needs, routine: Routine, backEnd: BackEnd): Population {
  const count = setting.estimator.particles ?? DEFAULT_PARTICLES;
  const size = setting.model.signal.output.length;
  const arena = new Arena(count);
  const [particles, weigher] = [routine, weighing].map((one) => backEnd.compile(one, arena));
  const loops = compileRowLoops(arena, count);
  const [input, output, weights, equal] = [routine.inputs, routine.outputs, 1, 1].map((rows) => arena.rows(rows));
  const fill = (row: number, value: number): unknown => arena.doubles.fill(value, row / 8, row / 8 + count);
  fill(equal, 1 / count);
  const [exponents, , ...surprises] = indices(routine.outputs).map((column) => output + column * arena.rowBytes);
  const paths = setting.lags.map(() => surprises.splice(0, size));
  const places = covariancePlaces(size, needs);
  const summary = new Float64Array(summaryWidth(setting, needs));
  const inherited = inGroups(particles.laneState, 2);
  let stream: Stream;
  let k = 0;
  const summarise = (): void => {
    let at = 1;
    for (const [position, x] of paths.entries()) {
      const [by, first] = [setting.lags[position] < 0 ? equal : weights, at];
      for (const values of x) summary[at++] = loops.mean(by, values);
      for (const [i, j] of places)
        summary[at++] = loops.covariance(by, x[i], summary[first + i], x[j], summary[first + j]);
    }
    for (const values of surprises) summary[at++] = loops.mean(equal, values);
  };
  return {
    start(given: (name: string) => number, seed: number, run: number): void {
      stream = { seed, index: 0, family: run + 1 };
      k = 0;
      summary.fill(0);
      particles.start(count, given, stream);
    },
    step(observed: (column: number) => number): Float64Array {
      if (Number.isNaN(summary[0])) return summary;
      for (let i = 0; i < routine.inputs; i++) fill(input + i * arena.rowBytes, observed(i));
      particles.advance(1, input, output);
      weigher.start(count, () => loops.largest(exponents), stream);
      weigher.advance(1, output, weights);
      const effective = loops.normalise(weights);
      // No particle could have given this observation, so the run has diverged for good.
      if (Number.isNaN(effective)) return summary.fill(Number.NaN);
      summary[0] = Number(effective < Math.min(FEWEST, count / 2));
      summarise();
      loops.chooseParents(weights, uniform(stream, ++k, 1));
      for (const [one, other] of inherited) {
        if (other === undefined) loops.inherit(one);
        else loops.inheritBoth(one, other);
      }
      return summary;
    },
  };
}
