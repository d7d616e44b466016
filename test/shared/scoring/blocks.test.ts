import { describe, expect, it } from 'vitest';
import { blockLanes, runCost } from '../../../shared/scoring/cost.ts';
import { buildEngine } from '../../../shared/scoring/engine.ts';
import { chainSpec, paperModel, sweepInProcess } from '../../support/engine.ts';
import { native, noCompiler } from '../../support/native.ts';
import { closeTo, summariesOf } from './studies.ts';

/** Its gains are the same in every run, and are most of the work. */
const sharing = (changes = {}) => chainSpec(16, 8, { estimators: ['nominal'], steps: 6, runs: 333, ...changes });

describe('a block', () => {
  it('is wider where the runs share their gains', () => {
    expect(blockLanes(sharing())).toBe(256);
    expect(blockLanes(sharing({ estimators: ['corrected'] }))).toBe(64);
    expect(blockLanes(paperModel({ estimators: ['nominal'] }))).toBe(64);
  });

  it('is narrower where the runs are long, whatever they share', () => {
    expect(blockLanes(sharing({ steps: 5000 }))).toBeLessThan(64);
  });

  it('costs more for each run when the runs cannot fill it', () => {
    const cost = (changes) => runCost(sharing(changes)).estimation;
    expect(cost({ runs: 16 })).toBeGreaterThan(4 * cost({}));
    expect(cost({ shard: { runs: 16 } })).toBe(cost({ runs: 16 }));
    expect(cost({ runs: 100_000 })).toBe(cost({}));
  });
});

describe('a wide block', () => {
  const { model } = sharing();
  const observation = ['log(x1 + 1.5)', ...model.observation.slice(1)];
  const spec = sharing({ model: { ...model, observation }, lags: [0, 5] });

  it('gives the figures of narrow ones, and leaves out the same runs', () => {
    expect(buildEngine(spec).lanes).toBe(256);
    const whole = summariesOf(spec);
    expect(whole[0].diverged).toBeGreaterThan(5);
    expect(whole[0].diverged).toBeLessThan(150);
    expect(whole).toEqual(closeTo(summariesOf(spec, 37), 1e-9));
  });

  it.skipIf(noCompiler)('has the same bytes on both kernels', () => {
    expect(sweepInProcess(spec, buildEngine(spec, native()))[0].sums).toEqual(sweepInProcess(spec)[0].sums);
  });
});
