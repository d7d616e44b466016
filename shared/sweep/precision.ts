import { type CaveatCode, hasCaveat } from '../scoring/caveats.ts';
import { Z95 } from '../scoring/error-bars.ts';
import type { SeriesSummary } from '../scoring/summary.ts';
import { cellPoint, type Point } from '../spec/grid.ts';
import { LIMITS } from '../spec/limits.ts';
import { InputError } from '../text/errors.ts';
import { formatDollars } from '../text/quantities.ts';
import { grouped } from '../text/wording.ts';
import type { Backend, Quote } from './backend.ts';
import { defineSweep } from './define.ts';
import type { Sweep } from './manifest.ts';
import { cellsOfTile } from './plan.ts';
import type { Results } from './results.ts';
import { firstComplete, relativesOf } from './reuse.ts';

/** Aims past the runs that seem to be needed, since that number is itself an estimate. */
const MARGIN = 1.1;
/** While one of these applies, a narrow interval proves nothing. */
const UNSOUND: CaveatCode[] = ['outliers', 'few-runs', 'bias'];
/** If so many runs have all diverged, more will not help. */
const HOPELESS_RUNS = 100;

export const defaultMaxRuns = (runs: number): number => Math.min(Math.max(1_000_000, 10 * runs), LIMITS.runs);

export interface Goal {
  /** The most that half a 95% interval may be, as a share of its `mean_rmse`. */
  precision: number;
  maxRuns: number;
  /** Dollars, for all the rounds together. */
  maxCost: number;
}

/** A cell that misses the goal, by its worst series. */
export interface ImpreciseCell {
  point: Point;
  estimator: string;
  lag: number;
  /** Half its 95% interval, as a share of its `mean_rmse`. NaN if it has none. */
  precision: number;
  /** Why more runs may not mend it, or why its interval does not hold. */
  cause?: CaveatCode | 'diverged';
  /** The runs that it seems to need; 0 if none would do. */
  runsNeeded: number;
}

function shortfall(
  summary: SeriesSummary,
  goal: number,
): Omit<ImpreciseCell, 'point' | 'estimator' | 'lag'> | undefined {
  const { rmse, rmseSe, runs, diverged, caveats } = summary;
  const precision = rmseSe === 0 ? 0 : (Z95 * rmseSe) / rmse;
  if (diverged === runs) return { precision, cause: 'diverged', runsNeeded: runs < HOPELESS_RUNS ? 2 * runs : 0 };
  // A typed estimator need not give every lag.
  if (Number.isNaN(rmse)) return undefined;
  const cause = UNSOUND.find((code) => hasCaveat(caveats, code));
  if (precision <= goal && !cause) return undefined;
  const runsNeeded = Number.isNaN(precision) ? 2 * runs : runs * Math.max((precision / goal) ** 2, cause ? 2 : 1);
  return { precision, cause, runsNeeded };
}

/** Those that need the most runs first. */
async function impreciseCells(results: Results, goal: number): Promise<ImpreciseCell[]> {
  const { spec, plan } = results.sweep;
  const byNeed = (a: ImpreciseCell, b: ImpreciseCell): number => b.runsNeeded - a.runsNeeded;
  const found: ImpreciseCell[] = [];
  for (const tile of await results.finishedTiles()) {
    for (const [position, cell] of (await results.tileSummaries(tile)).entries()) {
      const point = cellPoint(spec, cellsOfTile(plan, tile).start + position);
      const missed = cell.flatMap((summary, series) => {
        const lack = shortfall(summary, goal);
        return lack ? [{ point, ...results.series[series], ...lack }] : [];
      });
      found.push(...missed.sort(byNeed).slice(0, 1));
    }
  }
  return found.sort(byNeed);
}

export interface Refined {
  sweep: Sweep;
  /** Empty if the goal is met. */
  imprecise: ImpreciseCell[];
  /** Why there is no further round, if the goal is not met: a sentence. */
  stop?: string;
}

export interface Rounds {
  /** Runs a planned sweep to its end within a cost, and gives it as it is stored. Throws if it does not complete. */
  complete(planned: Sweep, maxCost: number): Promise<Sweep>;
  onMissed?(sweep: Sweep, imprecise: ImpreciseCell[]): void;
}

/** The round after `sweep`, or the reason that there is none. It at most doubles runs that were too few. */
async function nextRound(
  backend: Backend,
  { spec }: Sweep,
  runsNeeded: number,
  goal: Goal,
  spent: number,
): Promise<Quote | string> {
  if (runsNeeded === 0) return 'More runs would not help.';
  if (spec.runs >= goal.maxRuns)
    return `It stopped at the cap of ${grouped(goal.maxRuns)} runs, which --max-runs sets.`;
  const runs = Math.min(Math.ceil(MARGIN * runsNeeded), 2 * spec.runs, goal.maxRuns);
  try {
    const quote = await backend.quote(defineSweep({ ...spec, runs }));
    if (spent + quote.dollars <= goal.maxCost) return quote;
    const [total, limit] = [spent + quote.dollars, goal.maxCost].map(formatDollars);
    return `Going on to ${grouped(runs)} runs would bring the cost to about ${total}, above the --max-cost of ${limit}.`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `It cannot go on to ${grouped(runs)} runs. ${error.message}`;
  }
}

/**
 * Adds runs in rounds until every cell is precise. It begins with the spec's own runs, or with more if they are stored,
 * so that doing it again carries on. Of the sweeps that it makes, it keeps the first and the last.
 */
export async function refine(backend: Backend, planned: Sweep, goal: Goal, rounds: Rounds): Promise<Refined> {
  const { store } = backend.runner;
  const relatives = await relativesOf(store, planned);
  const kept = new Set(relatives.map(({ id }) => id));
  const stored = (await firstComplete(store, relatives))?.plan.runs ?? 0;
  const first = await backend.quote(
    stored > planned.plan.runs ? defineSweep({ ...planned.spec, runs: stored }) : planned,
  );
  kept.add(first.sweep.id);
  let sweep = await rounds.complete(first.sweep, goal.maxCost);
  for (let spent = first.dollars; ; ) {
    const imprecise = await impreciseCells(backend.results(sweep), goal.precision);
    if (imprecise.length === 0) return { sweep, imprecise };
    const next = await nextRound(backend, sweep, imprecise[0].runsNeeded, goal, spent);
    if (typeof next === 'string') return { sweep, imprecise, stop: next };
    rounds.onMissed?.(sweep, imprecise);
    const earlier = sweep;
    sweep = await rounds.complete(next.sweep, goal.maxCost - spent);
    spent += next.dollars;
    if (!kept.has(earlier.id)) await backend.delete(earlier.id);
  }
}
