import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { bundledEntry, packageRoot } from '../../cli/package-root.ts';
import { buildCli, temporaryFolders } from '../support/cli.ts';

const newFolder = temporaryFolders();
const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8', env: { PATH: process.env.PATH } });

it('starts from bytecode that this Node accepts, and as well without it', async () => {
  await buildCli();
  const root = newFolder();
  const cli = join(root, 'dist', 'cli');
  cpSync(dirname(bundledEntry('main')), cli, { recursive: true });
  cpSync(join(packageRoot, 'package.json'), join(root, 'package.json'));
  const bytecode = join(
    cli,
    readdirSync(cli).find((name) => name.endsWith('.bin')),
  );
  const ask = 'import(process.argv[1]).then(({ compileBundle }) => console.log(compileBundle().cachedDataRejected))';
  const start = () => [node('--eval', ask, join(cli, 'load.js')).trim(), node(join(cli, 'main.js'), '--help')];
  const help = expect.stringContaining('Getting started');
  expect(start()).toEqual(['false', help]);
  truncateSync(bytecode, 100_000);
  expect(start()).toEqual(['true', help]);
  rmSync(bytecode);
  expect(start()).toEqual(['undefined', help]);
});
