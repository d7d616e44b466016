import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { normaliseSpec } from '../../../shared/spec/read.ts';
import { fixtureSpec, largestGap, sweepInProcess } from '../../support/engine.ts';
import { track } from '../../support/tracking.ts';

const READINGS = [0.9, 1.4, -3.1, 1.2, 0.1, 0.2, 2.5, 2.9, 2.2, -0.4];
const density = (r, variance) => Math.exp((-r * r) / (2 * variance)) / Math.sqrt(variance);
const total = (values) => values.reduce((a, b) => a + b);
const SIGNAL = { transition: 0.9, covariance: 0.3, initial: 1 };

/** A Kalman update with `y = H·state + offset + noise`, and its likelihood. */
function update({ mean, covariance }, y, row, offset, noise) {
  const H = Matrix.rowVector(row);
  const S = H.mmul(covariance).mmul(H.transpose()).get(0, 0) + noise;
  const r = y - offset - H.mmul(mean).get(0, 0);
  const K = covariance.mmul(H.transpose()).div(S);
  return {
    mean: Matrix.mul(K, r).add(mean),
    covariance: Matrix.sub(covariance, K.mmul(K.transpose()).mul(S)),
    likelihood: density(r, S),
    r,
    S,
  };
}

function collapse(parts, weights) {
  const weighted = (of) =>
    parts.map((part, i) => Matrix.mul(of(part), weights[i] / total(weights))).reduce((a, b) => a.add(b));
  const mean = weighted((part) => part.mean);
  const apart = (part) => Matrix.sub(part.mean, mean);
  return { mean, covariance: weighted((part) => apart(part).mmul(apart(part).transpose()).add(part.covariance)) };
}

const predict = ({ mean, covariance }, F, Q) => ({
  mean: F.mmul(mean),
  covariance: F.mmul(covariance).mmul(F.transpose()).add(Q),
});
const figures = (spec) => sweepInProcess(normaliseSpec(spec))[0].series;

describe('against a textbook filter', () => {
  it("weighs the paper's three hypotheses, with the noise that it predicts", () => {
    const noise = { transition: 0.8, covariance: 0.1, initial: 0.5 };
    const spec = normaliseSpec({
      lags: [0],
      estimators: ['mixture'],
      parameters: { gamma: 0.7, lambda: 0.2 },
      model: { signal: SIGNAL, observation: ['2*x1'], noise, attack: { covariance: 4 } },
    });
    const priors = [0.8 * 0.7, 0.8 * 0.3, 0.2];
    let belief = { mean: Matrix.zeros(2, 1), covariance: Matrix.diag([1, 0.5]) };
    const expected = READINGS.map((y) => {
      const before = predict(belief, Matrix.diag([0.9, 0.8]), Matrix.diag([0.3, 0.1]));
      const parts = [update(before, y, [2, 1], 0, 0), update(before, y, [0, 1], 0, 0), update(before, y, [0, 0], 0, 4)];
      const weights = parts.map(({ likelihood }, i) => priors[i] * likelihood);
      belief = collapse(parts, weights);
      const [present, , attacked] = weights.map((weight) => weight / total(weights));
      const surprise = total(parts.map(({ r }, i) => priors[i] * r));
      const variance = total(parts.map(({ r, S }, i) => priors[i] * (S + (r - surprise) ** 2)));
      return [
        belief.mean.get(0, 0),
        belief.covariance.get(0, 0),
        present + 0.7 * attacked,
        attacked,
        surprise / Math.sqrt(variance),
      ];
    });
    const more = ({ probabilities, innovations }) => [
      probabilities.present[1],
      probabilities.attacked[1],
      ...innovations,
    ];
    const steps = track(
      spec,
      READINGS.map((y) => [y]),
      { more, extra: 3 },
    );
    expect(
      largestGap(
        steps.map(({ lags: [{ mean, covariance }], more }) => [mean, covariance, more]),
        expected,
      ),
    ).toBeLessThan(1e-12);
  });

  const jumping = {
    signal: { dynamics: ['if(on, 0.5, 0.95)*s1'], covariance: 0.3, mean: [1], initial: 1 },
    observation: ['x1'],
    noise: { covariance: 0.2 },
    random: { on: { markov: { rise: 0.1, fall: 0.3 } } },
    channel: { y1: 'z1 + 2*on' },
  };

  it('is the interacting-multiple-model filter for a chain that moves both the signal and the channel', () => {
    const moves = [
      [0.9, 0.1],
      [0.3, 0.7],
    ];
    let weights = [0.75, 0.25];
    let beliefs = moves.map(() => ({ mean: Matrix.ones(1, 1), covariance: Matrix.ones(1, 1) }));
    const expected = READINGS.map((y) => {
      const shares = [0, 1].map((to) => weights.map((weight, from) => weight * moves[from][to]));
      const before = shares.map((share, on) => predict(collapse(beliefs, share), Matrix.diag([on ? 0.5 : 0.95]), 0.3));
      beliefs = before.map((belief, on) => update(belief, y, [1], 2 * on, 0.2));
      weights = beliefs.map(({ likelihood }, on) => likelihood * total(shares[on]));
      weights = weights.map((weight) => weight / total(weights));
      const laws = [collapse(before, shares.map(total)), collapse(beliefs, weights)];
      return [laws.map(({ mean, covariance }) => [mean.get(0, 0), covariance.get(0, 0)]), weights[1]];
    });
    const spec = normaliseSpec({ lags: [-1, 0], estimators: ['mixture'], model: jumping });
    const steps = track(
      spec,
      READINGS.map((y) => [y]),
      { more: ({ probabilities }) => [probabilities.on[1]], extra: 1 },
    );
    expect(
      largestGap(
        steps.map(({ lags, more }) => [lags.map(Object.values), more]),
        expected,
      ),
    ).toBeLessThan(1e-12);
  });

  it('smooths across modes nearly as well as particles, and honestly', () => {
    const [filter, smoother, , best] = figures({
      runs: 400,
      steps: 20,
      lags: [0, 3],
      estimators: ['mixture', { method: 'particle', particles: 400 }],
      model: jumping,
    });
    expect(smoother.rmse).toBeLessThan(0.93 * filter.rmse);
    expect(smoother.rmse / best.rmse).toBeLessThan(1.03);
    expect(Math.abs(smoother.consistency - 1)).toBeLessThan(0.08);
  });
});

