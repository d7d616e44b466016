import { HTTPException } from 'hono/http-exception';
import { Piscina } from 'piscina';
import type { Point } from '../../shared/spec/grid.ts';
import type { Spec } from '../../shared/spec/spec.ts';
import { bundledEntry } from '../package-root.ts';
import type { Checked, JobAnswer } from './job-worker.ts';

const THREADS = 2;
const MOST_WAITING = 32;
const MOST_MEGABYTES = 2048;

const JOB_SECONDS = 30;

/** Work whose length the user's spec decides. It runs on other threads, which are ended if it takes too long. */
export class Jobs {
  readonly #threads = new Piscina({
    filename: bundledEntry('job-worker'),
    minThreads: 0,
    maxThreads: THREADS,
    idleTimeout: 10 * 60_000,
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: MOST_MEGABYTES },
  });

  /** Validates and plans a spec. */
  check(source: Uint8Array): Promise<JobAnswer<Checked>> {
    return this.#run('check', source, 'Checking this spec');
  }

  /** The run as JSON, since a long one takes a while to write out too. `run` counts from 0. */
  replay(spec: Spec, point: Point, run: number): Promise<JobAnswer<string>> {
    return this.#run('replay', { spec, point, run }, 'Replaying this run');
  }

  close(): Promise<void> {
    return this.#threads.destroy();
  }

  async #run<Result>(name: string, task: unknown, activity: string): Promise<JobAnswer<Result>> {
    if (this.#threads.queueSize >= MOST_WAITING) {
      throw new HTTPException(503, { message: 'The server is busy with other checks and replays. Try again shortly.' });
    }
    const signal = AbortSignal.timeout(JOB_SECONDS * 1000);
    try {
      return await this.#threads.run(task, { name, signal });
    } catch (error) {
      if (!signal.aborted) throw error;
      const message = `${activity} took more than ${JOB_SECONDS} s. The command line has no such limit.`;
      throw new HTTPException(503, { message });
    }
  }
}
