import { inGroups } from '../algebra/matrices.ts';
import { takeInventory } from '../sweep/inventory.ts';
import type { Sweep } from '../sweep/manifest.ts';
import type { Role } from './consumer.ts';
import { type Message, type MessageOf, type Origin, originOf } from './messages.ts';
import { sendAll } from './queue.ts';
import type { Services } from './services.ts';

/** The most shards that one invocation sends. Two levels reach the limit on shards, far short of Lambda's 16. */
export const FAN_OUT = 1000;

function sendShards({ queues }: Services, origin: Origin, shards: number[]): Promise<void> {
  const messages = shards.map((shard): Message => ({ ...origin, type: 'shard', shard }));
  return sendAll(queues.worker, messages);
}

/**
 * Sends whatever the bucket lacks, which makes a first launch, a resume and a repeat after a crash one and the same.
 * It keeps no record of what it sent: a worker skips a shard that is done.
 */
async function dispatchMissing(services: Services, sweep: Sweep, message: MessageOf<'launch'>): Promise<void> {
  const origin = originOf(message);
  const { missingShards, unreduced } = await takeInventory(services.store, sweep);
  const reductions = unreduced.map((node): Message => ({ ...origin, type: 'reduce', node }));
  await sendAll(services.queues.reducer, reductions);
  if (missingShards.length <= FAN_OUT) return sendShards(services, origin, missingShards);
  const parts = inGroups(missingShards, FAN_OUT).map((shards): Message => ({ ...origin, type: 'fan-out', shards }));
  return sendAll(services.queues.dispatcher, parts);
}

export const DISPATCHER: Role = {
  stage: 'dispatcher',
  tasks: {
    launch: dispatchMissing,
    'fan-out': (services, _sweep, message) => sendShards(services, originOf(message), message.shards),
  },
};
