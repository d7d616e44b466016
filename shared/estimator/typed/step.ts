import type { Algebra, Matrix } from '../../algebra/algebra.ts';
import type { Machine } from '../../algebra/machine.ts';
import { parsed } from '../../language/parse.ts';
import type { Scope } from '../../language/scope.ts';
import { type Assignment, assignmentsIn, parsedBlock, statementsIn } from '../../language/statements.ts';
import { ExpressionError } from '../../language/tree.ts';
import { fromMatrix, sameShape, shapeOf, shapeText, toMatrix } from '../../language/values.ts';
import { type Variable, Workspace } from '../../language/workspace.ts';
import { counted, quoted } from '../../text/wording.ts';
import type { Estimate, Observation, Setting } from '../method.ts';
import type { EstimatorSpec } from '../options.ts';
import { inputsOf, OBSERVED } from './inputs.ts';

/** A fault in one of an estimator's texts. */
export class EquationError extends ExpressionError {
  /** Such as `['step']` or `['estimate', '0']`. */
  readonly keys: string[];

  constructor(keys: string[], { message, at }: Pick<ExpressionError, 'message' | 'at'>) {
    super(message, at);
    this.keys = keys;
  }
}

export function within<T>(keys: string[], work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof ExpressionError ? new EquationError(keys, error) : error;
  }
}

export const BLOCKS = ['start', 'step'] as const;

export const assignmentsOf = (estimator: EstimatorSpec, block: (typeof BLOCKS)[number]): Assignment[] =>
  assignmentsIn(parsedBlock(estimator[block] ?? ''));

/** An estimator's variables after `start`, and after the running step. */
export type Workspaces<S> = Record<(typeof BLOCKS)[number], Workspace<S>>;

/** What an estimator needs of a machine. Shapes are checked on one that has nothing more. */
export type Memory<S> = Algebra<S> & Pick<Machine<S>, 'state'>;

function checkShapeKept<S>(name: string, before: Matrix<S>, { log, variables }: Workspace<S>): void {
  const after = shapeOf(variables.get(name)?.value);
  if (sameShape(before, after)) return;
  const whole = log.filter(({ statement }) => statement.name === name && !statement.indices);
  const culprit = whole[whole.findLastIndex(({ value }) => sameShape(shapeOf(value), before)) + 1];
  const message =
    `${quoted(name)} is ${shapeText(before)} after start, but ${shapeText(after)} after this. ` +
    'What is carried from step to step must keep its shape.';
  throw new EquationError(['step'], { message, at: culprit?.statement.at });
}

/** Runs `start`, and then `step` on what the last step left. */
export function runBlocks<S>(
  m: Memory<S>,
  setting: Setting,
  scopes: Scope<S>[],
  observation: Observation<S>,
): Workspaces<S> {
  const { estimator } = setting;
  const [first, each] = BLOCKS.map((block) => parsedBlock(estimator[block] ?? ''));
  const [state, changed] = [assignmentsIn(first), statementsIn(each)].map(
    (all) => new Set(all.map(({ name }) => name)),
  );
  const hiding = assignmentsIn(first).find(({ name }) => OBSERVED.includes(name));
  if (hiding) {
    const message = `What start sets is carried on, so this would hide the ${hiding.name} of every step. Choose another name.`;
    throw new EquationError(['start'], { message, at: hiding.at });
  }
  const start = new Workspace(m, inputsOf(m, setting, scopes[0], [...state]));
  within(['start'], () => start.run(first));
  // What no step changes is computed rather than carried, so that its zeros and ones stay known.
  const kept = [...start.variables].filter(([name]) => state.has(name));
  const carried = kept.filter(([name]) => changed.has(name));
  const [before, keep] = m.state(() => carried.map(([, { value }]) => toMatrix(m, value)));
  const step = new Workspace(m, inputsOf(m, setting, scopes[1], [...state, ...changed], observation), [
    ...kept,
    ...carried.map(([name], i): [string, Variable<S>] => [name, { value: fromMatrix(before[i]) }]),
  ]);
  within(['step'], () => step.run(each));
  for (const [i, [name]] of carried.entries()) checkShapeKept(name, before[i], step);
  keep(carried.map(([name], i) => toMatrix(m, step.variables.get(name)?.value ?? fromMatrix(before[i]))));
  return { start, step };
}

/** What the estimator gives for a lag, from the variables as they stand. */
export function estimateIn<S>(
  m: Algebra<S>,
  setting: Setting,
  workspace: Workspace<S>,
  lag: number,
): Estimate<S> | undefined {
  const size = setting.model.signal.output.length;
  const [mean, covariance] = (['estimate', 'covariance'] as const).map((key) => {
    const text = setting.estimator[key]?.[lag];
    if (text === undefined) return undefined;
    return within([key, String(lag)], () => {
      const value = workspace.evaluatorFor([parsed(text)]).value(parsed(text));
      const [shape, wanted] = [shapeOf(value), { rows: size, columns: key === 'estimate' ? 1 : size }];
      if (sameShape(shape, wanted)) return toMatrix(m, value);
      if (sameShape(shape, { rows: wanted.columns, columns: size })) return toMatrix(m, value).transposed();
      throw new ExpressionError(
        `${quoted(text)} is ${shapeText(shape)}, and must be ${shapeText(wanted)}, as the signal has ` +
          `${counted(size, 'component')}. Give ${key} as an expression of that shape.`,
      );
    });
  });
  return mean && { mean, covariance };
}
