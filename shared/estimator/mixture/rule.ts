import type { Algebra, Matrix } from '../../algebra/algebra.ts';
import { squareRoot } from '../../algebra/factorise.ts';
import {
  above,
  beside,
  diagonalMatrix,
  entries,
  identity,
  indices,
  pick,
  sandwich,
  sum,
  vector,
} from '../../algebra/matrices.ts';
import { discreteVariables } from '../../model/channel.ts';
import { chainForecast, valuesOf } from '../../model/laws.ts';
import { joined, type Trait } from '../../model/traits.ts';
import { listed } from '../../text/wording.ts';
import { type Change, close, firstBelief, lookAhead, moveThrough, newestPoint, type Point } from '../belief.ts';
import { checkShared } from '../linear.ts';
import type { Setting } from '../method.ts';
import type { Gaussian, Lineariser } from '../moments/linearisation.ts';
import { regression } from '../moments/regression.ts';
import type { Filtered, Rule } from '../recursion.ts';
import { Unserved } from '../refusal.ts';
import type { Assumed, System } from '../system.ts';
import { blendAll, IMPOSSIBLE, type Weighted } from './blend.ts';
import { certainty, usualPoints } from './hypotheses.ts';
import { innovation, posteriorOf, type Weighed, weighObservation } from './update.ts';

/** Nodes in each dimension, for 1, 2, 3 and more dimensions. Ranges and bearings bend too gently to need many. */
const POINTS = { gentle: [24, 7], other: [24, 15, 11, 9] };

function defaultPoints({ inputs, growth }: Trait): number {
  const points = POINTS[growth <= 1 ? 'gentle' : 'other'];
  return points[Math.min(inputs.size, points.length) - 1];
}

/** The most estimates that are carried side by side. */
const MAX_MODES = 16;

/** The index of a value for each variable that has an estimate to itself. */
type Mode = Map<string, number>;

/** Every discrete variable that moves the signal makes modes, and so do the channel's chains if there is room for all. */
function modesOf<S>({ structure, values }: System<S>): Mode[] {
  const { driving, lawOf, channel } = structure;
  const traits = structure.channelTraits();
  const read = joined([...channel.y, ...channel.memory].map((place) => traits[place])).degrees;
  const needed = driving.filter((name) => valuesOf(lawOf(name)));
  const chains = structure.variables.flatMap(({ name, law }) =>
    'markov' in law && read.has(name) && !needed.includes(name) ? [name] : [],
  );
  const fits = (names: string[]): boolean => names.reduce((count, name) => count * values(name).length, 1) <= MAX_MODES;
  if (!fits(needed)) {
    throw new Unserved(
      `It keeps an estimate for every outcome of ${listed(needed)}, and there are more than ${MAX_MODES}. Use particle or cubature.`,
    );
  }
  return (fits([...needed, ...chains]) ? [...needed, ...chains] : needed).reduce(
    (modes: Mode[], name) => modes.flatMap((mode) => values(name).map((_, index) => new Map([...mode, [name, index]]))),
    [new Map()],
  );
}

interface Branch<S> {
  prediction: Gaussian<S>;
  weighed: Weighed<S>;
  belief: Gaussian<S>;
  newest: Point<S>;
  changes: Change<S>[];
  /** The probabilities of the values of each discrete variable in turn. */
  probabilities: S[][];
}

const discreteOf = <S>({ structure }: System<S>): string[] =>
  structure.variables.flatMap(({ name, law }) => (valuesOf(law) ? [name] : []));

/** The step of one mode. */
function follow<S>(system: System<S>, { estimator }: Setting, before: Gaussian<S>, mode: Mode): Branch<S> {
  const { m } = system;
  const known: Assumed<S> = new Map([...mode].map(([name, index]) => [name, { value: system.values(name)[index] }]));
  const linearise: Lineariser<S> = (f, law) => regression(m, f, law, usualPoints);
  const { predicted, seen, prediction } = lookAhead(system, before, linearise, known);
  const weighed = weighObservation(system, predicted.belief, known, {
    points: (curved) => estimator.points ?? defaultPoints(curved),
    combine: (all) => blendAll(m, all),
  });
  const closed = close(system, weighed.changes[weighed.changes.length - 1].belief);
  return {
    prediction,
    weighed,
    belief: closed.belief,
    newest: newestPoint(system, seen, [...weighed.changes, closed]),
    changes: [predicted, ...weighed.changes, closed],
    probabilities: discreteOf(system).map((name) => posteriorOf(system, weighed, known, name)),
  };
}

/** A step's outcome, before its probabilities have names. */
type Mixed<S> = Omit<Filtered<S>, 'probabilities'> & Pick<Branch<S>, 'probabilities'>;

function oneMode<S>(system: System<S>, setting: Setting): Mixed<S> {
  const { m } = system;
  const [[mean, covariance], keep] = m.state(() => firstBelief(system));
  const { belief, changes, weighed, ...rest } = follow(system, setting, { mean, covariance }, new Map());
  keep([belief.mean, belief.covariance]);
  return {
    ...rest,
    advance: (point) => moveThrough(changes, point),
    innovations: weighed.surprises.map((one) => innovation(m, one)),
  };
}

/** The probability of going from one mode to another. */
function transition<S>({ m, structure, scopes, prior }: System<S>, from: Mode, to: Mode): S {
  return [...to].reduce((product, [name, index]) => {
    const law = structure.lawOf(name);
    if (!('markov' in law)) return m.mul(product, prior(name)[index]);
    const p = chainForecast(m, scopes[1], law.markov, m.constant(from.get(name) ?? 0));
    return m.mul(product, index === 1 ? p : m.sub(m.constant(1), p));
  }, m.constant(1));
}

