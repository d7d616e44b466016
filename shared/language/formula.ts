import type { Algebra, ElementaryName } from '../algebra/algebra.ts';
import { doubles } from '../algebra/doubles.ts';
import { elementary } from '../algebra/elementary/elementary.ts';
import { plainMatrix } from '../algebra/plain-matrix.ts';

type Operation = (a: number, b: number, c: number) => number;

/** A value that can be computed again when its variables change, bit for bit as the engine computes it. */
export interface Formula {
  value: number;
  /** One bit for each variable that it depends on. */
  readonly variables: number;
  /** `order` is above that of the operands. */
  readonly from?: { operation: Operation; a: Formula; b: Formula; c: Formula; cost: number; order: number };
}

/** In additions. */
const ELEMENTARY_COST = 25;

export const variable = (index: number): Formula => ({ value: Number.NaN, variables: 1 << index });

const constant = (value: number): Formula => ({ value, variables: 0 });

const orderOf = ({ from }: Formula): number => from?.order ?? 0;

function lifted(operation: Operation, cost = 1): (a: Formula, b?: Formula, c?: Formula) => Formula {
  return (a, b = a, c = a) => {
    const variables = a.variables | b.variables | c.variables;
    if (variables === 0) return constant(operation(a.value, b.value, c.value));
    const order = 1 + Math.max(orderOf(a), orderOf(b), orderOf(c));
    return { value: Number.NaN, variables, from: { operation, a, b, c, cost, order } };
  };
}

/** The part of an algebra that written expressions use. Whatever is constant is folded. */
export const formulas: Algebra<Formula> = {
  constant,
  ...Object.fromEntries(
    (
      ['add', 'sub', 'mul', 'div', 'neg', 'abs', 'sqrt', 'min', 'max', 'less', 'equal', 'select', 'negateIf'] as const
    ).map((name) => [name, lifted(doubles[name])]),
  ),
  call: (name: ElementaryName, a: Formula, b?: Formula): Formula =>
    lifted((p, q) => elementary(doubles, name, p, q), ELEMENTARY_COST)(a, b),
  matrix: (rows, columns, entry) => plainMatrix(formulas, rows, columns, entry),
} as Partial<Algebra<Formula>> as Algebra<Formula>;

export interface Calculation {
  /** Of one `run`, in additions. */
  cost: number;
  /** The results at the variables' present values. The next run overwrites them. */
  run(): Float64Array;
}

export function calculationOf(results: readonly Formula[]): Calculation {
  const needed = new Set(results);
  for (const { from } of needed) if (from) needed.add(from.a).add(from.b).add(from.c);
  const steps = [...needed].filter(({ from }) => from).sort((a, b) => orderOf(a) - orderOf(b));
  const values = new Float64Array(results.length);
  return {
    cost: steps.reduce((total, { from }) => total + (from?.cost ?? 0), results.length),
    run(): Float64Array {
      for (const step of steps) {
        if (step.from) step.value = step.from.operation(step.from.a.value, step.from.b.value, step.from.c.value);
      }
      for (let i = 0; i < results.length; i++) values[i] = results[i].value;
      return values;
    },
  };
}
