import type { Machine, Routine } from '../algebra/machine.ts';
import { sum } from '../algebra/matrices.ts';
import type { Job, Setting } from '../estimator/method.ts';
import { signalAxes } from '../model/parts.ts';
import {
  noiseFreePath,
  receive,
  simulate,
  type World,
  worldColumns,
  worldFromRow,
  worldToRow,
} from '../model/world.ts';
import type { Spec } from '../spec/spec.ts';
import { offersOf, score, scoreColumns, scoredComponents, scoringDelay } from './scores.ts';

export const simulatedSteps = (spec: Spec): number => spec.steps + scoringDelay(Math.max(...spec.lags));

/** The simulation's table holds a world, and then the squared error of one who sees no data. */
function simulationRoutine(spec: Spec): Routine {
  return {
    inputs: 0,
    outputs: worldColumns(spec) + 1,
    horizon: spec.steps,
    step(m) {
      const world = simulate(m, spec);
      const expected = noiseFreePath(m, spec);
      const errors = scoredComponents(spec).map((i) => m.sub(world.x[i], expected[i]));
      const squares = errors.map((error) => m.mul(error, error));
      return [...worldToRow(world), sum(m, squares)];
    },
  };
}

/** One cell, from the simulation's table to the scores of every lag, and then to `collapsed` if any estimator tells it. */
export function scoringJob(spec: Spec): Job {
  const world = <S>(m: Machine<S>, delay: number): World<S> => worldFromRow(spec, (column) => m.input(column, delay));
  const mayCollapse = offersOf(spec).some((offer) => offer.collapsed);
  return {
    inputs: worldColumns(spec) + 1,
    outputs: spec.lags.length * scoreColumns(spec).count + Number(mayCollapse),
    steps: simulatedSteps(spec),
    horizon: spec.steps,
    observe: (m) => receive(m, spec, world(m, 0)),
    report: (m, { estimates, collapsed }) => [
      ...spec.lags.flatMap((lag, position) => score(m, spec, world(m, scoringDelay(lag)).x, estimates[position])),
      ...(mayCollapse ? [collapsed ?? m.constant(0)] : []),
    ],
  };
}

/** What a sweep runs. */
export interface Programs {
  key: string;
  simulation: Routine;
  signalAxes: string[];
  job: Job;
  settings: Setting[];
}

let latest: Programs | undefined;

/** All of a spec but what cannot change its code. Values can, since they decide how many digits it needs. */
export const programsKey = ({ name, labels, seed, runs, shard, ...compiled }: Spec): string => JSON.stringify(compiled);

/** The same objects as the last time, if they serve, so that what was traced for the plan is compiled. */
export function programsOf(spec: Spec): Programs {
  const key = programsKey(spec);
  if (latest?.key === key) return latest;
  const settings = spec.estimators.map((estimator) => ({ ...spec, estimator }));
  latest = { key, simulation: simulationRoutine(spec), signalAxes: signalAxes(spec), job: scoringJob(spec), settings };
  return latest;
}
