import type { Setting } from '../estimator/method.ts';
import { methodOf } from '../estimator/methods.ts';
import { USUAL_LANES } from '../kernel/arena.ts';
import { stepCost } from '../kernel/trace.ts';
import type { Spec } from '../spec/spec.ts';
import { type Programs, programsOf } from './programs.ts';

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

const LANES = { fewest: 4, most: 256 };
const TABLE_BYTES = 32 * 2 ** 20;
/** A block is doubled while that leaves at most this much of the time. */
const WORTH_DOUBLING = 0.8;

/** Nanoseconds for one step of one run, for all estimators together. */
function estimatorsCost({ job, settings }: Programs, lanes: number): number {
  const own = (setting: Setting): number => methodOf(setting.estimator).cost(setting, job, lanes);
  return settings.reduce((total, setting) => total + (own(setting) + SCORE_COST * job.outputs), 0);
}

/** The runs in a block: fewer where its tables would be large, and more where they share much work, such as their gains. */
export function blockLanes(spec: Spec): number {
  const programs = programsOf(spec);
  const { steps, inputs, outputs } = programs.job;
  const fits = (lanes: number): boolean => lanes <= LANES.most && 8 * lanes * steps * (inputs + outputs) <= TABLE_BYTES;
  const cost = (lanes: number): number => estimatorsCost(programs, lanes);
  let lanes = USUAL_LANES;
  while (lanes > LANES.fewest && !fits(lanes)) lanes /= 2;
  while (fits(2 * lanes) && cost(2 * lanes) <= WORTH_DOUBLING * cost(lanes)) lanes *= 2;
  return lanes;
}

export function runCost(spec: Spec): RunCost {
  const programs = programsOf(spec);
  const { simulation, signalAxes, job } = programs;
  const steps = (job.steps + BLOCK_STEPS) * (1 + 0.75 * Math.min(job.steps / CACHED_STEPS, 1));
  const lanes = Math.min(blockLanes(spec), spec.shard?.runs ?? spec.runs, spec.runs);
  return {
    simulation: steps * stepCost(simulation, lanes),
    estimation: steps * estimatorsCost(programs, lanes),
    signalAxes,
  };
}
