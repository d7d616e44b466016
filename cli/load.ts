import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';
import type { ENTRIES } from './entries.ts';

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const BUNDLE = beside('bundle.cjs');
/** The bundle's bytecode, which spares a small sweep a quarter of its time. It suits only the Node that made it. */
const BYTECODE = beside(`bundle-${process.version}-${process.platform}-${process.arch}.bin`);

export const compileBundle = (): Script =>
  new Script(`(function (module, require, bundleUrl) {${readFileSync(BUNDLE, 'utf8')}\n})`, {
    filename: BUNDLE,
    cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
  });

/** Runs an entry of the bundle, and gives its exports. */
export function load(name: keyof typeof ENTRIES): Promise<object> {
  const module = { exports: {} as { ENTRIES: typeof ENTRIES } };
  compileBundle().runInThisContext()(module, createRequire(import.meta.url), import.meta.url);
  return module.exports.ENTRIES[name]();
}

/** For the build. V8 compiles a function at its first call unless told otherwise, and refuses what other flags made. */
export async function writeBytecode(): Promise<void> {
  const { setFlagsFromString } = await import('node:v8');
  setFlagsFromString('--no-lazy');
  const script = compileBundle();
  setFlagsFromString('--lazy');
  writeFileSync(BYTECODE, script.createCachedData());
}
