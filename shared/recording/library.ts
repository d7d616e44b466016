import { indices } from '../algebra/matrices.ts';
import type { Setting } from '../estimator/method.ts';
import { methodRefusal } from '../estimator/methods.ts';
import type { EstimatorSpec } from '../estimator/options.ts';
import { createTracker } from '../estimator/tracker.ts';
import { interpreted, webAssembly } from '../kernel/back-ends.ts';
import { spelled } from '../language/tokens.ts';
import type { OpaqueFunction } from '../model/functions.ts';
import { stateCount } from '../model/model.ts';
import type { ModelFunctions } from '../model/sensor.ts';
import type { Spec } from '../spec/spec.ts';
import { InputError } from '../text/errors.ts';
import { counted, listed, quoted } from '../text/wording.ts';
import { declaring, isScalar, stepScope } from './binding.ts';
import { warningsOf } from './findings.ts';
import { Follower, type FollowerOptions, recordedSetting } from './follower.ts';
import { readInput, type SpecInput, type StepValues } from './functions.ts';

export type { DynamicsFunction, ObservationFunction, SpecInput, StepValues } from './functions.ts';

export interface EstimatorOptions {
  /** The name of one of the spec's estimators; the first by default. */
  estimator?: string;
  /** Pins parameters and axes, as `--set` does. Every axis must be pinned. */
  set?: Record<string, number | string>;
}

/** `x̂_{k/k+lag}` and the covariance that the estimator claims for its error. What it does not give, or has lost, is NaN. */
export interface Estimate {
  k: number;
  lag: number;
  mean: number[];
  covariance: number[][];
}

export interface Estimator {
  /**
   * Takes the next observation, beginning with `y_1`; `null` or NaN marks an output that is known to be absent.
   * `values` replace parameters, and tell an informed estimator the random variables. Every call gives the same names.
   * Returns the estimates that it completes, one for each of the spec's lags that does not reach before `k = 1`.
   */
  observe(y: number | null | readonly (number | null)[], values: StepValues | undefined): Estimate[];
  observe(y: number | null | readonly (number | null)[]): Estimate[];
  /** The best estimates so far of the steps whose largest lag is not yet complete, oldest first. */
  pending(): Estimate[];
  /** How probable each fault was at the last step, if the estimator weighs them: `{ missing: 0.02, forged: 0.9 }`. */
  probabilities(): Record<string, number>;
  /** Each reason so far not to trust the estimates, such as a divergence with its cause. */
  warnings(): string[];
}

/** A program's functions are never called ahead of its data, so zeros stand in while the estimator is rehearsed. */
function standIns({ model }: Spec, { observation, dynamics }: ModelFunctions): ModelFunctions {
  const zeros = (count: number): OpaqueFunction => ({
    value: () => indices(count).fill(0),
    jacobian: (x) => indices(count).map(() => x.map(() => 0)),
  });
  return {
    observation: observation && zeros(model.observation.length),
    dynamics: dynamics && zeros(stateCount(model)),
  };
}

function chooseEstimator(
  spec: Spec,
  functions?: ModelFunctions,
  name: string = spec.estimators[0].name,
): EstimatorSpec {
  const estimator = spec.estimators.find((candidate) => candidate.name === name);
  if (!estimator) {
    const names = spec.estimators.map((candidate) => candidate.name).join(', ');
    throw new InputError(`The spec has no estimator named ${JSON.stringify(name)}. It has: ${names}.`);
  }
  // Reading the spec has checked every method, but against no functions.
  const refusal = functions && methodRefusal({ ...spec, estimator, functions: standIns(spec, functions) });
  if (refusal) throw new InputError(refusal);
  return estimator;
}

function observationValues(y: Parameters<Estimator['observe']>[0], outputs: number, k: number): number[] {
  const given = y === null ? indices(outputs).map(() => null) : typeof y === 'object' ? Array.from(y) : [y];
  const valid = given.every((value) => value === null || Number.isFinite(value) || Number.isNaN(value));
  if (valid && given.length === outputs) return given.map((value) => value ?? Number.NaN);
  throw new InputError(
    `Observation ${k} is [${given.map(String).join(', ')}]. It must hold ${counted(outputs, 'finite number')}, with null for an absent one.`,
  );
}