it('follows a gently curved sensor to a reading far beyond its grid', () => {
  const model = { signal: SIGNAL, observation: ['sqrt(1e12 + 2e6*x1) - 1e6'], noise: { covariance: 0.01 } };
  const [{ lags }] = track(normaliseSpec({ lags: [0], estimators: ['mixture'], model }), [[30]]);
  expect(largestGap(Object.values(lags[0]), [(30 * 1.11) / 1.12, 0.0111 / 1.12])).toBeLessThan(1e-6);
});

it('loses under 0.5% on range and bearing by its coarser grid', () => {
  const estimators = [{ method: 'mixture', name: 'fine', points: 15 }, 'mixture'];
  const spec = fixtureSpec('cases/range-bearing/spec.yaml', { runs: 512, steps: 20, lags: [0], estimators });
  const [fine, usual] = sweepInProcess(spec)[0].series;
  expect(usual.rmse).not.toBe(fine.rmse);
  expect(Math.abs(usual.rmse / fine.rmse - 1)).toBeLessThan(0.005);
});

describe('on general channels', () => {
  const scalar = (random, channel, rest = {}) => ({
    signal: SIGNAL,
    observation: ['x1'],
    noise: { covariance: 0.1 },
    random,
    channel,
    ...rest,
  });
  const INFORMED = { method: 'corrected', name: 'informed', informed: true };

  it('is within 3% of particle on two sensors, each with its own loss and attack', () => {
    const random = {
      seen1: { bernoulli: 0.8 },
      seen2: { bernoulli: 0.6 },
      hit1: { bernoulli: 0.2 },
      hit2: { bernoulli: 0.1 },
    };
    const channel = { y1: 'if(hit1, w1, seen1*h1 + v1)', y2: 'if(hit2, w2, seen2*h2 + v2)' };
    const sensors = {
      observation: ['x1', 'x1 + 0.5*sin(x1)'],
      noise: { covariance: { diag: [0.1, 0.2] } },
      attack: { covariance: { diag: [9, 9] } },
    };
    const estimators = ['mixture', { method: 'particle', particles: 500 }, 'corrected', INFORMED];
    const [mixture, particle, linear, floor] = figures({
      runs: 300,
      steps: 20,
      lags: [0],
      estimators,
      model: scalar(random, channel, sensors),
    });
    expect(Math.abs(mixture.rmse / particle.rmse - 1)).toBeLessThan(0.03);
    expect(floor.rmse).toBeLessThan(0.95 * mixture.rmse);
    expect(mixture.rmse).toBeLessThan(0.9 * linear.rmse);
  });

  it('knows a held value for what it is, and so reaches the informed floor', () => {
    const model = scalar({ fresh: { bernoulli: 0.6 } }, { y1: 'if(fresh, z1, prev(y1))' });
    const series = figures({ runs: 300, steps: 30, estimators: ['mixture', INFORMED], model });
    expect(
      largestGap(
        series.slice(0, 2).map(({ rmse }) => rmse),
        series.slice(2).map(({ rmse }) => rmse),
      ),
    ).toBeLessThan(1e-6);
  });

  it.each([
    ['heavy-tailed noise', { t: { student: { degrees: 2.5, scale: 0.7 } } }, 'z1 + t', 0.96],
    ['a fading gain', { g: { exponential: { mean: 1 } } }, 'g*h1 + v1', 0.97],
    ['a delay', { late: { bernoulli: 0.5 } }, 'if(late, prev(z1), z1)', 1],
  ])('beats the best linear estimator under %s', (_, random, y1, ratio) => {
    const [mixture, linear] = figures({
      runs: 3000,
      steps: 20,
      lags: [0],
      estimators: ['mixture', 'nominal'],
      model: scalar(random, { y1 }),
    });
    expect(mixture.rmse / linear.rmse).toBeLessThan(ratio);
    expect(Math.abs(mixture.consistency - 1)).toBeLessThan(0.1);
  });

  it('takes twelve sensors one after another', () => {
    const each = (of) => Array.from({ length: 12 }, (_, i) => of(i + 1));
    const random = Object.fromEntries(
      each((i) => [
        [`seen${i}`, { bernoulli: 0.8 }],
        [`hit${i}`, { bernoulli: 0.2 }],
      ]).flat(),
    );
    const channel = Object.fromEntries(each((i) => [`y${i}`, `if(hit${i}, w${i}, seen${i}*h${i} + v${i})`]));
    const sensors = {
      observation: each(() => 'x1'),
      noise: { covariance: '0.3*eye(12)' },
      attack: { covariance: '25*eye(12)' },
    };
    const [mixture, linear, floor] = figures({
      runs: 500,
      steps: 10,
      lags: [0],
      estimators: ['mixture', 'nominal', INFORMED],
      model: scalar(random, channel, sensors),
    });
    expect(mixture.rmse).toBeGreaterThan(floor.rmse);
    expect(mixture.rmse).toBeLessThan(0.7 * linear.rmse);
  });
});

