import type { Loop } from '../graph.ts';
import type { Records } from '../schedule/homes.ts';
import type { Layout, Phase, Phases } from '../schedule/layout.ts';
import { type Dialect, type Dialects, increase } from './dialect.ts';
import { POINTERS, type Target } from './operations.ts';
import { writePass } from './passes.ts';
import { writePlayer } from './player.ts';

/** A history passes over the items from before the first step, and those from after the horizon. */
function writeLoop(loop: Loop, calls: string[], d: Dialect, { program, controls, homes }: Layout): string[] {
  const { row, item } = homes.records.get(loop) as Records;
  const { turns, table } = loop;
  // The step at which this turn's item was kept, plus `turns`.
  const born = d.plus(d.get('turn'), d.word(d.integer(0), controls.k));
  const { horizon } = program;
  const wanted = horizon ? [d.when(d.below(born, d.integer(turns + horizon + 1)), calls)] : calls;
  const body = table ? calls : [d.when(d.below(d.integer(turns), born), wanted)];
  const onward = [increase(d, 'row', row.stride), increase(d, 'item', item.stride), increase(d, 'turn', 1)];
  return [
    d.set('row', d.integer(row.first)),
    d.set('item', d.plus(d.get('lane'), d.integer(item.first))),
    d.set('turn', d.integer(0)),
    d.repeat([...body, ...onward], d.below(d.get('turn'), d.integer(turns))),
  ];
}

/** The calls that run a phase. Its passes are added to `procedures`. */
function writePhase(
  { draws, parts }: Phase,
  side: keyof Phases,
  target: Target,
  layout: Layout,
  procedures: string[],
): string[] {
  const { d } = target;
  const pointers = POINTERS.map(d.get);
  const lines = d.draws(draws);
  let body: string[] = [];
  for (const [i, part] of parts.entries()) {
    if ('from' in part) body.push(d.call(`play_${side}`, [d.integer(part.from), d.integer(part.to), ...pointers]));
    else {
      const name = `pass${procedures.length}`;
      procedures.push(writePass(name, part, target));
      body.push(d.call(name, [side === 'lanes' ? d.get('bytes') : d.integer(16), ...pointers]));
    }
    const { loop } = part;
    if (i + 1 < parts.length && parts[i + 1].loop === loop) continue;
    lines.push(...(loop ? writeLoop(loop, body, d, layout) : body));
    body = [];
  }
  return lines;
}

/** The procedures of a layout, each after those that it calls. The last are the `entries`. */
export function writeProcedures(layout: Layout, dialects: Dialects, entries: ('start' | 'advance')[]): string[] {
  const { program, arena, controls, homes, handlers } = layout;
  const strip = layout.strips.lanes;
  const d = dialects.lanes;
  const targets = { shared: { d: dialects.shared, homes, lanes: 1 }, lanes: { d, homes, lanes: strip } };
  const sides = ['shared', 'lanes'] as const;
  const procedures = sides.flatMap((side) => writePlayer(`play_${side}`, handlers[side], targets[side]));
  const control = (name: keyof typeof controls): string => d.word(d.integer(0), controls[name]);
  const raise = (name: keyof typeof controls, by: number): string =>
    d.setWord(d.integer(0), controls[name], d.plus(control(name), d.integer(by)));
  const both = (phases: Phases): string[] => {
    const [shared, lanes] = sides.map((side) => writePhase(phases[side], side, targets[side], layout, procedures));
    const nextStrip = ['lane', 'input', 'output'].map((pointer) => increase(d, pointer, 8 * strip));
    return [
      d.set('lane', d.integer(0)),
      d.set('bytes', control('stripBytes')),
      d.set('input', control('input')),
      d.set('output', control('output')),
      ...shared,
      d.repeat([...lanes, ...nextStrip], d.below(d.get('lane'), control('laneBytes'))),
    ];
  };
  const onward = [
    raise('input', program.inputs * arena.rowBytes),
    raise('output', program.outputs.length * arena.rowBytes),
    raise('count', -1),
  ];
  const steps = (step: string[]): string =>
    d.repeat([raise('k', 1), ...step, ...onward], d.below(d.integer(0), control('count')));
  const mains = entries.map((name) => {
    const body = name === 'start' ? both(layout.start) : [steps(both(layout.advance))];
    return d.procedure({ name, parameters: [], locals: ['bytes', 'turn', ...POINTERS], vectors: 0, body });
  });
  return [...d.drawing(layout), ...procedures, ...mains];
}
