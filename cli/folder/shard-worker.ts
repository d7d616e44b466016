import { chooseBackEnd, type KernelChoice, takeKernelNotes } from '../../shared/kernel/native/choice.ts';
import { FolderStore } from '../../shared/store/folder.ts';
import { isWanted } from '../../shared/sweep/control.ts';
import type { Sweep } from '../../shared/sweep/manifest.ts';
import { isCovered } from '../../shared/sweep/nodes.ts';
import { addedPart, shardNode, workSeconds } from '../../shared/sweep/plan.ts';
import { reduceFrom } from '../../shared/sweep/reduce.ts';
import { runShard } from '../../shared/sweep/run-shard.ts';
import { EXPECTED_ERRORS } from '../../shared/text/errors.ts';
import { claimShard, releaseShard } from './lease.ts';

export interface ShardTask {
  folder: string;
  sweep: Sweep;
  shard: number;
  kernel: KernelChoice;
}

export interface ShardOutcome {
  /** Another process has stored a shard that is `found`, and is at work on one that is `taken`. */
  fate: 'computed' | 'found' | 'taken' | 'unwanted';
  /** For the user, about the kernel. */
  notes?: string[];
}

/** Computes a shard and reduces from it, all in the calling thread, so that the main thread only hands out numbers. */
export async function workOnShard({ folder, sweep, shard, kernel }: ShardTask): Promise<ShardOutcome> {
  const store = new FolderStore(folder);
  const node = shardNode(sweep.plan, shard);
  if (!(await isWanted(store, sweep.id))) return { fate: 'unwanted' };
  if (!(await claimShard(store, sweep, shard))) return { fate: 'taken' };
  try {
    if (await isCovered(store, sweep, node)) return { fate: 'found' };
    await runShard(store, sweep, shard, chooseBackEnd(kernel, workSeconds(addedPart(sweep.plan))));
    await reduceFrom(store, sweep, node, { prune: true });
    return { fate: 'computed', notes: takeKernelNotes() };
  } finally {
    await releaseShard(store, sweep.id, shard);
  }
}

/** An error loses its class on the way out of a thread, so an expected one is returned as data. */
export type ThreadReply = ShardOutcome | { expectedError: number; message: string };

export function unwrap(reply: ThreadReply): ShardOutcome {
  if ('fate' in reply) return reply;
  throw new EXPECTED_ERRORS[reply.expectedError](reply.message);
}

export default function workInThread(task: ShardTask): Promise<ThreadReply> {
  return workOnShard(task).catch((error) => {
    const expectedError = EXPECTED_ERRORS.findIndex((kind) => error instanceof kind);
    if (expectedError < 0) throw error;
    return { expectedError, message: error.message };
  });
}
