import type { Matrix } from '../algebra/algebra.ts';
import { indices, sandwich } from '../algebra/matrices.ts';
import { Form, joined } from '../model/traits.ts';
import { listed } from '../text/wording.ts';
import { close, correct, firstBelief, lookAhead, moveThrough, newestPoint, part } from './belief.ts';
import { type Conditioned, channelInputs, condition } from './conditioning.ts';
import type { Gaussian, Lineariser } from './moments/linearisation.ts';
import type { Filtered } from './recursion.ts';
import { Unserved } from './refusal.ts';
import type { Structure } from './structure.ts';
import type { System } from './system.ts';
import { type Stepped, stepAtOnce, wholeStepOf } from './whole-step.ts';

/** The state can hold a variable that both the signal and the channel read only if the channel simply adds it. */
function canHoldShared({ channel, channelTraits }: Structure): boolean {
  const reading = channelTraits().filter(({ inputs }) => [...inputs].some((input) => input >= channel.inputs.end));
  return joined(reading).form === Form.affine;
}

export function checkShared(structure: Structure, remedy: string): void {
  if (canHoldShared(structure)) return;
  throw new Unserved(
    `Both the dynamics and the channel read ${listed(structure.shared)}, and the channel is not linear in that and the state together. ${remedy}`,
  );
}

interface Variation<S> {
  /** Sees no observation, and so follows the law of the state over all runs. */
  blind?: boolean;
  /** What stands for the covariance of `u` in that of `y`. */
  spread?(covariance: Matrix<S>): Matrix<S>;
}

/** Surprises in standard deviations. A reading that the others determine has none if it agrees with them, and no finite one if not. */
function innovationsOf<S>({ m, observation }: System<S>, { white, reciprocals }: Conditioned<S>): S[] {
  return white.map((value, i) => {
    const differs = m.less(m.mul(m.constant(1e-9), m.abs(observation.y[i])), m.abs(value));
    const determined = m.select(differs, m.constant(Number.POSITIVE_INFINITY), m.constant(Number.NaN));
    return m.select(m.equal(reciprocals[i], m.constant(0)), determined, m.mul(value, m.sqrt(reciprocals[i])));
  });
}

/** Linearises the dynamics, the sensor and the channel in turn. */
function stepInTurn<S>(
  system: System<S>,
  before: Gaussian<S>,
  linearise: Lineariser<S>,
  { blind, spread }: Variation<S>,
): Stepped<S> {
  const { m, signal, structure } = system;
  const { y, memory } = structure.channel;
  checkShared(structure, 'Use particle, or leave out autocovariance, trajectory and functions of your own.');
  const { predicted, seen, prediction } = lookAhead(system, before, linearise);
  const u = { mean: seen.u.mean, covariance: spread?.(seen.u.covariance) ?? seen.u.covariance };
  const inputs = channelInputs(system, u, linearise(system.sensor, part(m, seen.u, signal.C.rows)));
  const line = linearise(system.channel([...y, ...memory], structure.channelTraits()), inputs.law);
  const joint = { mean: line.mean, covariance: sandwich(m, line.slope, inputs.law.covariance).plus(line.residual) };
  const skipped = blind ? y.length : 0;
  const J = line.slope.times(inputs.slope);
  const correction = condition(system, blind ? [] : y, {
    ...part(m, joint, joint.mean.rows - skipped, skipped),
    J: m.matrix(J.rows - skipped, J.columns, (i, j) => J.at(i + skipped, j)),
  });
  const corrected = correct(system, seen, correction, indices(memory.length));
  const closed = close(system, corrected.belief);
  const newest = newestPoint(system, seen, [corrected, closed]);
  return { belief: closed.belief, prediction, newest, changes: [predicted, corrected, closed], correction };
}

/** The step that all linear rules share. */
export function linearFilter<S>(
  system: System<S>,
  linearise: Lineariser<S>,
  variation: Variation<S> = {},
): Filtered<S> {
  const { m, structure } = system;
  const [[mean, covariance], keep] = m.state(() => firstBelief(system));
  const whole = canHoldShared(structure) ? undefined : wholeStepOf(system);
  const { belief, prediction, newest, changes, correction } = whole
    ? stepAtOnce(system, { mean, covariance }, whole, linearise, variation.blind ? [] : structure.channel.y)
    : stepInTurn(system, { mean, covariance }, linearise, variation);
  keep([belief.mean, belief.covariance]);
  return {
    prediction,
    newest,
    advance: (point) => moveThrough(changes, point),
    innovations: innovationsOf(system, correction),
  };
}
