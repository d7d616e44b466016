import { indices } from '../algebra/matrices.ts';
import type { Job, Offer, Setting } from '../estimator/method.ts';
import { lacksDigits } from '../estimator/precision-caveat.ts';
import type { Tracker } from '../estimator/tracker.ts';
import { givenValues, type Scope } from '../language/scope.ts';
import type { Spec } from '../spec/spec.ts';
import { type Binding, bind, stepScope } from './binding.ts';
import { divergenceCause, type Moments } from './divergence.ts';
import type { Findings } from './findings.ts';
import { assessFit, InnovationSums, isSelective, rarestFault } from './fit.ts';
import { recordedJob, type StepLayout, stepLayout } from './job.ts';

export interface FollowerOptions {
  /** The names to which each step gives values, in their order. */
  bound: readonly string[];
  hasCovariance?: boolean;
  open(job: Omit<Job, 'steps'>): Tracker;
}

/**
 * The setting that follows a recording for a spec without axes. It has every lag up to the spec's largest, since a
 * record may end at any step, and the prediction, from which the cause of a divergence is found.
 */
export const recordedSetting = (spec: Spec, choices: Pick<Setting, 'estimator' | 'functions'>): Setting => ({
  ...spec,
  ...choices,
  // A program's own functions run on the interpreter, where words in reserve would cost too much.
  recorded: !choices.functions,
  lags: indices(Math.max(0, ...spec.lags) + 2, -1),
});

function whyUntested(spec: Spec, { innovations }: Offer): string | undefined {
  if (!innovations) return 'this estimator does not say what it expects to observe';
  return isSelective(spec) ? 'model.arrives chooses the observations by their values' : undefined;
}

/** One estimator following recorded observations in constant memory, for `estimate` and the library alike. */
export class Follower {
  readonly layout: StepLayout;
  /** The steps taken so far. */
  k = 0;
  private readonly setting: Setting;
  private readonly tracker: Tracker;
  private readonly inputs: Float64Array;
  private readonly sums: InnovationSums[];
  /** The places of the means and the variances that the estimator gives, each with the first step that has it. */
  private readonly watched: { at: number; from: number; isVariance: boolean }[];
  private readonly before: Float64Array;
  private readonly found: Omit<Findings, 'steps' | 'fit'>;
  private readonly binding: Binding;
  private rarest = 1;

  constructor(spec: Spec, setting: Setting, { bound, hasCovariance = false, open }: FollowerOptions) {
    this.binding = bind(spec, setting, bound);
    const layout = stepLayout(setting, hasCovariance);
    this.layout = layout;
    this.setting = setting;
    this.tracker = open(recordedJob(setting, layout, bound));
    this.tracker.start(givenValues(spec.parameters, {}), spec.seed, 0);
    this.inputs = new Float64Array(spec.model.observation.length + bound.length);
    this.sums = spec.model.observation.map(() => new InnovationSums());
    this.before = new Float64Array(2 * layout.components);
    this.watched = [...new Set([0, ...spec.lags])].flatMap((lag) => {
      const given = layout.offered(lag);
      return indices(given === 'none' ? 0 : 2 * layout.components)
        .map((i) => ({ at: layout.estimate(lag) + i, from: lag + 1, isVariance: i % 2 === 1 }))
        .filter(({ isVariance }) => !isVariance || given !== 'mean');
    });
    const impreciseAt = spec.lags.some((lag) => lacksDigits(setting, lag)) ? 1 : undefined;
    this.found = {
      estimator: setting.estimator.name,
      gaps: 0,
      collapses: 0,
      impreciseAt,
      untested: whyUntested(spec, layout.offer),
    };
  }

  /**
   * Takes the next observation, with NaN for an absent output, and the bound values. A step at which the model is not
   * valid is refused, and changes nothing. The array is laid out by `layout`, and reused.
   */
  step(y: readonly number[], values: readonly number[]): Float64Array {
    const { inputs, layout, found, sums } = this;
    this.binding.check(this.k + 1, values);
    for (let i = 0; i < y.length; i++) inputs[i] = y[i];
    for (let i = 0; i < values.length; i++) inputs[y.length + i] = values[i];
    const outputs = this.tracker.step(inputs);
    this.k++;
    if (y.some(Number.isNaN)) found.gaps++;
    if (this.k === 1) this.rarest = rarestFault(this.setting, this.scope(values));
    if (!found.divergence) this.watch(outputs, y, values);
    if (found.divergence) return outputs;
    for (let i = 0; i < y.length; i++) sums[i].add(Number.isNaN(y[i]) ? y[i] : outputs[layout.innovations + i]);
    if (outputs[layout.imprecise] > 0) found.impreciseAt ??= this.k;
    if (outputs[layout.collapsed] > 0 && found.collapses++ === 0) found.collapsedAt = this.k;
    return outputs;
  }

  findings(): Findings {
    const fit = this.found.untested ? undefined : assessFit(this.sums, this.rarest);
    return { ...this.found, steps: this.k, fit };
  }

  private scope(values: readonly number[]): Scope<number> {
    return stepScope(this.setting, this.k, Object.fromEntries(this.binding.names.map((name, i) => [name, values[i]])));
  }

  private watch(outputs: Float64Array, y: readonly number[], values: readonly number[]): void {
    const { k, found, before } = this;
    for (const { at, from, isVariance } of this.watched) {
      if (k < from) continue;
      if (!Number.isFinite(outputs[at])) found.divergence ??= { k, cause: this.cause(outputs, y, values) };
      else if (isVariance && outputs[at] < 0) found.negativeAt ??= k;
    }
    const filter = this.layout.estimate(0);
    for (let i = 0; i < before.length; i++) before[i] = outputs[filter + i];
  }

  private cause(outputs: Float64Array, y: readonly number[], values: readonly number[]): string {
    const { offer, components, spoilt, estimate } = this.layout;
    if (offer.statements) {
      const statement = offer.statements[outputs[spoilt] - 1];
      return `${statement ?? 'its estimate or its covariance'} gave a value that is not finite.`;
    }
    const moments = (pairs: Float64Array): Moments => ({
      mean: indices(components).map((i) => pairs[2 * i]),
      variances: indices(components).map((i) => pairs[2 * i + 1]),
    });
    return divergenceCause(this.setting, {
      scope: this.scope(values),
      y,
      prediction: moments(outputs.subarray(estimate(-1))),
      before: this.k > 1 ? moments(this.before) : undefined,
    });
  }
}
