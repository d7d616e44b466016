/**
 * Writes test/fixtures/stored/format-N for the current format: a store with one sweep, and what this build prints of it.
 * Run it only before the format's first release. After that the folder is evidence, and must never change.
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundledEntry, packageRoot } from '../../cli/package-root.ts';
import { FORMAT } from '../../shared/scoring/sums.ts';

/** Has every part of the layout: components, both kinds of pair, each metric, a short last tile, and reused runs. */
const SPEC = {
  name: 'Stored',
  seed: 3,
  steps: 3,
  burn_in: 1,
  lags: [0, 1],
  metrics: ['nees', 'tails'],
  labels: { x1: 'position' },
  estimators: ['corrected', 'nominal'],
  parameters: { gamma: 0.8 },
  sweep: { lambda: [0, 0.2, 0.5] },
  shard: { cells: 2, runs: 25 },
  model: {
    signal: { transition: '[0.9, 0.1; 0, 0.8]', covariance: '[1, 0; 0, 0.5]', initial: '[1, 0; 0, 1]' },
    observation: ['x1 + sin(x2)'],
    noise: { transition: 0.5, covariance: 0.1, initial: 0.1 },
    attack: { covariance: 4 },
  },
};

const folder = join(packageRoot, 'test', 'fixtures', 'stored', `format-${FORMAT}`);
const scratch = mkdtempSync(join(tmpdir(), 'filtersweep-'));
const filtersweep = (...args: string[]) =>
  execFileSync(process.execPath, [bundledEntry('main'), ...args], { cwd: scratch, encoding: 'utf8' });

function run(runs: number): string {
  writeFileSync(join(scratch, 'spec.json'), JSON.stringify({ ...SPEC, runs }));
  return filtersweep('run', 'spec.json', '--json');
}

run(20);
const status = run(60);
const { id } = JSON.parse(status);
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
writeFileSync(join(folder, 'status.json'), status);
filtersweep('copy', id, '--to', join(folder, 'store'));
rmSync(join(folder, 'store', 'tmp'), { recursive: true });
for (const format of ['csv', 'steps-csv', 'json']) {
  filtersweep('export', id, '--format', format, '--out', join(folder, `export.${format}`));
}
rmSync(scratch, { recursive: true });
