// npm run bench:precision [models]. What more words cost, and how every rule fares on many hard models.
import { methodOf } from '../../shared/estimator/methods.ts';
import { precisionOf } from '../../shared/estimator/precision/precision.ts';
import { interpreted } from '../../shared/kernel/back-ends.ts';
import { scoringJob } from '../../shared/scoring/programs.ts';
import { normaliseSpec } from '../../shared/spec/read.ts';
import { drawModel, RULES, trial } from '../shared/precision/hard-models.ts';
import { figure, printMachine, printTable } from './table.ts';

function tracking(prior: string) {
  const signal = { transition: '[1 1; 0 1]', covariance: '[1/3 1/2; 1/2 1]', initial: `${prior}*eye(2)` };
  const model = { signal, observation: ['x1'], noise: { covariance: 1 } };
  const spec = normaliseSpec({ lags: [0], estimators: ['corrected'], parameters: { gamma: 0.9, lambda: 0 }, model });
  const setting = { ...spec, estimator: spec.estimators[0] };
  const cost = methodOf(setting.estimator).cost(setting, scoringJob(spec), 64);
  return { prior, words: precisionOf(setting).digits().words, cost };
}

printMachine();
const priors = ['1e4', '1e16', '1e30', '1e50', '1e100'].map(tracking);
printTable(
  'A constant-velocity model with unit noise',
  ['Prior variance', 'Words', 'Counted cost of a step'],
  priors.map(({ prior, words, cost }) => [prior, words, `${figure(cost / priors[0].cost)}×`]),
);

const trials = Array.from({ length: Number(process.argv[2] ?? 400) }, (_, seed) => {
  const wholeRecord = Math.floor(seed / RULES.length) % 2 === 1;
  return { seed, ...trial(drawModel(seed, true), RULES[seed % RULES.length], interpreted, wholeRecord) };
});
const wrong = trials.filter(({ error }) => error > 1e-6);
const right = trials.filter(({ error, caveat }) => error <= 1e-6 && !caveat);
printTable(
  'Hard models against an exact Kalman smoother',
  ['Right', 'Worst error of those', 'With a caveat', 'Refused', 'Wrong'],
  [
    [
      right.length,
      Math.max(...right.map(({ error }) => error)).toExponential(1),
      trials.filter(({ caveat }) => caveat).length,
      trials.filter(({ refused }) => refused).length,
      wrong.length,
    ],
  ],
);
if (wrong.length > 0) throw new Error(`Wrong with seeds ${wrong.map(({ seed }) => seed).join(', ')}.`);
