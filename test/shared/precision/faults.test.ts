import { describe, expect, it } from 'vitest';
import { precisionOf } from '../../../shared/estimator/precision/precision.ts';
import { lacksDigits } from '../../../shared/estimator/precision-caveat.ts';
import { createEstimator } from '../../../shared/index.ts';
import { interpreted } from '../../../shared/kernel/back-ends.ts';
import { isStable } from '../../../shared/model/stationary.ts';
import { normaliseSpec, readSpec } from '../../../shared/spec/read.ts';
import { chainSpec, fixtureRows, fixtureText, paperModel, sweepInProcess } from '../../support/engine.ts';
import { exactSmoother, exactStationary, toNumber } from './exact.ts';
import { companion } from './hard-models.ts';
import { errorOf, follow, smooth } from './support.ts';

const RECURSIVE = ['published', 'corrected', 'nominal', 'unscented', 'cubature', 'gauss-hermite', 'mixture'];

const settingOf = (spec, changes = {}) => ({ ...spec, estimator: spec.estimators[0], ...changes });
const fault = (name, changes = {}) =>
  normaliseSpec({ ...readSpec(fixtureText(`faults/${name}/spec.yaml`)), ...changes });
const dataOf = (name) => fixtureRows(`faults/${name}/data.csv`);
const specOf = (signal, rest = {}, model = {}) =>
  normaliseSpec({
    lags: [0],
    estimators: ['corrected'],
    ...rest,
    model: { signal, observation: ['x1'], noise: { covariance: 1 }, ...model },
  });

const VELOCITY = { transition: '[1 1; 0 1]', covariance: '[1 2; 2 4]/4', initial: 'eye(2)' };

describe('a wide prior', () => {
  it.each(RECURSIVE)('leaves %s the running mean, of variance R/k', (method) => {
    const data = dataOf('diffuse-prior');
    const { steps } = follow(settingOf(fault('diffuse-prior', { estimators: [method] })), data, interpreted);
    const mean = data.reduce((sum, [y]) => sum + (y - 4.2e6), 0) / 40 + 4.2e6;
    expect(errorOf(steps[39][0], [{ mean, variance: 1e-4 / 40 }])).toBeLessThan(1e-7);
  });

  it('is followed up to 1e140, and has a caveat past that', () => {
    const [wide, wider] = [1e140, 1e200].map((initial) => settingOf(specOf({ transition: 1, covariance: 0, initial })));
    expect(errorOf(follow(wide, [[3], [4]]).steps[1][0], [{ mean: 3.5, variance: 0.5 }])).toBeLessThan(1e-7);
    expect([wide, wider].map((setting) => lacksDigits(setting, 0))).toEqual([false, true]);
  });

  it('has a caveat in a model too large for more words', () => {
    const spec = chainSpec(32, 16);
    const signal = { ...spec.model.signal, initial: '1e20*eye(32)' };
    const wide = normaliseSpec({ ...spec, model: { ...spec.model, signal } });
    expect([spec, wide].map((one) => lacksDigits(settingOf(one), 0))).toEqual([false, true]);
  });

  it('is seen at the end of an axis, and in what an estimator assumes', () => {
    const signal = { transition: 1, covariance: 0, initial: 'width' };
    const swept = specOf(signal, { sweep: { width: [1, 1e20, 10] } });
    const assumed = specOf(signal, {
      parameters: { width: 1 },
      estimators: [{ method: 'corrected', assume: { width: 1e20 } }],
    });
    expect([swept, assumed].map((spec) => precisionOf(settingOf(spec)).digits().words)).toEqual([2, 2]);
  });

  it('is seen when the noise only later becomes small beside it', () => {
    const spec = specOf(
      { transition: 0.5, covariance: 1, initial: 1 },
      {},
      { noise: { covariance: 'if(k > 40, 1e-20, 1)' } },
    );
    const { steps } = follow(settingOf(spec), Array(41).fill([2]));
    expect(errorOf(steps[40][0], [{ mean: 2, variance: 1e-20 }])).toBeLessThan(1e-7);
  });

  it('leaves a bearing wrapped', () => {
    const spec = specOf({ transition: 1, covariance: 0, initial: 1e20 }, {}, { observation: [{ angle: 'x1' }] });
    const { steps } = follow(settingOf(spec), [[3], [3.2 - 2 * Math.PI]]);
    expect(errorOf(steps[1][0], [{ mean: 3.1, variance: 0.5 }])).toBeLessThan(1e-9);
  });
});

