import type { Matrix } from '../algebra/algebra.ts';
import type { Digits } from '../algebra/extended/arithmetic.ts';
import type { Machine, Routine } from '../algebra/machine.ts';
import {
  diagonal,
  entries,
  identity,
  indices,
  reshape,
  sandwich,
  symmetric,
  vector,
  zeros,
} from '../algebra/matrices.ts';
import { type BackEnd, webAssembly } from '../kernel/back-ends.ts';
import { Tracer } from '../kernel/tracer.ts';
import { InputError } from '../text/errors.ts';
import type { Job, Setting, Step } from './method.ts';
import { methodOf } from './methods.ts';
import { inDigits, isBound, lostDigits, negativesAreZeros, stepWithin } from './precision/in-digits.ts';
import { precisionOf } from './precision/precision.ts';
import { type Tracker, trackerOf } from './tracker.ts';

/** A tracker that also keeps what a backward pass needs. */
export interface Smoother extends Tracker {
  /** For each step so far, the mean and the variance of each component in turn, given every observation. */
  smooth(): Float64Array;
  /** Whether rounding took the digits of some variance in `smooth`. */
  imprecise: boolean;
}

type Streaming = Omit<Job, 'steps'>;

export function wholeRecordRefusal({ estimator }: Setting): string | undefined {
  if (methodOf(estimator).recursion) return undefined;
  return (
    `${estimator.name} cannot smooth a whole record. Use corrected, unscented, cubature, gauss-hermite, nominal, ` +
    'mixture or published, or ask for a fixed lag in lags.'
  );
}

/**
 * A machine that notes `[x, diag P, N, b, −B, A]` of a step: the smoothing point that it opens, and how it changes any
 * earlier one, by `x += N·b`, `P −= N·B·Nᵀ` and `N ← N·A`. The last three are what it makes of the point `[0, 0, I]`.
 */
