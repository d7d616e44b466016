import { ENGINE_VERSION } from '../scoring/simulate-tile.ts';
import { liveLaunch, recordFailure } from '../sweep/control.ts';
import { readManifest, type Sweep } from '../sweep/manifest.ts';
import { OutageError, SweepError } from '../text/errors.ts';
import { describeWork, type Message, type MessageOf, parseMessage } from './messages.ts';
import type { Services } from './services.ts';
import { ATTEMPTS, type Stage, TIMEOUT_SECONDS } from './settings.ts';

export interface Delivery {
  body: string;
  receipt: string;
  /** From 1. */
  attempt: number;
}

/** `seconds` is the longest that the task may compute for. */
type Task<M> = (services: Services, sweep: Sweep, message: M, seconds: number) => Promise<void>;

/** A stage, and what it does with each type of message that it takes. */
export interface Role {
  stage: Stage;
  tasks: { [Type in Message['type']]?: Task<MessageOf<Type>> };
}

/** A task ran out of time, as it would again. The message follows the name of the work in a sentence. */
export class OverrunError extends SweepError {}

export type Handling = 'done' | 'dropped';

/** Handles the messages of one invocation in turn. A rejection asks for that message again. */
export type BatchHandler = (delivery: Delivery) => Promise<Handling>;

/**
 * In place of the queue's 12 minutes: 3, 9, 27 and 81 s, or in an outage 20 s and 2, 12 and 72 minutes. The last
 * failure goes straight on to the dead letters.
 */
function retrySeconds(attempt: number, error: unknown): number {
  if (attempt >= ATTEMPTS || error instanceof OverrunError) return 0;
  return error instanceof OutageError ? 20 * 6 ** (attempt - 1) : 3 ** attempt;
}

/** Of an invocation's time. The rest is for requests, and for saying that the time ran out. */
const COMPUTING_SHARE = 7 / 8;

const KEPT_MANIFESTS = 8;

/** What every stage does around its task: stopping when the sweep does, retrying, and recording why it gave up. */
export class Consumer {
  readonly #services: Services;
  readonly #role: Role;
  /** A manifest never changes, so it is read once in a container's life. */
  readonly #sweeps = new Map<string, Sweep>();

  constructor(services: Services, role: Role) {
    this.#services = services;
    this.#role = role;
  }

  /** For an invocation that has so many seconds to live. */
  openBatch(seconds: number = TIMEOUT_SECONDS): BatchHandler {
    const launches = new Map<string, string | undefined>();
    return async (delivery) => {
      const message = parseMessage(delivery.body);
      const task = message && (this.#role.tasks[message.type] as Task<Message> | undefined);
      if (!message || !task) return this.#retry(delivery, 0, new Error(`Not a message for the ${this.#role.stage}.`));
      try {
        const id = message.sweep;
        if (!launches.has(id)) launches.set(id, await liveLaunch(this.#services.store, id));
        const launch = launches.get(id);
        // A message from before a resume is still worth doing, and does it for the launch that is under way.
        return launch ? await this.#perform(task, { ...message, launch }, COMPUTING_SHARE * seconds) : 'dropped';
      } catch (error) {
        if (delivery.attempt >= ATTEMPTS && !(await this.#giveUp(message, error))) return 'dropped';
        return this.#retry(delivery, retrySeconds(delivery.attempt, error), error);
      }
    };
  }

  async #perform(task: Task<Message>, message: Message, seconds: number): Promise<Handling> {
    const sweep = await this.#sweep(message.sweep);
    if (sweep.engine !== ENGINE_VERSION) {
      await recordFailure(this.#services.store, sweep.id, {
        message: `The sweep needs engine version ${sweep.engine}, and the stack now runs version ${ENGINE_VERSION}.`,
        launch: message.launch,
      });
      return 'dropped';
    }
    await task(this.#services, sweep, message, seconds).catch(async (error) => {
      if (error instanceof OverrunError)
        await failLaunch(this.#services, message, error.message).catch(() => undefined);
      throw error;
    });
    return 'done';
  }

  async #sweep(id: string): Promise<Sweep> {
    const sweep = this.#sweeps.get(id) ?? (await readManifest(this.#services.store, id));
    if (!sweep) throw new SweepError('the manifest is gone.');
    if (!this.#sweeps.has(id) && this.#sweeps.size === KEPT_MANIFESTS) this.#sweeps.clear();
    this.#sweeps.set(id, sweep);
    return sweep;
  }

  /** Whether the message is to become a dead letter. An outage is no failure: it leaves the sweep to stall. */
  async #giveUp(message: Message, error: unknown): Promise<boolean> {
    if (error instanceof OutageError) return false;
    const cause = error instanceof SweepError ? error.message : String(error);
    await failLaunch(this.#services, message, `failed ${ATTEMPTS} times: ${cause}`).catch(() => undefined);
    return true;
  }

  /** If the queue cannot be told, the message still comes back, after its visibility timeout. */
  async #retry({ receipt }: Delivery, seconds: number, error: unknown): Promise<never> {
    await this.#services.queues[this.#role.stage].retryAfter(receipt, seconds).catch(() => undefined);
    throw error;
  }
}

/** Marks the sweep failed, unless it has a cause already, or was cancelled, deleted or resumed since `message` was sent. */
export async function failLaunch({ store }: Services, message: Message, predicate: string): Promise<void> {
  const { sweep, launch } = message;
  if ((await liveLaunch(store, sweep)) !== launch) return;
  const shard = message.type === 'shard' ? message.shard : undefined;
  await recordFailure(store, sweep, { message: `${describeWork(message)} ${predicate}`, shard, launch });
}
