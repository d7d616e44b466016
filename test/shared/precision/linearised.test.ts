import { expect, it } from 'vitest';
import { linearised } from '../../../shared/estimator/precision/linearised.ts';
import { normaliseSpec } from '../../../shared/spec/read.ts';

/** The slope of `h` and the noise's variance at the first three steps. */
function path({ mean = 0, parameters = { r: 2 }, assume = undefined }) {
  const signal = { transition: 0.5, covariance: 1, initial: 1, mean: [mean] };
  const spec = normaliseSpec({ parameters, model: { signal, observation: ['x1^2'], noise: { covariance: 'r' } } });
  return linearised(spec, (name) => parameters[name], { assume }, [1, 2, 3]).flatMap(({ outputs, Q }) => [
    outputs[0].row[0],
    Q[1][1],
  ]);
}

it('repeats a step only for a model that stays where it is and never reads k', () => {
  expect(path({})).toEqual([0, 2, 0, 2, 0, 2]);
  expect(path({ mean: 8 })).toEqual([8, 2, 4, 2, 2, 2]);
  expect(path({ parameters: { r: '3*k' } })).toEqual([0, 3, 0, 6, 0, 9]);
  expect(path({ assume: { r: 'k' } })).toEqual([0, 1, 0, 2, 0, 3]);
});
