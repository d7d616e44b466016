import type { Matrix } from '../../algebra/algebra.ts';
import type { Machine, Routine } from '../../algebra/machine.ts';
import { indices, vector } from '../../algebra/matrices.ts';
import type { Stream } from '../../algebra/philox.ts';
import { type Arena, USUAL_LANES } from '../../kernel/arena.ts';
import { type BackEnd, interpreted, webAssembly } from '../../kernel/back-ends.ts';
import type { Kernel } from '../../kernel/compile.ts';
import { stepCost } from '../../kernel/trace.ts';
import { channelOf } from '../../model/channel.ts';
import { stateCount } from '../../model/model.ts';
import { formatBytes } from '../../text/quantities.ts';
import { grouped } from '../../text/wording.ts';
import { type Job, type Method, oncePerJob, type Setting } from '../method.ts';
import { innovation } from '../mixture/update.ts';
import { refusalOf, rehearsal } from '../refusal.ts';
import {
  covariancePlaces,
  createPopulation,
  DEFAULT_PARTICLES,
  type Needs,
  observationRow,
  populationRoutine,
  summaryWidth,
} from './population.ts';
import { particleStep } from './step.ts';

/** Rehearses the job, since an average over the particles is worth taking only if something reads it. */
function needsOf({ model, lags, estimator }: Setting, job: Job): Needs {
  const { arrived, variables, bound = {} } = job.observe(rehearsal);
  const needs = {
    gaps: !!arrived,
    variables: estimator.informed ? Object.keys(variables) : [],
    bound: Object.keys(bound),
    covariances: false,
    innovations: false,
  };
  const size = model.signal.output.length;
  const at = (i: number, j: number = 0): 0 => {
    needs.covariances ||= i !== j;
    return 0;
  };
  const covariance: Matrix<0> = { ...rehearsal.matrix(size, size, () => 0), at };
  job.report<0>(rehearsal, {
    estimates: lags.map(() => ({ mean: rehearsal.matrix(size, 1, () => 0), covariance })),
    collapsed: 0,
    get innovations(): 0[] {
      needs.innovations = true;
      return model.observation.map(() => 0);
    },
  });
  return needs;
}

const stepFor = oncePerJob((setting, job) => {
  const needs = needsOf(setting, job);
  return { needs, routine: populationRoutine(setting, needs) };
});

/** The job's report, from rows that hold the job's inputs and then a population's summary. */
function reporting(setting: Setting, job: Job, needs: Needs): Routine {
  const size = setting.model.signal.output.length;
  const places = covariancePlaces(size, needs).map(String);
  return {
    inputs: job.inputs + summaryWidth(setting, needs),
    outputs: job.outputs,
    step<S>(m: Machine<S>): S[] {
      let column = job.inputs;
      const take = (count: number): S[] => indices(count).map(() => m.input(column++));
      const [collapsed] = take(1);
      const estimates = setting.lags.map(() => {
        const [mean, values] = [vector(m, take(size)), take(places.length)];
        const entry = (i: number, j: number): S =>
          values[places.indexOf(`${Math.max(i, j)},${Math.min(i, j)}`)] ?? m.constant(0);
        return { mean, covariance: m.matrix(size, size, entry) };
      });
      const innovations = needs.innovations ? setting.model.observation.map(() => innovation(m, take(3))) : undefined;
      return job.report(m, { estimates, collapsed, innovations });
    },
  };
}

/** The job's two ends run with a run in each lane. Between them, one run after another has a lane for each particle. */
function open(setting: Setting, job: Job, arena: Arena, backEnd: BackEnd): Kernel {
  const { needs, routine } = stepFor(setting, job);
  const population = createPopulation(setting, needs, routine, backEnd === interpreted ? webAssembly : backEnd);
  const columns = routine.inputs;
  const report = reporting(setting, job, needs);
  const observer = backEnd.compile(
    { inputs: job.inputs, outputs: columns, step: (m) => observationRow(m, needs, job.observe(m)) },
    arena,
  );
  const reporter = backEnd.compile(report, arena);
  const observed = arena.rows(job.steps * columns);
  // A report may read its inputs from as far back as the largest lag.
  arena.rows(Math.max(0, ...setting.lags) * (job.steps > 1 ? report.inputs : 0));
  const summarised = arena.rows(job.steps * report.inputs);
  let block: { lanes: number; given: (name: string) => number; stream: Stream; isNew: boolean };
  return {
    start(lanes, given, stream): void {
      block = { lanes, given, stream, isNew: true };
      for (const kernel of [observer, reporter]) kernel.start(lanes, given, stream);
    },
    advance(steps, input, output): void {
      observer.advance(steps, input, observed);
      const memory = arena.doubles;
      for (let lane = 0; lane < block.lanes; lane++) {
        const at = (table: number, row: number): number => (table + row * arena.rowBytes) / 8 + lane;
        if (block.isNew) population.start(block.given, block.stream.seed, block.stream.index + lane);
        for (let n = 0; n < steps; n++) {
          const summary = population.step((column) => memory[at(observed, n * columns + column)]);
          for (let i = 0; i < report.inputs; i++) {
            memory[at(summarised, n * report.inputs + i)] =
              i < job.inputs ? memory[at(input, n * job.inputs + i)] : summary[i - job.inputs];
          }
        }
      }
      block.isNew = false;
      reporter.advance(steps, summarised, output);
    },
    laneState: [],
  };
}

/** A Lambda worker must have room for one population, and each thread has its own. */
const MAX_BYTES = 512e6;

/** The values that each particle keeps and gives, with some room for those in between. */
function valuesKept(setting: Setting): number {
  const { model, lags } = setting;
  const gaussian = model.observation.length + channelOf(setting).memory.length;
  return (
    (Math.max(0, ...lags) + lags.length) * model.signal.output.length +
    4 * stateCount(model) +
    gaussian * (gaussian + 3)
  );
}

function refusal(setting: Setting): string | undefined {
  const count = setting.estimator.particles ?? DEFAULT_PARTICLES;
  const bytes = 8 * valuesKept(setting);
  if (count * bytes <= MAX_BYTES) return refusalOf(setting, (m, observation) => particleStep(m, setting, observation));
  return (
    `${grouped(count)} particles with their paths would take ${formatBytes(count * bytes)}, and the limit is ` +
    `${formatBytes(MAX_BYTES)}. Use at most ${grouped(Math.floor(MAX_BYTES / bytes))} particles, or a shorter lag.`
  );
}

/** Nanoseconds: weighing, averaging and resampling one value of one particle; and the calls of one step. */
const NS = { value: 0.8, step: 1500 };

/** A Rao–Blackwellised particle filter: a yardstick for the least error that any estimator can reach. */
export const particle: Method = {
  name: 'particle',
  options: {
    particles: { kind: 'integer', min: 2, max: 100_000, description: 'The number of particles; 1,000 by default.' },
  },
  refusal(setting: Setting): string | undefined {
    if (setting.functions)
      return 'particle needs the model as expressions, not as functions. mixture comes closest to it.';
    const reason = refusal(setting);
    return reason && `particle cannot serve this model. ${reason}`;
  },
  offer: ({ lags }) => ({
    estimates: lags.map(() => 'mean and covariance'),
    innovations: true,
    probabilities: false,
    collapsed: true,
  }),
  cost(setting: Setting, job: Job): number {
    const each = stepCost(stepFor(setting, job).routine, USUAL_LANES) + NS.value * valuesKept(setting);
    return (setting.estimator.particles ?? DEFAULT_PARTICLES) * each + NS.step;
  },
  open,
};