/** Blends points together with the beliefs that their `N` refers to. */
function blendPoints<S>(m: Algebra<S>, points: Point<S>[], posteriors: Weighted<S>[]): Point<S> {
  const joint = points.map(([x, P, N], i) => ({
    ...posteriors[i],
    mean: above(m, x, posteriors[i].mean),
    covariance: above(m, beside(m, P, N), beside(m, N.transposed(), posteriors[i].covariance)),
  }));
  const { mean, covariance } = blendAll(m, joint);
  const [own, hidden] = [indices(points[0][0].rows), indices(posteriors[0].mean.rows, points[0][0].rows)];
  return [pick(m, mean, own, [0]), pick(m, covariance, own, own), pick(m, covariance, own, hidden)];
}

/** The shares of a mean, and of a variance, below which a deviation and a variance are taken for rounding. */
const ROUNDING = { mean: 1e3 * Number.EPSILON, variance: 1e-9 };

/**
 * `P⁺`. What is known exactly, such as a held value or the sum of a signal and its coloured noise, differs between modes
 * only by rounding, and must explain nothing.
 */
function precisionOf<S>(m: Algebra<S>, { mean, covariance }: Gaussian<S>): Matrix<S> {
  const floors = entries(mean.scaled(m.constant(ROUNDING.mean))).map((digit, i) =>
    sum(m, [m.mul(digit, digit), m.mul(m.constant(ROUNDING.variance), covariance.at(i, i)), m.constant(1e-100)]),
  );
  const half = squareRoot(m, covariance.plus(diagonalMatrix(m, floors))).solve(identity(m, mean.rows));
  return half.transposed().times(half);
}

/**
 * Interacting multiple models. Older points are kept once, not for each mode: they follow the last step's state by their
 * regression on it, so the step is tried on that state's error, `α = P⁺(state − e)`, as each mode sees it.
 */
function severalModes<S>(system: System<S>, setting: Setting, modes: Mode[]): Mixed<S> {
  const { m } = system;
  if (system.isFactored) throw new Unserved('Its modes need a state model. Give it autocovariance: exact.');
  const weighted = (law: Gaussian<S>, factor: S, averaged: S[] = []): Weighted<S> => ({
    ...law,
    exponent: m.constant(0),
    factor,
    averaged: vector(m, averaged),
  });
  const [[weights, ...laws], keep] = m.state(() => [
    vector(m, certainty(m, modes, 0)),
    ...modes.flatMap(() => firstBelief(system)),
  ]);
  const mixedBy = (share: (from: Mode) => S): Weighted<S> =>
    blendAll(
      m,
      modes.map((from, i) =>
        weighted({ mean: laws[2 * i], covariance: laws[2 * i + 1] }, m.mul(weights.at(i), share(from))),
      ),
    );
  const starts = modes.map((to) => mixedBy((from) => transition(system, from, to)));
  const branches = modes.map((mode, i) => follow(system, setting, starts[i], mode));
  const posteriors = branches.map(({ belief, weighed, probabilities }, i) => ({
    ...weighted(belief, m.mul(starts[i].factor, weighed.factor), [...certainty(m, modes, i), ...probabilities.flat()]),
    exponent: m.select(m.less(m.constant(1e-290), starts[i].factor), weighed.exponent, m.constant(IMPOSSIBLE)),
  }));
  const averaged = entries(blendAll(m, posteriors).averaged);
  keep([
    vector(m, averaged.splice(0, modes.length)),
    ...branches.flatMap(({ belief }) => [belief.mean, belief.covariance]),
  ]);

  const last = mixedBy(() => m.constant(1));
  const inverse = precisionOf(m, last);
  const probes = starts.map(({ mean, covariance }, i) =>
    moveThrough(branches[i].changes, [
      inverse.times(mean.minus(last.mean)),
      sandwich(m, inverse, covariance.minus(last.covariance)),
      inverse.times(covariance),
    ]),
  );
  const [b, B, A] = blendPoints(m, probes, posteriors);
  const prediction = blendAll(
    m,
    branches.map((branch, i) => weighted(branch.prediction, starts[i].factor, branch.weighed.surprises.flat())),
  );
  const surprises = entries(prediction.averaged);
  return {
    prediction: { mean: prediction.mean, covariance: prediction.covariance },
    newest: blendPoints(
      m,
      branches.map(({ newest }) => newest),
      posteriors,
    ),
    advance: ([x, P, N]: Matrix<S>[]) => [x.plus(N.times(b)), P.plus(sandwich(m, N, B)), N.times(A)],
    innovations: system.angular.map(() => innovation(m, surprises.splice(0, 3))),
    probabilities: branches[0].probabilities.map(({ length }) => averaged.splice(0, length)),
  };
}

/** Weighs the outcomes of the random variables by their likelihoods, and keeps the posterior's mean and covariance. */
export const mixture: Rule = {
  name: 'mixture',
  approach: 'weighs',
  options: {
    points: {
      kind: 'integer',
      min: 5,
      max: 1000,
      description: 'Nodes in each dimension that a curved observation reads.',
    },
  },
  filter<S>(system: System<S>, setting: Setting): Filtered<S> {
    checkShared(system.structure, 'Use corrected or particle.');
    const modes = modesOf(system);
    const { probabilities, ...rest } =
      modes.length > 1 ? severalModes(system, setting, modes) : oneMode(system, setting);
    const posterior = (name: string): S[] => probabilities[discreteOf(system).indexOf(name)];
    system.keepChains(posterior);
    return {
      ...rest,
      probabilities: Object.fromEntries(discreteVariables(setting).map(({ name }) => [name, posterior(name)])),
    };
  },
};
