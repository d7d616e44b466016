import { numberIn, partsOf } from '../../language/names.ts';
import { parsed } from '../../language/parse.ts';
import { namesBehind } from '../../language/scope.ts';
import type { MatrixSpec } from '../../language/tree.ts';
import { LIMITS } from '../limits.ts';
import { covariance } from '../values/flaws.ts';
import type { Vocabulary } from './entries.ts';

/*
 * A singular covariance such as G·Gᵀ, once printed to a few digits, is as often indefinite as not. Raising its variances
 * by what those digits leave open mends it, for the simulation and the estimators alike.
 */

/** A number with fewer digits is taken to be exact, unless it ends at the same decimal as one that has so many. */
const FEWEST_DIGITS = 3;

/** Half a unit in the last place of each. */
function uncertainties(values: number[]): number[] {
  const printed = values.map((value) => {
    const [digits, exponent] = Math.abs(value).toExponential().replace('.', '').split('e');
    return { isLong: digits.length >= FEWEST_DIGITS, half: Number(`5e${Number(exponent) - digits.length}`) };
  });
  const rounded = new Set(printed.filter(({ isLong }) => isLong).map(({ half }) => half));
  return printed.map(({ half }, n) => (values[n] !== 0 && rounded.has(half) ? half : 0));
}

/** The numbers of the matrix itself, or of a literal of its size within it, as in `q*Q`. */
function typedNumbers(matrix: MatrixSpec, size: number, { parameters }: Vocabulary): number[] | undefined {
  const isTyped = (values: unknown[]): values is number[] =>
    values.length === size ** 2 && values.every(Number.isFinite);
  if (typeof matrix !== 'string') return [matrix.flat()].find(isTyped);
  const behind = [...namesBehind([parsed(matrix)], parameters)].filter((name) => Object.hasOwn(parameters, name));
  return [matrix, ...behind.map((name) => parameters[name])]
    .flatMap((entry) => partsOf(parsed(entry)))
    .map((e) => (e.kind === 'matrix' && e.rows.length === size ? e.rows.flat().map(numberIn) : []))
    .find(isTyped);
}

/** The share by which the variances must rise, if rounding alone can have made the matrix indefinite. */
function shortfall(P: number[], size: number): number | undefined {
  const flawIn = covariance(size);
  if (!flawIn(Float64Array.from(P))) return undefined;
  const deviation = (i: number): number => Math.sqrt(P[i * size + i]);
  const slack = new Array<number>(size).fill(0);
  for (const [n, uncertainty] of uncertainties(P).entries()) {
    const [i, j] = [Math.floor(n / size), n % size];
    slack[i] += uncertainty / (deviation(i) * deviation(j)) || 0;
  }
  const share = Number((1.05 * Math.max(...slack)).toPrecision(2));
  const raised = Float64Array.from(P, (value, n) => (n % (size + 1) ? value : value * (1 + share)));
  return share < 0.01 && !flawIn(raised) ? share : undefined;
}

const RAISED = /\*\(1 \+ (\d(?:\.\d)?e-\d+)(?:\*eye\(\d+\))?\)$/;

/** The share by which `withinTypedDigits` has raised a covariance's variances, if it has. */
export const raisedBy = (matrix: MatrixSpec): string | undefined =>
  RAISED.exec(typeof matrix === 'string' ? matrix : String(matrix[0][0]))?.[1];

export function withinTypedDigits(matrix: MatrixSpec, size: number, words: Vocabulary): MatrixSpec {
  const numbers = size > 1 && !raisedBy(matrix) && typedNumbers(matrix, size, words);
  const share = numbers && shortfall(numbers, size)?.toExponential();
  if (!share) return matrix;
  if (typeof matrix !== 'string') {
    return matrix.map((row, i) => row.map((entry, j) => (i === j ? `${entry}*(1 + ${share})` : entry)));
  }
  const raised = `(${matrix}).*(1 + ${share}*eye(${size}))`;
  return raised.length > LIMITS.expressionLength ? matrix : raised;
}
