import type { EstimatorSpec } from '../estimator/options.ts';
import { createTracker } from '../estimator/tracker.ts';
import { createSmoother, wholeRecordRefusal } from '../estimator/whole-record.ts';
import type { Spec } from '../spec/spec.ts';
import { InputError } from '../text/errors.ts';
import { declaring } from './binding.ts';
import type { Findings } from './findings.ts';
import { Follower, recordedSetting } from './follower.ts';
import { HeldRows, LagWindow, type RowLayout, type RowSink, rowLayout } from './rows.ts';

export interface RecordingOptions {
  /** The names to which each step gives values, in their order. */
  bound?: string[];
  /** Adds the estimates from the whole record, for which every row waits. */
  smooth?: boolean;
}

export interface Recording {
  layout: RowLayout;
  /** Takes the next observation, with NaN for an absent output. Refuses a step at which the model is not valid. */
  push(y: readonly number[], values?: readonly number[]): void;
  /** Emits the last rows, unless they wait for the whole record. */
  end(): void;
  /** After `end`, emits the next row that has waited. False once there is none. */
  release(): boolean;
  findings(): Findings;
}

/** Filters and smooths recorded observations on the kernel, for a spec without axes. `emit` gets a row for each `k`. */
export function openRecording(
  written: Spec,
  estimator: EstimatorSpec,
  emit: RowSink,
  { bound = [], smooth = false }: RecordingOptions = {},
): Recording {
  const spec = declaring(written, bound);
  const setting = recordedSetting(spec, { estimator });
  const refusal = smooth && wholeRecordRefusal(setting);
  if (refusal) throw new InputError(refusal);
  let smoother: ReturnType<typeof createSmoother> | undefined;
  const follower = new Follower(spec, setting, {
    bound,
    open(job) {
      smoother = smooth ? createSmoother(setting, job) : undefined;
      return smoother ?? createTracker(setting, job);
    },
  });
  const layout = rowLayout(follower.layout, spec.lags, spec.model.observation.length, smooth);
  const held = new HeldRows(layout);
  const window = new LagWindow(follower.layout, layout, smooth ? (k, row) => held.hold(k, row) : emit);
  let smoothed: Float64Array | undefined;
  let released = 0;
  return {
    layout,
    push(y, values = []): void {
      window.push(y, follower.step(y, values));
    },
    end(): void {
      window.end();
      smoothed = smoother?.smooth();
    },
    release(): boolean {
      if (!smoothed || released === follower.k) return false;
      released++;
      emit(released, held.completed(released, smoothed));
      return true;
    },
    findings: () => ({ ...follower.findings(), ...(smoother?.imprecise && { impreciseAt: 1 }) }),
  };
}
