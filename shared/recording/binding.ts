import { numeric } from '../algebra/numeric.ts';
import type { Setting } from '../estimator/method.ts';
import type { EstimatorSpec } from '../estimator/options.ts';
import { parsed } from '../language/parse.ts';
import { givenValues, implicitRates, namesBehind, PERFECT_CHANNEL, type Scope, scopeAt } from '../language/scope.ts';
import { randomVariables } from '../model/channel.ts';
import { valuesOf } from '../model/laws.ts';
import { isDeclared, type Study } from '../model/model.ts';
import { namesInUse } from '../spec/dependencies.ts';
import type { Spec } from '../spec/spec.ts';
import { stepCheck } from '../spec/values/check.ts';
import { InputError } from '../text/errors.ts';
import { listed, nearest, quoted } from '../text/wording.ts';

/** The names to which a recording gives a value at each step. */
export interface Binding {
  names: readonly string[];
  /** Refuses a step at which the model has no meaning, with these values for the names. */
  check(k: number, values: readonly number[]): void;
}

const variableNames = (study: Study): string[] => randomVariables(study).map(({ name }) => name);

/** The paper's faults that a model rules out, which an informed estimator need not be told. */
export function certainVariables({ model, parameters }: Study, bound: readonly string[]): Record<string, number> {
  const isPerfect = (name: string): boolean =>
    !model.channel && !bound.includes(name) && (parameters[name] ?? PERFECT_CHANNEL[name]) === PERFECT_CHANNEL[name];
  return { ...(isPerfect('gamma') && { present: 1 }), ...(isPerfect('lambda') && { attacked: 0 }) };
}

/** Every name that could be bound. */
const bindableNames = (study: Study, { informed }: EstimatorSpec): string[] => [
  ...Object.keys(study.parameters),
  ...(informed ? variableNames(study) : []),
];

/** The names at step `k` as the estimator believes them. */
export function stepScope({ parameters, estimator }: Setting, k: number, bound: Record<string, number>): Scope<number> {
  const all = { ...parameters, ...bound };
  return scopeAt(numeric, { parameters: all, given: givenValues(all, {}) }, k, estimator.assume);
}

export function isScalar(scope: Scope<number>, name: string): boolean {
  return typeof scope.names.value(name) === 'number';
}

/** The spec, with any of the paper's two probabilities that are bound but that it leaves out. */
export function declaring(spec: Spec, bound: readonly string[]): Spec {
  const missing = implicitRates(spec.model).filter((name) => bound.includes(name) && !isDeclared(spec, name));
  const added = missing.map((name) => [name, PERFECT_CHANNEL[name]]);
  return { ...spec, parameters: { ...spec.parameters, ...Object.fromEntries(added) } };
}

/** In the normal form, an attack that is not given has the covariance 0. */
const lacksAttack = ({ model: { channel, attack } }: Study): boolean =>
  !channel && [attack.covariance].flat(2).every((entry) => entry === 0);

/** Why a name cannot be bound, if it cannot. */
function nameFault(spec: Spec, setting: Setting, name: string): string | undefined {
  const { estimator, functions } = setting;
  if (variableNames(spec).includes(name) && (estimator.informed || !isDeclared(spec, name))) {
    return estimator.informed ? undefined : 'It is a random variable, which only an informed estimator may be told.';
  }
  if (!isDeclared(spec, name)) {
    const likely = nearest(name, bindableNames(spec, estimator));
    const advice = likely
      ? `Did you mean ${quoted(likely)}?`
      : 'Give it a value under parameters, and use it in the model.';
    return `The spec has no such parameter. ${advice}`;
  }
  if (!isScalar(stepScope(setting, 1, {}), name)) return 'It is a matrix. Make its entries parameters, and bind those.';
  if (name === 'lambda' && lacksAttack(spec)) {
    return 'The model does not say what an attack sends. Give model.attack a covariance.';
  }
  const assumed = estimator.assume ?? {};
  if (Object.hasOwn(assumed, name) && !namesBehind(Object.values(assumed).map(parsed), spec.parameters).has(name)) {
    return `The estimator ${quoted(estimator.name)} assumes another value for it.`;
  }
  const isRead = functions || namesInUse({ ...spec, estimators: [estimator] }).has(name);
  return isRead ? undefined : 'Nothing in the model uses it.';
}

function refuseUninformed(setting: Setting, names: readonly string[]): void {
  const known = [...names, ...Object.keys(certainVariables(setting, names))];
  const missing = variableNames(setting).filter((name) => !known.includes(name));
  if (!setting.estimator.informed || missing.length === 0) return;
  throw new InputError(
    `The estimator ${quoted(setting.estimator.name)} is informed, so it needs the true value of ${listed(missing)} at ` +
      `every step: --bind ${missing[0]}=COLUMN, or in the library the second argument of observe.`,
  );
}

/** The values that a discrete variable takes, if they are plain numbers. */
function possibleValues({ model }: Study, name: string): number[] | undefined {
  const values = model.random && Object.hasOwn(model.random, name) ? valuesOf(model.random[name]) : [0, 1];
  return values?.every((value) => typeof value === 'number') ? values : undefined;
}

export function bind(spec: Spec, setting: Setting, names: readonly string[]): Binding {
  for (const name of names) {
    const fault = nameFault(spec, setting, name);
    if (fault) throw new InputError(`${quoted(name)} cannot be bound. ${fault}`);
  }
  refuseUninformed(setting, names);
  const places = names.flatMap((name, i) => (isDeclared(spec, name) ? [i] : []));
  const checkModel = stepCheck(
    { ...spec, estimators: [setting.estimator] },
    places.map((i) => names[i]),
  );
  const choices = names.map((name, i) => (places.includes(i) ? undefined : possibleValues(spec, name)));
  return {
    names,
    check(k, values) {
      for (let i = 0; i < names.length; i++) {
        if (choices[i]?.includes(values[i]) !== false) continue;
        throw new InputError(`${names[i]} is ${values[i]}. It must be ${listed(choices[i]?.map(String) ?? [], 'or')}.`);
      }
      checkModel(k, places.length === names.length ? values : places.map((i) => values[i]));
    },
  };
}