function boundValues(values: StepValues, k: number): Record<string, number> {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw new InputError(`Observation ${k} has values without names. Give them as in { dt: 0.1 }.`);
  }
  const given = Object.entries(values).map(([name, value]) => {
    if (Number.isFinite(value)) return [spelled(name), value];
    throw new InputError(`Observation ${k} has ${String(value)} for ${quoted(name)}. It must be a finite number.`);
  });
  return Object.fromEntries(given);
}

function valuesAt(setting: Setting, k: number, bound: Record<string, number>): StepValues {
  const scope = stepScope(setting, k, bound);
  const scalars = Object.keys(setting.parameters).filter((name) => isScalar(scope, name));
  return { ...bound, ...Object.fromEntries(scalars.map((name) => [name, scope.lookup(name)])) };
}

/** The step is compiled for the names that the first observation gives. */
function inOrder(bound: Record<string, number>, names: string[], k: number): number[] {
  const given = Object.keys(bound);
  if (given.length === names.length && names.every((name) => given.includes(name)))
    return names.map((name) => bound[name]);
  const [now, first] = [given, names].map((list) => listed(list) || 'no values');
  throw new InputError(`Observation ${k} gives ${now}, and the first gave ${first}. Give the same names every time.`);
}

function estimatesAt({ layout, k }: Follower, outputs: Float64Array, lags: number[]): Estimate[] {
  const size = layout.components;
  return lags
    .filter((lag) => lag < k && layout.offered(lag) !== 'none')
    .map((lag) => {
      const own = outputs.subarray(layout.estimate(lag));
      const mean = indices(size).map((i) => own[2 * i]);
      const covariance = indices(size, 2).map((row) => Array.from(own.subarray(row * size, (row + 1) * size)));
      return { k: k - Math.max(lag, 0), lag, mean, covariance };
    });
}

/** A filter and fixed-point smoother that takes one observation at a time. `spec` is YAML or JSON text, or an object. */
export function createEstimator(spec: string | SpecInput, options: EstimatorOptions = {}): Estimator {
  const set = Object.fromEntries(Object.entries(options.set ?? {}).map(([name, value]) => [name, String(value)]));
  let current: StepValues = {};
  const { spec: pinned, functions } = readInput(spec, set, () => current);
  const axes = Object.keys(pinned.sweep);
  if (axes.length > 0) {
    throw new InputError(`The spec sweeps ${axes.join(', ')}. Give each one value in the option \`set\`.`);
  }
  const estimator = chooseEstimator(pinned, functions, options.estimator);
  const setting = recordedSetting(pinned, { estimator, functions });
  const follow = (bound: string[]): Follower => {
    const declared = declaring(pinned, bound);
    const own = { ...setting, parameters: declared.parameters };
    const open: FollowerOptions['open'] = (job) => createTracker(own, job, functions ? interpreted : webAssembly);
    return new Follower(declared, own, { bound, hasCovariance: true, open });
  };
  let last: { follower: Follower; names: string[]; outputs: Float64Array } | undefined;
  return {
    observe(y: Parameters<Estimator['observe']>[0], values: StepValues = {}, ...rest: unknown[]): Estimate[] {
      const k = (last?.follower.k ?? 0) + 1;
      const observed = observationValues(y, pinned.model.observation.length, k);
      // `data.map(estimator.observe)` passes an index and the list.
      const bound = typeof values === 'number' && rest.length > 0 ? {} : boundValues(values, k);
      const names = last?.names ?? Object.keys(bound);
      const follower = last?.follower ?? follow(names);
      if (functions) current = valuesAt(setting, k, bound);
      last = { follower, names, outputs: follower.step(observed, inOrder(bound, names, k)) };
      return estimatesAt(follower, last.outputs, pinned.lags);
    },
    pending: () =>
      last ? estimatesAt(last.follower, last.outputs, indices(Math.max(0, ...pinned.lags)).reverse()) : [],
    probabilities(): Record<string, number> {
      if (!last) return {};
      const { probabilityNames, probabilities } = last.follower.layout;
      const values = last.outputs.subarray(probabilities);
      return Object.fromEntries(probabilityNames.map((name, i) => [name, values[i]]));
    },
    warnings: () => (last ? warningsOf(last.follower.findings()) : []),
  };
}
