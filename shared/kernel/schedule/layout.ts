import { indices } from '../../algebra/matrices.ts';
import type { Arena } from '../arena.ts';
import { type Loop, type Node, type Program, Stage } from '../graph.ts';
import { Homes } from './homes.ts';
import { type Address, append, lastUses, type Segment, type Write } from './instructions.ts';
import { type Pass, planPasses } from './passes.ts';
import { reorder } from './reorder.ts';
import { type Region, sequence } from './sequence.ts';
import { Slots } from './slots.ts';
import { MOST_COMPILED, type Strips, stripsOf } from './strips.ts';
import { type Handlers, recordTape, type Tape, type TapeDeck } from './tape.ts';

/** A block's number within the step, and the two slots that its uniform draws fill. */
export interface DrawBlock {
  block: number;
  slots: number[];
}

/** The work of one stage, for one strip of lanes or once for all of them. */
export interface Phase {
  draws: DrawBlock[];
  parts: (Pass | Tape)[];
}

/** What is run once for all lanes, and then for each strip. */
export type Phases = Record<'shared' | 'lanes', Phase>;

/** The integers through which the host and the code speak, in the order of their addresses. */
export const CONTROLS = [
  'stripBytes',
  'laneBytes',
  'key0',
  'key1',
  'index',
  'family',
  'k',
  'count',
  'input',
  'output',
] as const;

/** A program with its work sorted by stage and an address for every value. Every back end runs the same layout. */
export interface Layout {
  program: Program;
  arena: Arena;
  strips: Strips;
  controls: Record<(typeof CONTROLS)[number], number>;
  homes: Homes;
  handlers: Record<keyof Phases, Handlers>;
  /** Once for a cell: what depends on the parameters alone, and the initial values. */
  start: Phases;
  advance: Phases;
  /** The rows of the values that each lane carries from step to step. */
  laneState: number[];
}

/** A start runs far less often than a step, so less of it is compiled. */
const MOST_COMPILED_AT_START = 600;

const write = (value: Node | undefined, target: Address, rest?: Partial<Write>): Write => ({
  op: 'write',
  value: value as Node,
  target,
  ...rest,
});

/** The writes that begin a stage's state, and those that carry it on to the next step. */
function stateWrites(homes: Homes, stage: Stage): { begin: Write[]; carryOn: Write[] } {
  const [begin, carryOn]: Write[][] = [[], []];
  for (const node of homes.carried) {
    const { loop } = node;
    if (node.stage !== stage || loop?.table) continue;
    const home = homes.of(node, stage);
    if (loop) carryOn.push(write(node.next, homes.older(node), { loop }));
    else begin.push(write(node.initial, home));
    carryOn.push(write(loop ? node.initial : node.next, loop ? homes.aged(node, 0) : home, { replaces: node }));
  }
  return { begin, carryOn };
}

/**
 * Marks for the tape what does not fit in `budget`. Earlier phases have the first claim, and in each the longest loops.
 * A loop, or all that is outside loops, is compiled whole or not at all: a small part would not repay its compiling.
 */
function ration(phases: Segment[][], budget: number): void {
  let left = budget;
  for (const segments of phases) {
    const bodies = new Map<Loop | undefined, Segment[]>();
    for (const segment of segments) if (!segment.taped) append(bodies, segment.loop, segment);
    for (const [, body] of [...bodies].sort(([a], [b]) => (b?.turns ?? 1) - (a?.turns ?? 1))) {
      const size = body.reduce((total, { instructions }) => total + instructions.length, 0);
      if (size <= left) left -= size;
      else for (const segment of body) segment.taped = true;
    }
  }
}

function reorderCompiled(segments: Segment[]): void {
  if (segments.every(({ taped }) => taped)) return;
  const last = lastUses(segments);
  let end = -1;
  for (const segment of segments) {
    end += segment.instructions.length + 1;
    if (!segment.taped) reorder(segment, (node) => (last.get(node) ?? 0) >= end);
  }
}

function planPhase(segments: Segment[], stage: Stage, homes: Homes, deck: TapeDeck): Phase {
  reorderCompiled(segments);
  const last = lastUses(segments);
  const slots = new Slots(
    last,
    (node) => homes.of(node, stage),
    () => homes.fresh(stage),
  );
  const parts = segments.flatMap((segment): Phase['parts'] => {
    const planned = segment.taped ? [recordTape(segment, slots, deck)] : planPasses(segment, slots);
    slots.moveOn(1);
    return planned;
  });
  const blocks = new Set<number>();
  for (const used of last.keys()) if ('op' in used && used.op === 'draw') blocks.add(Math.floor(used.value / 2));
  const slotsOf = (block: number): number[] => [0, 1].map((half) => homes.draw(2 * block + half).offset);
  return { draws: [...blocks].map((block) => ({ block, slots: slotsOf(block) })), parts };
}

/** What each phase has to write, the most often run first. */
function regionsOf({ outputs }: Program, homes: Homes, rowBytes: number): Region[] {
  const publish = (stage: Stage): Write[] =>
    [...homes.exports]
      .filter(([node]) => node.stage === stage)
      .map(([node, to]) => write(node, to, { loop: node.loop }));
  const [shared, own] = [Stage.step, Stage.lane].map((stage) => stateWrites(homes, stage));
  const results = outputs.map((value, column) => write(value, { space: 'output', offset: column * rowBytes }));
  const region = (stage: Stage, ...writes: Write[][]): Region => ({
    stage,
    writes: writes.flat(),
    home: (node) => homes.of(node, stage),
  });
  return [
    region(Stage.lane, results, own.carryOn),
    region(Stage.step, publish(Stage.step), shared.carryOn),
    region(Stage.lane, own.begin),
    region(Stage.cell, publish(Stage.cell), shared.begin),
  ];
}

function laneStateOf(homes: Homes): number[] {
  return homes.carried
    .filter(({ stage, loop }) => stage === Stage.lane && !loop?.table)
    .flatMap((node) =>
      node.loop ? indices(node.loop.turns).map((age) => homes.aged(node, age)) : homes.of(node, node.stage),
    )
    .map(({ offset }) => offset);
}

export function layOut(program: Program, arena: Arena): Layout {
  const strips = stripsOf(program, arena);
  const first = arena.allocate(4 * CONTROLS.length);
  const controls = Object.fromEntries(CONTROLS.map((name, i) => [name, first + 4 * i])) as Layout['controls'];
  const homes = new Homes(program, arena, strips);
  const handlers: Layout['handlers'] = { shared: new Map(), lanes: new Map() };
  const decks: Record<keyof Phases, TapeDeck> = {
    shared: { arena, space: 'shared', handlers: handlers.shared },
    lanes: { arena, space: 'scratch', handlers: handlers.lanes },
  };
  const regions = regionsOf(program, homes, arena.rowBytes);
  const sequences = regions.map(sequence);
  ration(sequences.slice(0, 2), MOST_COMPILED);
  ration(sequences.slice(2), MOST_COMPILED_AT_START);
  const phases = regions.map(({ stage }, i) =>
    planPhase(sequences[i], stage, homes, decks[stage === Stage.lane ? 'lanes' : 'shared']),
  );
  const [advance, start] = [0, 2].map((i) => ({ lanes: phases[i], shared: phases[i + 1] }));
  return { program, arena, strips, controls, homes, handlers, start, advance, laneState: laneStateOf(homes) };
}
