import { interpret } from '../algebra/interpreter.ts';
import type { Routine } from '../algebra/machine.ts';
import type { Arena } from './arena.ts';
import { compile, type Kernel, wasmCode } from './compile.ts';
import { trace } from './trace.ts';
import type { Code, Unit } from './unit.ts';

export interface BackEnd {
  /** Makes a routine ready to run over the lanes of an arena. */
  compile(routine: Routine, arena: Arena): Kernel;
  load(unit: Unit): Code;
}

function interpretLanes(routine: Routine, arena: Arena): Kernel {
  let runs: ReturnType<typeof interpret>[] = [];
  return {
    start(lanes, given, stream): void {
      runs = Array.from({ length: lanes }, (_, lane) =>
        interpret(routine, given, { ...stream, index: stream.index + lane }),
      );
    },
    advance(count, input, output): void {
      const { doubles, rowBytes } = arena;
      for (const [lane, step] of runs.entries()) {
        const at = (table: number, row: number): number => (table + row * rowBytes) / 8 + lane;
        for (let n = 0; n < count; n++) {
          const values = step((column, delay) => doubles[at(input, (n - delay) * routine.inputs + column)]);
          for (const [column, value] of values.entries()) doubles[at(output, n * routine.outputs + column)] = value;
        }
      }
    },
    laneState: [],
  };
}

/** One lane after another, on ml-matrix. */
export const interpreted: BackEnd = { compile: interpretLanes, load: wasmCode };

export const compilingWith = (load: BackEnd['load']): BackEnd => ({
  compile: (routine, arena) => compile(trace(routine), arena, load),
  load,
});

export const webAssembly: BackEnd = compilingWith(wasmCode);