describe('particle', () => {
  const model = {
    signal: {
      transition: [
        [0.9, 0.3],
        [0, 0.8],
      ],
      covariance: { diag: [0.2, 0.3] },
      mean: [2, -1],
      initial: { diag: [1, 1] },
    },
    observation: ['x1'],
    noise: { covariance: 2 },
  };
  const steps = (estimator, run) =>
    track(
      normaliseSpec({ lags: [-1, 0, 1], estimators: [estimator], model }),
      READINGS.slice(0, 2).map((y) => [y]),
      { run, more: ({ innovations }) => innovations, extra: 1 },
    );
  // The first step has nothing to smooth.
  const flat = (all) => all.map(({ lags, more }, i) => [lags.slice(0, 2 + i).map(Object.values), more]);

  it('converges to the Kalman predictor, filter and smoother, with their covariances and innovations', () => {
    expect(largestGap(flat(steps({ method: 'particle', particles: 100_000 })), flat(steps('corrected')))).toBeLessThan(
      0.025,
    );
  });

  it('has draws of its own in each run', () => {
    const [first, again, second] = [0, 0, 1].map((run) => flat(steps({ method: 'particle', particles: 50 }, run)));
    expect(again).toEqual(first);
    expect(largestGap(first, second)).toBeGreaterThan(0.05);
  });
});