it('runs ordinary models in doubles, with no caveat', () => {
  const tracking = specOf({ ...VELOCITY, initial: '1e4*eye(2)' }, { steps: 100_000 });
  const heavyTails = specOf(
    VELOCITY,
    {},
    { noise: { covariance: 0 }, random: { t: { student: { degrees: 5, scale: 1 } } }, channel: { y1: 'h1 + t' } },
  );
  for (const spec of [heavyTails, paperModel(), paperModel({ steps: 100_000 }), chainSpec(8, 4), tracking]) {
    expect(precisionOf(settingOf(spec)).digits()).toEqual({ words: 1, exactZeros: false });
    expect(lacksDigits(settingOf(spec), 100)).toBe(false);
  }
});

it('keeps the digits of a signal known by an autocovariance that grows', () => {
  const walk = { transition: 1, covariance: 1e12, initial: 0 };
  const autocovariance = { A: [[1]], B: [['1e12*k']] };
  const setting = settingOf(specOf(walk, {}, { autocovariance, noise: { covariance: 1e-4 } }));
  const data = [[1e6], [-2e5], [7e5]];
  const right = exactSmoother(
    { Phi: [[1]], Q: [[1e12]], H: [[1]], c: [0], R: [[1e-4]], mean: [0], initial: [[0]] },
    data,
  );
  expect(errorOf(follow(setting, data).steps[2][0], right[2][2])).toBeLessThan(1e-7);
});

describe('a stationary start', () => {
  const priorVariance = (spec, cell = 0) => sweepInProcess(spec)[cell].series[0].priorRmse ** 2;
  const varianceOf = (Phi, q) =>
    toNumber(
      exactStationary(
        Phi,
        Phi.map((row, i) => row.map((_, j) => (i + j === 0 ? q : 0))),
      )[0][0],
    );

  it.each(['stationary-wrong', 'stationary-refused'])('gives %s a variance of 1', (name) => {
    const spec = fault(name, { runs: 4000, steps: 50 });
    expect(priorVariance(spec)).toBeCloseTo(1, 0.8);
    expect(follow(settingOf(spec, { lags: [-1] }), [[0]]).steps[0][0][0].variance).toBeCloseTo(1, 2);
  });

  it.each([
    [4, 0.98],
    [10, 0.9],
    [1, 1 - 1e-11],
  ])('is exact for %i poles at %f', (count, pole) => {
    const Phi = companion(Array(count).fill(pole));
    const setting = settingOf(specOf({ ar: Phi[0], covariance: 1e-10, initial: 'stationary' }, { lags: [-1] }));
    expect(follow(setting, [[0]], interpreted).steps[0][0][0].variance / varianceOf(Phi, 1e-10)).toBeCloseTo(1, 8);
  });

  it('is right in each cell where the poles are swept', () => {
    const ar = ['4*p', '-6*p^2', '4*p^3', '-p^4'];
    const spec = specOf(
      { ar, covariance: '(1 - p)^7', initial: 'stationary' },
      { sweep: { p: [0.5, 0.99] }, runs: 4000 },
    );
    for (const [cell, p] of spec.sweep.p.entries()) {
      expect(priorVariance(spec, cell) / varianceOf(companion([p, p, p, p]), (1 - p) ** 7)).toBeCloseTo(1, 0.8);
    }
  });

  it('is refused for unit roots, however they are typed, and only for them', () => {
    const stable = [[0.99, 0.99, 0.99, 0.99], Array(12).fill(0.875), [1 - 1e-10], [0]];
    const unstable = [[1], [1, 0.9], [1, 1, 1], [-1, 0.3], [1.0001, 0.9, 0.9, 0.9], [Infinity]];
    expect(stable.map(companion).map(isStable)).not.toContain(false);
    expect(unstable.map(companion).map(isStable)).not.toContain(true);
    expect(
      isStable([
        [0.6, -0.8],
        [0.8, 0.6],
      ]),
    ).toBe(false);
  });
});

describe('a small alpha under a large offset', () => {
  it.each([
    ['a range', 'sqrt((x1 - 1.5e7)^2 + 4e14)'],
    ['a range less its usual value', 'sqrt((x1 - 1.5e7)^2 + 4e14) - 2.5e7'],
    ['a sine', '2.5e7*sin(1 + x1/2.5e7)'],
    ['a power', '(1e14 + 1e7*x1)^0.5'],
  ])('matches the tangent on %s', (_, output) => {
    const { model } = fault('unscented-small-alpha');
    const [{ series }] = sweepInProcess(fault('unscented-small-alpha', { model: { ...model, observation: [output] } }));
    expect(series[1].rmse / series[0].rmse).toBeCloseTo(1, 5);
    expect(series[1].consistency / series[0].consistency).toBeCloseTo(1, 5);
  });
});

