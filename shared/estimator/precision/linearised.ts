import type { Matrix } from '../../algebra/algebra.ts';
import { extendedAlgebra } from '../../algebra/extended/extended.ts';
import type { Rows } from '../../algebra/extended/fields.ts';
import { squareRoot } from '../../algebra/factorise.ts';
import { beside, blockDiagonal, diagonal, entries, identity, zeros } from '../../algebra/matrices.ts';
import { plainNumbers as m } from '../../algebra/plain-numbers.ts';
import { parsed } from '../../language/parse.ts';
import { namesBehind, type Scope, scopeAt } from '../../language/scope.ts';
import type { Entry } from '../../language/tree.ts';
import { type Channel, channelOf } from '../../model/channel.ts';
import { type Cell, rowsOf } from '../../model/corners.ts';
import { initialOf } from '../../model/initial.ts';
import { meanOf, valuesOf } from '../../model/laws.ts';
import type { LawSpec, Study } from '../../model/model.ts';
import { entriesOf, modelParts } from '../../model/parts.ts';
import { sensorOf } from '../../model/sensor.ts';
import { dynamicsOf, initialMean } from '../../model/signal.ts';

/** How an estimator sees a model. */
export interface View {
  assume?: Record<string, Entry>;
  /** Whether `f` and `h` are a program's own. They may not be called ahead of their data, so slopes of 1 stand in. */
  ownDynamics: boolean;
  ownSensor: boolean;
  /** Whether to measure the rounding inside `h`, which sigma points close together amplify. */
  closePoints: boolean;
}

/** One step on the noise-free path, for the signal's hidden states followed by the noise's. */
export interface LinearStep {
  Phi: Rows<number>;
  Q: Rows<number>;
  /** Each component of `x`, and each output, as a row over the hidden states. */
  components: Reading[];
  outputs: Reading[];
  /** Whether some combination of the outputs gets no new noise, to within the rounding of a typed covariance. */
  noiseFree: boolean;
}

export interface Reading {
  row: number[];
  /** Its part of `G`, for a signal known by its autocovariance: its covariance with the states is `G + P·rowᵀ`. */
  G: number[];
  /** The magnitude at which its value is rounded. */
  size: number;
}

const scopeOf = ({ parameters }: Study, given: Cell, k: number, view: View): Scope<number> =>
  scopeAt(m, { parameters, given }, k, view.assume);

export function initialRows(study: Study, given: Cell, view: View): Rows<number> {
  const atStart = scopeOf(study, given, 0, view);
  const initial = (process: 'signal' | 'noise'): Matrix<number> =>
    initialOf(m, study, process, atStart, view.assume).covariance();
  const { autocovariance } = study.model;
  const factors = autocovariance && atStart.matrix(autocovariance.A).columns;
  return rowsOf(blockDiagonal(m, factors ? zeros(m, factors, factors) : initial('signal'), initial('noise')));
}

/** The size of number whose rounding is what `h` suffers near `x`, which shows an offset that cancels inside it. */
function sizesInside({ model, parameters }: Study, given: Cell, k: number, view: View, x: Matrix<number>): number[] {
  const wide = extendedAlgebra(m, { words: 2 });
  const exact = sensorOf(wide, model)(scopeAt(wide, { parameters, given: (name) => [given(name)] }, [k], view.assume));
  const plain = sensorOf(m, model)(scopeAt(m, { parameters, given }, k, view.assume));
  const errors = [Math.SQRT2, Math.E, Math.PI].map((shift) => {
    const near = m.matrix(x.rows, 1, (i) => x.at(i) + 1e-3 * shift * (Math.abs(x.at(i)) || 1));
    const values = entries(exact.value(wide.matrix(x.rows, 1, (i) => [near.at(i)])));
    return entries(plain.value(near)).map((value, i) => Math.abs(wide.rounded(wide.sub(values[i], [value]))) || 0);
  });
  return errors[0].map((_, i) => (4 * Math.max(...errors.map((sample) => sample[i]))) / Number.EPSILON);
}

const finiteOrZero = (a: Matrix<number>): Matrix<number> =>
  m.matrix(a.rows, a.columns, (i, j) => (Number.isFinite(a.at(i, j)) ? a.at(i, j) : 0));

const readings = (rows: Matrix<number>, G: Matrix<number>, sizes: number[]): Reading[] =>
  rowsOf(rows).map((row, i) => ({ row, G: row.map((_, j) => (j < G.columns ? G.at(i, j) : 0)), size: sizes[i] }));

