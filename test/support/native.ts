import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { nativeBackEnd } from '../../shared/kernel/native/back-end.ts';
import { findCompiler } from '../../shared/kernel/native/compiler.ts';

export const compiler = findCompiler();

/** For `describe.skipIf`. Under CI a missing compiler fails the tests. */
export const noCompiler = !compiler && !process.env.CI;

const root = mkdtempSync(join(tmpdir(), 'filtersweep-native-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

export const newFolder = () => mkdtempSync(join(root, 'kernels-'));

function refuse(reason) {
  throw new Error(`The native kernel fell back: ${reason}`);
}

/** A native back end with an empty cache, which builds every kernel and throws where it would fall back. */
export const native = (changes = {}) =>
  nativeBackEnd({ compiler, folder: newFolder(), saving: Infinity, note: refuse, ...changes });

/** This machine's, and then the narrower ones. */
export const instructionSets = { avx512: ['avx512', 'avx2', 'generic'], avx2: ['avx2', 'generic'] }[
  compiler?.instructions
] ?? ['generic'];

export const compilerFor = (instructions) =>
  instructions === compiler.instructions
    ? compiler
    : { ...compiler, instructions, flags: instructions === 'avx2' ? ['-mavx2', '-mfma'] : [] };

/** The real compiler behind a script that logs each source, and passes it through `filter`. */
export function watched(filter = 'cat') {
  const folder = newFolder();
  const [path, log] = ['cc', 'log'].map((name) => join(folder, name));
  writeFileSync(log, '');
  writeFileSync(path, `#!/bin/sh\ntee -a ${log} | ${filter} | ${compiler.path} "$@"\n`, { mode: 0o700 });
  const sources = () => readFileSync(log, 'utf8');
  return { compiler: { ...compiler, path }, sources, builds: () => sources().split('napi_register').length - 1 };
}
