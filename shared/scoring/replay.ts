import { interpret } from '../algebra/interpreter.ts';
import type { Machine } from '../algebra/machine.ts';
import { diagonal, entries, indices, vector } from '../algebra/matrices.ts';
import { numeric } from '../algebra/numeric.ts';
import type { Offer, Outcome, Setting } from '../estimator/method.ts';
import { methodOf } from '../estimator/methods.ts';
import { createTracker } from '../estimator/tracker.ts';
import { givenValues } from '../language/scope.ts';
import { discreteVariables } from '../model/channel.ts';
import { receive, simulate } from '../model/world.ts';
import type { Point } from '../spec/grid.ts';
import type { Spec } from '../spec/spec.ts';
import { InputError } from '../text/errors.ts';
import { listed, quoted } from '../text/wording.ts';
import { simulatedSteps } from './programs.ts';
import { isSound, offersOf, score, scoreColumns, scoringDelay, watchedColumns } from './scores.ts';

export interface ReplayStep {
  k: number;
  x: number[];
  /** These two repeat `variables`, on the paper's channel only. */
  present?: boolean;
  attacked?: boolean;
  /** NaN where it has not arrived. */
  y: number[];
  /** The value of each discrete random variable, in the order of `discreteVariables`. */
  variables: Record<string, number>;
  /** For each output, on a channel whose gaps the receiver knows of. */
  arrived?: boolean[];
}

export interface Divergence {
  /** The first `k` whose estimate was lost. */
  k: number;
  /** For a typed estimator, the statement at fault, in words. */
  cause?: string;
}

/** `estimates` and `variances` are indexed by `k − 1`, then by component. What is not given is NaN. */
export interface ReplaySeries {
  estimator: string;
  lag: number;
  diverged: boolean;
  divergence?: Divergence;
  estimates: number[][];
  variances: number[][];
}

/** One entry of a typed estimator's variable, such as `K(2,1)`, indexed by `k − 1`. */
export interface ShownEntry {
  estimator: string;
  name: string;
  values: number[];
}

export interface Replay {
  steps: ReplayStep[];
  series: ReplaySeries[];
  /** Only if some variables were asked for. */
  shown?: ShownEntry[];
}

function replaySteps(spec: Spec, point: Point, run: number): ReplayStep[] {
  const names = discreteVariables(spec).map(({ name }) => name);
  const [size, outputs] = [spec.model.signal.output.length, spec.model.observation.length];
  const step = <S>(m: Machine<S>): S[] => {
    const world = simulate(m, spec);
    const { y, arrived = [], variables } = receive(m, spec, world);
    const arrivals = arrived.map((mask) => m.select(mask, m.constant(1), m.constant(0)));
    return [...world.x, ...y, ...names.map((name) => variables[name]), ...arrivals];
  };
  const routine = { inputs: 0, outputs: size + 2 * outputs + names.length, step };
  const next = interpret(routine, givenValues(spec.parameters, point), { seed: spec.seed, index: run, family: 0 });
  return indices(spec.steps, 1).map((k): ReplayStep => {
    const row = next(() => 0);
    const [x, y, values] = [size, outputs, names.length].map((count) => row.splice(0, count));
    const variables = Object.fromEntries(names.map((name, i) => [name, values[i]]));
    return {
      k,
      x,
      ...(!spec.model.channel && { present: variables.present !== 0, attacked: variables.attacked === 1 }),
      y: y.map((value, i) => (row[i] === 0 ? Number.NaN : value)),
      variables,
      ...(row.length > 0 && { arrived: row.map((value) => value === 1) }),
    };
  });
}

/** In the order of `entries`. */
function entryNames(name: string, { rows, columns }: { rows: number; columns: number }): string[] {
  if (rows * columns === 1) return [name];
  if (rows === 1 || columns === 1) return indices(rows * columns, 1).map((i) => `${name}(${i})`);
  return indices(rows, 1).flatMap((i) => indices(columns, 1).map((j) => `${name}(${i},${j})`));
}

/** The statement that began the unbroken spell of non-finite values which includes `step`. */
function causeAt(step: number, spoilt: number[], { statements }: Offer): string | undefined {
  let first = step;
  while (spoilt[first - 2] > 0) first--;
  const statement = statements?.[spoilt[first - 1] - 1];
  return statement && `the first value that is not finite arose at k = ${first}, in ${statement}`;
}

