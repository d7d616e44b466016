import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listExamples } from '../../../cli/examples.ts';
import { dual, flat } from '../../../shared/algebra/dual.ts';
import { numeric } from '../../../shared/algebra/numeric.ts';
import { evaluator } from '../../../shared/language/evaluate.ts';
import { parsed } from '../../../shared/language/parse.ts';
import { normaliseSpec, readSpec, SpecError } from '../../../shared/spec/read.ts';
import { fixtureText } from '../../support/engine.ts';
import { walkText } from '../../support/walk.ts';

const scalarsIn = (m, value) => evaluator(m, { value }).value;

const valueAt = (tree, x1: number, x2 = 0.6) => scalarsIn(numeric, (name) => ({ x1, x2 })[name])(tree);

const slopeAt = (tree, x1: number) =>
  scalarsIn(dual(numeric), (name) => (name === 'x1' ? { value: x1, slopes: new Map([[0, 1]]) } : flat(0.6)))(
    tree,
  ).slopes.get(0);

const FUNCTIONS = 'sin cos tan asin acos atan sinh cosh tanh exp log sqrt abs log10 log2 floor sign'.split(' ');

const { expression } = fc.letrec((tie) => {
  const inner = tie('expression');
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('x1', 'x1', 'x2', '0.5', '2', '3', 'pi'),
      fc.tuple(inner, fc.constantFrom(...'+-*/^'), inner).map(([a, operator, b]) => `(${a} ${operator} ${b})`),
      fc.tuple(fc.constantFrom(...FUNCTIONS, '-'), inner).map(([name, a]) => `${name}(${a})`),
      fc
        .tuple(fc.constantFrom('atan2', 'hypot', 'min', 'max', 'mod'), inner, inner)
        .map(([name, a, b]) => `${name}(${a}, ${b})`),
      fc.tuple(inner, inner, inner).map(([a, b, c]) => `if(${a} < 1, ${b}, ${c})`),
    ),
  };
});

test.each([
  ['-x1^2', -9],
  ['2^x1^2', 512],
  ['2^-1*x1', 1.5],
  ['12/x1/2', 2],
  ['1 - x1 - 1', -3],
  ['(-x1)^3', -27],
])('%s is %d at x1 = 3', (text, value) => {
  expect(valueAt(parsed(text), 3)).toBeCloseTo(value, 12);
});

test('generated expressions differentiate as finite differences do', () => {
  const property = fc.property(expression, fc.integer({ min: -150, max: 150 }), (text, hundredths) => {
    const [tree, x] = [parsed(text), hundredths / 100 + 0.0031];
    const difference = (h: number) => (valueAt(tree, x + h) - valueAt(tree, x - h)) / (2 * h);
    const [coarse, fine] = [difference(1e-4), difference(1e-5)];
    // Only where the difference has settled, away from poles and cuts, is it a reference.
    fc.pre(text.includes('x1') && Math.abs(valueAt(tree, x)) < 1e3 && fine !== 0);
    fc.pre(Math.abs(coarse - fine) < 1e-6 * Math.abs(fine));
    expect(Math.abs(slopeAt(tree, x) / fine - 1)).toBeLessThan(1e-5);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

const SCRAPS = [
  ...'()[]{},:-+*/^"\'#&!|>.= \n\t0ek;\\~<%',
  '.*',
  'end',
  'for i = 1:',
  'prev(',
  'eye(',
  ' not ',
  'x1',
  '1e999',
  '-1',
  'null',
  '.nan',
  '*a',
  '<<',
  'γ',
  '\u0000',
];

/** Cuts some characters out at a few places, and puts scraps of syntax in. */
const mangled = (texts: fc.Arbitrary<string>) =>
  fc
    .tuple(
      texts,
      fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom('', ...SCRAPS)), { minLength: 1, maxLength: 3 }),
    )
    .map(([text, edits]) =>
      edits.reduce((now, [place, cut, scrap]) => {
        const at = place % (now.length + 1);
        return now.slice(0, at) + scrap + now.slice(at + cut);
      }, text),
    );

const examples = fc.constantFrom(...listExamples().map(({ text }) => text.replace(/ *#.*/g, '').trim()));

const matrices = fc
  .constantFrom(...fixtureText('octave/expressions.txt').trim().split('\n'))
  .map((text) => text.replace(/\b[ABPW]\b/g, 'M').replace(/\b([abnvr]|dt)\b/g, '2'));

const blocks = fc.constantFrom(...['joseph', 'cubature', 'huber'].map((name) => fixtureText(`octave/${name}.m`)));

const pasting = (text: string) =>
  walkText({ 'parameters.M': '[1 2; 3 4]', 'parameters.it': 'IT' }).replace('IT', () => text);

const typing = (step: string) =>
  walkText({
    parameters: { Q: 'eye(3)', R: 'eye(2)' },
    model: {
      signal: { dynamics: 'sin(s)', covariance: 'Q', initial: 0 },
      observation: 'x(1:2)',
      noise: { covariance: 'R' },
    },
    estimators: [{ start: 'x = ones(3, 1); P = Q', step }],
  });

test.each([
  ['matrices', mangled(matrices).map(pasting)],
  ['blocks', mangled(blocks).map(typing)],
  ['specs', mangled(examples)],
  ['expressions', mangled(expression).map((text) => walkText({ 'model.observation': [text] }))],
])('mangled %s give a spec in normal form, or a located error', (_, texts) => {
  const seen = new Set<string>();
  const property = fc.property(fc.noBias(texts), (text) => {
    try {
      const spec = readSpec(text);
      expect(normaliseSpec(spec)).toEqual(spec);
      seen.add('read');
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      if (!text.includes('\0')) expect(error.problems[0].line).toBeGreaterThan(0);
      seen.add('refused');
    }
  });
  fc.assert(property, { seed: 2, numRuns: 600 });
  expect(seen.size).toBe(2);
});
