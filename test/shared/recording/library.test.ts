import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { createEstimator, InputError } from '../../../shared/index.ts';
import { caseObservations, fixtureRows, fixtureText, largestGap } from '../../support/engine.ts';

const text = fixtureText('cases/range-bearing/spec.yaml');
const spec = parse(text);
const observations = caseObservations('range-bearing');
const withSensor = (observation) => ({ ...spec, model: { ...spec.model, observation } });

const h = ([a, b]) => [Math.hypot(a + 8, b + 6) - 10, 10 * (Math.atan2(b + 6, a + 8) - Math.atan2(6, 8))];
function jacobian([a, b]) {
  const range = Math.hypot(a + 8, b + 6);
  return [
    [(a + 8) / range, (b + 6) / range],
    [(-10 * (b + 6)) / range ** 2, (10 * (a + 8)) / range ** 2],
  ];
}

/** The rows of a case's file. Near the end a lag takes what `pending` has. */
function rowsOf(estimator, data, lags) {
  const complete = data.flatMap((y) => estimator.observe(y));
  const pending = estimator.pending();
  return data.map((_, i) => [
    i + 1,
    ...lags.flatMap((lag) => {
      const { mean, covariance } =
        complete.find((e) => e.k === i + 1 && e.lag === lag) ?? pending.find(({ k }) => k === i + 1);
      return mean.flatMap((value, component) => [value, covariance[component][component]]);
    }),
  ]);
}

describe.each(['published', 'corrected', 'nominal', 'gauss-hermite'])('%s', (estimator) => {
  it.each([
    ['text', text, 1e-9],
    ['an object', spec, 1e-9],
    ['a function with its Jacobian', withSensor({ outputs: 2, h, jacobian }), 1e-9],
    ['a function alone', withSensor({ outputs: 2, h }), 1e-7],
  ])('matches the reference case when the model is %s', (_, input, tolerance) => {
    const rows = rowsOf(createEstimator(input, { estimator }), observations, spec.lags);
    expect(largestGap(rows, fixtureRows(`cases/range-bearing/${estimator}.csv`))).toBeLessThan(tolerance);
  });
});

// mixture's default grid depends on the form of h, which a function hides.
it.each(['unscented', 'cubature', { method: 'mixture', points: 7 }])(
  'gives %j the same answers from a function',
  (method) => {
    const [expected, actual] = [spec, withSensor({ outputs: 2, h, jacobian })].map((input) =>
      rowsOf(createEstimator({ ...input, estimators: [method] }), observations.slice(0, 8), spec.lags),
    );
    expect(largestGap(actual, expected)).toBeLessThan(1e-9);
  },
);

it('runs particle on expressions, with its whole covariance', () => {
  const signal = { transition: 'eye(2)', covariance: 'zeros(2)', initial: 'eye(2)' };
  const model = { signal, observation: 'x1 + x2', noise: { covariance: 1 } };
  const estimators = [{ method: 'particle', particles: 20_000 }];
  const [{ mean, covariance }] = createEstimator({ estimators, model }).observe(1.5);
  expect(largestGap([mean, covariance], [0.5, 0.5, 2 / 3, -1 / 3, -1 / 3, 2 / 3])).toBeLessThan(0.04);
  expect(() => createEstimator({ ...withSensor({ outputs: 2, h }), estimators })).toThrow(/needs the model as expr/);
});

it('takes bare numbers, and null for a gap', () => {
  const data = caseObservations('paper-gaps').map(([y]) => (Number.isNaN(y) ? null : y));
  const source = fixtureText('cases/paper-gaps/spec.yaml');
  const rows = rowsOf(createEstimator(source), data, parse(source).lags);
  expect(data).toContain(null);
  expect(largestGap(rows, fixtureRows('cases/paper-gaps/published.csv'))).toBeLessThan(1e-9);
});

