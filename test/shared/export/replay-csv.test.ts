import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { replayCsv } from '../../../shared/export/replay-csv.ts';
import { replayRun } from '../../../shared/scoring/replay.ts';
import { normaliseSpec } from '../../../shared/spec/read.ts';
import { closeTo, linearSpec } from '../scoring/studies.ts';

function replayed(changes, show = []) {
  const replay = replayRun(linearSpec({ steps: 40, ...changes }), {}, 0, show);
  const rows = parse([...replayCsv(replay)].join(''), { columns: true });
  const column = (name) => rows.map((row) => (row[name] === '' ? NaN : Number(row[name])));
  return { ...replay, names: Object.keys(rows[0]), column };
}

it("tells which of the paper's faults made each observation", () => {
  // Each of the three kinds of observation has a size of its own.
  const model = { observation: ['1 + x1/1e6'], noise: { covariance: 1e-12 }, attack: { covariance: 1e20 } };
  const { names, column, steps } = replayed({ model, parameters: { gamma: 0.6, lambda: 0.3 } });
  expect(names).toEqual(['k', 'x1', 'present', 'attacked', 'y1', 'corrected:x1_lag0', 'corrected:var_x1_lag0']);
  const [present, attacked, y] = ['present', 'attacked', 'y1'].map(column);
  const kinds = y.map((value) => (Math.abs(value) > 10 ? 'forged' : value > 0.5 ? 'present' : 'missing'));
  expect(new Set(kinds).size).toBe(3);
  expect(present.map((is, i) => (attacked[i] ? 'forged' : is ? 'present' : 'missing'))).toEqual(kinds);
  expect(steps.map((step) => [step.present, step.attacked])).toEqual(y.map((_, i) => [!!present[i], !!attacked[i]]));
});

it('has each discrete variable and each known gap by name, and no value for what did not arrive', () => {
  const model = {
    observation: ['x1', 'x1'],
    noise: { covariance: '1e-12*eye(2)' },
    random: {
      gain: { discrete: { values: [2, 5], probabilities: [0.5, 0.5] } },
      jitter: { normal: { mean: 0, variance: 1e-12 } },
      up: { markov: { rise: 0.5, fall: 0.5 } },
    },
    channel: { y1: 'gain*h1 + jitter', y2: 'h2' },
    arrives: [1, 'up'],
  };
  const { names, column, steps } = replayed({ model });
  expect(names.slice(0, 8)).toEqual(['k', 'x1', 'gain', 'up', 'arrived_y1', 'arrived_y2', 'y1', 'y2']);
  const [x, up] = ['x1', 'up'].map(column);
  expect(column('gain')).toEqual(column('y1').map((y, i) => Math.round(y / x[i])));
  expect(column('y2')).toEqual(x.map((value, i) => (up[i] ? value : NaN)));
  expect([new Set(up).size, column('arrived_y2'), column('arrived_y1')]).toEqual([2, up, up.map(() => 1)]);
  expect(Object.keys(steps[0])).toEqual(['k', 'x', 'y', 'variables', 'arrived']);
});

it('puts a prediction and a smoothed estimate on the row of the signal that they are about', () => {
  const { column } = replayed({
    lags: [-1, 0, 2],
    signal: { transition: 0.5 },
    model: { noise: { covariance: 1e-20 } },
  });
  const x = column('x1');
  expect(column('corrected:x1_lag2')).toEqual(closeTo(x, 1e-6));
  expect(column('corrected:x1_lag-1')).toEqual(closeTo([0, ...x.slice(0, -1).map((value) => value / 2)], 1e-6));
});

describe('a typed estimator', () => {
  const mine = (step) => ({ lags: [0, 1], estimators: ['corrected', { name: 'mine', start: 'x = 0', step }] });

  it('shows the variables that are asked for, entry by entry', () => {
    const { names, column, series } = replayed(mine('M = [k 2; 3*k y]; v = [7; k]; x = y/2'), ['M', 'v', 'x']);
    expect(names.slice(-7)).toEqual(
      ['M(1,1)', 'M(1,2)', 'M(2,1)', 'M(2,2)', 'v(1)', 'v(2)', 'x'].map((name) => `mine:${name}`),
    );
    const [k, y] = ['k', 'y1'].map(column);
    expect(['M(2,1)', 'M(2,2)', 'v(2)'].map((name) => column(`mine:${name}`))).toEqual([k.map((n) => 3 * n), y, k]);
    expect(column('mine:x')).toEqual(column('mine:x1_lag0'));
    expect([...column('mine:var_x1_lag0'), ...column('mine:x1_lag1')].every(Number.isNaN)).toBe(true);
    expect(series.map(({ diverged }) => diverged)).toEqual([false, false, false, false]);
  });

  it('refuses a variable that it does not have, and lists those that it has', () => {
    expect(() => replayed(mine('K = 0.5; x = K*y'), ['G'])).toThrow(/no.* variable "G"\. There are .*K/i);
    expect(() => replayed({}, ['K'])).toThrow(/"start" and "step"/);
  });

  it('names the statement that spoilt its state, though the estimate is lost only later', () => {
    const estimators = [{ name: 'mine', start: 'x = 0; c = 1', step: 'idle = 1/(k - 2); x = c*y; c = sqrt(6.5 - k)' }];
    const [{ divergence }] = replayed({ estimators }).series;
    expect(divergence).toEqual({ k: 8, cause: expect.stringMatching(/at k = 7, in "c = sqrt\(6\.5 - k\)"/) });
  });
});

it('has the signal present at every step of a spec without gamma', () => {
  const model = {
    signal: { transition: 0.5, covariance: 1, initial: 1 },
    observation: ['x1'],
    noise: { covariance: 1 },
  };
  const { steps } = replayRun(normaliseSpec({ steps: 2, model }), {}, 0);
  expect(steps).toMatchObject(Array(2).fill({ present: true, attacked: false }));
});
