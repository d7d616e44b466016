import { entries as entriesIn } from '../../algebra/matrices.ts';
import type { EstimatorSpec } from '../../estimator/options.ts';
import { evaluator } from '../../language/evaluate.ts';
import { type Formula, formulas } from '../../language/formula.ts';
import { isPrevious, operandsOf } from '../../language/names.ts';
import { parsed } from '../../language/parse.ts';
import { implicitRates, type Scope } from '../../language/scope.ts';
import type { Entry, Expression, MatrixSpec } from '../../language/tree.ts';
import { toMatrix } from '../../language/values.ts';
import { isDeclared } from '../../model/model.ts';
import { entriesOf, lawEntries, modelParts, type Part } from '../../model/parts.ts';
import { isLinearSignal, transitionOf } from '../../model/signal.ts';
import { placeOfName } from '../dependencies.ts';
import { type Path, refuse } from '../problems.ts';
import type { Spec } from '../spec.ts';
import {
  covariance,
  factors,
  lawRequirement,
  probability,
  type Requirement,
  START_OTHERWISE,
  stableTransition,
} from './flaws.ts';

/** Values that are checked together, as they come out under one meaning of the names. */
export interface Values {
  results: Formula[];
  /** Where a result stands within the quantity's path. */
  placeOf(index: number): Path;
  /** What they must meet besides being finite. */
  requirement?: Requirement;
  /** Of one call of `requirement`, in additions. */
  cost?: number;
}

export interface Quantity {
  path: Path;
  /** All that it reads. */
  expressions: Expression[];
  /** `start` is `k = 0`, `steps` every later step, and `constant` forbids any dependence on `k`. */
  when: 'start' | 'steps' | 'constant';
  /** Whether the values are only those parts of an expression that are known before a run. */
  isPartial?: boolean;
  valuesIn(scope: Scope<Formula>): Values;
}

function matrixValues(scope: Scope<Formula>, written: MatrixSpec): Values & { rows: number; columns: number } {
  const matrix = scope.matrix(written);
  const { rows, columns } = matrix;
  return { rows, columns, results: entriesIn(matrix), placeOf: (n) => [Math.floor(n / columns), n % columns] };
}

/** The largest parts of an expression that are known before any run, and are sure to be used. */
function knownParts(spec: Spec, whole: Expression): Expression[] {
  const isGiven = (name: string): boolean => name === 'k' || isDeclared(spec, name);
  const partsIn = (e: Expression): Expression[] => {
    if (e.kind === 'name') return isGiven(e.name) ? [e] : [];
    const operands = e.kind === 'index' ? [e.target] : operandsOf(e);
    const parts = operands.map(partsIn);
    if (!isPrevious(e) && operands.every((operand, i) => parts[i][0] === operand)) return [e];
    return e.kind === 'call' && e.callee === 'if' ? parts[0] : parts.flat();
  };
  return partsIn(whole).filter(({ kind }) => kind !== 'number');
}

function valuesOf(spec: Spec, part: Part, scope: Scope<Formula>): Values {
  switch (part.role) {
    case 'matrix':
      return matrixValues(scope, part.matrix);
    case 'covariance': {
      const { rows: size, ...values } = matrixValues(scope, part.matrix);
      return { ...values, requirement: covariance(size), cost: 2 * size ** 2 + size ** 3 / 20 };
    }
    case 'stable': {
      const transition = part.matrix ? scope.matrix(part.matrix) : transitionOf(formulas, spec, scope);
      const size = transition.rows;
      const [requirement, cost] = [stableTransition(size), 300 * size + 5 * size ** 3];
      return { results: entriesIn(transition), placeOf: () => [], requirement, cost };
    }
    case 'factors': {
      const [A, B] = [matrixValues(scope, part.A), matrixValues(scope, part.B)];
      const count = A.results.length;
      return {
        results: [...A.results, ...B.results],
        placeOf: (index) => [index < count ? 'A' : 'B', ...A.placeOf(index % count)],
        requirement: factors(A.rows, A.columns),
        cost: 4 * count,
      };
    }
    case 'state':
      return { results: part.entries.map(scope.scalar), placeOf: (index) => [index] };
    case 'law': {
      const entries = lawEntries(part.law);
      const results = entries.map(({ entry }) => scope.scalar(entry));
      const requirement = lawRequirement(entries.map(({ place }) => place));
      return { results, placeOf: (index) => entries[index].place, requirement, cost: 5 * entries.length };
    }
    case 'function': {
      const { value } = evaluator(formulas, scope.names);
      const results = knownParts(spec, parsed(part.entry)).flatMap((e) => entriesIn(toMatrix(formulas, value(e))));
      return { results: [...new Set(results)], placeOf: () => [] };
    }
  }
}

function quantityOf(spec: Spec, part: Part): Quantity {
  const { path, role } = part;
  if (role === 'stable' && !part.matrix && !isLinearSignal(spec)) {
    refuse(
      path,
      `Only dynamics that are linear, with no random variable, have a known stationary state. ${START_OTHERWISE}`,
    );
  }
  const when = 'when' in part ? part.when : role === 'stable' ? 'constant' : role === 'state' ? 'start' : 'steps';
  const expressions = entriesOf(part).map(parsed);
  return { path, expressions, when, isPartial: role === 'function', valuesIn: (scope) => valuesOf(spec, part, scope) };
}

const single = (path: Path, entry: Entry, requirement?: Requirement): Quantity => ({
  path,
  expressions: [parsed(entry)],
  when: 'steps',
  valuesIn: (scope) => ({ results: [scope.scalar(entry)], placeOf: () => [], requirement }),
});

/** All that the simulation reads. An estimator reads the same, under its own assumptions. */
export function modelQuantities(spec: Spec): Quantity[] {
  const faults = implicitRates(spec.model);
  return [
    ...faults.map((name) => single(placeOfName(spec, name), name, probability)),
    ...modelParts(spec.model).map((part) => quantityOf(spec, part)),
  ];
}

export const optionQuantities = ({ trajectory = [] }: EstimatorSpec, path: Path): Quantity[] =>
  trajectory.map((entry, i) => single([...path, 'trajectory', i], entry));
