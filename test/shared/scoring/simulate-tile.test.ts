import { describe, expect, it } from 'vitest';
import { METHOD_NAMES } from '../../../shared/estimator/methods.ts';
import { interpreted } from '../../../shared/kernel/back-ends.ts';
import { compileCount } from '../../../shared/kernel/compile.ts';
import { runCost } from '../../../shared/scoring/cost.ts';
import { buildEngine } from '../../../shared/scoring/engine.ts';
import { replayRun } from '../../../shared/scoring/replay.ts';
import { simulateTile } from '../../../shared/scoring/simulate-tile.ts';
import { normaliseSpec } from '../../../shared/spec/read.ts';
import { plan } from '../../../shared/sweep/planner.ts';
import { chainSpec, estimateRows, largestGap, paperModel, sweepInProcess } from '../../support/engine.ts';
import { linearSpec } from './studies.ts';

const CELL = { gamma: 0.7, lambda: 0.3 };
const quick = (method) => (method === 'particle' ? { method, particles: 64 } : { method });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

const scalarModel = (observation, changes = {}) =>
  normaliseSpec({
    runs: 200,
    steps: 10,
    parameters: CELL,
    model: {
      signal: { transition: 0.8, covariance: 0.36, initial: 1 },
      observation: [observation],
      noise: { transition: 0.5, covariance: 0.01, initial: 0.01 },
      attack: { covariance: 1 },
    },
    ...changes,
  });

/** Mean RMSE and the diverged count of each series, recomputed from single runs. */
function fromReplays(spec, point = {}) {
  const replays = Array.from({ length: spec.runs }, (_, run) => replayRun(spec, point, run));
  return replays[0].series.map((_, series) => {
    const kept = replays.filter((replay) => !replay.series[series].diverged);
    const square = (k) => (replay) => (replay.steps[k].x[0] - replay.series[series].estimates[k][0]) ** 2;
    return [mean(replays[0].steps.map((_, k) => Math.sqrt(mean(kept.map(square(k)))))), spec.runs - kept.length];
  });
}

describe('common draws', () => {
  it('give a cell the same sums in any tile', () => {
    const spec = paperModel({ sweep: { mA: [1, 2], gamma: [0.5, 0.9], lambda: [0.1, 0.2] } });
    const runs = { start: 70, count: 101 };
    const alone = Array.from({ length: 8 }, (_, start) => [...simulateTile(spec, { start, count: 1 }, runs)]);
    expect([...simulateTile(spec, { start: 0, count: 8 }, runs)]).toEqual(alone.flat());
  });

  it.each([
    ['the signal', { signal: { transition: 'p/4' } }],
    ["the signal's mean", { signal: { transition: 1, mean: ['p'] }, model: { observation: ['x1^2'] } }],
    ['the sensor', { model: { observation: ['p*x1'] } }],
    ['the noise', { model: { noise: { covariance: 'p' } } }],
    ["the attack's covariance", { model: { attack: { covariance: 'p' } }, parameters: { lambda: 0.3 } }],
    [
      'the attack, through a parameter',
      { model: { attack: { covariance: 'w' } }, parameters: { lambda: 0.3, w: '2*p' } },
    ],
    [
      'the dynamics, through a law',
      {
        signal: { transition: undefined, dynamics: ['u*s1/4'] },
        model: { random: { u: { uniform: { from: 0, to: 'p' } } } },
      },
    ],
    ['the channel', { model: { random: { u: { bernoulli: 'p/4' } }, channel: { y1: 'u*z1' } } }],
  ])('are not shared between cells whose axis is in %s', (_, changes) => {
    const spec = linearSpec({ ...changes, runs: 8, steps: 5, sweep: { p: [1, 3] } });
    const runs = { start: 0, count: 8 };
    const alone = [0, 1].map((start) => [...simulateTile(spec, { start, count: 1 }, runs)]);
    expect(alone[0]).not.toEqual(alone[1]);
    expect([...simulateTile(spec, { start: 0, count: 2 }, runs)]).toEqual(alone.flat());
  });

  it('are not disturbed by a particle filter', () => {
    const sweep = (estimators) => sweepInProcess(paperModel({ parameters: CELL, runs: 70, estimators }))[0].series;
    const figures = (series) => series.map(({ rmse, rmseSe, priorRmse }) => [rmse, rmseSe, priorRmse]);
    expect(figures(sweep([quick('particle'), 'published']).slice(2))).toEqual(figures(sweep(['published'])));
  });

  it('let replays reproduce the sweep for every method', () => {
    const spec = paperModel({ parameters: CELL, runs: 5, steps: 12, estimators: METHOD_NAMES.map(quick) });
    const swept = sweepInProcess(spec)[0].series.map(({ rmse, diverged }) => [rmse, diverged]);
    expect(largestGap(swept, fromReplays(spec))).toBeLessThan(1e-12);
  });
});