/** By the test that a sweep applies. */
function firstLostStep(spec: Spec, steps: ReplayStep[], series: ReplaySeries, given: Offer['estimates'][0]): number {
  const plain = { ...spec, metrics: undefined };
  const watched = watchedColumns(scoreColumns(plain), given);
  const lost = steps.find(({ k, x }) => {
    const covariance = numeric.matrix(x.length, x.length, (i) => series.variances[k - 1][i]);
    const scores = score(numeric, plain, x, { mean: vector(numeric, series.estimates[k - 1]), covariance });
    return !watched.every((column) => isSound(scores[column]));
  });
  return lost?.k ?? 0;
}

function replayEstimator(setting: Spec & Setting, point: Point, run: number, steps: ReplayStep[]): Required<Replay> {
  const { lags, estimator, show = [] } = setting;
  const offer = methodOf(estimator).offer(setting);
  const size = steps[0].x.length;
  const names = show.flatMap((name) => (offer.variables ? entryNames(name, offer.variables[name]) : []));
  const report = <S>(m: Machine<S>, { estimates, shown = [], spoilt }: Outcome<S>): S[] => {
    const absent = indices(size).map(() => m.constant(Number.NaN));
    const figures = estimates.flatMap((one) => [
      ...(one ? entries(one.mean) : absent),
      ...(one?.covariance ? diagonal(one.covariance) : absent),
    ]);
    return [...figures, ...shown.flatMap(entries), spoilt ?? m.constant(0)];
  };
  const shownAt = 2 * size * lags.length;
  const tracker = createTracker(setting, {
    inputs: 0,
    outputs: shownAt + names.length + 1,
    observe: (m) => receive(m, setting, simulate(m, setting)),
    report,
  });
  tracker.start(givenValues(setting.parameters, point), setting.seed, run);
  const rows = indices(simulatedSteps(setting)).map(() => [...tracker.step([])]);
  const series = lags.map((lag, position): ReplaySeries => {
    const [estimates, variances] = [2 * position, 2 * position + 1].map((part) =>
      steps.map(({ k }) => rows[k - 1 + scoringDelay(lag)].slice(part * size, (part + 1) * size)),
    );
    const sound = { estimator: estimator.name, lag, estimates, variances, diverged: false };
    const k = firstLostStep(setting, steps, sound, offer.estimates[position]);
    if (k === 0) return sound;
    const spoilt = rows.map((row) => row[shownAt + names.length]);
    return { ...sound, diverged: true, divergence: { k, cause: causeAt(k + scoringDelay(lag), spoilt, offer) } };
  });
  const shown = names.map((name, i) => {
    return { estimator: estimator.name, name, values: steps.map(({ k }) => rows[k - 1][shownAt + i]) };
  });
  return { steps, series, shown };
}

/** For each estimator, those of `show` that it has. */
function variablesShown(spec: Spec, show: string[]): string[][] {
  const offered = offersOf(spec).map(({ variables = {} }) => Object.keys(variables));
  const known = [...new Set(offered.flat())];
  const unknown = show.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const choice = known.length > 0 ? `There are ${listed(known)}` : 'Only one with "start" and "step" has variables';
    throw new InputError(`No estimator of this sweep has a variable ${quoted(unknown)}. ${choice}.`);
  }
  return offered.map((names) => [...new Set(show)].filter((name) => names.includes(name)));
}

/** One run of one cell, with the draws that the sweep used. Runs count from 0. `show` names typed estimators' variables. */
export function replayRun(spec: Spec, point: Point, run: number, show: string[] = []): Replay {
  const shown = variablesShown(spec, show);
  const steps = replaySteps(spec, point, run);
  const parts = spec.estimators.map((estimator, i) =>
    replayEstimator({ ...spec, estimator, show: shown[i] }, point, run, steps),
  );
  return {
    steps,
    series: parts.flatMap(({ series }) => series),
    ...(show.length > 0 && { shown: parts.flatMap((part) => part.shown) }),
  };
}

export function describeDivergence({ k, cause }: Divergence): string {
  return `diverged at k = ${k}${cause ? `: ${cause}` : ''}`;
}
