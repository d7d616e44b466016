import { expect, it } from 'vitest';
import { fitWords, warningsOf } from '../../../shared/recording/findings.ts';
import { assessFit, InnovationSums } from '../../../shared/recording/fit.ts';
import { replayRun } from '../../../shared/scoring/replay.ts';
import { normaliseSpec } from '../../../shared/spec/read.ts';
import { followed } from '../../support/data.ts';
import { fixtureRows, fixtureSpec, paperModel } from '../../support/engine.ts';

const record = (spec, run = 0) =>
  replayRun({ ...spec, estimators: [{ method: 'corrected', name: 'any' }] }, {}, run).steps.map(({ y }) => y);

const fitOf = (spec, observations) => followed(spec, observations).findings.fit;

function fitOfInnovations(innovations: number[], rarest = 1) {
  const sums = new InnovationSums();
  for (const innovation of innovations) sums.add(innovation);
  return assessFit([sums], rarest);
}

const repeated = (pattern: number[], times: number) => Array(times).fill(pattern).flat();

const paper = paperModel({ parameters: { gamma: 0.7, lambda: 0.3 }, steps: 2000, estimators: ['unscented'] });
const observations = record(paper);

it('gives the moments that are worked out by hand', () => {
  const fit = fitOfInnovations([1, 2, NaN, -1, -2, NaN, 5]);
  expect(fit).toMatchObject({ observations: 5, meanSquare: 7 });
  expect(fit.meanSquareSe).toBeCloseTo(Math.sqrt((659 / 5 - 49) / 5), 12);
});

it('finds no correlation in values that only gaps separate', () => {
  expect(fitOfInnovations(repeated([1, NaN, -1, NaN], 50)).verdict).toBe('fits');
  expect(fitOfInnovations(repeated([1, -1], 50)).reasons).toEqual([expect.stringMatching(/correlated \(-1\.00\)/)]);
});

it('neither accuses nor reassures where a record may just lack its rare faults', () => {
  const quiet = repeated([0.1, 0.1, -0.1, -0.1], 50);
  expect([1, 0.005].map((rarest) => fitOfInnovations(quiet, rarest).verdict)).toEqual(['misfit', 'open']);
});

const rareAttacks = {
  steps: 150,
  estimators: ['corrected'],
  parameters: { lambda: 0.005 },
  model: {
    signal: { transition: 0.9, covariance: 0.2, initial: 1 },
    observation: ['x1'],
    noise: { covariance: 0.1 },
    attack: { covariance: 1e4 },
  },
};

it.each([
  ["the paper's", { ...paper, steps: 200 }],
  ['range and bearing', fixtureSpec('cases/range-bearing/spec.yaml', { steps: 200, estimators: ['unscented'] })],
  ['rare, large attacks', normaliseSpec(rareAttacks)],
])('accepts the model that made the data: %s', (_, spec) => {
  const verdicts = Array.from({ length: 6 }, (_, run) => fitOf(spec, record(spec, run)).verdict);
  expect(verdicts).not.toContain('misfit');
});

it('accepts a long recording with gaps, and counts only what was seen', () => {
  const gapped = observations.map((y, k) => (k % 4 === 0 ? [NaN] : y));
  expect(fitOf(paper, gapped)).toMatchObject({ verdict: 'fits', observations: 1500, reasons: [] });
});

it.each([
  ['larger units', observations.map(([y]) => [y / 3]), /times the variance that it expects$/],
  ['smaller units', observations.map(([y]) => [2 * y]), /times the variance.*too small/],
  ['an offset', observations.map(([y]) => [y + 0.3]), /biased/],
  ['a slow drift', observations.map(([y], k) => [y + 0.8 * Math.sin(k / 20)]), /correlated/],
])('notices %s', (_, altered, reason) => {
  const { verdict, reasons } = fitOf(paper, altered);
  expect([verdict, reasons]).toEqual(['misfit', expect.arrayContaining([expect.stringMatching(reason)])]);
});

it('notices attacks that the model denies', () => {
  const trusting = normaliseSpec({ ...paper, parameters: { ...paper.parameters, lambda: 0 } });
  expect(fitOf(trusting, observations).verdict).toBe('misfit');
});

it('withholds its verdict where arrival depends on the value, and not where it is left to chance', () => {
  const words = (sent: string) => {
    const channel = { sent, y1: 'z1' };
    const model = { ...rareAttacks.model, random: { up: { bernoulli: 0.9 } }, channel, arrives: 'sent' };
    return fitWords(followed(normaliseSpec({ model }), [[1]]).findings);
  };
  expect(words('up and abs(z1 - prev(z1)) > 1')).toMatch(/not tested, since model\.arrives/);
  expect(words('up')).toMatch(/Too few/);
});

it('withholds its verdict on a few rows', () => {
  expect(fitOf(paper, observations.slice(0, 10)).verdict).toBe('too-few');
});

// NumPy simulated both records from their specs. Against its truth, published is 45 times overconfident.
it.each([
  ['fit-reassures', 'published', /variances that it claims are too small/],
  ['fit-reassures', 'unscented', /^The innovations fit the model/],
  ['fit-false-alarm', 'mixture', /^The innovations fit the model.*safe side/],
  ['fit-false-alarm', 'particle', /^The innovations fit the model/],
])('tests the estimator that wrote the rows: %s with %s', (name, method, words) => {
  const spec = fixtureSpec(`recordings/${name}/spec.yaml`, { estimators: [method] });
  const { findings } = followed(spec, fixtureRows(`recordings/${name}/observations.csv`));
  expect([...warningsOf(findings), fitWords(findings)].join('')).toMatch(words);
});
