import type { Algebra, Matrix } from '../algebra/algebra.ts';
import type { Machine } from '../algebra/machine.ts';
import { numeric } from '../algebra/numeric.ts';
import { quoted } from '../text/wording.ts';
import { evaluator, type Names, refuseVarying } from './evaluate.ts';
import type { Evaluator } from './functions.ts';
import { namesIn } from './names.ts';
import { parsed } from './parse.ts';
import { type Entry, type Expression, ExpressionError, type MatrixSpec } from './tree.ts';
import { build, entryOf, Several, shapeOf, shapeText, toMatrix, type Value } from './values.ts';

type Lookup<S> = (name: string) => S;

/** What `gamma` and `lambda` are in a spec that leaves them out. */
export const PERFECT_CHANNEL: Record<string, number> = { gamma: 1, lambda: 0 };

/** Those of them that a model has. One with a channel of its own has neither. */
export const implicitRates = (model: { channel?: unknown }): string[] =>
  model.channel ? [] : Object.keys(PERFECT_CHANNEL);

const treeOf = (entry: Entry | Expression): Expression => (typeof entry === 'object' ? entry : parsed(entry));

function scalarOf<S>(value: Value<S>, { text = '', at }: Pick<Expression, 'text' | 'at'>): S {
  if (!(value instanceof Several)) return value;
  throw new ExpressionError(`${quoted(text)} is ${shapeText(value.matrix)}, and must be a single number.`, at);
}

function scalars<S>(m: Algebra<S>, names: Names<S>): (entry: Entry | Expression) => S {
  const { value } = evaluator(m, names);
  return (entry) => {
    const expression = treeOf(entry);
    return scalarOf(value(expression), expression);
  };
}

/** The meaning of every name at one step. */
export interface Scope<S> {
  names: Names<S>;
  /** Of a name that is a scalar. */
  lookup: Lookup<S>;
  scalar(entry: Entry): S;
  /** From rows of scalar entries, or from one expression. */
  matrix(entries: MatrixSpec): Matrix<S>;
  /** The names some steps ago, or at step 1 if that is later. */
  earlier(steps: number): Scope<S>;
  /** Evaluates scalar entries in another algebra, into which `lift` carries this scope's values, with further names. */
  within<T>(m: Algebra<T>, lift: (value: S) => T, locals: Locals<T>): (entry: Entry | Expression) => T;
}

/** Names that only some expressions may read, such as the components of the signal. */
export interface Locals<T> {
  /** Nothing, if the name is left to the scope. */
  name(name: string): T | undefined;
  /** `prev(operand, depth)`. The operand is a scalar, and has not been evaluated. */
  previous?(operand: Expression, depth: number): T;
}

export interface Bindings<S> {
  /** The spec's parameters. Only those that are expressions are read from here, unless they set a size. */
  parameters: Record<string, Entry>;
  /** The value of an axis or of a parameter that is a plain number. */
  given: Lookup<S>;
}

const own = (record: Record<string, Entry>, name: string): Entry | undefined =>
  Object.hasOwn(record, name) ? record[name] : undefined;

interface Meanings<S> {
  names: Names<S>;
  /** Evaluates the definitions of parameters. */
  evaluate: Evaluator<S>;
  /** Where there are assumptions, the meanings without them. */
  truth?: Meanings<S>;
}

