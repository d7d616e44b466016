import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { expectedSeconds } from '../../shared/kernel/native/choice.ts';
import { stateCount } from '../../shared/model/model.ts';
import { FolderStore } from '../../shared/store/folder.ts';
import { Backend } from '../../shared/sweep/backend.ts';
import type { Sweep } from '../../shared/sweep/manifest.ts';
import { workSeconds } from '../../shared/sweep/plan.ts';
import type { Forecast, Runner } from '../../shared/sweep/runner.ts';
import { bundledEntry } from '../package-root.ts';
import { hasLiveLease, takeLease } from './lease.ts';
import { usefulWorkers, type WorkOptions, workOnSweep } from './work.ts';

/** Starting the process, reading the spec and compiling, which grows with the size of each estimator's covariance. */
const startSeconds = ({ model, estimators }: Sweep['spec']): number =>
  0.4 + estimators.length * 0.03 * (stateCount(model) + model.observation.length);

/**
 * By default there is a worker for each core. With `onProgress`, a launch does its work in this process before it
 * returns, instead of in a detached one.
 */
export type FolderOptions = Partial<WorkOptions>;

class FolderRunner implements Runner {
  readonly kind = 'folder';
  readonly location: string;
  readonly store: FolderStore;
  readonly #options: WorkOptions;

  constructor(folder: string, options: FolderOptions) {
    this.store = new FolderStore(folder);
    this.location = this.store.root;
    this.#options = {
      ...options,
      workers: options.workers ?? availableParallelism(),
      kernel: options.kernel ?? 'auto',
    };
  }

  forecast({ spec, plan }: Sweep): Forecast {
    const workers = usefulWorkers(plan, plan.shards, this.#options.workers);
    const cores = Math.min(workers, availableParallelism());
    return {
      seconds: startSeconds(spec) + expectedSeconds(this.#options.kernel, workSeconds(plan), cores),
      dollars: 0,
      workers,
    };
  }

  async dispatch(sweep: Sweep): Promise<void> {
    const { workers, kernel, onProgress } = this.#options;
    if (onProgress) return workOnSweep(this.store, sweep, this.#options);
    const { spawn } = await import('node:child_process');
    const args = [bundledEntry('detached'), this.location, sweep.id, String(workers), kernel];
    const child = spawn(process.execPath, args, { detached: true, stdio: 'ignore', windowsHide: true });
    await once(child, 'spawn');
    child.unref();
    // The sweep must show as running before the child has started up.
    await takeLease(this.store, sweep.id, child.pid as number);
  }

  isWorking(sweep: Sweep, lastActivity: number): Promise<boolean> {
    return hasLiveLease(this.store, sweep, lastActivity);
  }

  pollMilliseconds({ plan }: Sweep): number {
    return 250 + plan.tiles / 10;
  }
}

export const openFolder = (folder: string, options: FolderOptions = {}): Backend =>
  new Backend(new FolderRunner(folder, options));
