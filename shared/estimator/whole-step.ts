import type { Matrix } from '../algebra/algebra.ts';
import { above, blockDiagonal, identity, indices, pick, sandwich, symmetric, zeros } from '../algebra/matrices.ts';
import { type Equations, type Reading, vectorFunction } from '../model/functions.ts';
import { type Study, stateCount } from '../model/model.ts';
import { sensorEquations } from '../model/sensor.ts';
import { signalEquations } from '../model/signal.ts';
import { type Change, close, correct, lookAhead, type Point, part, pointOf } from './belief.ts';
import { type Conditioned, condition } from './conditioning.ts';
import type { Gaussian, Lineariser, RandomFunction } from './moments/linearisation.ts';
import type { Structure } from './structure.ts';
import type { System } from './system.ts';

/*
 * A variable that moves the signal and then multiplies it in the channel is not independent of what it multiplies. It is
 * independent of the last step's state, so the dynamics, the sensor and the channel are linearised as one function of that.
 */

/** From the last hidden state, this step's two white noises and `w`, to `(s, coloured v, y, the next memory)`. */
function stepEquations(study: Study, { channel, isColoured }: Structure): Equations {
  const { model } = study;
  const [n, p] = [stateCount(model), channel.y.length];
  const coloured = isColoured ? p : 0;
  return <S, T>(reading: Reading<S, T>): ((output: number) => T) => {
    const { m, scope, lift, input } = reading;
    let next = 0;
    const take = (count: number): T[] => indices(count).map(() => input(next++));
    const [, noise, memory, driving, white, w] = [n, coloured, channel.memory.length, n, p, p].map(take);
    const times = (a: Matrix<S>, row: number, values: T[], start: T): T =>
      values.reduce((sum, value, j) => m.add(sum, m.mul(lift(a.at(row, j)), value)), start);
    const [f, C, D] = [
      signalEquations(study)(reading),
      scope.matrix(model.signal.output),
      scope.matrix(model.noise.transition),
    ];
    const s = driving.map((u, i) => m.add(f(i), u));
    const x = indices(C.rows).map((i) => times(C, i, s, m.constant(0)));
    const v = white.map((u, i) => times(D, i, noise, u));
    const h = channel.y.map(sensorEquations(model)({ ...reading, input: (i) => x[i] }));
    const [own, inputs] = [
      [...s, ...v.slice(0, coloured)],
      [...h, ...w, ...x, ...v, ...memory],
    ];
    const sent = channel.equations({ ...reading, input: (i) => inputs[i] });
    return (output) => (output < own.length ? own[output] : sent(output - own.length));
  };
}

/** The step as one function, unless the estimator has a signal, a path or a function apart from the model's equations. */
export function wholeStepOf<S>(system: System<S>): RandomFunction<S> | undefined {
  const { m, setting, structure, scopes, angular } = system;
  const { functions, estimator, model } = setting;
  if (system.isFactored || functions?.observation || functions?.dynamics || estimator.trajectory) return undefined;
  const equations = stepEquations(setting, structure);
  const own = stateCount(model) + (structure.isColoured ? angular.length : 0);
  const traits = structure.traitsOf(equations, own + angular.length + structure.channel.memory.length);
  return {
    part: 'channel',
    traits,
    angular: traits.map((_, output) => angular[output - own] ?? false),
    chance: system.chance(),
    given: (values, outputs) => vectorFunction(m, scopes[1], equations, outputs, values),
  };
}

/** A step's new belief, with the point of its `x`, what it does to older points, and what `y` gave. */
export interface Stepped<S> {
  belief: Gaussian<S>;
  prediction: Gaussian<S>;
  newest: Point<S>;
  changes: Change<S>[];
  correction: Conditioned<S>;
}

/** Takes a belief through `f`, which is `wholeStepOf` the system, and conditions it on `seen`: all outputs, or none. */
export function stepAtOnce<S>(
  system: System<S>,
  before: Gaussian<S>,
  f: RandomFunction<S>,
  linearise: Lineariser<S>,
  seen: readonly number[],
): Stepped<S> {
  const { m, signal, noise, attack, structure } = system;
  const fresh = blockDiagonal(m, signal.Q, blockDiagonal(m, noise.covariance, attack));
  const P = blockDiagonal(m, before.covariance, fresh);
  const { mean, slope, residual } = linearise(f, {
    mean: above(m, before.mean, zeros(m, fresh.rows, 1)),
    covariance: P,
  });
  const belief = { mean, covariance: symmetric(m, sandwich(m, slope, P).plus(residual)) };
  const [all, cells] = [indices(mean.rows), structure.channel.memory.length];
  const Phi = pick(m, slope, all, indices(before.mean.rows));
  const moved: Change<S> = { belief, move: ([x, P, N]) => [x, P, N.times(Phi.transposed())] };

  const count = seen.length + cells;
  const u = part(m, belief, count, mean.rows - count);
  const C = pick(m, identity(m, mean.rows), all.slice(mean.rows - count), all);
  const correction = condition(system, seen, { ...u, J: identity(m, count) });
  const Lambda = belief.covariance.times(C.transposed());
  const corrected = correct(system, { belief, C, Lambda, u }, correction, indices(cells));
  const closed = close(system, corrected.belief);
  return {
    belief: closed.belief,
    prediction: lookAhead(system, before, linearise).prediction,
    newest: pointOf(system, closed.belief),
    changes: [moved, corrected, closed],
    correction,
  };
}
