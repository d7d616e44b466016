import { TYPED } from '../estimator/options.ts';
import { literalRows } from '../language/literals.ts';
import { operandsOf, partsOf } from '../language/names.ts';
import { parsed } from '../language/parse.ts';
import { namesBehind } from '../language/scope.ts';
import { isComponent } from '../language/tokens.ts';
import type { Entry, Expression } from '../language/tree.ts';
import { valuesOver } from '../model/corners.ts';
import { valuesOf } from '../model/laws.ts';
import { isDeclared, outputTexts } from '../model/model.ts';
import { modelParts } from '../model/parts.ts';
import { grouped, listed, quoted } from '../text/wording.ts';
import { namesInUse } from './dependencies.ts';
import { forgeriesRead } from './normal/channel.ts';
import { raisedBy } from './normal/rounding.ts';
import { pathText } from './problems.ts';
import type { Spec } from './spec.ts';
import { planChecks } from './values/check.ts';
import { autocovarianceMismatch } from './values/mismatch.ts';
import { pointCount } from './values/space.ts';

function wrongAutocovariance(spec: Spec): string[] {
  const isRead = spec.estimators.some(
    ({ method, autocovariance }) => !autocovariance && !['particle', TYPED].includes(method),
  );
  const mismatch = isRead && autocovarianceMismatch(spec);
  if (!mismatch) return [];
  return [
    `model.autocovariance differs from the simulated signal's: ${mismatch}. ` +
      'Remove it, or give an estimator "autocovariance: exact", unless that is intended.',
  ];
}

function blindSensor(spec: Spec): string[] {
  const names = namesBehind([...outputTexts(spec.model), ...Object.values(spec.model.channel ?? {})].map(parsed), {});
  return [...names].some(isComponent) ? [] : ['model.observation never reads x1, so it says nothing of the signal.'];
}

function doubledLoss({ model, parameters }: Spec): string[] {
  const scales = (e: Expression): boolean =>
    e.kind === 'binary' &&
    /\*/.test(e.operator) &&
    operandsOf(e).some((one) => namesBehind([one], parameters).has('gamma'));
  if (model.channel || !outputTexts(model).some((text) => partsOf(parsed(text)).some(scales))) return [];
  return [
    'model.observation multiplies by gamma, but the channel already loses the signal with probability 1 − gamma. ' +
      'Remove the factor, unless the gain of the sensor really is that probability.',
  ];
}

function rateAsGain(spec: Spec): string[] {
  const factors = Object.values(spec.model.channel ?? {})
    .flatMap((entry) => partsOf(parsed(entry)))
    .flatMap((e) => (e.kind === 'binary' && /\*/.test(e.operator) ? operandsOf(e) : []));
  return ['gamma', 'lambda']
    .filter((rate) => isDeclared(spec, rate) && factors.some((e) => e.kind === 'name' && e.name === rate))
    .map(
      (rate) =>
        `model.channel multiplies by ${rate}, which is a number and not a random fault. ` +
        `For one, multiply by a variable such as random: {fault: {bernoulli: ${rate}}}.`,
    );
}

function rateAsArrival(spec: Spec): string[] {
  const { arrives = [], random = {} } = spec.model;
  const isRate = (entry: Entry): boolean => {
    if (Object.hasOwn(random, entry)) return !valuesOf(random[entry]);
    const isKnown = [...namesBehind([parsed(entry)], {})].every((name) => name === 'k' || isDeclared(spec, name));
    return isKnown && valuesOver(spec, entry, spec.steps).some((value) => value > 0 && value < 1);
  };
  return [...new Set(arrives)]
    .filter(isRate)
    .map(
      (entry) =>
        `model.arrives is a condition, not a probability: all arrives wherever ${quoted(String(entry))} is not 0. ` +
        'For a rate p, give random: {delivered: {bernoulli: p}} and arrives: delivered.',
    );
}

function unsentAttack(spec: Spec): string[] {
  const { model } = spec;
  const isGiven = [model.attack.covariance].flat(2).some(Boolean);
  if (!isGiven || !model.channel || forgeriesRead(model, (name) => isDeclared(spec, name)).length > 0) return [];
  return [
    'model.channel never reads w1, so model.attack does nothing. Send it, as in y1: if(hit, w1, z1), or remove it.',
  ];
}

function roundedCovariances({ model }: Spec): string[] {
  const warnings = modelParts(model).flatMap((part) => {
    const share = part.role === 'covariance' && raisedBy(part.matrix);
    if (!share) return [];
    return [
      `${pathText(part.path)} is indefinite, but only through the rounding of its digits, so its variances were raised ` +
        `by ${share} of themselves. To be exact, write it as an expression such as G*G'.`,
    ];
  });
  return [...new Set(warnings)];
}

/** `[a -b]` is one entry where only one fits, and in `ar`, whose coefficients are the first row of a transition. */
function unsplitEntries({ model }: Spec): string[] {
  return [...[model.signal.transition?.[0] ?? []].flat(), ...outputTexts(model)].flatMap((entry) => {
    if (typeof entry === 'number' || (literalRows(`[${entry}]`)?.[0].length ?? 1) === 1) return [];
    return [`${quoted(entry)} is taken for one entry. Write a difference as a - b, and two entries as a, -b.`];
  });
}

function idleAssumptions(spec: Spec): string[] {
  if (!spec.estimators.some(({ assume }) => assume)) return [];
  const used = namesInUse(spec);
  return spec.estimators.flatMap(({ name, assume = {} }) => {
    const idle = Object.keys(assume).filter((parameter) => !used.has(parameter));
    return idle.length > 0 ? [`The estimator ${quoted(name)} assumes ${listed(idle)}, which nothing uses.`] : [];
  });
}

function silentEstimators({ estimators, lags }: Spec): string[] {
  return estimators
    .filter(({ estimate }) => estimate && !lags.some((lag) => lag in estimate))
    .map(({ name }) => `The estimator ${quoted(name)} gives none of the spec's lags, so its results will be empty.`);
}

function unseenGaps({ estimators, model }: Spec): string[] {
  return estimators
    .filter(({ step }) => model.arrives && step !== undefined && !/\barrived\b/.test(step))
    .map(({ name }) => `The estimator ${quoted(name)} never reads arrived, so it takes each gap for a reading of 0.`);
}

function sampledChecks(spec: Spec): string[] {
  const sampled = planChecks(spec).filter(({ dimensions, limit }) => limit < pointCount(dimensions));
  if (sampled.length === 0) return [];
  const paths = new Set(sampled.map(({ quantity, assumption }) => pathText(assumption ?? quantity.path)));
  const fewest = Math.min(...sampled.map(({ limit }) => limit));
  return [
    `There are too many cells and steps to validate ${listed([...paths])} at each. ` +
      `A sample of ${sampled.length > 1 ? 'at least ' : ''}${grouped(fewest)} passed.`,
  ];
}

/** What is valid in a spec but may not be what its writer meant. */
export const specWarnings = (spec: Spec): string[] =>
  [
    wrongAutocovariance,
    blindSensor,
    doubledLoss,
    rateAsGain,
    rateAsArrival,
    unsentAttack,
    roundedCovariances,
    unsplitEntries,
    idleAssumptions,
    silentEstimators,
    unseenGaps,
    sampledChecks,
  ].flatMap((warnings) => warnings(spec));
