import type { Algebra, Matrix } from '../algebra/algebra.ts';
import { numeric } from '../algebra/numeric.ts';
import { counted, quoted } from '../text/wording.ts';
import { type Evaluator, FUNCTIONS, square, wholeNumber } from './functions.ts';
import { matrixPower, solve } from './linear.ts';
import { numberIn } from './names.ts';
import { integerPower, SCALAR_OPERATORS } from './scalars.ts';
import { type Expression, ExpressionError, type ExpressionOf } from './tree.ts';
import {
  build,
  concatenated,
  entrywise,
  fromMatrix,
  Misfit,
  nthOf,
  type Selection,
  Several,
  type Shape,
  selection,
  shapeOf,
  shapeText,
  toMatrix,
  type Value,
} from './values.ts';

/** What the names in an expression mean. */
export interface Names<S> {
  value(name: string): Value<S>;
  /** The same, where it sets a size, an index or a count. Throws `varies(name)` if no one value serves a sweep. */
  fixed(name: string): Value<number>;
  previous?(operand: Expression, depth: number): S;
  /** A function of one matrix that goes by this name. */
  function?(name: string): ((argument: Matrix<S>) => Matrix<S>) | undefined;
}

/** What `Names.value` throws for a name that it does not give. The evaluator adds where it stands. */
export class Unknown extends Error {
  private readonly word: string;
  private readonly reason: string | undefined;
  private readonly advice: Record<'name' | 'function', string>;

  /** `reason` follows a name that has a meaning elsewhere, and `advice` one that has none. */
  constructor(word: string, reason: string | undefined, advice: Record<'name' | 'function', string>) {
    super();
    [this.word, this.reason, this.advice] = [word, reason, advice];
  }

  as(kind: 'name' | 'function', at?: number): ExpressionError {
    const word = quoted(this.word);
    return new ExpressionError(
      this.reason ? `${word} ${this.reason}` : `Unknown ${kind} ${word}. ${this.advice[kind]}`,
      at,
    );
  }
}

/** A name that cannot set a size, an index or a count. */
class Varying extends Misfit {}

export const varies = (name: string): Misfit =>
  new Varying(
    `${quoted(name)} can vary, but a size, an index, a count, a delay or a matrix's power is the same at every step ` +
      'and in every cell. Use a number, or a parameter that is not swept.',
  );

export function refuseVarying(name: string): never {
  throw varies(name);
}

const LARGEST_POWER = 1e6;

function power<S>({ m, value, fixed }: Evaluator<S>, { operator, left, right }: ExpressionOf<'binary'>): Value<S> {
  const [base, literal] = [value(left), numberIn(right)];
  if (operator === '^' && base instanceof Several) {
    const A = square(m, base, 'without the point of .^, the base');
    return fromMatrix(matrixPower(m, A, wholeNumber(fixed(right), "a matrix's power", -LARGEST_POWER, LARGEST_POWER)));
  }
  if (Number.isInteger(literal) && Math.abs(literal) <= 16) {
    return entrywise(m, [base], (entry) => integerPower(m, entry, literal));
  }
  const exponent = value(right);
  if (operator === '^' && exponent instanceof Several) {
    throw new Misfit(`the exponent is ${shapeText(exponent.matrix)}, and must be 1×1. For each entry, write .^.`);
  }
  return entrywise(m, [base, exponent], (a, b) => m.call('pow', a, b));
}

function mustMeet({ left, right }: ExpressionOf<'binary'>, a: Shape, b: Shape, ours: keyof Shape, theirs = ours): void {
  if (a[ours] === b[theirs]) return;
  throw new Misfit(
    `${quoted(left.text ?? '')} is ${shapeText(a)} and ${quoted(right.text ?? '')} is ${shapeText(b)}. ` +
      `The first must have as many ${ours} as the second has ${theirs}.`,
  );
}

function binary<S>(on: Evaluator<S>, e: ExpressionOf<'binary'>): Value<S> {
  const { m } = on;
  if (e.operator === '^' || e.operator === '.^') return power(on, e);
  const [a, b] = [on.value(e.left), on.value(e.right)];
  if (!(a instanceof Several || b instanceof Several)) return SCALAR_OPERATORS[e.operator](m, a, b);
  if (e.regrouped) throw new Misfit('a product of matrices has at most 16 factors. Add parentheses.');
  if (e.operator === '*' && a instanceof Several && b instanceof Several) {
    mustMeet(e, a.matrix, b.matrix, 'columns', 'rows');
    return fromMatrix(a.matrix.times(b.matrix));
  }
  if (e.operator === '/' && b instanceof Several) {
    mustMeet(e, shapeOf(a), b.matrix, 'columns');
    return fromMatrix(solve(m, square(m, b, 'the divisor').transposed(), toMatrix(m, a).transposed()).transposed());
  }
  if (e.operator === '\\' && a instanceof Several) {
    mustMeet(e, a.matrix, shapeOf(b), 'rows');
    return fromMatrix(solve(m, square(m, a, 'the divisor'), toMatrix(m, b)));
  }
  return entrywise(m, [a, b], (p, q) => SCALAR_OPERATORS[e.operator](m, p, q));
}