/** The signal's part of a step, with `x = C·state`. */
function signalAt(
  study: Study,
  scope: Scope<number>,
  slope: Matrix<number>,
): Record<'F' | 'Q' | 'C' | 'B', Matrix<number>> {
  const { signal, autocovariance } = study.model;
  if (!autocovariance) {
    const C = scope.matrix(signal.output);
    return { F: slope, Q: scope.matrix(signal.covariance), C, B: zeros(m, C.rows, 0) };
  }
  const { A, B, transition } = autocovariance;
  const C = scope.matrix(A);
  const factors = C.columns;
  const F = transition ? scope.matrix(transition) : identity(m, factors);
  return { F, Q: zeros(m, factors, factors), C, B: scope.matrix(B) };
}

/** About one deviation of a continuous law. */
function spreadOf(scope: Scope<number>, law: LawSpec): number {
  if ('normal' in law) return Math.sqrt(scope.scalar(law.normal.variance));
  if ('uniform' in law) return (scope.scalar(law.uniform.to) - scope.scalar(law.uniform.from)) / 4;
  return 'student' in law ? scope.scalar(law.student.scale) : meanOf(m, scope, law);
}

/** The noise's covariance. An output that has none there may get it from the channel's own variables, as heavy tails do. */
function noiseOf(study: Study, scope: Scope<number>, channel?: Channel): Matrix<number> {
  const { noise, random = {} } = study.model;
  const R = scope.matrix(noise.covariance);
  if (!channel) return R;
  const received = (output: number, end: number, moved?: string): number => {
    const variable = (name: string): number => {
      const [law, values] = [random[name], valuesOf(random[name])];
      if (values) return scope.scalar(values.at(end) ?? 0);
      return meanOf(m, scope, law) + (name === moved ? spreadOf(scope, law) : 0);
    };
    return channel.equations({ m, scope, lift: (value) => value, input: () => 0, variable })(output);
  };
  const added = (output: number, end: number): number =>
    Object.keys(random).reduce((sum, name) => sum + (received(output, end, name) - received(output, end)) ** 2, 0);
  // It counts only if it is there with the discrete variables at their first values, and at their last.
  return m.matrix(R.rows, R.rows, (i, j) => R.at(i, j) || (i === j && Math.min(added(i, 0), added(i, -1))) || 0);
}

/** The model on a perfect channel, as if the given steps followed each other. They end early where its numbers overflow. */
export function linearised(study: Study, given: Cell, view: View, steps: number[]): LinearStep[] {
  const { model } = study;
  const outputs = model.observation.length;
  const [dynamics, sensor] = [dynamicsOf(m, study), sensorOf(m, model)];
  const channel = model.channel && channelOf(study);
  const path: LinearStep[] = [];
  let state = initialMean(m, study, scopeOf(study, given, 0, view));
  let inside: number[] = [];
  // A model that stays where it is, and never reads `k`, takes the same step again.
  let isAtRest = false;
  const written = [...modelParts(model).flatMap(entriesOf), ...Object.values(view.assume ?? {})];
  const readsStep = namesBehind(written.filter((entry) => typeof entry === 'string').map(parsed), study.parameters).has(
    'k',
  );
  for (const k of steps) {
    if (isAtRest) {
      path.push(path[path.length - 1]);
      continue;
    }
    const [scope, before] = [scopeOf(study, given, k, view), entries(state)];
    const [f, h] = [dynamics(scope), sensor(scope)];
    const slope = view.ownDynamics ? identity(m, state.rows) : finiteOrZero(f.jacobian(state, state));
    if (!view.ownDynamics) state = finiteOrZero(f.value(state));
    const x = scope.matrix(model.signal.output).times(state);
    const H = view.ownSensor ? m.matrix(outputs, x.rows, () => 1) : finiteOrZero(h.jacobian(x, x));
    if (k === 1 && view.closePoints && !view.ownSensor) inside = sizesInside(study, given, k, view, x);
    const sizes = entries(x).map(Math.abs);
    const outputSizes = entries(finiteOrZero(h.value(x))).map((value, i) =>
      sizes.reduce((sum, size, j) => sum + size * Math.abs(H.at(i, j)), Math.max(Math.abs(value), inside[i] ?? 0)),
    );
    const { F, Q, C, B } = signalAt(study, scope, slope);
    const R = noiseOf(study, scope, channel);
    const step = {
      noiseFree: diagonal(squareRoot(m, R).root).includes(0),
      Phi: rowsOf(blockDiagonal(m, F, scope.matrix(model.noise.transition))),
      Q: rowsOf(blockDiagonal(m, Q, R)),
      components: readings(beside(m, C, zeros(m, C.rows, outputs)), B, sizes),
      outputs: readings(beside(m, H.times(C), identity(m, outputs)), H.times(B), outputSizes),
    };
    const rows = [...step.Phi, ...step.Q, ...[...step.components, ...step.outputs].flatMap(({ row, G }) => [row, G])];
    if (!rows.every((row) => row.every((value) => Math.abs(value) < 1e300))) break;
    path.push(step);
    isAtRest = !readsStep && entries(state).every((value, i) => value === before[i]);
  }
  return path;
}
