import { ENGINE_VERSION } from '../../shared/scoring/simulate-tile.ts';
import type { Quote } from '../../shared/sweep/backend.ts';
import type { Sweep } from '../../shared/sweep/manifest.ts';
import type { Forecast } from '../../shared/sweep/runner.ts';
import type { Status } from '../../shared/sweep/status.ts';
import { formatDollars, formatDuration } from '../../shared/text/quantities.ts';
import { counted, grouped } from '../../shared/text/wording.ts';
import { type BackendOptions, DEFAULT_STORE } from '../open-backend.ts';
import { printable } from './table.ts';

export const describeSize = ({ spec, plan }: Sweep): string =>
  [counted(plan.cells, 'cell'), counted(spec.runs, 'run'), counted(spec.steps, 'step')].join(' × ');

export function describeForecast({ seconds, dollars, workers }: Forecast): string {
  const cost = dollars > 0 ? `, for about ${formatDollars(dollars)}` : '';
  return `about ${formatDuration(seconds)} on ${counted(workers, 'worker')}${cost}`;
}

export function describeQuote(quote: Quote): string {
  const { sweep, shardsLeft, isComplete, copiedFrom } = quote;
  const { shards, reusedRuns } = sweep.plan;
  const subject = `Sweep ${sweep.id}: ${describeSize(sweep)}`;
  if (isComplete) return `${subject}.`;
  if (copiedFrom) return `${subject}, copied from sweep ${copiedFrom}, which differs only in its name or labels.`;
  const reused = reusedRuns ? `, building on ${counted(reusedRuns, 'stored run')}` : '';
  const left = shardsLeft < shards ? `${grouped(shardsLeft)} to compute, ` : '';
  return `${subject} in ${counted(shards, 'shard')}${reused}; ${left}${describeForecast(quote)}.`;
}

export const describeReuse = (runs: number): string =>
  `The first ${counted(runs, 'run')} came from an earlier sweep, so the figures equal a fresh run's to 1e-9, not to the byte.`;

export function describeProgress({ cells, cellsDone, shards, shardsDone, approximate }: Status): string {
  const [about, atLeast] = approximate ? ['about ', 'at least '] : ['', ''];
  return `${about}${grouped(shardsDone)} of ${counted(shards, 'shard')}, ${atLeast}${grouped(cellsDone)} of ${counted(cells, 'cell')}`;
}

export const describeAge = (time: string): string =>
  `${formatDuration(Math.max(Math.round((Date.now() - Date.parse(time)) / 1000), 0))} ago`;

export const describeFailure = ({ failure }: Status): string => printable(failure?.message ?? '');

export function describeUnfinished(status: Status): string {
  const what = { failed: 'failed', cancelled: 'was cancelled' }[status.state as string] ?? 'stalled';
  return `Sweep ${status.id} ${what} after ${describeProgress(status)}.\n${describeFailure(status)}`.trimEnd();
}

/** A command for the user to copy, aimed at the same folder or stack as the current one. */
export function commandLine(words: string, { store, stack }: BackendOptions): string {
  const quoted = (text: string): string => (/^[\w./:@-]+$/.test(text) ? text : quote(text));
  if (stack !== undefined) return `filtersweep ${words} --stack ${quoted(stack)}`;
  return `filtersweep ${words}${store === DEFAULT_STORE ? '' : ` --store ${quoted(store)}`}`;
}

/** What to do about an unfinished sweep. */
export const howToGoOn = ({ id, engine }: Pick<Status, 'id' | 'engine'>, options: BackendOptions): string =>
  engine === ENGINE_VERSION
    ? commandLine(`resume ${id}`, options)
    : `run its spec as a new sweep, since it was begun by engine version ${engine}`;

const quote = (text: string): string =>
  process.platform === 'win32' ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;
