import { getJson, putJson } from '../store/json.ts';
import { controlKey, failureKey } from '../store/keys.ts';
import type { Store } from '../store/store.ts';

/** What the user last asked for, and when (ISO 8601). */
export interface Control {
  request: 'run' | 'cancel';
  at: string;
}

export interface Failure {
  message: string;
  shard?: number;
  /** The `at` of the launch that failed. If given, the failure does not count against a later one. */
  launch?: string;
}

export const readControl = (store: Store, id: string): Promise<Partial<Control> | undefined> =>
  getJson<Control>(store, controlKey(id));

export const writeControl = (store: Store, id: string, request: Control['request']): Promise<void> =>
  putJson(store, controlKey(id), { request, at: new Date().toISOString() });

/** Makes an unfinished sweep `failed` until it is resumed. */
export const recordFailure = (store: Store, id: string, failure: Failure): Promise<void> =>
  putJson(store, failureKey(id), failure);

export async function readFailure(store: Store, id: string): Promise<Failure | undefined> {
  const failure = await getJson<Failure>(store, failureKey(id));
  return failure && { ...failure, message: failure.message ?? 'The record of the cause is damaged.' };
}

/** Whether a failure is that of the latest launch, rather than a late one from before a resume. */
export const isCurrent = (failure: Failure | undefined, control: Partial<Control> | undefined): failure is Failure =>
  failure !== undefined && (failure.launch === undefined || failure.launch === control?.at);

/** The launch that is under way. Undefined once the sweep is cancelled or deleted, or has failed. */
export async function liveLaunch(store: Store, id: string): Promise<string | undefined> {
  const [control, failure] = await Promise.all([readControl(store, id), readFailure(store, id)]);
  return control?.request === 'run' && !isCurrent(failure, control) ? (control.at ?? '') : undefined;
}

/** Asked before each shard. */
export const isWanted = async (store: Store, id: string): Promise<boolean> =>
  (await liveLaunch(store, id)) !== undefined;
