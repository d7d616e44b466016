import { createWriteStream } from 'node:fs';
import { cp, mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { SiteIndex } from '../../shared/api/answers.ts';
import { fieldsOf } from '../../shared/charts/readings.ts';
import { exportText } from '../../shared/export/formats.ts';
import { canReplay } from '../../shared/sweep/define.ts';
import type { Results } from '../../shared/sweep/results.ts';
import type { Status } from '../../shared/sweep/status.ts';
import { InputError } from '../../shared/text/errors.ts';
import { pagesFolder } from './pages.ts';
import { specText } from './spec-text.ts';
import { cellSteps, StoredReadings } from './stored-readings.ts';

/** GitHub Pages leaves out folders that begin with an underscore, as `_next` does, unless this file is there. */
const NO_JEKYLL = '.nojekyll';

/** Marks a folder as one that an export made, even an interrupted one, and may therefore write over. */
const MARKER = '.filtersweep-site';

/** Empties a folder of an earlier export's files, and refuses one that holds anything else worth keeping. */
async function prepareFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  const entries = await readdir(folder);
  if (!entries.includes(MARKER) && entries.some((name) => !name.startsWith('.'))) {
    throw new InputError(`${folder} already holds other files. Export the site to a new or an empty folder.`);
  }
  await writeFile(join(folder, MARKER), '');
  for (const name of ['_next', 'data']) await rm(join(folder, name), { recursive: true, force: true });
  await mkdir(join(folder, 'data', 'values'), { recursive: true });
  await mkdir(join(folder, 'data', 'steps'));
}

async function writePages(pages: string, folder: string): Promise<void> {
  await cp(pages, folder, { recursive: true, filter: (path) => path === pages || !/[\\/]\.[^\\/]*$/.test(path) });
  const html = await readFile(join(pages, 'index.html'), 'utf8');
  await writeFile(join(folder, 'index.html'), html.replace('<html', '<html data-site'));
  await writeFile(join(folder, NO_JEKYLL), '');
}

/** A file for each field of each series, and one for the steps of each tile, so that a page fetches few of them. */
async function writeResults(results: Results, tiles: number[], data: string): Promise<void> {
  const readings = new StoredReadings(results, { finishedTiles: tiles });
  const section = Object.keys(readings.spec.sweep).map(() => null);
  const fields = fieldsOf(readings.spec);
  for (const series of results.series.keys()) {
    const [columns] = await readings.values({ section, series: [series], fields });
    for (const field of fields) {
      await writeFile(join(data, 'values', `${series}-${field}.json`), JSON.stringify(columns[field]));
    }
  }
  for (const tile of tiles) {
    const steps = (await results.tileSums(tile)).map((sums) => cellSteps(results.layout, sums));
    await writeFile(join(data, 'steps', `${tile}.json`), JSON.stringify(steps));
  }
}

/** Writes a read-only dashboard of one sweep. Every address in it is relative, so it works under any path. */
export async function exportSite(results: Results, exactStatus: Status, outDir: string): Promise<void> {
  const pages = pagesFolder();
  const { sweep } = results;
  // A failure's message may name a path, a bucket or an account, which a published site should not.
  const { failure: _, ...status } = exactStatus;
  const finishedTiles = await results.finishedTiles();
  const data = join(outDir, 'data');
  await prepareFolder(outDir);
  await writeResults(results, finishedTiles, data);
  await pipeline(exportText(results, status, 'csv'), createWriteStream(join(data, 'results.csv')));
  const { spec, plan } = sweep;
  const index: SiteIndex = {
    status,
    spec,
    tileCells: plan.tileCells,
    finishedTiles,
    canReplay: canReplay(sweep),
  };
  await writeFile(join(data, 'sweep.json'), JSON.stringify(index));
  await writeFile(join(data, 'spec.yaml'), specText(spec));
  await writePages(pages, outDir);
}
