import { indices } from '../algebra/matrices.ts';
import { keyOf } from '../language/names.ts';
import { PERFECT_CHANNEL, type Scope } from '../language/scope.ts';
import type { Entry, Expression } from '../language/tree.ts';
import { indexIn, type Reading } from './functions.ts';
import { drawOf, type Variable, valuesOf } from './laws.ts';
import { isDeclared, type Study } from './model.ts';
import { Form, inputTrait, type Trait, traitScope, traits, variableTrait } from './traits.ts';

/** The paper's two faults are the first two uniform draws. An undeclared `gamma` is 1, and `lambda` 0. */
function paperFaults(study: Study, assume: Record<string, Entry>): Variable[] {
  const rate = (name: string): Entry =>
    isDeclared(study, name) || Object.hasOwn(assume, name) ? name : PERFECT_CHANNEL[name];
  return [
    { name: 'present', law: { bernoulli: rate('gamma') }, draw: 0 },
    { name: 'attacked', law: { bernoulli: rate('lambda') }, draw: 1 },
  ];
}

/** Every variable of a model, in an order that does not depend on how the spec lists them. */
export function allVariables(study: Study, assume: Record<string, Entry> = {}): Variable[] {
  const { random = {}, channel } = study.model;
  const named = Object.keys(random)
    .sort()
    .map((name) => ({ name, law: random[name], draw: drawOf(name) }));
  return channel ? named : [...paperFaults(study, assume), ...named];
}

/** The value of a fault that the paper's channel cannot have, as its probability is not declared. */
export function fixedValue({ law, draw }: Variable): number | undefined {
  return draw < 2 && 'bernoulli' in law && typeof law.bernoulli === 'number' ? law.bernoulli : undefined;
}

/** The variables that can vary, which an informed estimator is told. */
export const randomVariables = (study: Study): Variable[] =>
  allVariables(study).filter((one) => fixedValue(one) === undefined);

/** Those that take one of a few values. The paper's channel has `present` and `attacked`. */
export const discreteVariables = (study: Study): { name: string; values: Entry[] }[] =>
  randomVariables(study).flatMap(({ name, law }) => {
    const values = valuesOf(law);
    return values ? [{ name, values }] : [];
  });

/** What `prev` keeps of one expression: its last `depth` values, in the cells from `first` on. */
interface DelayLine {
  operand: Expression;
  depth: number;
  first: number;
}

/** Where each kind of input begins. */
export type ChannelInputs = Record<'h' | 'w' | 'x' | 'v' | 'memory' | 'end', number>;

/** A channel as equations from `(h, w, x, v, memory)` to `(y, the next memory, arrives)`. */
export interface Channel {
  inputs: ChannelInputs;
  /** The furthest that `prev` looks back. */
  depth: number;
  /** The places of the three kinds of output. */
  y: number[];
  memory: number[];
  /** For each cell of memory, the output of the sensor whose `y`, `z` or `h` it holds as it was, if any. */
  copies: (number | undefined)[];
  /** For each output of the sensor, the place of its `arrives`, if the channel holds it. */
  arrives: (number | undefined)[];
  /** `measured` may give `h + v`, where that is at hand. */
  equations<S, T>(reading: Reading<S, T>, measured?: (output: number) => T): (output: number) => T;
}

/** How an estimator sees a channel. It holds only the `arrives` that random variables alone decide. */
export interface ChannelView {
  assume?: Record<string, Entry>;
  /**
   * Takes the past of what random variables alone decide for a new draw, by the name `variable@steps`, where the channel
   * would not be linear in a state that held it.
   */
  redraw: boolean;
}

/** The name whose law a redrawn variable has. */
export const lawName = (name: string): string => name.split('@')[0];

/** The step at which a variable has its law, which for a redrawn one is past. */
export const scopeOfLaw = <S>(now: Scope<S>, name: string): Scope<S> =>
  name.includes('@') ? now.earlier(Number(name.split('@')[1])) : now;

interface Evaluation<T> {
  y(output: number): T;
  evaluate(entry: Entry | Expression): T;
}

function evaluation<S, T>(
  study: Study,
  inputs: ChannelInputs,
  reading: Reading<S, T>,
  previous: (operand: Expression, depth: number) => T,
  measured?: (output: number) => T,
): Evaluation<T> {
  const { channel, random = {}, observation, signal } = study.model;
  const { m, scope, lift, input, variable } = reading;
  const z = measured ?? ((i: number): T => m.add(input(inputs.h + i), input(inputs.v + i)));
  const unless = (name: string, otherwise: T, value: T): T =>
    m.select(m.equal(variable(name), m.constant(0)), value, otherwise);
  const y = (i: number): T =>
    channel
      ? equation(`y${i + 1}`)
      : unless('attacked', input(inputs.w + i), unless('present', z(i), input(inputs.v + i)));
  const solved = new Map<string, T>();
  const equation = (name: string): T => {
    if (!solved.has(name)) solved.set(name, evaluate(channel?.[name] ?? 0));
    return solved.get(name) as T;
  };
  const builtIn = (name: string): T | undefined => {
    const letter = name[0];
    const index = indexIn(name, letter, letter === 'x' ? signal.output.length : observation.length);
    if (index === undefined || isDeclared(study, name)) return undefined;
    if (letter === 'y' || letter === 'z') return (letter === 'y' ? y : z)(index);
    return letter === 'h' || letter === 'w' || letter === 'x' || letter === 'v'
      ? input(inputs[letter] + index)
      : undefined;
  };
  const evaluate = scope.within(m, lift, {
    previous,
    name: (name) =>
      channel && Object.hasOwn(channel, name)
        ? equation(name)
        : Object.hasOwn(random, name)
          ? variable(name)
          : builtIn(name),
  });
  return { y, evaluate };
}

