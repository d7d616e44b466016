import type { Machine, Routine } from '../algebra/machine.ts';
import { stepCost } from '../kernel/trace.ts';
import { type Method, type Observation, type Outcome, oncePerJob, type Setting, type Step } from './method.ts';
import { inDigits, isBound, stepWithin, watched } from './precision/in-digits.ts';
import { precisionOf } from './precision/precision.ts';

type Prepared = <S>(m: Machine<S>, observation: Observation<S>) => Outcome<S>;

function inEnoughDigits(step: Step, setting: Setting): Prepared {
  const precision = precisionOf(setting);
  const [digits, digitsIfBound] = [false, true].map((bound) => precision.digits({ bound }));
  if (digitsIfBound.words === 1) return (m, observation) => watched(m, digits, setting, step(m, setting, observation));
  return (m, observation) =>
    inDigits(m, isBound(observation) ? digitsIfBound : digits, (wide) => stepWithin(wide, step, setting, observation));
}

/**
 * An estimator whose whole step is arithmetic on one run. It is compiled together with its job, so nothing passes
 * through memory between them. A `precise` step is the one recursion, and runs in as many digits as its model needs.
 */
export function stepwise(step: Step, { precise = false } = {}): Pick<Method, 'cost' | 'open' | 'recursion'> {
  const routineOf = oncePerJob((setting, job): Routine => {
    const prepared: Prepared = precise ? inEnoughDigits(step, setting) : (m, seen) => step(m, setting, seen);
    const { inputs, outputs, horizon } = job;
    return { inputs, outputs, horizon, step: (m) => job.report(m, prepared(m, job.observe(m))) };
  });
  return {
    cost: (setting, job, lanes) => stepCost(routineOf(setting, job), lanes),
    open: (setting, job, arena, backEnd) => backEnd.compile(routineOf(setting, job), arena),
    recursion: precise ? step : undefined,
  };
}
