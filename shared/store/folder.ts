import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { codeOf, InputError, OutageError, SweepError } from '../text/errors.ts';
import type { Store, StoredObject } from './store.ts';

const TEMPORARY = 'tmp';
/** The store may be a folder that has a tmp/ of the user's own. */
const TEMPORARY_KEY = /^tmp\/[0-9a-f]{16}\.part$/;
/** No write takes this long, so an older temporary file was left by a process that died. */
const ABANDONED_MILLISECONDS = 10 * 60_000;
const WRITE_ATTEMPTS = 5;

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full. Free some space and run the same command again: finished shards are kept',
  EDQUOT: 'the disk quota is used up. Free some space and run the same command again: finished shards are kept',
  EACCES: 'permission was denied',
  EPERM: 'permission was denied',
  EROFS: 'the file system is read-only',
};

/** A disk or a network share that does not answer, or a system that is out of handles for the moment. */
const OUTAGES = /^E(IO|STALE|TIMEDOUT|NOTCONN|HOSTDOWN|HOSTUNREACH|NETDOWN|NETUNREACH|MFILE|NFILE|AGAIN|BUSY)$/;

/**
 * A store in a folder. Writes are renamed into place but not flushed: what a power cut tears fails its checksum and is
 * computed again. Calls are synchronous inside, as the threads that compute have nothing else to do meanwhile.
 */
export class FolderStore implements Store {
  readonly root: string;

  constructor(root: string) {
    this.root = resolve(root);
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    return this.#unlessAbsent('read', () => fs.readFileSync(this.#path(key)));
  }

  async has(key: string): Promise<boolean> {
    return this.#stat(key) !== undefined;
  }

  async put(key: string, bytes: Uint8Array): Promise<void> {
    const path = this.#path(key);
    const temporary = join(this.root, TEMPORARY, `${randomBytes(8).toString('hex')}.part`);
    try {
      creatingFolder(temporary, () => fs.writeFileSync(temporary, bytes));
      creatingFolder(path, () => fs.renameSync(temporary, path));
    } catch (error) {
      if (fs.existsSync(temporary)) fs.rmSync(temporary, { force: true });
      throw this.#failure('write to', error);
    }
  }

  /** Writes a file that does not exist yet, and says whether it did. A reader may see it empty for a moment. */
  async create(key: string, bytes: Uint8Array): Promise<boolean> {
    const path = this.#path(key);
    try {
      creatingFolder(path, () => fs.writeFileSync(path, bytes, { flag: 'wx' }));
      return true;
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      throw this.#failure('write to', error);
    }
  }

  async list(prefix: string): Promise<StoredObject[]> {
    return this.#walk(prefix);
  }

  async delete(keys: string[]): Promise<void> {
    const paths = keys.map((key) => this.#path(key));
    for (const path of paths) this.#unlessAbsent('delete from', () => fs.unlinkSync(path));
    for (const folder of new Set(paths.map(dirname))) this.#removeIfEmpty(folder);
  }

  async removeAbandonedWrites(): Promise<void> {
    const abandoned = this.#walk(`${TEMPORARY}/`).filter((file) => file.modified < Date.now() - ABANDONED_MILLISECONDS);
    await this.delete(abandoned.map(({ key }) => key).filter((key) => TEMPORARY_KEY.test(key)));
  }

  #walk(prefix: string): StoredObject[] {
    const names = this.#unlessAbsent('read', () => fs.readdirSync(this.#path(prefix))) ?? [];
    return names.flatMap((name) => {
      const key = prefix + name;
      const stats = this.#stat(key);
      if (!stats) return [];
      return stats.isDirectory() ? this.#walk(`${key}/`) : [{ key, modified: stats.mtimeMs }];
    });
  }

  #stat(key: string): fs.Stats | undefined {
    return this.#unlessAbsent('read', () => fs.statSync(this.#path(key), { throwIfNoEntry: false }));
  }

  #removeIfEmpty(folder: string): void {
    try {
      for (let empty = folder; empty !== this.root; empty = dirname(empty)) fs.rmdirSync(empty);
    } catch {
      // Still in use.
    }
  }

  #path(key: string): string {
    const parts = key.split(/[/\\]/);
    if (parts.includes('..')) throw new RangeError(`The key ${key} leads out of the store.`);
    return join(this.root, ...parts);
  }

  #unlessAbsent<T>(verb: string, action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw this.#failure(verb, error);
    }
  }

  #failure(verb: string, error: unknown): unknown {
    if (!codeOf(error)) return error;
    if (codeOf(error) === 'ENOTDIR')
      return new InputError(`The store ${this.root}, or part of its path, is a file, not a folder.`);
    const cause = CAUSES[codeOf(error)] ?? (error as Error).message;
    const Failure = OUTAGES.test(codeOf(error)) ? OutageError : SweepError;
    return new Failure(`Cannot ${verb} the store ${this.root}: ${cause}.`, { cause: error });
  }
}

/**
 * Retries because another process may remove the folder while it is empty, and because Windows refuses for a moment to
 * replace a file that is being read.
 */
function creatingFolder(path: string, write: () => void): void {
  for (let attempt = 1; ; attempt++) {
    try {
      if (attempt > 1) fs.mkdirSync(dirname(path), { recursive: true });
      write();
      return;
    } catch (error) {
      if (attempt === WRITE_ATTEMPTS || !['ENOENT', 'EPERM', 'EBUSY'].includes(codeOf(error))) throw error;
      if (codeOf(error) !== 'ENOENT') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 25 * attempt);
    }
  }
}
