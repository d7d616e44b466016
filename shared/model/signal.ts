import type { Algebra, Matrix } from '../algebra/algebra.ts';
import type { Machine } from '../algebra/machine.ts';
import { indices, zeros } from '../algebra/matrices.ts';
import type { Scope } from '../language/scope.ts';
import { type Equations, indexIn, opaqueFunction, type VectorFunction, vectorFunction } from './functions.ts';
import { meanOf } from './laws.ts';
import { isDeclared, type Study, stateCount } from './model.ts';
import type { ModelFunctions } from './sensor.ts';
import { Form, inputTrait, joined, type Trait, traitScope, traits, variableTrait } from './traits.ts';

/** `signal.dynamics`, with the states as its inputs. */
export function signalEquations(study: Study): Equations {
  const { signal, random = {} } = study.model;
  const { dynamics = [] } = signal;
  return ({ m, scope, lift, input, variable }) => {
    const evaluate = scope.within(m, lift, {
      name(name) {
        if (Object.hasOwn(random, name)) return variable(name);
        const index = isDeclared(study, name) ? undefined : indexIn(name, 's', dynamics.length);
        return index === undefined ? undefined : input(index);
      },
    });
    return (output) => evaluate(dynamics[output]);
  };
}

/** Of each entry of `signal.dynamics`; none for a `transition`. */
function signalTraits(study: Study): Trait[] {
  const reading = { m: traits, scope: traitScope(study), lift: (value: Trait) => value };
  return indices(study.model.signal.dynamics?.length ?? 0).map(
    signalEquations(study)({ ...reading, input: inputTrait, variable: variableTrait }),
  );
}

/** Whether the state moves by a matrix and an offset that no random variable changes. */
export function isLinearSignal(study: Study): boolean {
  const { form, degrees } = joined(signalTraits(study));
  return form === Form.affine && degrees.size === 0;
}

/** Gives `f` at the step that a scope describes. The random variables are at their means unless values are given. */
export function dynamicsOf<S>(
  m: Algebra<S>,
  study: Study,
  { dynamics }: ModelFunctions = {},
): (scope: Scope<S>, variable?: (name: string) => S) => VectorFunction<S> {
  const { signal, random = {} } = study.model;
  return (scope, variable = (name) => meanOf(m, scope, random[name])) => {
    if (dynamics) return opaqueFunction(m, scope, dynamics);
    if (!signal.transition)
      return vectorFunction(m, scope, signalEquations(study), indices(stateCount(study.model)), variable);
    const transition = scope.matrix(signal.transition);
    return { value: (s) => transition.times(s), jacobian: () => transition };
  };
}

/** The matrix by which a signal that `isLinearSignal` moves. */
export function transitionOf<S>(m: Algebra<S>, study: Study, scope: Scope<S>): Matrix<S> {
  const states = stateCount(study.model);
  return dynamicsOf(m, study)(scope).jacobian(zeros(m, states, 1), zeros(m, states, states));
}

/** The mean of `s_0`. */
export function initialMean<S>(m: Algebra<S>, { model }: Study, atStart: Scope<S>): Matrix<S> {
  return m.matrix(stateCount(model), 1, (i) => atStart.scalar(model.signal.mean?.[i] ?? 0));
}

/** The state at this step of the path from `mean` that no noise disturbs. */
export function followMean<S>(m: Machine<S>, study: Study, [atStart, now]: [Scope<S>, Scope<S>]): Matrix<S> {
  const { mean, dynamics } = study.model.signal;
  if (!mean && !dynamics) return zeros(m, stateCount(study.model), 1);
  const [[before], keep] = m.state(() => [initialMean(m, study, atStart)]);
  const s = dynamicsOf(m, study)(now).value(before);
  keep([s]);
  return s;
}
