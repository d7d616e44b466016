import type { Algebra, Matrix } from '../algebra/algebra.ts';
import { squareRoot } from '../algebra/factorise.ts';
import type { Machine } from '../algebra/machine.ts';
import { vector } from '../algebra/matrices.ts';
import type { Scope } from '../language/scope.ts';
import type { Entry } from '../language/tree.ts';
import { allVariables } from './channel.ts';
import { type Initial, initialOf } from './initial.ts';
import { standardDraws, valueFrom } from './laws.ts';
import type { Study } from './model.ts';
import { dynamicsOf, initialMean } from './signal.ts';

/** Pairs of uniform draws after the first become pairs of normal ones (Box and Muller). */
export function normalDraw<S>(m: Algebra<S>, uniform: (index: number) => S, index: number): S {
  const pair = 2 + (index & ~1);
  const radius = m.sqrt(m.mul(m.constant(-2), m.call('log', uniform(pair))));
  return m.mul(radius, m.call(index % 2 ? 'sin' : 'cos', m.mul(m.constant(2 * Math.PI), uniform(pair + 1))));
}

const normals = <S>(m: Machine<S>, count: number, first: number): Matrix<S> =>
  m.matrix(count, 1, (i) => normalDraw(m, (index) => m.draw(index), first + i));

/** A zero-mean normal vector, from the normal draws that begin at `first`. */
export function sample<S>(m: Machine<S>, covariance: Matrix<S>, first: number): Matrix<S> {
  return squareRoot(m, covariance).root.times(normals(m, covariance.rows, first));
}

/** How far a process is from its mean at `k = 0`. */
export function sampleStart<S>(m: Machine<S>, initial: Initial<S>, first: number): Matrix<S> {
  const root = initial.root();
  return root.times(normals(m, root.rows, first));
}

/** How a sampled signal differs from the model's: by a fixed start, variables that are told, or assumed parameters. */
interface Sampling<S> {
  start?: Entry[];
  told?: Record<string, S>;
  assume?: Record<string, Entry>;
}

/** The signal's state at this step, from the first normal draws, and the variables that moved it. */
export function sampleSignal<S>(
  m: Machine<S>,
  study: Study,
  [atStart, now]: [Scope<S>, Scope<S>],
  { start, told = {}, assume }: Sampling<S>,
): { s: Matrix<S>; variables: Map<string, S> } {
  const [[before], keep] = m.state(() => [
    start
      ? vector(m, start.map(atStart.scalar))
      : initialMean(m, study, atStart).plus(sampleStart(m, initialOf(m, study, 'signal', atStart, assume), 0)),
  ]);
  const variables = new Map<string, S>();
  const variable = (name: string): S => {
    if (!variables.has(name)) {
      const [own] = allVariables(study).filter((one) => one.name === name);
      variables.set(name, Object.hasOwn(told, name) ? told[name] : valueFrom(m, now, own.law, standardDraws(m, own)));
    }
    return variables.get(name) as S;
  };
  const s = dynamicsOf(m, study)(now, variable)
    .value(before)
    .plus(sample(m, now.matrix(study.model.signal.covariance), 0));
  keep([s]);
  return { s, variables };
}
