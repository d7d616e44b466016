import { KEYS_PER_REQUEST } from '../../shared/store/store.ts';
import type { Backend } from '../../shared/sweep/backend.ts';
import type { Sweep } from '../../shared/sweep/manifest.ts';
import type { Status } from '../../shared/sweep/status.ts';

/** How long a listing serves for each request that it took. Those of a folder cost nothing. */
const MILLISECONDS_PER_REQUEST = { folder: 0, stack: 10_000 };

export interface Recent {
  sweep: Sweep;
  finishedTiles: number[];
}

interface Entry {
  recent: Promise<Recent>;
  expires: number;
  /** Whether the listing took several requests. */
  isLarge: boolean;
}

/** A page asks for several charts at once, and again at each sign of progress. They share one look at the store. */
export class RecentSweeps {
  readonly #backend: Backend;
  readonly #entries = new Map<string, Entry>();
  readonly #states = new Map<string, Status['state']>();

  constructor(backend: Backend) {
    this.#backend = backend;
  }

  get(id: string): Promise<Recent> {
    for (const [key, { expires }] of this.#entries) if (expires <= Date.now()) this.#entries.delete(key);
    return (this.#entries.get(id) ?? this.#read(id)).recent;
  }

  /** What is read after a status is as new as that status, except while a large sweep runs on. */
  follow({ id, state }: Status): void {
    if (this.#states.get(id) !== state || !this.#entries.get(id)?.isLarge) this.forget(id);
    this.#states.set(id, state);
  }

  forget(id: string): void {
    this.#entries.delete(id);
  }

  #read(id: string): Entry {
    const backend = this.#backend;
    const look = async (): Promise<Recent> => {
      const sweep = await backend.open(id);
      return { sweep, finishedTiles: await backend.results(sweep).finishedTiles() };
    };
    const entry = { recent: look(), expires: Number.POSITIVE_INFINITY, isLarge: false };
    const keep = (requests: number): void => {
      entry.expires = Date.now() + requests * MILLISECONDS_PER_REQUEST[backend.runner.kind];
      entry.isLarge = requests > 1;
    };
    entry.recent.then(
      ({ finishedTiles }) => keep(1 + Math.floor(finishedTiles.length / KEYS_PER_REQUEST)),
      () => keep(0),
    );
    this.#entries.set(id, entry);
    return entry;
  }
}
