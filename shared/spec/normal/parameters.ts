import { implicitRates, scopeAt } from '../../language/scope.ts';
import { type Blank, shapesOnly } from '../../language/shapes.ts';
import { isComponent } from '../../language/tokens.ts';
import type { Entry } from '../../language/tree.ts';
import { quoted, suggestion } from '../../text/wording.ts';
import { mapAll, PINNED, refuse } from '../problems.ts';
import type { WrittenMatrix } from '../schema/forms.ts';
import type { WrittenAxis, WrittenSpec } from '../schema.ts';
import { checkDefinitions, type Definition } from './depth.ts';
import { definitions, namesOf, readScalar, shapeIn, type Vocabulary } from './entries.ts';
import { spellMatrix } from './matrices.ts';

const SETTINGS = ['seed', 'runs', 'steps', 'burn_in', 'lags', 'estimators'];

export interface Declarations {
  parameters: Definition<WrittenMatrix>[];
  axes: Definition<WrittenAxis>[];
  /** Names that need no declaration: the two probabilities, on the paper's channel. */
  implicit: string[];
}

/** The parameters and axes that count: a value in `set` overrides both, and an axis overrides a parameter. */
export function readDeclarations(written: WrittenSpec, set: Record<string, string>): Declarations {
  const declared = definitions(written.parameters, ['parameters']);
  const swept = definitions(written.sweep, ['sweep']);
  const implicit = implicitRates(written.model);
  const known = [...new Set([...namesOf(swept), ...namesOf(declared), ...implicit])];
  const pins = definitions<WrittenMatrix>(set, [PINNED]);
  mapAll(pins, ({ name, path }) => {
    if (known.includes(name)) return;
    const advice = SETTINGS.includes(name) ? `Change ${name} in the spec itself.` : suggestion(name, known);
    refuse(path, `The spec has no parameter or axis ${quoted(name)}. ${advice}`);
  });
  const axes = swept.filter(({ name }) => !namesOf(pins).includes(name));
  const overridden = new Set(namesOf(axes));
  const parameters = new Map([...declared, ...pins].map((parameter) => [parameter.name, parameter]));
  return { parameters: [...parameters.values()].filter(({ name }) => !overridden.has(name)), axes, implicit };
}

/** What the parameters offer to the rest of the spec: truly, or as an estimator assumes them. */
export type Parameters = (assume?: Record<string, Entry>) => Vocabulary;

const elsewhere = (name: string): string | undefined =>
  isComponent(name) ? 'Only model.observation and the channel can read the signal.' : undefined;

export function readParameters({ parameters: written, axes, implicit }: Declarations): Parameters {
  const declared = new Set([...namesOf(axes), ...namesOf(written), ...implicit, 'k']);
  const all = mapAll(written, (one) => ({ ...one, value: spellMatrix(one.value, { declared, elsewhere }, one.path) }));
  const checkDepth = checkDefinitions(all, 'Break the circle with a number.');
  const parameters = Object.fromEntries(all.map(({ name, value }) => [name, value]));
  const vocabulary: Parameters = (assume) => {
    const m = shapesOnly();
    const bindings = { parameters, given: (): Blank => 0 };
    return { declared, parameters, m, names: scopeAt(m, bindings, 0, assume).names, checkDepth, elsewhere };
  };
  // From the bottom up, so that a fault is blamed on the parameter that holds it.
  const heights = new Map(all.map(({ name, path }) => [name, checkDepth({ kind: 'name', name }, path)]));
  const truth = vocabulary();
  for (const { name, path } of all.toSorted((a, b) => Number(heights.get(a.name)) - Number(heights.get(b.name)))) {
    if (implicit.includes(name)) readScalar(name, truth, path);
    else shapeIn(truth, name, path);
  }
  return vocabulary;
}
