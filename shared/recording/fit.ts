import { numeric } from '../algebra/numeric.ts';
import { parsed } from '../language/parse.ts';
import { namesBehind, type Scope } from '../language/scope.ts';
import { probabilitiesOf } from '../model/laws.ts';
import { isDeclared, type LawSpec, type Study } from '../model/model.ts';

/** Whether scaled innovations look as the model says they should: zero mean, unit variance, uncorrelated in time. */
export interface Fit {
  /** The values seen, over all outputs. */
  observations: number;
  /** Over all outputs; 1 under the right model. */
  meanSquare: number;
  meanSquareSe: number;
  /** `open` is a variance far from 1 that chance could explain. */
  verdict: 'fits' | 'open' | 'misfit' | 'too-few';
  reasons: string[];
}

/** Fewer values than this say little about a distribution. */
const FEWEST = 20;

/** A departure counts at this many standard errors, beyond an allowance for the linearisation's own error. */
export const STANDARD_ERRORS = 3.5;
const ALLOWANCE = { logVariance: 0.1, mean: 0.05, autocorrelation: 0.05 };

/**
 * A variance that is off by more than this factor is never called a fit. An estimator may expect up to this much more than
 * it finds, which errs on the safe side: the tangents on `mixture`'s grid overshoot a curved `h`.
 */
const FARTHEST_FIT = 1.5;

/** Running sums of one output's scaled innovations. */
export class InnovationSums {
  count = 0;
  sum = 0;
  squares = 0;
  fourths = 0;
  /** Of innovations at successive steps. */
  pairs = 0;
  products = 0;
  squaredProducts = 0;
  private previous = Number.NaN;

  /** Takes every step in turn, with NaN for a gap. */
  add(innovation: number): void {
    const product = innovation * this.previous;
    this.previous = innovation;
    if (Number.isNaN(innovation)) return;
    const square = innovation * innovation;
    this.count++;
    this.sum += innovation;
    this.squares += square;
    this.fourths += square * square;
    if (Number.isNaN(product)) return;
    this.pairs++;
    this.products += product;
    this.squaredProducts += product * product;
  }
}

/** Whether `arrives` reads the signal or its noise, as send-on-delta does, so that the innovations seen are no fair sample. */
export function isSelective(study: Study): boolean {
  const { arrives = [], channel, random = {} } = study.model;
  const names = namesBehind(arrives.map(parsed), { ...study.parameters, ...channel });
  return [...names].some(
    (name) => /^[hvwxyz]\d+$/.test(name) && !isDeclared(study, name) && !Object.hasOwn(random, name),
  );
}

/** How often the rarest event of a law comes. Tails without a fourth moment count as an event that never does. */
function rarestOf(scope: Scope<number>, law: LawSpec): number[] {
  if ('student' in law) return [Math.max(1 - 4 / scope.scalar(law.student.degrees), Number.MIN_VALUE)];
  const probabilities = probabilitiesOf(numeric, scope, law);
  return 'markov' in law ? [probabilities[0] * scope.scalar(law.markov.rise)] : probabilities;
}

/** The share of steps with the model's rarest fault; 1 if it has none. */
export function rarestFault({ model }: Study, scope: Scope<number>): number {
  const paper = model.channel ? [] : [{ bernoulli: 'gamma' }, { bernoulli: 'lambda' }];
  const laws = [...paper, ...Object.values(model.random ?? {})];
  return Math.min(1, ...laws.flatMap((law) => rarestOf(scope, law)).filter((share) => share > 0));
}

const meanOf = ({ sum, count }: InnovationSums): number => sum / count;

const autocorrelationOf = ({ products, pairs, squares, count }: InnovationSums): number =>
  pairs > 0 && squares > 0 ? products / pairs / (squares / count) : 0;

/** From the data's own fourth moment, since faults make innovations far from normal. */
const meanSquareError = (count: number, squares: number, fourths: number): number =>
  Math.sqrt(Math.max(fourths - (squares * squares) / count, 0)) / count;

/**
 * A record may lack the rare faults that make up most of the expected variance. With a share `p` of faults the fourth
 * moment is at most about `3/p`, which bounds how far below 1 a mean of squares can fall by chance.
 */
function varianceComplaint({ count, squares, fourths }: InnovationSums, rarest: number): string | undefined {
  const meanSquare = squares / count;
  const relativeError = meanSquare > 0 ? meanSquareError(count, squares, fourths) / meanSquare : 0;
  if (Math.abs(Math.log(meanSquare)) <= STANDARD_ERRORS * relativeError + ALLOWANCE.logVariance) return undefined;
  const found = `have ${meanSquare.toPrecision(3)} times the variance that it expects`;
  if (meanSquare > 1) return `${found}, so the variances that it claims are too small`;
  const byChance = 1 - STANDARD_ERRORS * Math.sqrt(3 / rarest / count);
  return meanSquare < Math.min(byChance, 1 / FARTHEST_FIT) ? found : undefined;
}

/** Each is measured on the larger of the expected scale and the data's own, so neither outliers nor their lack count. */
function complaints(sums: InnovationSums, output: string, rarest: number): string[] {
  const { count, squares, fourths, pairs, products, squaredProducts } = sums;
  const subject = `innovations of ${output}`;
  if (!Number.isFinite(fourths)) return [`${output} has a value that it takes to be impossible`];
  if (count < FEWEST) return [];
  const scale = Math.max(squares / count, 1);
  const variance = varianceComplaint(sums, rarest);
  const isBiased = Math.abs(meanOf(sums)) > STANDARD_ERRORS * Math.sqrt(scale / count) + ALLOWANCE.mean;
  const isCorrelated =
    Math.abs(products) >
    STANDARD_ERRORS * Math.sqrt(Math.max(squaredProducts, pairs)) + ALLOWANCE.autocorrelation * scale * pairs;
  return [
    variance && `the ${subject} ${variance}`,
    isBiased && `the ${subject} are biased by ${meanOf(sums).toPrecision(2)} standard deviations`,
    isCorrelated && `successive ${subject} are correlated (${autocorrelationOf(sums).toFixed(2)})`,
  ].filter((complaint) => typeof complaint === 'string');
}

/** `rarest` is from `rarestFault`. */
export function assessFit(outputs: readonly InnovationSums[], rarest: number): Fit {
  const seen = outputs.filter(({ count }) => count > 0);
  const total = (field: 'count' | 'squares' | 'fourths'): number => seen.reduce((sum, sums) => sum + sums[field], 0);
  const tested = outputs.filter(({ count }) => count >= FEWEST);
  const reasons = outputs.flatMap((sums, i) => complaints(sums, `y${i + 1}`, rarest));
  const isClose = tested.every(({ squares, count }) => Math.abs(Math.log(squares / count)) < Math.log(FARTHEST_FIT));
  return {
    observations: total('count'),
    meanSquare: total('squares') / total('count'),
    meanSquareSe: meanSquareError(total('count'), total('squares'), total('fourths')),
    verdict: reasons.length > 0 ? 'misfit' : tested.length === 0 ? 'too-few' : isClose ? 'fits' : 'open',
    reasons,
  };
}