it('pins axes with set', () => {
  const pinned = createEstimator(fixtureText('paper.yaml'), { set: { gamma: 0, lambda: '1/4' } });
  expect(pinned.observe(0.5)).toEqual([{ k: 1, lag: 0, mean: [0], covariance: [[expect.closeTo(0.25, 12)]] }]);
});

it.each([
  ['an axis without a value', () => createEstimator(fixtureText('paper.yaml')), /sweeps gamma, lambda/],
  ['an unknown estimator', () => createEstimator(text, { estimator: 'best' }), /no estimator named "best"/],
  ['a misspelt key', () => createEstimator({ ...spec, lag: [1] }), /lags/],
  ['a bare function', () => createEstimator(withSensor(h)), /outputs: 1, h:/],
  ['too few outputs', () => createEstimator(text).observe(1), /2 finite numbers/],
  ['text', () => createEstimator(text).observe([1, '2']), /2 finite numbers/],
  ['infinity', () => createEstimator(text).observe([1, Infinity]), /Infinity/],
  ['a short h', () => createEstimator(withSensor({ outputs: 2, h: () => [1] })).observe([0, 0]), /list of 2/],
])('refuses %s', (_, act, message) => {
  expect(act).toThrow(InputError);
  expect(act).toThrow(message);
});

it('is unchanged by an observation that it refuses', () => {
  const [refused, fresh] = [createEstimator(text), createEstimator(text)];
  expect(() => refused.observe([1])).toThrow(InputError);
  expect(refused.observe(observations[0])).toEqual(fresh.observe(observations[0]));
});

it("can be given to a list's map", () => {
  const [mapped, fresh] = [createEstimator(text), createEstimator(text)];
  const data = observations.slice(0, 3);
  expect(data.map(mapped.observe)).toEqual(data.map((y) => fresh.observe(y)));
});

describe('a cart that is logged at uneven times', () => {
  const cart = parse(fixtureText('recordings/cart-log/spec.yaml'));
  const log = fixtureRows('recordings/cart-log/observations.csv');
  const withDynamics = (dynamics) => ({
    ...cart,
    model: { ...cart.model, signal: { ...cart.model.signal, dynamics } },
  });
  const f = ([place, speed], _, { dt, u }) => [place + dt * speed + (dt ** 2 / 2) * u, speed + dt * u];
  const slopes = (_s, _k, { dt }) => [
    [1, dt],
    [0, 1],
  ];

  it.each([
    ['expressions', cart],
    ['a function', withDynamics(f)],
    ['a function with its Jacobian', withDynamics({ states: 2, f, jacobian: slopes })],
  ])('matches the reference when its dynamics are %s', (_, input) => {
    const estimator = createEstimator(input);
    const rows = log.map(([, y, dt, u]) => {
      const [{ k, mean, covariance }] = estimator.observe(y, { dt, u });
      return [k, mean[0], covariance[0][0], mean[1], covariance[1][1]];
    });
    const expected = fixtureRows('recordings/cart-log/corrected.csv').map((row) => row.slice(0, 5));
    expect(largestGap(rows, expected)).toBeLessThan(1e-7);
  });

  it("predicts from each step's values, in any order, and wants the same names every time", () => {
    const estimator = createEstimator({ ...cart, lags: [-1] });
    const steps = [
      { dt: 0.1, u: 0 },
      { u: 0, dt: 2 },
      { u: 100, dt: 0.1 },
      { dt: 0.1, u: 0 },
    ].map((values) => estimator.observe(null, values)[0]);
    expect(() => estimator.observe(1, { dt: 1 })).toThrow(/Observation 5 gives dt, and the first gave dt and u/);
    expect(steps.map(({ k, lag }) => [k, lag])).toEqual([1, 2, 3, 4].map((k) => [k, -1]));
    expect(
      largestGap(
        steps.map(({ mean }) => mean[0]),
        [120.15, 123.15, 123.8, 124.95],
      ),
    ).toBeLessThan(1e-12);
  });

  it.each([
    [{ dT: 1 }, /Did you mean "dt"/],
    [{ dt: null }, /null for "dt"/],
    [{ dt: -1 }, /signal\.covariance/],
    [[0.1], /without names/],
  ])('refuses the values %j, and stays as it was', (values, fault) => {
    const estimator = createEstimator(cart);
    expect(() => estimator.observe(121, values)).toThrow(fault);
    expect(estimator.observe(121)).toEqual(createEstimator(cart).observe(121));
  });
});

