import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  DeleteObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import { inGroups } from '../algebra/matrices.ts';
import { inParallel } from '../store/parallel.ts';
import type { Page, Store, StoredObject } from '../store/store.ts';
import { KEYS_PER_REQUEST } from '../store/store.ts';
import { OutageError, SweepError } from '../text/errors.ts';

const READ_ATTEMPTS = 4;
const SILENT_BODY_MILLISECONDS = 15_000;

/** By name rather than status, since a missing bucket is a 404 too. Without `s3:ListBucket` S3 would answer 403. */
function undefinedIfAbsent(error: Error): undefined {
  if (error.name !== 'NoSuchKey' && error.name !== 'NotFound') throw error;
}

/** Undefined if the connection drops or falls silent. Once the headers are in, the SDK watches for neither. */
async function readBody(body: Readable): Promise<Uint8Array | undefined> {
  const silence = setTimeout(() => body.destroy(new Error('Silent')), SILENT_BODY_MILLISECONDS);
  const parts: Buffer[] = [];
  try {
    for await (const part of body) {
      parts.push(part);
      silence.refresh();
    }
    // A copy, since small buffers share their memory, at any alignment.
    return new Uint8Array(Buffer.concat(parts));
  } catch {
    return undefined;
  } finally {
    clearTimeout(silence);
  }
}

export class S3Store implements Store {
  readonly #client: S3Client;
  readonly #bucket: string;

  constructor(client: S3Client, bucket: string) {
    this.#client = client;
    this.#bucket = bucket;
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    for (let attempt = 1; ; attempt++) {
      const command = new GetObjectCommand({ Bucket: this.#bucket, Key: key });
      const object = await this.#client.send(command).catch(undefinedIfAbsent);
      if (!object) return undefined;
      const bytes = await readBody(object.Body as Readable);
      if (bytes && bytes.length === (object.ContentLength ?? bytes.length)) return bytes;
      if (attempt === READ_ATTEMPTS) {
        throw new OutageError(`The download of ${key} broke off ${attempt} times. Nothing is lost: try again later.`);
      }
      await sleep(50 * 2 ** attempt);
    }
  }

  async has(key: string): Promise<boolean> {
    const command = new HeadObjectCommand({ Bucket: this.#bucket, Key: key });
    return (await this.#client.send(command).catch(undefinedIfAbsent)) !== undefined;
  }

  async put(key: string, bytes: Uint8Array): Promise<void> {
    await this.#client.send(new PutObjectCommand({ Bucket: this.#bucket, Key: key, Body: bytes }));
  }

  async list(prefix: string, page?: Page): Promise<StoredObject[]> {
    const objects: StoredObject[] = [];
    const input = { Bucket: this.#bucket, Prefix: prefix, StartAfter: page?.after };
    const limit = page?.limit ?? Number.POSITIVE_INFINITY;
    let token: string | undefined;
    do {
      const MaxKeys = Math.min(limit - objects.length, KEYS_PER_REQUEST);
      const answer = await this.#client.send(new ListObjectsV2Command({ ...input, MaxKeys, ContinuationToken: token }));
      for (const { Key, LastModified } of answer.Contents ?? []) {
        if (Key) objects.push({ key: Key, modified: LastModified?.getTime() ?? 0 });
      }
      token = answer.NextContinuationToken;
    } while (token && objects.length < limit);
    return objects;
  }

  delete(keys: string[]): Promise<void> {
    return inParallel(inGroups(keys, KEYS_PER_REQUEST), 3, (batch) => this.#deleteBatch(batch));
  }

  async #deleteBatch(keys: string[]): Promise<void> {
    const Bucket = this.#bucket;
    if (keys.length === 1) return void (await this.#client.send(new DeleteObjectCommand({ Bucket, Key: keys[0] })));
    const Delete = { Objects: keys.map((Key) => ({ Key })), Quiet: true };
    // The answer is HTTP 200 even when some keys were not deleted.
    const { Errors: [error] = [] } = await this.#client.send(new DeleteObjectsCommand({ Bucket, Delete }));
    if (!error) return;
    const Kind = /^(InternalError|SlowDown|ServiceUnavailable)$/.test(error.Code ?? '') ? OutageError : SweepError;
    throw new Kind(`S3 did not delete ${error.Key} (${error.Code}: ${error.Message}).`);
  }
}
