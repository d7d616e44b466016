import type { Algebra, Matrix } from '../../algebra/algebra.ts';
import { zeros } from '../../algebra/matrices.ts';
import { unknownFunction, unknownName } from '../../language/advice.ts';
import { type Names, Unknown, varies } from '../../language/evaluate.ts';
import { implicitRates, type Scope } from '../../language/scope.ts';
import { build, Misfit, shapeText, type Value } from '../../language/values.ts';
import { allVariables } from '../../model/channel.ts';
import type { VectorFunction } from '../../model/functions.ts';
import { isDeclared, stateCount } from '../../model/model.ts';
import { sensorOf } from '../../model/sensor.ts';
import { dynamicsOf } from '../../model/signal.ts';
import { counted } from '../../text/wording.ts';
import type { Observation, Setting } from '../method.ts';

/* All that a typed estimator may read besides its own variables. Nothing else reaches it, so it cannot cheat. */

const CONSTANTS: Record<string, number> = { eps: Number.EPSILON, true: 1, false: 0 };

export const OBSERVED = ['y', 'arrived'];

const isParameter = (setting: Setting, name: string): boolean =>
  name === 'k' || isDeclared(setting, name) || implicitRates(setting.model).includes(name);

const isRandom = (setting: Setting, name: string): boolean => allVariables(setting).some((one) => one.name === name);

/** `own` are the names that the estimator sets somewhere. */
function unreadable(setting: Setting, name: string, own: readonly string[]): Unknown {
  const { model, estimator, parameters, sweep } = setting;
  const known = [...new Set([...own, ...OBSERVED, ...Object.keys(sweep), ...Object.keys(parameters), 'k'])];
  const why = (): string | undefined => {
    if (own.includes(name)) return 'is read before it is set. To carry it from the last step, set it in start too.';
    if (OBSERVED.includes(name) || (estimator.informed && isRandom(setting, name))) {
      return 'has no value yet, as start runs before the first step.';
    }
    if (isRandom(setting, name)) return 'is a random variable, which only an estimator with "informed: true" may read.';
    if (/^y\d+$/.test(name)) return `is not a name here. Write y(${name.slice(1)}).`;
    if (/^[hHfF]$/.test(name)) return `is the model's function: write ${name}(x).`;
    const isHidden = /^[xs]\d*$|^[zhvw]\d+$/.test(name) || Object.hasOwn({ ...model.channel }, name);
    if (!isHidden) return undefined;
    return 'belongs to the true signal or its channel, which an estimator may not read. It sees y, and its own names, as in x(1).';
  };
  return new Unknown(name, why(), { name: unknownName(name, known), function: unknownFunction(name, known) });
}

function modelFunction<S>(
  m: Algebra<S>,
  name: string,
  size: number,
  of: () => VectorFunction<S>,
): (at: Matrix<S>) => Matrix<S> {
  return (at) => {
    if (at.rows === size && at.columns === 1) {
      return name === name.toLowerCase() ? of().value(at) : of().jacobian(at, zeros(m, size, size));
    }
    const what = counted(size, /h/i.test(name) ? 'component' : 'state');
    throw new Misfit(
      `the argument is ${shapeText(at)}, and the model's ${name} takes ${size}×1, as the signal has ${what}.`,
    );
  };
}

/** Before the first step there is no `observation`. */
export function inputsOf<S>(
  m: Algebra<S>,
  setting: Setting,
  scope: Scope<S>,
  own: readonly string[],
  observation?: Observation<S>,
): Names<S> {
  const { model, estimator, functions } = setting;
  const told = estimator.informed ? observation?.variables : undefined;
  const whereArrived = (values: S[], arrived?: S[]): Value<S> =>
    build(m, values.length, 1, (i) => (arrived ? m.select(arrived[i], values[i], m.constant(0)) : values[i]));
  return {
    value(name) {
      if (isParameter(setting, name)) return scope.names.value(name);
      if (observation && OBSERVED.includes(name)) {
        return whereArrived(
          observation.y.map((y) => (name === 'y' ? y : m.constant(1))),
          observation.arrived,
        );
      }
      if (told && Object.hasOwn(told, name)) return told[name];
      if (Object.hasOwn(CONSTANTS, name) && !own.includes(name) && !isRandom(setting, name))
        return m.constant(CONSTANTS[name]);
      throw unreadable(setting, name, own);
    },
    fixed(name) {
      if (isParameter(setting, name)) return scope.names.fixed(name);
      throw varies(name);
    },
    function(name) {
      if (name === 'h' || name === 'H') {
        return modelFunction(m, name, model.signal.output.length, () => sensorOf(m, model, functions)(scope));
      }
      if (name !== 'f' && name !== 'F') return undefined;
      const variable = told && ((random: string): S => told[random]);
      return modelFunction(m, name, stateCount(model), () => dynamicsOf(m, setting, functions)(scope, variable));
    },
  };
}
