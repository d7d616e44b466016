import type { KernelChoice } from '../../shared/kernel/native/choice.ts';
import { FolderStore } from '../../shared/store/folder.ts';
import { readManifest } from '../../shared/sweep/manifest.ts';
import { workOnSweep } from './work.ts';

const [folder, id, workers, kernel] = process.argv.slice(2);
const store = new FolderStore(folder);
void readManifest(store, id).then(
  (sweep) => sweep && workOnSweep(store, sweep, { workers: Number(workers), kernel: kernel as KernelChoice }),
);