const isLuck = ({ inputs, degrees }: Trait): boolean => inputs.size === 0 && degrees.size > 0;

/** What following `prev` from the outputs finds. */
interface Discovery {
  lines: Map<string, DelayLine>;
  /** The keys of the expressions that are redrawn, and so need no line. */
  redrawn: Set<string>;
  /** Whether each `arrives` is held. */
  arrives: boolean[];
  /** Whether all that reads the `kept` expressions is linear in the state. */
  isLinear: boolean;
}

/** `kept` has the keys of expressions that get a line although they could be redrawn. */
function discover(study: Study, inputs: ChannelInputs, view: ChannelView | undefined, kept: string[]): Discovery {
  const { arrives = [], observation } = study.model;
  const reading = {
    m: traits,
    scope: traitScope(study, view?.assume),
    lift: (value: Trait) => value,
    input: inputTrait,
    variable: variableTrait,
  };
  const [remembered, keptLuck] = [inputs.memory, inputs.memory + 1];
  const trial = evaluation(study, inputs, reading, () => inputTrait(remembered));
  const past = (operand: Expression): Trait => {
    if (kept.includes(keyOf(operand))) return inputTrait(keptLuck);
    const own = view?.redraw && trial.evaluate(operand);
    return own && isLuck(own) ? own : inputTrait(remembered);
  };
  const [lines, redrawn] = [new Map<string, DelayLine>(), new Set<string>()];
  const { y, evaluate } = evaluation(study, inputs, reading, (operand, depth) => {
    const [key, trait] = [keyOf(operand), past(operand)];
    if (isLuck(trait)) redrawn.add(key);
    else lines.set(key, { operand, depth: Math.max(depth, lines.get(key)?.depth ?? 0), first: 0 });
    return trait;
  });
  const unrecorded = evaluation(study, inputs, reading, past);
  const held = arrives.map((entry) => !view || isLuck(unrecorded.evaluate(entry)));
  const read = observation.map((_, i) => y(i));
  for (const [i, entry] of arrives.entries()) if (held[i]) evaluate(entry);
  for (const { operand } of lines.values()) read.push(evaluate(operand));
  let cells = 0;
  for (const line of lines.values()) [line.first, cells] = [cells, cells + line.depth];
  const isLinear = read.every((one) => one.form === Form.affine || !one.inputs.has(keptLuck));
  return { lines, redrawn, arrives: held, isLinear };
}

/** A line keeps a past draw's correlation with all else, so each that a `y` needs gets one unless linearity forbids it. */
function memoryOf(study: Study, inputs: ChannelInputs, view?: ChannelView): Discovery {
  const kept: string[] = [];
  let found = discover(study, inputs, view, kept);
  for (const key of [...found.redrawn]) {
    const tried = discover(study, inputs, view, [...kept, key]);
    if (!tried.isLinear || !tried.lines.has(key)) continue;
    kept.push(key);
    found = tried;
  }
  return found;
}

/** The true channel, or the one that an estimator works with. */
export function channelOf(study: Study, view?: ChannelView): Channel {
  const { observation, signal, arrives = [] } = study.model;
  const [p, components] = [observation.length, signal.output.length];
  const inputs = { h: 0, w: p, x: 2 * p, v: 2 * p + components, memory: 3 * p + components, end: 0 };
  const { lines, arrives: held } = memoryOf(study, inputs, view);
  const cells = [...lines.values()].flatMap((line) => indices(line.depth).map((age) => ({ line, age })));
  inputs.end = inputs.memory + cells.length;
  return {
    inputs,
    depth: Math.max(0, ...cells.map(({ age }) => age + 1)),
    y: indices(p),
    memory: indices(cells.length, p),
    copies: cells.map(({ line: { operand } }) =>
      operand.kind === 'name' && /^[yzh]/.test(operand.name) ? indexIn(operand.name, operand.name[0], p) : undefined,
    ),
    arrives: indices(p).map((i) => (held[i] ? p + cells.length + i : undefined)),
    equations<S, T>(reading: Reading<S, T>, measured?: (output: number) => T): (output: number) => T {
      const { m, scope, lift, input } = reading;
      const previous = (operand: Expression, depth: number): T => {
        const line = lines.get(keyOf(operand));
        if (line) return input(inputs.memory + line.first + depth - 1);
        const variable = (name: string): T => reading.variable(`${name}@${depth}`);
        const then = { ...reading, scope: scope.earlier(depth), variable };
        const value = evaluation(study, inputs, then, () => m.constant(0)).evaluate(operand);
        return m.select(m.less(m.constant(depth), lift(scope.lookup('k'))), value, m.constant(0));
      };
      const { y, evaluate } = evaluation(study, inputs, reading, previous, measured);
      return (output) => {
        if (output < p) return y(output);
        if (output >= p + cells.length) return evaluate(arrives[output - p - cells.length]);
        const { line, age } = cells[output - p];
        return age === 0 ? evaluate(line.operand) : input(inputs.memory + line.first + age - 1);
      };
    },
  };
}
