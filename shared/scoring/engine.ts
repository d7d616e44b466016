import { methodOf } from '../estimator/methods.ts';
import { type BackEnd, webAssembly } from '../kernel/back-ends.ts';
import type { Kernel } from '../kernel/compile.ts';
import type { Spec } from '../spec/spec.ts';
import { Accumulator } from './accumulator.ts';
import { blockLanes } from './cost.ts';
import { programsKey, programsOf } from './programs.ts';
import { allocateTables, type Table } from './tables.ts';

/** Consecutive runs of one cell, one in each lane. */
export interface RunBlock {
  seed: number;
  firstRun: number;
  lanes: number;
  given(name: string): number;
}

type Filler = (block: RunBlock) => void;

/** All that is compiled for one model. It serves every cell, seed and run. */
export interface Engine {
  /** The most runs in a block. */
  lanes: number;
  /** Cells that agree on these share their worlds. */
  signalAxes: string[];
  /** Fills the table of worlds. */
  simulate: Filler;
  /** Each fills the table of scores from that of worlds. */
  estimators: Filler[];
  accumulator: Accumulator;
}

export function buildEngine(spec: Spec, backEnd: BackEnd = webAssembly): Engine {
  const { simulation, signalAxes, job, settings } = programsOf(spec);
  const tables = allocateTables(spec, job, blockLanes(spec));
  const { arena, worlds, scores } = tables;
  const filler =
    (kernel: Kernel, output: Table): Filler =>
    ({ seed, firstRun, lanes, given }) => {
      kernel.start(lanes, given, { seed, index: firstRun, family: 0 });
      kernel.advance(job.steps, worlds.address, output.address);
    };
  return {
    lanes: arena.lanes,
    signalAxes,
    simulate: filler(backEnd.compile(simulation, arena), worlds),
    estimators: settings.map((setting, index) =>
      filler(methodOf(setting.estimator).open(setting, job, arena, backEnd), scores[index]),
    ),
    accumulator: new Accumulator(spec, tables, backEnd),
  };
}

/** A warm Lambda may alternate between a few sweeps. */
const ENGINES_KEPT = 4;
const engines: { key: string; backEnd: BackEnd; engine: Engine }[] = [];

/** The engine for this spec's model, compiled at most once while it stays in use. */
export function engineFor(spec: Spec, backEnd: BackEnd = webAssembly): Engine {
  const key = programsKey(spec);
  const place = engines.findIndex((kept) => kept.key === key && kept.backEnd === backEnd);
  const [found] = place < 0 ? [{ key, backEnd, engine: buildEngine(spec, backEnd) }] : engines.splice(place, 1);
  engines.unshift(found);
  engines.splice(ENGINES_KEPT);
  return found.engine;
}
