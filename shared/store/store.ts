export interface StoredObject {
  key: string;
  /** Milliseconds since the epoch. */
  modified: number;
}

/** The most keys that a bucket lists or deletes in one request. */
export const KEYS_PER_REQUEST = 1000;

/** A stretch of a listing, in the order of its keys. */
export interface Page {
  /** Begins after this key, which need not exist. */
  after: string;
  /** At most `KEYS_PER_REQUEST`, so that it takes one request. */
  limit: number;
}

/**
 * Where sweeps are kept: a folder or a bucket. Keys are `/`-separated. A write is atomic, and every read or listing
 * that starts after it sees it. A store that cannot be reached throws an `OutageError`.
 */
export interface Store {
  get(key: string): Promise<Uint8Array | undefined>;
  has(key: string): Promise<boolean>;
  put(key: string, bytes: Uint8Array): Promise<void>;
  /** Everything at any depth below `prefix`, which ends in `/`, in no particular order. A store may ignore `page`. */
  list(prefix: string, page?: Page): Promise<StoredObject[]>;
  /** Takes any number of keys, and ignores those that are absent. */
  delete(keys: string[]): Promise<void>;
}

export async function deleteAll(store: Store, prefix: string): Promise<void> {
  await store.delete((await store.list(prefix)).map(({ key }) => key));
}
