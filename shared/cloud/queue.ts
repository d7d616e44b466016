import { inGroups } from '../algebra/matrices.ts';
import { inParallel } from '../store/parallel.ts';
import { OutageError } from '../text/errors.ts';
import type { Message } from './messages.ts';

export interface Refusal {
  body: string;
  reason: string;
}

export interface QueueDepth {
  waiting: number;
  /** Being handled, or hidden until a retry. */
  inFlight: number;
}

/** A queue that delivers each message at least once, in any order. */
export interface Queue {
  /** Takes up to ten bodies, and returns those that it did not accept. No group holds up another with its backlog. */
  sendBatch(bodies: string[], group: string): Promise<Refusal[]>;
  /** Has a received message delivered again after `seconds`. */
  retryAfter(receipt: string, seconds: number): Promise<void>;
  /** Approximate, and up to a minute old. */
  depth(): Promise<QueueDepth>;
}

const BATCH_SIZE = 10;
const BATCHES_AT_ONCE = 10;
const SEND_ATTEMPTS = 6;

async function sendUntilAccepted(queue: Queue, bodies: string[], group: string, attempt: number = 1): Promise<void> {
  const refused = await queue.sendBatch(bodies, group);
  if (refused.length === 0) return;
  if (attempt === SEND_ATTEMPTS) throw new OutageError(`The queue keeps refusing a message: ${refused[0].reason}`);
  await new Promise((resolve) => setTimeout(resolve, 25 * 2 ** attempt));
  const remaining = refused.map(({ body }) => body);
  return sendUntilAccepted(queue, remaining, group, attempt + 1);
}

/** Resolves once the queue has accepted every message. They are all of one sweep, which is their group. */
export function sendAll(queue: Queue, messages: Message[]): Promise<void> {
  const bodies = messages.map((message) => JSON.stringify(message));
  return inParallel(inGroups(bodies, BATCH_SIZE), BATCHES_AT_ONCE, (batch) =>
    sendUntilAccepted(queue, batch, messages[0].sweep),
  );
}
