import { methodOf } from '../estimator/methods.ts';
import { stepCost } from '../kernel/trace.ts';
import type { Spec } from '../spec/spec.ts';
import { programsOf } from './programs.ts';

/** Nanoseconds for one whole run. It is counted, never timed, so a spec has the same plan on every machine. */
export interface RunCost {
  /** Paid once for each group of a tile's cells that agree on `signalAxes`. */
  simulation: number;
  /** Paid for each cell, for all estimators together. */
  estimation: number;
  signalAxes: string[];
}

/** Nanoseconds for summing one column of scores. */
const SCORE_COST = 0.7;
/** Starting a block of runs and adding it up costs as much as this many steps. */
const BLOCK_STEPS = 2;
/** A run of this many steps takes 1.75 times as long for each, since its tables have left the caches. */
const CACHED_STEPS = 2000;

export function runCost(spec: Spec): RunCost {
  const { simulation, signalAxes, job, settings } = programsOf(spec);
  const steps = (job.steps + BLOCK_STEPS) * (1 + 0.75 * Math.min(job.steps / CACHED_STEPS, 1));
  const costs = settings.map((setting) => methodOf(setting.estimator).cost(setting, job) + SCORE_COST * job.outputs);
  return {
    simulation: steps * stepCost(simulation),
    estimation: steps * costs.reduce((total, cost) => total + cost, 0),
    signalAxes,
  };
}