it("differences a program's function under a large offset", () => {
  const signal = { transition: 1, covariance: 0, initial: 1e-8 };
  const observation = { outputs: 1, h: ([x]) => [1e7 + x] };
  const filter = createEstimator({
    lags: [0],
    estimators: ['corrected'],
    model: { signal, observation, noise: { covariance: 1e-8 } },
  });
  const [, last] = [1e7 + 1e-4, 1e7 + 1e-4].map((y) => filter.observe(y)[0]);
  expect(last.mean[0] / (2e-4 / 3)).toBeCloseTo(1, 4);
  expect(last.covariance[0][0] / (1e-8 / 3)).toBeCloseTo(1, 7);
});

describe.each(RECURSIVE)('sensors without noise, under %s', (method) => {
  it('may repeat each other', () => {
    const data = dataOf('zero-noise-duplicate');
    const { steps } = follow(settingOf(fault('zero-noise-duplicate', { estimators: [method] })), data, interpreted);
    expect(steps).toEqual(data.map(([mean]) => [[{ mean, variance: 0 }]]));
  });

  it('leave a variance of exactly 0', () => {
    const spec = fault('zero-noise-warning', { estimators: [method] });
    const { steps, smoothed, impreciseAt } = smooth(
      settingOf(spec, { recorded: true }),
      dataOf('zero-noise-warning'),
      interpreted,
    );
    expect([...steps.flat(), ...smoothed].map(([{ variance }]) => variance)).toEqual(Array(18).fill(0));
    expect(impreciseAt).toBe(0);
  });
});

it.each([
  '[0.01 0.07; 0.07 0.49]',
  [
    [0.01, 0.1],
    [0.1, 1],
  ],
  '[0.1; 0.3]*[0.1 0.3]/7',
])('claims no negative variance where the noises cancel, with their covariance typed as %j', (covariance) => {
  const signal = { transition: 0.9, covariance: 0.1, initial: 1 };
  const spec = specOf(signal, { estimators: ['published'] }, { observation: ['x1', 'x1'], noise: { covariance } });
  const { steps, smoothed } = smooth(settingOf(spec, { recorded: true }), dataOf('zero-noise-duplicate'), interpreted);
  expect([...steps.flat(), ...smoothed].map(([{ variance }]) => variance)).toEqual(Array(6).fill(0));
});

it('lets a variance fade to 0, as an ARMA signal seen without noise has it', () => {
  const arma = { transition: '[0.7 1; 0 0]', covariance: '[1 0.5; 0.5 0.25]', initial: 'stationary' };
  const setting = settingOf(specOf(arma, { steps: 1000 }, { noise: { covariance: 0 } }));
  const variances = follow(
    setting,
    Array.from({ length: 100 }, (_, k) => [Math.sin(k)]),
  ).steps.map(([x]) => x[1].variance);
  expect(variances[25] / variances[24]).toBeCloseTo(0.25, 6);
  expect([Math.min(...variances), variances[99], lacksDigits(setting, 0)]).toEqual([0, 0, false]);
});

describe('a gap in a recording', () => {
  const afterGap = (signal, steps) => {
    const gap = Array.from({ length: steps }, () => [NaN]);
    return follow(settingOf(specOf(signal, {}, { noise: { covariance: 0.01 } }), { recorded: true }), [
      [0],
      ...gap,
      [5],
    ]);
  };

  it('may be 100,000 steps long', () => {
    const { steps, impreciseAt } = afterGap(VELOCITY, 100_000);
    expect(errorOf(steps.at(-1)[0], [{ mean: 5, variance: 0.01 }])).toBeLessThan(1e-9);
    expect(impreciseAt).toBe(0);
  });

  it("is reported for a program's own function, which gets no words in reserve", () => {
    const spec = specOf({ transition: 1.1, covariance: 1, initial: 1 });
    const observation = { outputs: 1, h: (x) => x, jacobian: () => [[1]] };
    const filter = createEstimator({ ...spec, model: { ...spec.model, observation } });
    for (let k = 0; k < 200; k++) filter.observe(k === 0 ? 0 : NaN);
    expect(filter.warnings()).toEqual([]);
    filter.observe(5);
    expect(filter.warnings().join()).toMatch(/rounding.*201|201.*rounding/i);
  });

  it('is reported if it takes more digits than there are', () => {
    expect(afterGap({ transition: 1.1, covariance: 1, initial: 1 }, 500).impreciseAt).toBe(502);
  });
});
