import { nearestInteger } from '../../algebra/elementary/polynomial.ts';
import type { Machine } from '../../algebra/machine.ts';
import { entries, indices, zeros } from '../../algebra/matrices.ts';
import { sampleSignal } from '../../model/process.ts';
import { Form, type Trait } from '../../model/traits.ts';
import { close, firstBelief, predict } from '../belief.ts';
import type { Observation, Setting } from '../method.ts';
import { drawOne } from '../mixture/blend.ts';
import { groupsOf } from '../mixture/outcomes.ts';
import { posteriorOf, weighObservation } from '../mixture/update.ts';
import { Unserved } from '../refusal.ts';
import { type Assumed, type System, systemOf } from '../system.ts';

/** Draw 1 is the resampling's. The groups after the first draw from here on. */
const GROUP_DRAWS = 2 ** 20;

/** The angle of the signal's first normal draw, which bits past the 26th turn by less than 1e-7. */
const ANGLE = { draw: 3, upperBits: 26 };

/** What chooses a group's outcome. The first takes the angle's lower bits, which spares a small model half its draws. */
export function outcomeDraw<S>(m: Machine<S>, group: number): S {
  if (group > 0) return m.draw(GROUP_DRAWS + group - 1);
  const shifted = m.mul(m.draw(ANGLE.draw), m.constant(2 ** ANGLE.upperBits));
  return m.add(m.sub(shifted, nearestInteger(m, shifted)), m.constant(0.5));
}

/** Given the signal and an outcome, `y` must be Gaussian, and hold some noise that no other reading has shown, unless it is a constant. */
function checkDensity<S>({ structure }: System<S>, { model }: Setting): void {
  const { w, x, v, memory } = structure.channel.inputs;
  const all = structure.channelTraits();
  const hasOneReader = (input: number): boolean => all.filter(({ inputs }) => inputs.has(input)).length === 1;
  const isFresh = (input: number): boolean => {
    if (input < memory)
      return input >= v ? structure.isNonzero('noise', input - v, input - v) : input >= w && input < x;
    // A fixed delay hands a noise on unseen.
    const { inputs, degrees } = all[structure.channel.memory[input - memory]];
    return hasOneReader(input) && degrees.size === 0 && [...inputs].some((one) => hasOneReader(one) && isFresh(one));
  };
  const lacksDensity = ({ inputs, degrees, constant }: Trait): boolean =>
    constant === undefined && degrees.size === 0 && ![...inputs].some(isFresh);
  for (const { y, places, outcomes } of model.channel ? groupsOf(structure, structure.driving) : []) {
    if (outcomes.some(({ traits }) => places.some((place) => traits[place].form !== Form.affine))) {
      throw new Unserved(
        'It needs the density of y, and the channel is not linear in its noises. Use mixture, gauss-hermite or unscented.',
      );
    }
    const bare = y.find((output) => outcomes.some(({ traits }) => lacksDensity(traits[output])));
    if (bare !== undefined) {
      throw new Unserved(
        `It needs the density of y, and y${bare + 1} has none, since at some steps it holds no new noise. Use mixture or nominal.`,
      );
    }
  }
}

/** What one particle gives at one step. */
export interface Particle<S> {
  /** Its likelihood is `factor·exp(exponent)`. */
  exponent: S;
  factor: S;
  /** Its `x` at each of the setting's lags. */
  path: S[][];
  /** As in `Weighed`, output after output. */
  surprises: S[];
}

/** A particle draws the signal, weighs the channel's outcomes, draws one, and keeps the noises and the memory as a normal law. */
export function particleStep<S>(m: Machine<S>, setting: Setting, observation: Observation<S>): Particle<S> {
  const system = systemOf(m, setting, observation, 'draws');
  const { structure, signal } = system;
  checkDensity(system, setting);
  const told = system.isInformed ? observation.variables : {};
  const { s, variables } = sampleSignal(m, setting, system.scopes, { told, assume: setting.estimator.assume });
  const known: Assumed<S> = new Map(
    structure.driving.map((name) => [name, { value: variables.get(name) ?? m.constant(0) }]),
  );
  const certain = zeros(m, s.rows, s.rows);
  const [[mean, covariance], keep] = m.state(() =>
    firstBelief(system, { mean: zeros(m, s.rows, 1), covariance: certain }),
  );
  const { belief } = predict(system, { mean, covariance }, { mean: s, slope: certain, residual: certain }, certain);
  const weighed = weighObservation(system, belief, known, {
    points: () => 1,
    combine: (all, group) => drawOne(m, all, outcomeDraw(m, group)),
  });
  const after = close(system, weighed.changes[weighed.changes.length - 1].belief).belief;
  keep([after.mean, after.covariance]);
  system.keepChains((name) => posteriorOf(system, weighed, known, name));
  const path = m.history(
    [signal.C.times(s)],
    setting.lags.map((lag) => Math.max(lag, 0)),
    (item) => item,
  );
  const { exponent, factor, surprises } = weighed;
  return {
    exponent,
    factor,
    path: path.map(([x]) => entries(x)),
    surprises: indices(observation.y.length).flatMap((i) => surprises[i]),
  };
}
