import type { Matrix } from '../algebra/algebra.ts';
import type { Machine } from '../algebra/machine.ts';
import type { Arena } from '../kernel/arena.ts';
import type { BackEnd } from '../kernel/back-ends.ts';
import type { Kernel } from '../kernel/compile.ts';
import type { Study } from '../model/model.ts';
import type { ModelFunctions } from '../model/sensor.ts';
import type { Reception } from '../model/world.ts';
import type { EstimatorSpec, MethodOptions, OptionRule } from './options.ts';

/** One estimator on one model. */
export interface Setting extends Study {
  estimator: EstimatorSpec;
  /** Those to estimate. Lag `h` is `x̂_{k−h/k}`, and −1 is `x̂_{k/k−1}`. */
  lags: number[];
  /** How long a run is, where that is known. */
  steps?: number;
  /** Whether to keep digits in reserve, since recorded observations may hold what the model does not foresee. */
  recorded?: boolean;
  /** A program's own functions, in place of the model's expressions. Only the interpreter can run them. */
  functions?: ModelFunctions;
  /** Variables of a typed estimator to put in `Outcome.shown`. */
  show?: string[];
}

export interface Observation<S> extends Reception<S> {
  /** Parameters that a recording gives anew at each step. */
  bound?: Record<string, S>;
}

export interface Estimate<S> {
  /** n_x × 1 */
  mean: Matrix<S>;
  /** The covariance that the estimator claims for its error, if it claims one. */
  covariance?: Matrix<S>;
}

/** What one step gives. The kernel computes only the parts that a job reads. */
export interface Outcome<S> {
  /** One for each of the setting's lags, unless the estimator does not serve it. */
  estimates: (Estimate<S> | undefined)[];
  /** For each output, its surprise in standard deviations of the estimator's own predictive law. */
  innovations?: S[];
  /** For each of the model's `discreteVariables`, the posterior probability of each of its values. */
  probabilities?: Record<string, S[]>;
  /** 1 at a step where too few particles kept any weight, and otherwise 0. */
  collapsed?: S;
  /** 1 at a step whose arithmetic may have lost its digits, and otherwise 0. */
  imprecise?: S;
  /** One for each of the setting's `show`. */
  shown?: Matrix<S>[];
  /** The first of `Offer.statements` to give a value that is not finite at this step, counted from 1; or 0. */
  spoilt?: S;
}

/** Which parts of an `Outcome` an estimator gives, known without running it. */
export interface Offer {
  /** For each of the setting's lags. */
  estimates: ('none' | 'mean' | 'mean and covariance')[];
  innovations: boolean;
  probabilities: boolean;
  collapsed?: boolean;
  /** What `Setting.show` may name. */
  variables?: Record<string, { rows: number; columns: number }>;
  /** A typed estimator's statements, each in words such as `step, line 4: K = P/S`. */
  statements?: string[];
}

/** What surrounds an estimator: where its observations come from, and what is kept of its outcomes. */
export interface Job {
  inputs: number;
  outputs: number;
  /** The most steps in one call of `advance`. A block of several lanes takes all its steps in one call. */
  steps: number;
  /** As in `Routine`. */
  horizon?: number;
  observe<S>(m: Machine<S>): Observation<S>;
  report<S>(m: Machine<S>, outcome: Outcome<S>): S[];
}

/** An estimator whose whole step is arithmetic on one run. */
export type Step = <S>(m: Machine<S>, setting: Setting, observation: Observation<S>) => Outcome<S>;

/** Every kind of estimator meets this, so sweeps, replays, recordings and the library run them all alike. */
export interface Method {
  name: string;
  options?: Partial<Record<keyof MethodOptions, OptionRule>>;
  /** Why it cannot serve this model, and what can. */
  refusal?(setting: Setting): string | undefined;
  offer(setting: Setting): Offer;
  /** Its step, if that is the one recursion, whose smoothing points a backward pass can finish. */
  recursion?: Step;
  /** Nanoseconds for one step of one run, in a block of so many. */
  cost(setting: Setting, job: Job, lanes: number): number;
  /** Runs the job with one run in each lane. */
  open(setting: Setting, job: Job, arena: Arena, backEnd: BackEnd): Kernel;
}

/** Makes a thing once for a setting and its job, so that the routine that was traced for the plan is the one compiled. */
export function oncePerJob<T>(make: (setting: Setting, job: Job) => T): (setting: Setting, job: Job) => T {
  const made = new WeakMap<Setting, { job: Job; value: T }>();
  return (setting, job) => {
    const known = made.get(setting);
    if (known?.job === job) return known.value;
    const value = make(setting, job);
    made.set(setting, { job, value });
    return value;
  };
}
