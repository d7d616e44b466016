import type { Machine } from '../algebra/machine.ts';
import { type Blank, shapesOnly } from '../language/shapes.ts';
import type { Observation, Setting } from './method.ts';

/** Thrown by a step that meets what its method cannot serve. The message says what can. */
export class Unserved extends Error {}

const blank = (): Blank => 0;

/** A machine that computes nothing, and keeps only the shapes of matrices. */
export const rehearsal: Machine<Blank> = {
  ...shapesOnly(Number.POSITIVE_INFINITY),
  ...{ step: blank, parameter: blank, input: blank, draw: blank },
  state: (initial) => [initial(), () => undefined],
  history: (newest, ages) => ages.map(() => newest),
};

/** Rehearses a step, so that a refusal comes from the very code that would have to serve the model. */
export function refusalOf(
  setting: Setting,
  step: (m: Machine<Blank>, observation: Observation<Blank>) => unknown,
): string | undefined {
  const y = setting.model.observation.map(blank);
  try {
    step(rehearsal, { y, arrived: y, variables: {} });
    return undefined;
  } catch (error) {
    if (error instanceof Unserved) return error.message;
    throw error;
  }
}
