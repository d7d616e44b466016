import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type BuildOptions, build } from 'esbuild';
import type { ENTRIES } from '../../cli/entries.ts';
import { packageRoot } from '../../cli/package-root.ts';

const NODE_BUNDLE: BuildOptions = {
  absWorkingDir: packageRoot,
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
};

/** The file that starts each entry of the bundle. A pool of threads calls the exports of its file. */
const STARTERS: Record<keyof typeof ENTRIES, string> = {
  main: "await load('main');",
  detached: "await load('detached');",
  'shard-worker': "export default (await load('shard-worker')).default;",
  'job-worker': "export const { check, replay } = await load('job-worker');",
};

/**
 * Dependencies are bundled too, since loading them file by file takes longer than a small sweep. The bundle is a
 * script, because Node 20 keeps the bytecode of no module.
 */
export async function bundleCli(outDir: string): Promise<void> {
  const loader = join(outDir, 'load.js');
  await build({ ...NODE_BUNDLE, entryPoints: ['cli/load.ts'], outfile: loader });
  await build({
    ...NODE_BUNDLE,
    entryPoints: ['cli/entries.ts'],
    outfile: join(outDir, 'bundle.cjs'),
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: "'use strict';" },
    mainFields: ['module', 'main'],
    // Piscina starts threads from its own files, and PDFKit reads its own data. The AWS SDK is large and seldom needed.
    external: ['piscina', 'pdfkit', 'svg-to-pdfkit', '@aws-sdk/*'],
  });
  for (const [name, line] of Object.entries(STARTERS)) {
    const source = `#!/usr/bin/env node\nimport { load } from './load.js';\n${line}\n`;
    writeFileSync(join(outDir, `${name}.js`), source, { mode: 0o755 });
  }
  const write = 'import(process.argv[1]).then(({ writeBytecode }) => writeBytecode())';
  execFileSync(process.execPath, ['--eval', write, pathToFileURL(loader).href], { stdio: ['ignore', 2, 2] });
}

/**
 * Entries of the package's `exports`, by name. What they share, such as the classes of errors, exists once. Their
 * dependencies stay imports, so that users share their copies.
 */
export async function bundleEntries(entryPoints: Record<string, string>, outDir: string): Promise<void> {
  await build({ ...NODE_BUNDLE, entryPoints, outdir: outDir, splitting: true, packages: 'external' });
}

export async function emitDeclarations(outDir: string): Promise<void> {
  const tsc = join(packageRoot, 'node_modules', 'typescript', 'bin', 'tsc');
  const project = join(packageRoot, 'scripts', 'build', 'tsconfig.json');
  execFileSync(process.execPath, [tsc, '--project', project, '--outDir', outDir], { stdio: ['ignore', 2, 2] });
}