/** With an `outer`, these are its fixed values. */
function meaningsOf<S, T>(
  m: Algebra<S>,
  bindings: Bindings<S>,
  assume?: Record<string, Entry>,
  outer?: Meanings<T>,
): Meanings<S> {
  const { parameters, given } = bindings;
  const values = new Map<string, Value<S>>();
  const truth = assume && meaningsOf(m, bindings, undefined, outer?.truth);
  const define = (name: string): Value<S> => {
    const [assumed, entry] = [assume && own(assume, name), own(parameters, name)];
    if (truth && assumed !== undefined) return truth.evaluate.value(parsed(assumed));
    return typeof entry === 'string' ? meanings.evaluate.value(parsed(entry)) : given(name);
  };
  const constant = (name: string): number => {
    const entry = own(parameters, name);
    return typeof entry === 'number' ? entry : refuseVarying(name);
  };
  let fixed: Meanings<number> | undefined;
  const names: Names<S> = {
    value(name: string): Value<S> {
      const value = values.get(name) ?? define(name);
      values.set(name, value);
      return value;
    },
    fixed(name: string): Value<number> {
      fixed ??= meaningsOf(numeric, { ...bindings, given: constant }, assume, meanings);
      return fixed.names.value(name);
    },
  };
  const meanings: Meanings<S> = { names, evaluate: evaluator(m, names, outer?.evaluate), truth };
  return meanings;
}

/** The names at step `k`: the true ones, or as an estimator `assume`s them. */
export function scopeAt<S>(m: Algebra<S>, bindings: Bindings<S>, k: S, assume?: Record<string, Entry>): Scope<S> {
  const { names } = meaningsOf(m, { ...bindings, given: (name) => (name === 'k' ? k : bindings.given(name)) }, assume);
  const evaluate = scalars(m, names);
  const scalar = (entry: Entry): S => (typeof entry === 'number' ? m.constant(entry) : evaluate(entry));
  return {
    names,
    lookup: (name) => scalarOf(names.value(name), { text: name }),
    scalar,
    matrix: (rows) =>
      typeof rows === 'string'
        ? toMatrix(m, evaluator(m, names).value(parsed(rows)))
        : m.matrix(rows.length, rows[0].length, (i, j) => scalar(rows[i][j])),
    earlier: (steps) => scopeAt(m, bindings, m.max(m.sub(k, m.constant(steps)), m.constant(1)), assume),
    within<T>(other: Algebra<T>, lift: (value: S) => T, locals: Locals<T>): (entry: Entry | Expression) => T {
      const lifted = (value: Value<S>): Value<T> =>
        build(other, shapeOf(value).rows, shapeOf(value).columns, (i, j) => lift(entryOf(value, i, j)));
      return scalars(other, {
        value: (name) => locals.name(name) ?? lifted(names.value(name)),
        fixed: names.fixed,
        previous: locals.previous?.bind(locals),
      });
    },
  };
}

/** The names at `k = 0` and at a machine's running step, where `bound` values stand for the parameters of their names. */
export function scopesOf<S>(
  m: Machine<S>,
  parameters: Record<string, Entry>,
  assume?: Record<string, Entry>,
  bound: Record<string, S> = {},
): [atStart: Scope<S>, now: Scope<S>] {
  const unbound = Object.fromEntries(Object.entries(parameters).filter(([name]) => !Object.hasOwn(bound, name)));
  const given = (name: string): S => (Object.hasOwn(bound, name) ? bound[name] : m.parameter(name));
  return [
    scopeAt(m, { parameters, given: (name) => m.parameter(name) }, m.constant(0), assume),
    scopeAt(m, { parameters: unbound, given }, m.step(), assume),
  ];
}

/** The names that some expressions read, directly or through parameters. */
export function namesBehind(expressions: readonly Expression[], parameters: Record<string, Entry>): Set<string> {
  const names = new Set(expressions.flatMap((expression) => [...namesIn(expression)]));
  for (const name of names) {
    if (Object.hasOwn(parameters, name)) for (const used of namesIn(parsed(parameters[name]))) names.add(used);
  }
  return names;
}

/** The values of a cell: its axes, and the parameters that are plain numbers. */
export function givenValues(parameters: Record<string, Entry>, point: Record<string, number>): Lookup<number> {
  return (name) => {
    // What an object inherits is no number. A sweep asks for each block of runs, and most answers are found here.
    const plain = point[name] ?? parameters[name];
    if (typeof plain === 'number') return plain;
    const value = own(point, name) ?? own(parameters, name) ?? own(PERFECT_CHANNEL, name);
    if (typeof value !== 'number') throw new Error(`No value is given for ${name}.`);
    return value;
  };
}