describe('diverged runs', () => {
  it('are counted and left out, and other cells are untouched', () => {
    const spec = scalarModel('log(x1 + offset)', { runs: 60, sweep: { offset: [2, 30] } });
    const [near, far] = sweepInProcess(spec).map(({ series }) => series.map(({ rmse, diverged }) => [rmse, diverged]));
    expect(near[0][1]).toBeGreaterThan(3);
    expect(near[0][1]).toBeLessThan(30);
    expect(largestGap(near, fromReplays(spec, { offset: 2 }))).toBeLessThan(1e-12);
    expect(largestGap(far, fromReplays(spec, { offset: 30 }))).toBeLessThan(1e-12);
    expect(far[0][1]).toBe(0);
  });

  it('leave no figures when they are all there is, and spare the other estimators', () => {
    const estimators = [{ method: 'nominal', trajectory: [-100] }, 'corrected'];
    const [lost, , sound] = sweepInProcess(scalarModel('log(x1 + 30)', { estimators }))[0].series;
    expect(lost).toMatchObject({ runs: 200, diverged: 200, rmse: NaN, rmseSe: NaN, consistency: NaN });
    expect(sound).toMatchObject({ diverged: 0, versusFirst: { value: NaN, se: NaN } });
    expect(sound.rmse).toBe(
      sweepInProcess(scalarModel('log(x1 + 30)', { estimators: ['corrected'] }))[0].series[0].rmse,
    );
  });
});

describe.each(METHOD_NAMES)('assume, for %s,', (method) => {
  const assume = { gamma: 'gamma + 0.25', lambda: 0.05 };
  const truth = paperModel({ parameters: CELL, steps: 12, estimators: [{ ...quick(method), assume }] });

  it('estimates with the assumed values from observations made with the true ones', () => {
    const honest = replayRun(paperModel({ parameters: CELL, steps: 12, estimators: [quick(method)] }), {}, 0);
    const { steps, series } = replayRun(truth, {}, 0);
    expect(steps).toEqual(honest.steps);
    const believed = paperModel({ parameters: { gamma: 0.95, lambda: 0.05 }, estimators: [quick(method)] });
    const observations = steps.map(({ y }) => y);
    const expected = estimateRows(believed, observations).map(([filtered]) => filtered);
    expect(largestGap(series[0].estimates, expected)).toBeLessThan(1e-12);
    expect(largestGap(series[0].estimates, honest.series[0].estimates)).toBeGreaterThan(0.01);
  });

  it('does so in a sweep too', () => {
    const spec = { ...truth, runs: 3 };
    const swept = sweepInProcess(spec)[0].series.map(({ rmse, diverged }) => [rmse, diverged]);
    expect(largestGap(swept, fromReplays(spec))).toBeLessThan(1e-12);
  });
});

describe('compilation', () => {
  it('happens once for a model, whatever the shard, the seed and the name', () => {
    const sweep = (changes) => sweepInProcess(paperModel({ steps: 7, runs: 4, ...changes }))[0].series[0].rmse;
    const before = compileCount();
    const first = sweep({});
    const compiled = compileCount();
    expect(compiled).toBeGreaterThan(before);
    for (const changes of [{ seed: 2 }, { runs: 9 }]) expect(sweep(changes)).not.toBe(first);
    expect(sweep({ name: 'another', labels: { x1: 'phase' }, shard: { runs: 2 } })).toBe(first);
    expect(compileCount()).toBe(compiled);
  });

  it.each([
    ['a derived parameter', { parameters: { a: 0.5, b: '3*a' } }],
    ['a declared probability', { parameters: { a: 0.5, b: '2*a', gamma: 0.5 } }],
    ['an axis that is a probability', { sweep: { gamma: [0.5] } }],
    ['what an estimator assumes', { estimators: [{ method: 'corrected', assume: { a: 5 } }] }],
    ['the lags', { lags: [1] }],
    ['the burn-in', { burn_in: 2 }],
    ['the metrics', { metrics: ['nees'] }],
  ])('happens again for a spec that differs in %s', (_, changes) => {
    const base = { runs: 4, steps: 5, parameters: { a: 0.5, b: '2*a' }, signal: { transition: 'a', covariance: 'b' } };
    const [earlier, spec] = [linearSpec(base), linearSpec({ ...base, ...changes })];
    const sums = (...args) => sweepInProcess(...args)[0].sums;
    expect(sums(earlier)).not.toEqual(sums(spec, buildEngine(spec)));
    expect(sums(spec)).toEqual(sums(spec, buildEngine(spec)));
  });

  it('agrees with ml-matrix on the largest model', () => {
    const spec = chainSpec(32, 16, { runs: 2, steps: 3 });
    const [{ sums, series }] = sweepInProcess(spec);
    expect(series[0].rmse).toBeLessThan(series[0].priorRmse);
    const [expected] = sweepInProcess(spec, buildEngine(spec, interpreted));
    expect(largestGap([...sums], [...expected.sums])).toBeLessThan(1e-9);
  });
});

describe('cost', () => {
  const cost = (estimator) => runCost(paperModel({ estimators: [estimator] })).estimation;

  it('orders the methods, and grows with their options', () => {
    const costs = ['nominal', 'published', 'cubature', 'gauss-hermite', 'mixture', 'particle'].map(cost);
    expect(costs).toEqual(costs.toSorted((a, b) => a - b));
    expect(cost({ method: 'particle', particles: 10_000 }) / cost('particle')).toBeCloseTo(10, -0.5);
  });

  it('keeps a shard with particle to seconds', () => {
    const planned = (estimator) => plan(paperModel({ estimators: [estimator], runs: 10_000 }));
    const [light, heavy] = ['published', { method: 'particle', particles: 20_000 }].map(planned);
    expect(heavy.shardSeconds).toBeLessThanOrEqual(20);
    expect(heavy.shards).toBeGreaterThan(100 * light.shards);
  });

  it.each(['gauss-hermite', 'mixture'])('refuses %s in many dimensions, and names a rule that suits', (method) => {
    expect(() => chainSpec(8, 4, { estimators: [method] })).toThrow(/grid of [\d,]+ points.*cubature/);
    expect(chainSpec(8, 4, { estimators: ['cubature'] }).estimators).toHaveLength(1);
  });
});