function noting<T>(m: Machine<T>, notes: Matrix<T>[]): Machine<T> {
  // The tracer's methods are on its prototype, and keep their state in the tracer itself.
  const history: Machine<T>['history'] = (newest, ages, advance) => {
    const [x, P, N] = newest;
    const n = N.columns;
    const [b, B, A] = advance([zeros(m, n, 1), zeros(m, n, n), identity(m, n)]);
    notes.push(x, vector(m, diagonal(P)), N, b, symmetric(m, B), A);
    return m.history(newest, ages, advance);
  };
  return new Proxy(m, {
    get(target, name) {
      const member = name === 'history' ? history : Reflect.get(target, name);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
}

/** Where a step's notes are kept. Entries that are always equal share a slot, and those that are always 0 have none. */
interface Slots {
  digits: Digits;
  shapes: Pick<Matrix<unknown>, 'rows' | 'columns'>[];
  slotOfEntry: number[];
  entryOfSlot: number[];
}

function slotsOf(step: Step, setting: Setting, job: Streaming): Slots {
  const m = new Tracer();
  const observation = job.observe(m);
  const notes: ReturnType<Tracer['matrix']>[] = [];
  step(noting(m, notes), { ...setting, lags: [0] }, observation);
  const nodes = notes.flatMap(entries);
  const distinct = [...new Set(nodes)].filter((node) => node !== m.constant(0));
  return {
    digits: precisionOf(setting).digits({ bound: isBound(observation), backward: true }),
    shapes: notes.map(({ rows, columns }) => ({ rows, columns })),
    slotOfEntry: nodes.map((node) => distinct.indexOf(node)),
    entryOfSlot: distinct.map((node) => nodes.indexOf(node)),
  };
}

const widthOf = ({ entryOfSlot, digits }: Slots): number => entryOfSlot.length * digits.words;

/** The job's outputs, and then the words of the notes. */
const forward = (step: Step, setting: Setting, job: Streaming, slots: Slots): Routine => ({
  inputs: job.inputs,
  outputs: job.outputs + widthOf(slots),
  step: (plain) =>
    inDigits(plain, slots.digits, (wide) => {
      const notes: ReturnType<typeof wide.m.matrix>[] = [];
      const outcome = stepWithin({ ...wide, m: noting(wide.m, notes) }, step, setting, job.observe(plain));
      const values = notes.flatMap(entries);
      return [...job.report(plain, outcome), ...slots.entryOfSlot.flatMap((entry) => wide.apart(values[entry]))];
    }),
});

/**
 * From the last step to the first (Bryson and Frazier): `x += N·λ` and `P += N·Λ·Nᵀ`, and then `λ ← b + A·λ` and
 * `Λ ← −B + A·Λ·Aᵀ`. It inverts nothing, so a singular prediction does no harm. The last output is `lostDigits`.
 */
const backward = (setting: Setting, slots: Slots): Routine => ({
  inputs: widthOf(slots),
  outputs: 2 * slots.shapes[0].rows + 1,
  step: (plain) =>
    inDigits(plain, slots.digits, ({ m, digits, joined, apart }) => {
      const values = slots.slotOfEntry.map((slot) =>
        slot < 0 ? m.constant(0) : joined(indices(digits.words, slot * digits.words).map((word) => plain.input(word))),
      );
      const shapes = slots.shapes.map(({ rows, columns }) => zeros(m, rows, columns));
      const [x, P, N, b, B, A] = reshape(m, values, shapes);
      const [[lambda, Lambda], keep] = m.state(() => shapes.slice(3, 5));
      keep([b.plus(A.times(lambda)), B.plus(sandwich(m, A, Lambda))]);
      const means = entries(x.plus(N.times(lambda)));
      const least = m.constant(negativesAreZeros(setting, digits) ? 0 : Number.NEGATIVE_INFINITY);
      const variances = diagonal(sandwich(m, N, Lambda)).map((change, i) => m.max(m.add(P.at(i), change), least));
      const absolute = (a: typeof N): typeof N => m.matrix(a.rows, a.columns, (i, j) => m.abs(a.at(i, j)));
      const lost = lostDigits(m, digits, diagonal(sandwich(m, absolute(N), absolute(Lambda))), variances);
      return [...means.flatMap((mean, i) => [mean, variances[i]]), lost].map((value) => apart(value)[0]);
    }),
});

const ROWS_IN_CHUNK = 1024;
const MOST_BYTES = 2 ** 32;

/** For an estimator that `wholeRecordRefusal` passes. Time and memory are linear in the steps. */
export function createSmoother(setting: Setting, job: Streaming, backEnd: BackEnd = webAssembly): Smoother {
  const step = methodOf(setting.estimator).recursion;
  if (!step) throw new InputError(wholeRecordRefusal(setting));
  const slots = slotsOf(step, setting, job);
  const width = widthOf(slots);
  const [ahead, back] = [forward(step, setting, job, slots), backward(setting, slots)].map((routine) =>
    trackerOf(routine, (arena) => backEnd.compile(routine, arena)),
  );
  let chunks: Float64Array[] = [];
  let rows = 0;
  const notesAt = (row: number): Float64Array => {
    const start = (row % ROWS_IN_CHUNK) * width;
    return chunks[Math.floor(row / ROWS_IN_CHUNK)].subarray(start, start + width);
  };
  const smoother: Smoother = {
    imprecise: precisionOf(setting).lacks(0, { backward: true }),
    start(given, seed, run) {
      [chunks, rows] = [[], 0];
      ahead.start(given, seed, run);
    },
    step(inputs) {
      if (8 * width * rows > MOST_BYTES) {
        throw new InputError(`Smoothing this model past row ${rows} takes over 4 GiB. Split the record, or use lags.`);
      }
      const outputs = ahead.step(inputs);
      if (rows % ROWS_IN_CHUNK === 0) chunks.push(new Float64Array(ROWS_IN_CHUNK * width));
      notesAt(rows++).set(outputs.subarray(job.outputs));
      return outputs.subarray(0, job.outputs);
    },
    smooth() {
      const columns = 2 * slots.shapes[0].rows;
      const smoothed = new Float64Array(rows * columns);
      back.start(() => Number.NaN, 0, 0);
      for (let row = rows - 1; row >= 0; row--) {
        const outputs = back.step(notesAt(row));
        smoothed.set(outputs.subarray(0, columns), row * columns);
        smoother.imprecise ||= outputs[columns] === 1;
      }
      return smoothed;
    },
  };
  return smoother;
}
