import { type Connection, connect, createClients } from '../../shared/cloud/connect.ts';
import { S3Store } from '../../shared/cloud/s3-store.ts';
import { StackRunner } from '../../shared/cloud/stack-runner.ts';
import type { Store } from '../../shared/store/store.ts';
import { Backend } from '../../shared/sweep/backend.ts';
import { InputError } from '../../shared/text/errors.ts';
import { explaining } from './errors.ts';
import { checkStackName, readOutputs } from './outputs.ts';
import { ambientSignIn } from './sign-in.ts';

/** Finds a deployed stack through its outputs. Credentials, region and endpoint come from the environment by default. */
export async function openStack(name: string, given?: Connection): Promise<Backend> {
  checkStackName(name);
  const connection = given ?? (await ambientSignIn());
  const outputs = await readOutputs(name, connection);
  const clients = createClients(connection);
  for (const client of [clients.s3, clients.sqs]) explaining(client, { kind: 'stack', name });
  return new Backend(
    new StackRunner(connect(clients, outputs), {
      name,
      engine: Number(outputs.engine),
      concurrency: Number(outputs.concurrency),
      memorySize: Number(outputs.memorySize),
      partialDays: Number(outputs.partialDays),
    }),
  );
}

export function checkBucketName(name: string): void {
  if (/^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/.test(name)) return;
  throw new InputError(`${JSON.stringify(name)} is not a bucket's name, which is 3 to 63 of a to z, digits, . and -.`);
}

/** A bucket on its own, such as one that a deleted stack left. It may be in any region. */
export async function openBucket(name: string): Promise<Store> {
  checkBucketName(name);
  const { s3 } = createClients(await ambientSignIn());
  return new S3Store(explaining(s3, { kind: 'bucket', name }), name);
}
