import { counted, grouped, printable } from '../text/wording.ts';
import { type Fit, STANDARD_ERRORS } from './fit.ts';

/** What there is to say about a recording's estimates. */
export interface Findings {
  estimator: string;
  steps: number;
  /** Steps at which some or all outputs were absent. */
  gaps: number;
  divergence?: { k: number; cause: string };
  /** The first steps with a variance below zero, with digits lost, and with too few particles. */
  negativeAt?: number;
  impreciseAt?: number;
  collapsedAt?: number;
  collapses: number;
  fit?: Fit;
  /** Why there is no `fit`. */
  untested?: string;
}

export function divergenceWords({ estimator, divergence }: Findings): string | undefined {
  return divergence && `${printable(estimator)} diverged at k = ${divergence.k}: ${divergence.cause}`;
}

function misfitWords(name: string, { reasons }: Fit): string {
  return [
    `The innovations do not fit the model as ${name} sees it, so its estimates and their variances may mislead:`,
    ...reasons.map((reason) => `  - ${reason}`),
    'Check the units and order of the columns, the noise covariances and the probabilities of faults. A linearised ' +
      'filter can also fail on the right model: mixture or particle will tell.',
  ].join('\n');
}

/** Every reason not to trust the estimates. */
export function warningsOf(findings: Findings): string[] {
  const { negativeAt, impreciseAt, collapsedAt, collapses, fit } = findings;
  const name = printable(findings.estimator);
  return [
    negativeAt && `${name} claims a negative variance at k = ${negativeAt}. Try another estimator.`,
    impreciseAt &&
      `Rounding may have spoiled the estimates from k = ${impreciseAt}: the model's variances span more digits than ` +
        'can be carried. Narrow model.signal.initial or, after a long gap, start a new recording there.',
    collapsedAt &&
      `The particles collapsed at ${counted(collapses, 'step')}, first at k = ${collapsedAt}, so the estimates may be ` +
        'far off and their variances too small. Use more particles, a narrower prior, or mixture.',
    divergenceWords(findings),
    fit?.verdict === 'misfit' && misfitWords(name, fit),
  ].filter((warning) => typeof warning === 'string');
}

/** The verdict on the fit where it is no warning. An estimator that went wrong in another way gets none. */
export function fitWords(findings: Findings): string | undefined {
  const { fit, untested } = findings;
  if (warningsOf(findings).length > 0) return undefined;
  if (!fit) return `The fit is not tested, since ${untested}.`;
  const { verdict, observations, meanSquare, meanSquareSe } = fit;
  if (verdict === 'too-few') {
    return `Too few innovations (${grouped(observations)}) to tell whether the data fit the model.`;
  }
  const variance = `their variance is ${meanSquare.toFixed(2)} ± ${meanSquareSe.toFixed(2)} times what it expects`;
  const aside = meanSquare < 1 - STANDARD_ERRORS * meanSquareSe ? ', which errs on the safe side' : '';
  return verdict === 'fits'
    ? `The innovations fit the model: ${variance}${aside}.`
    : `The innovations leave the fit open: ${variance}, which chance or rare faults could explain in so few rows.`;
}
