import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { describeFailure } from '../../cli/terminal/describe.ts';
import { ProgressBar } from '../../cli/terminal/progress.ts';
import { formatResults } from '../../cli/terminal/results-table.ts';
import { formatTable } from '../../cli/terminal/table.ts';
import { defineSweep } from '../../shared/sweep/define.ts';
import { Results } from '../../shared/sweep/results.ts';
import { MemoryStore } from '../support/memory-store.ts';
import { compute, paperSpec, paperWith } from '../support/sweeps.ts';

async function tableOf(changes: object) {
  const store = new MemoryStore();
  const sweep = defineSweep(paperSpec({ runs: 40, steps: 3, ...changes }));
  await compute(store, sweep);
  return formatResults(new Results(store, sweep));
}

describe('the table of results', () => {
  it('has a line for each series of a single cell', async () => {
    const table = await tableOf({ sweep: { gamma: [0.7], lambda: [0.3] } });
    expect(table).toMatch(/at gamma = 0.7, lambda = 0.3\n\nestimator.*\npublished +0 .*\npublished +2 .* 0$/);
  });

  it('puts the series side by side along one axis', async () => {
    const table = await tableOf({ sweep: { gamma: [0.7], lambda: [0, 0.5] } });
    expect(table).toMatch(/^lambda +published, filter +published, lag 2\n0 +0\.\d+ +0\.\d+\n0\.5 /m);
  });

  it('thins a large grid, holds further axes, and says so', async () => {
    const fine = { from: 0, to: 1, step: 0.05 };
    const table = await tableOf({ sweep: { gamma: fine, lambda: fine, mA: [1, 2, 3] } });
    expect(table).toMatch(/at mA = 2\n.*^gamma \\ lambda +0 +0\.1 [^\n]* 1$.*121 of 1,323 cells/ms);
  });

  it('marks cells where runs diverged', async () => {
    const model = { ...paperWith().model, observation: ['x1 + sqrt(1e-6 - x1^2)'] };
    expect(await tableOf({ model, steps: 30, sweep: { gamma: [0.9], lambda: [0, 0.1] } })).toMatch(
      / -\*.*\* Some runs/s,
    );
  });

  it('marks a caveat, and says what it means, what to do and where, even in a cell that is not shown', async () => {
    const model = {
      signal: { transition: 1, covariance: 1, initial: 1, mean: ['m'] },
      observation: ['x1'],
      noise: { covariance: 1 },
    };
    const study = { model, parameters: {}, estimators: ['corrected'], lags: [0], labels: { m: 'level' } };
    const words =
      /^! Caveat "rounding": The signal .*\n {2}Use fewer steps.*\n {4}corrected, filter: 1 of \d+ cells, level = 1e\+21$/m;
    const marked = await tableOf({ ...study, sweep: { m: [0, 1e21] } });
    expect(marked).toMatch(/^0 +[\d.]+\n1e\+21 +[\d.]+!$/m);
    expect(marked).toMatch(words);
    const hidden = await tableOf({
      ...study,
      sweep: { m: Array.from({ length: 41 }, (_, i) => (i === 1 ? 1e21 : i)) },
    });
    expect(hidden).not.toMatch(/\d!/);
    expect(hidden).toMatch(words);
  });

  it("uses the spec's labels, and shows what it asks for", async () => {
    const signal = { transition: 'eye(2)/2', covariance: 'eye(2)', initial: 'eye(2)', output: 'eye(2)', score: [2] };
    const table = await tableOf({
      model: { signal, observation: ['g*x1 + x2'], noise: { covariance: 'r' } },
      ...{ parameters: {}, estimators: ['corrected'], lags: [-1], burn_in: 1, metrics: ['nees', 'tails'] },
      sweep: { g: [1, 2], r: [3] },
      labels: { g: 'gain', r: 'noise (V²)', x2: 'north (m)' },
    });
    expect(table).toMatch(
      /mean RMSE of north \(m\) over steps 2 to 3 and 40 runs, at noise \(V²\) = 3\n\ngain +corrected, predictor\n/,
    );
    expect(table).toMatch(/diverged +nees +rmse_median +rmse_p95\n.*^estimator +lag +x1 +north \(m\)$/ms);
  });

  it('names the statement at which a typed estimator diverged', async () => {
    const estimators = [{ name: 'mine', start: 'x = 0', step: 'a = y; b = sqrt(2 - k); x = a*b' }];
    expect(await tableOf({ estimators, lags: [0], sweep: { gamma: [0.7], lambda: [0.3] } })).toMatch(
      /In run 1 of gamma = 0.7, lambda = 0.3, mine diverged at k = 3: .*"b = sqrt\(2 - k\)"/,
    );
  });
});

it("keeps a name's control characters off the terminal", () => {
  expect(formatTable([['a\x1b[2J\nb', '1']], 1)).toBe('a [2J b  1');
});

it.each([
  [true, ['40%  40 of 100 shards', '50%  50 of 100 shards, 5 s left', '60%  60 of 100 shards, 22 s left', '']],
  [false, ['60%  60 of 100 shards, 22 s left\n']],
])('shows progress at the rate of this run alone (terminal: %s)', (isTTY, expected) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const written: string[] = [];
  const bar = new ProgressBar(100, { isTTY, columns: 80, write: (text) => written.push(text as string) > 0 });
  for (const [wait, done] of [
    [0, 40],
    [10, 41],
    [990, 50],
    [10_000, 60],
  ]) {
    vi.advanceTimersByTime(wait);
    bar.update(done);
  }
  bar.clear();
  expect(written.map((text) => text.replace('\r\x1b[K', '').replace(/^[█░]+ +/, ''))).toEqual(expected);
});

it('names a failed shard once', () => {
  const failure = { shard: 4, message: 'Shard 4 failed 5 times: no room.' };
  expect(describeFailure({ failure })).toBe(failure.message);
});
