import type { Matrix } from '../../algebra/algebra.ts';
import { diagonal, entries, sandwich } from '../../algebra/matrices.ts';
import { numeric } from '../../algebra/numeric.ts';
import { parsed } from '../../language/parse.ts';
import { givenValues, namesBehind, type Scope, scopeAt } from '../../language/scope.ts';
import { initialOf } from '../../model/initial.ts';
import { type AutocovarianceSpec, stateCount } from '../../model/model.ts';
import { entriesOf, modelParts } from '../../model/parts.ts';
import { transitionOf } from '../../model/signal.ts';
import { rounded } from '../../text/wording.ts';
import type { Spec } from '../spec.ts';

/** As a share of the signal's variance. Factors typed to four digits pass. */
const TOLERANCE = 1e-3;

const MAX_STEPS = 200;
const MAX_LAG = 2;

/** Additions for one cell, which shortens the comparison of a large model. */
const BUDGET = 5e6;

/** One step of `Cov[x_k, x_s] = A_k·Φ_k⋯Φ_{s+1}·Bᵀ_s`. */
interface Factors {
  A: Matrix<number>;
  Phi?: Matrix<number>;
  Bt: Matrix<number>;
}

/** Each call takes one step. */
type Stepper<T> = (scope: Scope<number>) => T;

/** A state model has `A = C` and `Bᵀ = P·Cᵀ`. */
function simulatedFactors(spec: Spec, atStart: Scope<number>): Stepper<Factors> {
  const { covariance, output } = spec.model.signal;
  let P = initialOf(numeric, spec, 'signal', atStart, undefined).covariance();
  return (scope) => {
    const [A, Phi] = [scope.matrix(output), transitionOf(numeric, spec, scope)];
    P = sandwich(numeric, Phi, P).plus(scope.matrix(covariance));
    return { A, Phi, Bt: P.times(A.transposed()) };
  };
}

const givenFactors =
  ({ A, B, transition }: AutocovarianceSpec): Stepper<Factors> =>
  ({ matrix }) => ({ A: matrix(A), Phi: transition ? matrix(transition) : undefined, Bt: matrix(B).transposed() });

/** Gives `Cov[x_k, x_{k−lag}]` by lag. */
function covariances(next: Stepper<Factors>): Stepper<Matrix<number>[]> {
  let carried: Matrix<number>[] = [];
  return (scope) => {
    const { A, Phi, Bt } = next(scope);
    carried = [Bt, ...carried.slice(0, MAX_LAG).map((earlier) => Phi?.times(earlier) ?? earlier)];
    return carried.map((earlier) => A.times(earlier));
  };
}

interface Gap {
  size: number;
  lag: number;
  describe(): string;
}

/** A wrong variance is the easiest to understand, so it outranks a wrong covariance between steps. */
const outranks = (a: Gap, b?: Gap): boolean => !b || a.lag < b.lag || (a.lag === b.lag && a.size >= b.size);

function widestGap(
  spec: Spec,
  factors: AutocovarianceSpec,
  at: (k: number) => Scope<number>,
  steps: number,
): Gap | undefined {
  const [simulated, given] = [simulatedFactors(spec, at(0)), givenFactors(factors)].map(covariances);
  let widest: Gap | undefined;
  const deviations: number[][] = [];
  for (let step = 1; step <= steps; step++) {
    const scope = at(step);
    const [actual, told] = [simulated(scope), given(scope)];
    deviations.unshift(diagonal(actual[0]).map((variance, i) => Math.sqrt(Math.max(variance, told[0].at(i, i)))));
    actual.forEach((matrix, lag) => {
      entries(matrix).forEach((value, n) => {
        const [i, j] = [Math.floor(n / matrix.rows), n % matrix.rows];
        const size = Math.abs(told[lag].at(i, j) - value) / (deviations[0][i] * deviations[lag][j]);
        const describe = (): string => {
          const other = `x${j + 1}${lag > 0 ? ` of step ${step - lag}` : ''}`;
          const what = lag === 0 && i === j ? 'a variance' : `a covariance with ${other}`;
          return `at step ${step} it gives x${i + 1} ${what} of ${rounded(told[lag].at(i, j), 4)}, and the signal has ${rounded(value, 4)}`;
        };
        if (size > TOLERANCE && outranks({ size, lag, describe }, widest)) widest = { size, lag, describe };
      });
    });
  }
  return widest;
}

/** How `model.autocovariance` differs from that of `model.signal`, in the first or last cell, if it does. */
export function autocovarianceMismatch(spec: Spec): string | undefined {
  const { model, parameters, sweep } = spec;
  if (!model.autocovariance) return undefined;
  const parts = modelParts(model).filter(({ path }) => path[1] === 'signal' || path[1] === 'autocovariance');
  const names = namesBehind(parts.flatMap(entriesOf).map(parsed), parameters);
  const axes = Object.keys(sweep).filter((axis) => names.has(axis));
  const cost = 25 * (stateCount(model) ** 3 + JSON.stringify([parts, parameters]).length);
  const steps = Math.min(spec.steps, MAX_STEPS, Math.ceil(BUDGET / cost) + MAX_LAG);
  for (const end of axes.length > 0 ? [0, -1] : [0]) {
    const cell = Object.fromEntries(axes.map((axis) => [axis, Number(sweep[axis].at(end))]));
    const bindings = { parameters, given: givenValues(parameters, cell) };
    const gap = widestGap(spec, model.autocovariance, (k) => scopeAt(numeric, bindings, k), steps);
    const where = axes.map((axis) => `${axis} = ${cell[axis]}`).join(', ');
    if (gap) return `${gap.describe()}${where && ` in the cell ${where}`}`;
  }
  return undefined;
}