function call<S>(on: Evaluator<S>, { callee, args }: ExpressionOf<'call'>): Value<S> {
  const [least, most] = FUNCTIONS[callee].takes;
  if (args.length >= least && args.length <= most) return FUNCTIONS[callee].apply(on, args);
  const wanted = `${least < most ? `${least} ${most > 2 ? 'to' : 'or'} ` : ''}${counted(most, 'argument')}`;
  throw new Misfit(`${callee} takes ${wanted}, not ${args.length}.`);
}

/** The values of `from:step:to`, which may be none. */
export function rangeOf<S>({ fixed }: Evaluator<S>, bounds: Expression[]): { count: number; at(n: number): number } {
  const numbers = bounds.map(fixed).filter((bound) => typeof bound === 'number');
  if (bounds.length === 0) throw new Misfit('a ":" alone belongs in an index, as in P(:, 1).');
  if (numbers.length < bounds.length || !numbers.every(Number.isFinite)) {
    throw new Misfit('the bounds of a range must be finite and 1×1.');
  }
  const [from, step, to] = numbers.length === 3 ? numbers : [numbers[0], 1, numbers[1]];
  const count = step === 0 ? 0 : Math.floor(((to - from) / step) * (1 + 4 * Number.EPSILON)) + 1;
  return { count: Math.max(count, 0), at: (n) => from + n * step };
}

/** The entries of a matrix of this shape that `args` pick. */
export function selected<S>({ fixed }: Evaluator<S>, shape: Shape, args: Expression[]): Selection {
  try {
    const places = args.map((e) => (e.kind === 'range' && e.args.length === 0 ? undefined : fixed(e)));
    return selection(shape, places);
  } catch (error) {
    if (!(error instanceof Varying) || shape.rows * shape.columns > 1) throw error;
    throw new Misfit('an operator is missing before "(": write a product with *.');
  }
}

function compute<S>(on: Evaluator<S>, names: Names<S>, e: Expression): Value<S> {
  const { m, value } = on;
  switch (e.kind) {
    case 'number':
      return m.constant(e.value);
    case 'name':
      return names.value(e.name);
    case 'negate':
      return entrywise(m, [value(e.operand)], (entry) => m.neg(entry));
    case 'transpose': {
      const operand = value(e.operand);
      return operand instanceof Several ? fromMatrix(operand.matrix.transposed()) : operand;
    }
    case 'binary':
      return binary(on, e);
    case 'call':
      return call(on, e);
    case 'matrix':
      return concatenated(
        m,
        e.rows.map((row) => row.map(value)),
      );
    case 'range': {
      const { count, at } = rangeOf(on, e.args);
      if (count === 0) throw new Misfit('the range is empty.');
      return build(m, 1, count, (_, j) => m.constant(at(j)));
    }
    case 'index': {
      const apply = e.target.kind === 'name' && e.args.length === 1 && names.function?.(e.target.name);
      if (apply) return fromMatrix(apply(toMatrix(m, value(e.args[0]))));
      const target = e.target.kind === 'name' ? names.value(e.target.name) : value(e.target);
      const { rows, columns, place } = selected(on, shapeOf(target), e.args);
      return build(m, rows, columns, (i, j) => nthOf(target, place(i, j)));
    }
  }
}

/** Says of a `Misfit` which expression it is in. */
export const blamed = (error: unknown, { text = '', at }: Pick<Expression, 'text' | 'at'>): unknown =>
  error instanceof Misfit ? new ExpressionError(`In ${quoted(text)}, ${error.message}`, at) : error;

/**
 * Evaluates expressions with one meaning for each name, and each of their parts once. An evaluator that finds the
 * fixed values for an `outer` one asks that for shapes, which are known where values are not, and leaves it the blame.
 */
export function evaluator<S>(m: Algebra<S>, names: Names<S>, outer?: Pick<Evaluator<S>, 'shape'>): Evaluator<S> {
  const known = new Map<Expression, Value<S>>();
  let fixed: Evaluator<number> | undefined;
  const on: Evaluator<S> = {
    m,
    value(e: Expression): Value<S> {
      try {
        const value = known.get(e) ?? compute(on, names, e);
        known.set(e, value);
        return value;
      } catch (error) {
        if (error instanceof Unknown) throw error.as(e.kind === 'name' ? 'name' : 'function', e.at);
        throw outer ? error : blamed(error, e);
      }
    },
    shape: outer?.shape ?? ((e) => shapeOf(on.value(e))),
    fixed(e: Expression): Value<number> {
      if (e.kind === 'number') return e.value;
      // Its shapes are checked, and its cost is counted, in the caller's algebra first.
      if (!outer) on.value(e);
      fixed ??= evaluator(
        numeric,
        { value: names.fixed, fixed: names.fixed, previous: () => refuseVarying('prev') },
        on,
      );
      return fixed.value(e);
    },
    previous(operand: Expression, depth: number): S {
      if (!names.previous) throw new Misfit('prev has no meaning. Only model.channel and model.arrives may use it.');
      return names.previous(operand, depth);
    },
  };
  return on;
}
