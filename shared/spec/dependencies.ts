import { TYPED } from '../estimator/options.ts';
import { outlineOf } from '../estimator/typed/outline.ts';
import { parsed } from '../language/parse.ts';
import { implicitRates, namesBehind, PERFECT_CHANNEL } from '../language/scope.ts';
import type { Entry } from '../language/tree.ts';
import { isDeclared } from '../model/model.ts';
import { entriesOf, modelParts } from '../model/parts.ts';
import { nearest, quoted } from '../text/wording.ts';
import { mapAll, type Path, refuse } from './problems.ts';
import type { Spec } from './spec.ts';

/** The names that the simulation or some estimator reads. */
export function namesInUse(spec: Spec): Set<string> {
  const behind = (entries: Entry[]): Set<string> => namesBehind(entries.map(parsed), spec.parameters);
  const direct = behind([
    ...implicitRates(spec.model),
    ...modelParts(spec.model).flatMap(entriesOf),
    ...spec.estimators.flatMap(({ trajectory = [] }) => trajectory),
    ...spec.estimators.flatMap((estimator) =>
      estimator.method === TYPED ? [...outlineOf({ ...spec, estimator }).reads] : [],
    ),
  ]);
  const assumed = spec.estimators.flatMap(({ assume = {} }) =>
    Object.entries(assume).flatMap(([name, entry]) => (direct.has(name) ? [entry] : [])),
  );
  return new Set([...direct, ...behind(assumed)]);
}

export const placeOfName = ({ sweep }: Spec, name: string): Path => [
  Object.hasOwn(sweep, name) ? 'sweep' : 'parameters',
  name,
];

/** Why a parameter or axis that nothing reads cannot stand. A spare parameter can, unless it seems to set a fault. */
function whyUnused(spec: Spec, name: string): string | undefined {
  const { model, parameters, sweep } = spec;
  const absent = implicitRates(model).filter((own) => !isDeclared(spec, own));
  const meant = nearest(name.replace(/\d/g, ''), absent);
  if (meant) return `Nothing uses ${quoted(name)}, and ${meant} is not given. Did you mean "${meant}"?`;
  if (Object.hasOwn(PERFECT_CHANNEL, name) && parameters[name] !== PERFECT_CHANNEL[name]) {
    return `model.channel replaces the paper's channel, and never reads ${name}. Use it in a law, or remove it.`;
  }
  if (!Object.hasOwn(sweep, name)) return undefined;
  return `Nothing uses the axis ${quoted(name)}, so all its cells would be the same. Use it in the model, or remove it.`;
}

export function checkUses(spec: Spec): void {
  const used = namesInUse(spec);
  const declared = [...Object.keys(spec.sweep), ...Object.keys(spec.parameters)];
  mapAll(declared, (name) => {
    const fault = !used.has(name) && whyUnused(spec, name);
    if (fault) refuse(placeOfName(spec, name), fault);
  });
}

/** For a spec that says nothing of what an attack sends. */
export function checkUnattacked(spec: Spec): void {
  if (spec.model.channel) return;
  const message = 'It can be above 0, but the model does not say what an attack sends. Give model.attack a covariance.';
  if ((spec.sweep.lambda ?? [spec.parameters.lambda]).some(Boolean)) refuse(placeOfName(spec, 'lambda'), message);
  mapAll(spec.estimators, ({ assume }, i) => assume?.lambda && refuse(['estimators', i, 'assume', 'lambda'], message));
}
