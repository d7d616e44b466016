import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { webAssembly } from '../../../shared/kernel/back-ends.ts';
import { cacheFolder } from '../../../shared/kernel/native/builds.ts';
import { findCompiler, wouldPrompt } from '../../../shared/kernel/native/compiler.ts';
import { buildEngine } from '../../../shared/scoring/engine.ts';
import { goldenSpecs, hashOfSums } from '../../golden/hashes.ts';
import {
  compiler,
  compilerFor,
  instructionSets,
  native,
  newFolder,
  noCompiler,
  watched,
} from '../../support/native.ts';
import { outputsOf, ROUTINES } from './routines.ts';

const SMALL = ROUTINES['a long history'];

/** Checks the outputs against WebAssembly's, and returns the notes. */
function notesOf(options, routine = SMALL, lanes = 20) {
  const notes = [];
  const outputs = outputsOf(native({ ...options, note: (reason) => notes.push(reason) }), routine, lanes, 40);
  expect(Float64Array.from(outputs)).toEqual(Float64Array.from(outputsOf(webAssembly, routine, lanes, 40)));
  return notes;
}

describe.skipIf(noCompiler)('the native back end (needs a C compiler)', () => {
  it.each(Object.entries(ROUTINES))("gives WebAssembly's bits for %s", (_, routine) => {
    expect(notesOf({}, routine, 70)).toEqual([]);
  });

  const narrower = instructionSets.slice(1);
  it.each([...narrower.map((set) => [set, 20]), [compiler?.instructions, 1]])(
    'and with %s in %i lanes',
    (set, lanes) => {
      for (const name of ['every operation', 'a step too long to compile', 'large products with zeros']) {
        expect(notesOf({ compiler: compilerFor(set) }, ROUTINES[name], lanes)).toEqual([]);
      }
    },
  );

  const folder = newFolder();
  it.each(goldenSpecs())("gives WebAssembly's sums for $name", ({ spec }) => {
    expect(hashOfSums(spec, buildEngine(spec, native({ folder })))).toBe(hashOfSums(spec));
  });

  it('falls back when the code gives other numbers', () => {
    const wrong = watched("sed -E 's/\\((v[0-9]+) \\* (v[0-9]+)\\)/(\\1 * \\2 * 1.0000000000000002)/'");
    expect(notesOf({ compiler: wrong.compiler })).toEqual([expect.stringMatching(/gave other numbers/)]);
  });

  it('falls back when the compiler fails, and leaves nothing behind', () => {
    const folder = newFolder();
    expect(notesOf({ compiler: watched('sed s/long/short!/').compiler, folder })).toEqual([
      expect.stringMatching(/failed .*error/),
    ]);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('builds once, and again if the file is damaged', () => {
    const [folder, copy] = [newFolder(), newFolder()];
    const { compiler, builds } = watched();
    expect([notesOf({ compiler, folder }), notesOf({ compiler, folder }), builds()]).toEqual([[], [], 1]);
    for (const name of readdirSync(folder)) writeFileSync(join(copy, name), readFileSync(join(folder, name)));
    truncateSync(
      join(
        copy,
        readdirSync(copy).find((name) => name.endsWith('.node')),
      ),
      5000,
    );
    expect([notesOf({ compiler, folder: copy }), builds()]).toEqual([[], 2]);
  });

  it('goes on in WebAssembly while another process builds, but not once that has ended', () => {
    const [known, folder] = [newFolder(), newFolder()];
    const { compiler, builds } = watched();
    notesOf({ compiler, folder: known });
    const lock = join(folder, readdirSync(known)[0].replace(/\..*/, '.lock'));
    writeFileSync(lock, String(process.pid));
    expect([notesOf({ compiler, folder }), builds()]).toEqual([[], 1]);
    writeFileSync(lock, String(spawnSync('true').pid));
    expect([notesOf({ compiler, folder }), builds()]).toEqual([[], 2]);
  });

  it.each([
    [1e-3, 0],
    [1e9, 1],
  ])('with %d s to save, builds %i times in the middle of the work', (saving, count) => {
    const { compiler, builds } = watched();
    const outputs = (backEnd) => Float64Array.from(outputsOf(backEnd, busy, 64, 3));
    const table = Array.from({ length: 100_000 }, (_, i) => [i]);
    const spin = (m) => m.fold(table, [m.input(0)], ([a], [n]) => [m.call('sin', m.add(a, n))]);
    const busy = { inputs: 1, outputs: 1, step: spin };
    expect(outputs(native({ compiler, saving }))).toEqual(outputs(webAssembly));
    expect(builds()).toBe(count);
  });

  it('keeps its builds where only the user can write', () => {
    const folder = cacheFolder({ XDG_CACHE_HOME: newFolder() });
    expect([notesOf({ folder }), statSync(folder).mode & 0o777]).toEqual([[], 0o700]);
    chmodSync(folder, 0o777);
    expect(notesOf({ folder })).toEqual([expect.stringMatching(/only you can use/)]);
  });

  it('writes none of the names or numbers of a model', () => {
    const { compiler, sources } = watched();
    const step = (m) => [m.mul(m.add(m.input(0), m.parameter('*/ secret')), m.constant(0.98765))];
    notesOf({ compiler }, { inputs: 1, outputs: 1, step });
    expect(sources()).toMatch(/napi_register/);
    expect(sources()).not.toMatch(/secret|98765/);
  });

  it('takes $CC first, and passes over what is no C compiler', () => {
    expect(findCompiler({ PATH: newFolder() })).toBeUndefined();
    expect(findCompiler({ ...process.env, CC: 'false' }).path).toBe(findCompiler({ PATH: process.env.PATH }).path);
    const { path } = watched().compiler;
    expect(findCompiler({ ...process.env, CC: path }).path).toBe(path);
  });
});

it("runs none of macOS's stubs unless the developer tools are there", () => {
  expect(wouldPrompt('/usr/bin/env', 'darwin', () => '')).toBe(true);
  expect(wouldPrompt('/usr/bin/env', 'darwin', newFolder)).toBe(false);
  expect(wouldPrompt(newFolder(), 'darwin', () => '')).toBe(false);
  expect(wouldPrompt('/usr/bin/env', 'linux', () => '')).toBe(false);
});
