import { writeFileSync } from 'node:fs';
import { Arena } from '../../../shared/kernel/arena.ts';
import { webAssembly } from '../../../shared/kernel/back-ends.ts';
import { givenValues } from '../../../shared/language/scope.ts';
import { simulate, worldColumns, worldToRow } from '../../../shared/model/world.ts';
import { simulatedSteps } from '../../../shared/scoring/programs.ts';
import { cellCount, cellPoint } from '../../../shared/spec/grid.ts';

// A job's file holds doubles: the counts of cells and runs, each cell's two axes, and the simulation by step, column
// (as in `worldToRow`) and run. Peers thus see our own draws, which lets results be compared closely, and pay nothing
// for them. A peer prints its seconds, and then for each cell and lag the mean RMSE and the consistency.

export function simulateWorlds(spec) {
  const [steps, columns] = [simulatedSteps(spec), worldColumns(spec)];
  const arena = new Arena(spec.runs);
  const kernel = webAssembly.compile(
    { inputs: 0, outputs: columns, step: (m) => worldToRow(simulate(m, spec)) },
    arena,
  );
  const table = arena.rows(steps * columns);
  kernel.start(spec.runs, givenValues(spec.parameters, cellPoint(spec, 0)), { seed: spec.seed, index: 0, family: 0 });
  kernel.advance(steps, 0, table);
  const worlds = new Float64Array(steps * columns * spec.runs);
  for (let row = 0; row < steps * columns; row++) {
    const first = (table + row * arena.rowBytes) / 8;
    worlds.set(arena.doubles.subarray(first, first + spec.runs), row * spec.runs);
  }
  return worlds;
}

/** Up to `count` cells, spread over the grid. Every cell costs the same, so a slow peer need not do them all. */
export function sampleCells(spec, count) {
  const cells = cellCount(spec);
  const taken = Math.min(count, cells);
  return Array.from({ length: taken }, (_, i) => Math.floor(((i + 0.5) * cells) / taken));
}

export function writeJob(path, spec, cells, worlds) {
  const grid = cells.map((cell) => cellPoint(spec, cell)).flatMap(Object.values);
  const head = Float64Array.from([cells.length, spec.runs, ...grid]);
  writeFileSync(path, Buffer.concat([head, worlds].map(({ buffer }) => Buffer.from(buffer))));
}

export function readAnswer(text) {
  const [seconds, ...figures] = text.trim().split(/\s+/).map(Number);
  return { seconds, figures };
}
