import { createHash, randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { codeOf } from '../../text/errors.ts';
import { argumentsOf, type Compiler, compileAddOn, LONGEST_BUILD_MS, NativeFailure } from './compiler.ts';

/** Takes the steps that the arena's controls ask for. */
export type AddOn = (
  memory: Float64Array,
  repair: (remainder: number, angles: number, values: number, bytes: number) => void,
) => void;

/** Two for each build. */
const MOST_FILES = 400;

const digest = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

export function cacheFolder({ XDG_CACHE_HOME = '' }: NodeJS.ProcessEnv = process.env): string {
  const usual = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : usual, 'filtersweep', 'kernels');
}

/** Code is loaded from this folder, so nobody else may be able to write there. */
function requirePrivate(folder: string): void {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const found = lstatSync(folder);
  if (found.isDirectory() && found.uid === process.getuid?.() && (found.mode & 0o077) === 0) return;
  throw new NativeFailure(`${folder} is not a folder that only you can use`);
}

function isAbandoned(lock: string): boolean {
  try {
    if (Date.now() - statSync(lock).mtimeMs > LONGEST_BUILD_MS) return true;
    process.kill(Number(readFileSync(lock, 'utf8')) || process.pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}

/** Only saves work: two threads that both build still leave a whole file. */
function takeLock(lock: string): boolean {
  if (isAbandoned(lock)) rmSync(lock, { force: true });
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
}

function removeOldest(folder: string): void {
  const paths = readdirSync(folder).map((name) => join(folder, name));
  if (paths.length <= MOST_FILES) return;
  const times = new Map(paths.map((path) => [path, statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0]));
  paths.sort((a, b) => (times.get(b) as number) - (times.get(a) as number));
  for (const path of paths.slice(MOST_FILES)) rmSync(path, { force: true });
}

/** One source's place in the cache, which threads and processes share. */
export class Build {
  readonly source: string;
  private readonly compiler: Compiler;
  private readonly folder: string;
  private readonly stem: string;

  constructor(source: string, compiler: Compiler, folder: string) {
    requirePrivate(folder);
    this.source = source;
    this.compiler = compiler;
    this.folder = folder;
    this.stem = join(folder, digest([source, compiler.identity, ...argumentsOf(compiler)].join('\n')).slice(0, 32));
  }

  /** Loading a damaged file could end the process, so each has a checksum. */
  isMade(): boolean {
    try {
      return digest(readFileSync(`${this.stem}.node`)) === readFileSync(`${this.stem}.sum`, 'utf8');
    } catch {
      return false;
    }
  }

  /** Compiles, unless another thread is doing so. Tells whether the build is now there. */
  make(): boolean {
    const [lock, draft] = [`${this.stem}.lock`, `${this.stem}.${randomUUID()}`];
    if (!takeLock(lock)) return false;
    try {
      if (this.isMade()) return true;
      compileAddOn(this.compiler, this.source, draft);
      writeFileSync(`${this.stem}.sum`, digest(readFileSync(draft)));
      renameSync(draft, `${this.stem}.node`);
      removeOldest(this.folder);
      return true;
    } finally {
      for (const path of [draft, lock]) rmSync(path, { force: true });
    }
  }

  load(): AddOn {
    const module = { exports: {} };
    process.dlopen(module, `${this.stem}.node`);
    return module.exports as AddOn;
  }
}
