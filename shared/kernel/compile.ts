import assemble from 'watr/compile';
import type { AnglePart } from '../algebra/algebra.ts';
import { doubles } from '../algebra/doubles.ts';
import { indices } from '../algebra/matrices.ts';
import { type Stream, seedKey } from '../algebra/philox.ts';
import type { Arena } from './arena.ts';
import { writeProcedures } from './code/module.ts';
import { writeWasm } from './code/wasm.ts';
import type { Program } from './graph.ts';
import { type Layout, layOut } from './schedule/layout.ts';
import { WIDEST_TURN } from './schedule/strips.ts';
import type { Code, Extent, Unit } from './unit.ts';

/** A compiled program. It keeps its state in the arena, so it runs one block of lanes at a time. */
export interface Kernel {
  /** Sets the parameters, and begins `lanes` lanes at `k = 0`. Lane `i` draws from `stream` with `index + i`. */
  start(lanes: number, given: (name: string) => number, stream: Stream): void;
  /** Takes `count` steps. The addresses are those of the first step's rows in the input and output tables. */
  advance(count: number, input: number, output: number): void;
  /** The rows of the values that each lane carries from step to step. */
  laneState: readonly number[];
}

let modulesCompiled = 0;

/** How many modules this thread has compiled. */
export const compileCount = (): number => modulesCompiled;

/** Recomputes a part, at `values`, of those angles that are too large for the fast reduction. */
export function repair(arena: Arena, part: AnglePart, angles: number, values: number, bytes: number): void {
  const memory = arena.doubles;
  for (let lane = 0; lane < bytes / 8; lane++) {
    memory[values / 8 + lane] = doubles.unlessLarge(part, memory[angles / 8 + lane], memory[values / 8 + lane]);
  }
}

export function instantiate<T>(arena: Arena, body: string): T {
  const binary = assemble(`(module
    (import "host" "memory" (memory 1))
    (import "host" "turns" (func $repair_turns (param i32 i32 i32)))
    (import "host" "remainder" (func $repair_remainder (param i32 i32 i32)))
    ${body})`);
  modulesCompiled++;
  const host = {
    memory: arena.memory,
    turns: repair.bind(null, arena, 'turns'),
    remainder: repair.bind(null, arena, 'remainder'),
  };
  return new WebAssembly.Instance(new WebAssembly.Module(binary as BufferSource), { host }).exports as T;
}

export const wasmCode = (unit: Unit): Code => instantiate<Code>(unit.arena, writeWasm(unit));

function kernelOf({ program, arena, strips, controls, homes, laneState }: Layout, code: Code): Kernel {
  const { parameters } = program;
  const set = (control: number, value: number): void => {
    arena.words[control >>> 2] = value;
  };
  const begin = (lanes: number, index: number): void => {
    set(controls.stripBytes, 8 * Math.min(strips.lanes, Math.ceil(lanes / WIDEST_TURN) * WIDEST_TURN));
    set(controls.laneBytes, 8 * lanes);
    set(controls.index, index);
    set(controls.k, 0);
    code.start();
  };
  const advance = (count: number, input: number, output: number): void => {
    set(controls.count, count);
    set(controls.input, input);
    set(controls.output, output);
    code.advance();
  };
  let [blockLanes, firstIndex] = [0, 0];
  const stripByStrip = (count: number, input: number, output: number): void => {
    for (let lane = 0; lane < blockLanes; lane += strips.lanes) {
      begin(Math.min(strips.lanes, blockLanes - lane), firstIndex + lane);
      advance(count, input + 8 * lane, output + 8 * lane);
    }
  };
  return {
    start(lanes: number, given: (name: string) => number, { seed, index, family }: Stream): void {
      for (let i = 0; i < parameters.length; i++) homes.share(homes.parameters, i, given(parameters[i]));
      const key = seedKey(seed);
      set(controls.key0, key[0]);
      set(controls.key1, key[1]);
      set(controls.family, family);
      blockLanes = lanes;
      firstIndex = index;
      if (!strips.apart) begin(lanes, index);
    },
    advance: strips.apart ? stripByStrip : advance,
    laneState,
  };
}

/** A kernel's trial lasts for its first block, and for at least this many steps. */
const TRIAL_STEPS = 32;

/** Where the next `advance` leaves its outputs and its state. */
function resultsOf({ program, arena, controls, homes, laneState }: Layout): Extent[] {
  const [bytes, steps, output] = [controls.laneBytes, controls.count, controls.output].map((at) => arena.words[at / 4]);
  const rows = indices(steps * program.outputs.length).map((row) => output + row * arena.rowBytes);
  const shared = homes.carried.map((node) => homes.of(node, node.stage)).filter(({ space }) => space === 'shared');
  return [
    ...[...rows, ...laneState].map((row): Extent => [row, row + bytes]),
    ...shared.map(({ offset }): Extent => [offset, offset + 8]),
  ];
}

export function compile(program: Program, arena: Arena, load: (unit: Unit) => Code = wasmCode): Kernel {
  const from = arena.top;
  const layout = layOut(program, arena);
  const code = load({
    arena,
    lanes: layout.strips.lanes,
    entries: ['start', 'advance'],
    write: (dialects, entries) => writeProcedures(layout, dialects, entries),
    nextAdvance: () => ({
      own,
      results: resultsOf(layout),
      share: arena.words[layout.controls.count / 4] / TRIAL_STEPS,
    }),
  });
  // Writing the code allocates its constants.
  const own: Extent = [from, arena.top];
  return kernelOf(layout, code);
}
