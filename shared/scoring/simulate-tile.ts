import { givenValues } from '../language/scope.ts';
import type { Range } from '../spec/grid.ts';
import { cellPoint } from '../spec/grid.ts';
import type { Spec } from '../spec/spec.ts';
import { type Engine, engineFor, type RunBlock } from './engine.ts';

/** Raise this with any change that can alter a bit of any sum. It is part of a sweep's id. */
export const ENGINE_VERSION: number = 2;

interface Cell {
  given: RunBlock['given'];
  /** Within the tile. */
  position: number;
}

/** The cells of a tile, in groups that share a simulation. */
function groupCells(spec: Spec, cells: Range, axes: string[]): Iterable<Cell[]> {
  const groups = new Map<string, Cell[]>();
  for (let i = 0; i < cells.count; i++) {
    const point = cellPoint(spec, cells.start + i);
    const key = axes.map((axis) => point[axis]).join();
    const group = groups.get(key) ?? [];
    group.push({ given: givenValues(spec.parameters, point), position: i });
    groups.set(key, group);
  }
  return groups.values();
}

/** Every cell of a group in turn meets one block of runs. */
function runBlock({ simulate, estimators, accumulator }: Engine, group: Cell[], block: RunBlock): void {
  simulate(block);
  accumulator.simulated(block.firstRun, block.lanes);
  for (const { given, position } of group) {
    block.given = given;
    for (let index = 0; index < estimators.length; index++) {
      estimators[index](block);
      accumulator.scored(position, index);
    }
    accumulator.finished(position);
  }
}

/** The sums of a range of cells over a range of runs: cell after cell, each as `sumsLayout` describes. */
export function simulateTile(spec: Spec, cells: Range, runs: Range, engine: Engine = engineFor(spec)): Float64Array {
  const end = runs.start + runs.count;
  return engine.accumulator.tile(cells.count, () => {
    for (const group of groupCells(spec, cells, engine.signalAxes)) {
      for (let firstRun = runs.start; firstRun < end; firstRun += engine.lanes) {
        const lanes = Math.min(engine.lanes, end - firstRun);
        runBlock(engine, group, { seed: spec.seed, firstRun, lanes, given: group[0].given });
      }
    }
  });
}
