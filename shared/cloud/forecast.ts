import { sumsLayout } from '../scoring/sums.ts';
import type { Sweep } from '../sweep/manifest.ts';
import { type Plan, workSeconds } from '../sweep/plan.ts';
import { blocksOf, MOST_MARKS, needsMarks } from '../sweep/progress.ts';
import type { Forecast } from '../sweep/runner.ts';
import { PRICES } from './prices.ts';
import {
  type Capacity,
  DEFAULT_CAPACITY,
  DEFAULT_PARTIAL_DAYS,
  ONE_VCPU_MEGABYTES,
  REDUCER_MEGABYTES,
} from './settings.ts';

/** Assumed, since nothing here has been timed on AWS. */
const ASSUMED = {
  /** A Lambda vCPU's time over that of the core to which the planner is calibrated. */
  slowdown: 1.5,
  requestSeconds: 0.025,
  bytesPerSecond: 75e6,
  /** Cold starts and hops between queues, from the launch to the last result. */
  latencySeconds: 5,
  logBytesPerInvocation: 1000,
};

/** An event source begins with five invocations and adds up to 300 a minute. */
const RAMP = { start: 5, perSecond: 5 };

export interface Usage {
  /** PUT and LIST, which cost the same. */
  s3Writes: number;
  /** GET and HEAD. */
  s3Reads: number;
  sqsRequests: number;
  invocations: number;
}

/** The sums above the partials, results included: each is one step of the reducer. */
function reductionsOf({ tiles, ranges, fanIn }: Plan): number {
  let count = 0;
  let nodes = ranges;
  do {
    nodes = Math.ceil(nodes / fanIn);
    count += nodes;
  } while (nodes > 1);
  return tiles * count;
}

/** A mark for each block of shards and of tiles, and a listing for each tile that shares its block. */
function markRequestsOf(plan: Plan): number {
  const blocks = (total: number): number => blocksOf(total).length;
  return needsMarks(plan) ? blocks(plan.shards) + blocks(plan.tiles) + (plan.tiles > MOST_MARKS ? plan.tiles : 0) : 0;
}

/** The requests of a run without faults, if the reducer's messages never share a batch. */
export function usageOf(plan: Plan): Usage {
  const { shards, tiles } = plan;
  const reductions = reductionsOf(plan);
  const inner = reductions - tiles;
  // Each group of partials wakes the reducer, which climbs on from every inner sum that it writes.
  const wakes = tiles * Math.ceil(plan.ranges / plan.fanIn);
  // At each, it checks for the sum above and lists the group.
  const checks = plan.ranges > 1 ? wakes + inner : 0;
  const workerListings = plan.ranges > 1 ? shards : 0;
  const messages = shards + wakes;
  return {
    s3Writes: shards + inner + 2 * tiles + workerListings + checks + markRequestsOf(plan),
    // Each message asks if its sweep is cancelled or failed; each partial is looked for, then read; each inner sum is read.
    s3Reads: 2 * messages + 2 * shards + inner + checks,
    sqsRequests: 2.1 * shards + 3 * wakes,
    invocations: messages,
  };
}

/** Lambda gives a function a share of one vCPU in proportion to its memory. */
export const slowdownOf = ({ memorySize }: Capacity): number =>
  ASSUMED.slowdown * Math.max(1, ONE_VCPU_MEGABYTES / memorySize);

/** When `work` seconds are done, with `start + perSecond·t` workers at time `t` until there are `workers`. */
export function secondsWithRamp(work: number, workers: number): number {
  const start = Math.min(RAMP.start, workers);
  const rampSeconds = (workers - start) / RAMP.perSecond;
  const rampWork = ((start + workers) / 2) * rampSeconds;
  if (work >= rampWork) return rampSeconds + (work - rampWork) / workers;
  return (Math.sqrt(start ** 2 + 2 * RAMP.perSecond * work) - start) / RAMP.perSecond;
}

function requestDollars({ s3Writes, s3Reads, sqsRequests, invocations }: Usage): number {
  const perInvocation = PRICES.invocation + (ASSUMED.logBytesPerInvocation / 1e9) * PRICES.logGigabyte;
  return (
    s3Writes * PRICES.s3Write +
    s3Reads * PRICES.s3Read +
    sqsRequests * (PRICES.sqsRequest + PRICES.fairQueuing) +
    invocations * perInvocation
  );
}

/** Time and list-price cost on a stack that has nothing else to do, with the results' first month and one download. */
export function forecastCloud(
  { spec, plan }: Sweep,
  capacity: Capacity = DEFAULT_CAPACITY,
  partialDays: number = DEFAULT_PARTIAL_DAYS,
): Forecast {
  const usage = usageOf(plan);
  const resultBytes = plan.cells * 8 * sumsLayout(spec).length;
  const partialBytes = resultBytes * plan.ranges;
  const transferSeconds = partialBytes / ASSUMED.bytesPerSecond;
  const workerRequests = 5 * plan.shards;
  const reducerRequests = usage.s3Reads + usage.s3Writes - workerRequests;
  const working = workSeconds(plan) * slowdownOf(capacity) + workerRequests * ASSUMED.requestSeconds + transferSeconds;
  const reducing = reducerRequests * ASSUMED.requestSeconds + transferSeconds;
  const gigabyteSeconds = (working * capacity.memorySize + reducing * REDUCER_MEGABYTES) / 1024;
  const gigabyteMonths = (resultBytes + (partialBytes * partialDays) / 30) / 1e9;
  const dataDollars = gigabyteMonths * PRICES.gigabyteMonth + (resultBytes / 1e9) * PRICES.transferGigabyte;
  const workers = Math.min(capacity.concurrency, plan.shards);
  const lastGroupSeconds = (reducing / plan.shards) * Math.min(plan.ranges, plan.fanIn);
  return {
    seconds: ASSUMED.latencySeconds + secondsWithRamp(working, workers) + lastGroupSeconds,
    dollars: gigabyteSeconds * PRICES.gigabyteSecond + dataDollars + requestDollars(usage),
    workers,
  };
}
