import type { Sweep } from '../shared/sweep/manifest.ts';
import { defaultMaxRuns, type ImpreciseCell, refine } from '../shared/sweep/precision.ts';
import { SweepError } from '../shared/text/errors.ts';
import { counted, grouped, percent, rounded } from '../shared/text/wording.ts';
import type { TerminalRun } from './run-sweep.ts';
import { printable } from './terminal/table.ts';

const MOST_NAMED = 20;

const CAUSES: Partial<Record<NonNullable<ImpreciseCell['cause']>, string>> = {
  outliers: 'a few runs carry the error, which may have no finite variance',
  'few-runs': 'too few runs count for its interval to hold',
  bias: 'too few runs count for its interval to hold',
  diverged: 'every run diverged',
};

function describeCell({ point, estimator, lag, precision, cause, runsNeeded }: ImpreciseCell): string {
  const axes = Object.entries(point).map(([axis, value]) => `${axis}=${rounded(value, 6)}`);
  const width = Number.isNaN(precision) ? [] : [`±${percent(precision)}`];
  const why = cause ? CAUSES[cause] : `it needs about ${grouped(Math.ceil(Number(runsNeeded.toPrecision(2))))} runs`;
  return printable(`  ${[...axes, `${estimator} at lag ${lag}`].join(', ')}: ${[...width, why].join('; ')}`);
}

export interface PrecisionOptions {
  precision: number;
  maxRuns?: number;
  maxCost: number;
}

/** Prints the last round's results whether or not they meet the goal, and throws if they do not. */
export async function runToPrecision(run: TerminalRun, planned: Sweep, options: PrecisionOptions): Promise<void> {
  const { backend } = run;
  const { precision, maxCost, maxRuns = defaultMaxRuns(planned.plan.runs) } = options;
  const within = `within ±${percent(precision)} of its mean_rmse`;
  console.error(`Adding runs until every 95% interval is ${within}, up to ${counted(maxRuns, 'run')}.`);
  const { sweep, imprecise, stop } = await refine(
    backend,
    planned,
    { precision, maxRuns, maxCost },
    {
      complete: async (round, dollars) =>
        (await run.carryOut(round.id, (launch) => backend.start(round, launch), dollars)).sweep,
      onMissed: ({ plan }, cells) =>
        console.error(`Not precise enough at ${counted(plan.runs, 'run')}: ${counted(cells.length, 'cell')}.`),
    },
  );
  const outcome = { precision: { goal: precision, met: imprecise.length === 0, maxRuns, imprecise } };
  await run.report({ sweep, status: await backend.status(sweep) }, outcome);
  const subject = `Sweep ${sweep.id} has ${counted(sweep.plan.runs, 'run')}`;
  if (imprecise.length === 0) return console.error(`\n${subject}, and every interval is ${within}.`);
  const rest = imprecise.length - MOST_NAMED;
  const lines = [
    `${subject}, and misses ±${percent(precision)} in ${grouped(imprecise.length)} of ${counted(sweep.plan.cells, 'cell')}. ${stop}`,
    ...imprecise.slice(0, MOST_NAMED).map(describeCell),
    ...(rest > 0 ? [`  and ${grouped(rest)} more, which --json lists.`] : []),
  ];
  throw new SweepError(lines.join('\n'));
}
