import { runCost } from '../scoring/cost.ts';
import { sumsLayout } from '../scoring/sums.ts';
import { cellCount } from '../spec/grid.ts';
import type { Spec } from '../spec/spec.ts';
import { InputError } from '../text/errors.ts';
import { formatBytes } from '../text/quantities.ts';
import { grouped } from '../text/wording.ts';
import { type Plan, planOf } from './plan.ts';

export const LIMITS = {
  shards: 200_000,
  /** One shard's sums, and so one cell's. A worker or reducer holds a few copies at once. */
  shardBytes: 128e6,
  resultBytes: 64e9,
  /** All partials together: a stack keeps them until they expire. */
  partialBytes: 1024e9,
};

/** A sweep is cut into about this many shards, as long as each then takes between the two times below. */
const WANTED_SHARDS = 64;
const SHORTEST_SECONDS = 0.01;
const USUAL_SECONDS = 4;
/** Shards grow up to this rather than pass the limit on their number. */
const LONGEST_SECONDS = 20;
const TILE_BYTES = 2e6;
/** A tile is wide enough once simulating is this share of its work. */
const SIMULATION_SHARE = 0.02;
/** Runs are shared out in batches of two usual blocks, and a shard should have at least two batches. */
const RUN_BATCH = 128;
/** Fewer are shared out in groups of this many. */
const RUN_GROUP = 4;
/** A shard is stretched to hold two batches only up to this long. Past it, spreading the work matters more. */
const BATCHES_SECONDS = 1;
/** A sweep of more work than this has its runs cut into up to so many ranges, to give provisional figures early. */
const WATCHED = { seconds: 10, ranges: 16 };
const REDUCTION_BYTES = 256e6;

/** Seconds for one run of a tile of so many cells. */
type TileCost = (cells: number) => { simulation: number; total: number };

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

/** The size of equal parts of `total` that are no larger than `size`. */
const evened = (total: number, size: number): number => Math.ceil(total / Math.ceil(total / size));

function tileCost(spec: Spec): TileCost {
  const { simulation, estimation, signalAxes } = runCost(spec);
  return (cells) => {
    let signals = 1;
    let stride = 1;
    for (const [name, values] of Object.entries(spec.sweep).reverse()) {
      if (signalAxes.includes(name)) signals *= Math.min(values.length, Math.ceil(cells / stride));
      stride *= values.length;
    }
    const simulating = Math.min(signals, cells) * simulation * 1e-9;
    return { simulation: simulating, total: simulating + cells * estimation * 1e-9 };
  };
}

/** Doubles a tile while it can hold `wantedRuns`, then while that still saves simulating and leaves it two batches. */
function chooseCells(spec: Spec, cost: TileCost, seconds: number, widest: number, wantedRuns: number): number {
  const fits = (cells: number, runs: number): boolean => cost(cells).total * Math.min(runs, spec.runs) <= seconds;
  let cells = 1;
  while (cells < widest) {
    const wider = Math.min(2 * cells, widest);
    const saving = (cost(cells).simulation / cells - cost(wider).simulation / wider) / (cost(cells).total / cells);
    const worthSplittingRuns = saving > SIMULATION_SHARE / 2 && fits(wider, 2 * RUN_BATCH);
    if (!fits(wider, wantedRuns) && !worthSplittingRuns) break;
    cells = wider;
  }
  return evened(cellCount(spec), cells);
}

function chooseRuns(runs: number, runSeconds: number, seconds: number): number {
  const batches = Math.min(2 * RUN_BATCH, BATCHES_SECONDS / runSeconds);
  const size = evened(runs, Math.max(Math.floor(Math.max(seconds / runSeconds, batches)), 1));
  if (size > RUN_BATCH) return Math.min(Math.ceil(size / RUN_BATCH) * RUN_BATCH, runs);
  return size === runs || size < RUN_GROUP ? size : Math.min(Math.round(size / RUN_GROUP) * RUN_GROUP, runs);
}

function checkBytes(what: string, bytes: number, limit: number, remedy: string): void {
  if (bytes <= limit) return;
  throw new InputError(`${what} would take ${formatBytes(bytes)}, and the limit is ${formatBytes(limit)}. ${remedy}.`);
}

function checkCellBytes(cellBytes: number): void {
  checkBytes("One cell's sums", cellBytes, LIMITS.shardBytes, 'Use fewer steps, lags or estimators');
}

function checkPlan(spec: Spec, plan: Plan, cellBytes: number): void {
  const resultBytes = plan.cells * cellBytes;
  const fewerShards = spec.shard ? 'Raise the sizes under `shard`, or remove it' : 'Use fewer cells, runs or steps';
  checkBytes('The results', resultBytes, LIMITS.resultBytes, 'Use fewer cells, steps, lags or estimators');
  checkBytes("One shard's sums", plan.tileCells * cellBytes, LIMITS.shardBytes, 'Lower `shard.cells`');
  if (plan.shards > LIMITS.shards) {
    const counts = `${grouped(plan.shards)} shards, and the limit is ${grouped(LIMITS.shards)}`;
    throw new InputError(`The sweep would have ${counts}. ${fewerShards}.`);
  }
  checkBytes('The partial sums', resultBytes * plan.ranges, LIMITS.partialBytes, fewerShards);
}

/** Cuts a sweep into shards by its estimated cost. A function of the spec alone; refuses one that passes a limit. */
export function plan(spec: Spec): Plan {
  const cells = cellCount(spec);
  const cellBytes = 8 * sumsLayout(spec).length;
  checkCellBytes(cellBytes);
  const cost = tileCost(spec);
  const widest = clamp(Math.floor(TILE_BYTES / cellBytes), 1, cells);
  const work = cost(widest).total * spec.runs * (cells / widest);
  const seconds = Math.max(
    clamp(work / WANTED_SHARDS, SHORTEST_SECONDS, USUAL_SECONDS),
    Math.min((2 * work) / LIMITS.shards, LONGEST_SECONDS),
  );
  const wantedRuns = work > WATCHED.seconds ? Math.max(spec.runs / WATCHED.ranges, 2 * RUN_BATCH) : spec.runs;
  const tileCells = Math.min(spec.shard?.cells ?? chooseCells(spec, cost, seconds, widest, wantedRuns), cells);
  const runSeconds = cost(tileCells).total;
  const shardRuns = Math.min(spec.shard?.runs ?? chooseRuns(spec.runs, runSeconds, seconds), spec.runs);
  const fanIn = clamp(Math.floor(REDUCTION_BYTES / (tileCells * cellBytes)), 4, 128);
  const planned = planOf(cells, spec.runs, { tileCells, shardRuns, fanIn }, runSeconds * shardRuns);
  checkPlan(spec, planned, cellBytes);
  return planned;
}