describe('what else it tells', () => {
  const model = { signal: { transition: 1, covariance: 1, initial: 1 }, noise: { covariance: 1 } };

  it('is why it diverged', () => {
    const estimator = createEstimator({ model: { ...model, observation: { outputs: 1, h: ([x]) => [Math.log(x)] } } });
    expect(estimator.warnings()).toEqual([]);
    estimator.observe(1);
    expect(estimator.warnings()).toEqual([expect.stringMatching(/k = 1: output 1 of h is -Infinity at x = 0/)]);
  });

  it('is how probable a forgery was', () => {
    const attacked = { ...model, observation: 'x1', attack: { covariance: 1e4 } };
    const estimator = createEstimator({ estimators: ['mixture'], parameters: { lambda: 0.1 }, model: attacked });
    const forged = [0, 100].map((y) => estimator.observe(y) && estimator.probabilities().forged);
    expect(forged).toEqual([expect.closeTo(0.001 / (0.001 + 0.9 / Math.sqrt(3)), 6), expect.closeTo(1, 9)]);
  });

  it('is only what a typed estimator gives', () => {
    const estimators = [{ name: 'last', start: 'x = 0', step: 'x = y' }];
    const estimator = createEstimator({ estimators, lags: [0, 1], model: { ...model, observation: 'x1' } });
    estimator.observe(1);
    expect(estimator.observe(2)).toEqual([{ k: 2, lag: 0, mean: [2], covariance: [[NaN]] }]);
  });
});

it('takes a probability that the spec leaves out', () => {
  const model = { signal: { transition: 1, covariance: 1, initial: 1 }, observation: ['x1'], noise: { covariance: 2 } };
  const filter = createEstimator({ lags: [0], estimators: ['corrected'], model });
  // The first reading is known to be noise, so the gain of the second is 3/(3 + 2).
  expect([0, 1].map((gamma) => filter.observe(4, { gamma })[0].mean[0])).toEqual([0, expect.closeTo(2.4, 12)]);
});

it('keeps its digits after a gap in which the variance has grown by 1e17', () => {
  const model = {
    signal: { transition: 1.1, covariance: 1, initial: 1 },
    observation: ['x1'],
    noise: { covariance: 1 },
  };
  const filter = createEstimator({ lags: [0], estimators: ['corrected'], model });
  const [first, second] = [1, ...Array(200).fill(null), 2, 2.5].map((y) => filter.observe(y)[0]).slice(-2);
  // The first reading alone fixes x, with the noise's variance. The next prediction is 2.2, with a variance of 2.21.
  expect([first.covariance[0][0], second.mean[0]]).toEqual(
    [1, 2.2 + (0.3 * 2.21) / 3.21].map((x) => expect.closeTo(x, 9)),
  );
  expect(filter.warnings()).toEqual([]);
});

it("refuses at once what it cannot serve with a program's function, which it has not called", () => {
  const calls = [];
  const model = {
    signal: { dynamics: ['g*s1'], covariance: 1, initial: 1 },
    observation: { outputs: 1, h: (x) => calls.push(x) && x },
    noise: { covariance: 1 },
    random: { g: { uniform: { from: 0.5, to: 1 } } },
    channel: { y1: 'g*z1' },
  };
  const create = () => createEstimator({ lags: [0], estimators: ['corrected'], model });
  expect(create).toThrow(InputError);
  expect(create).toThrow(/corrected cannot serve this model\. Both the dynamics and the channel read g/);
  expect(calls).toEqual([]);
});
