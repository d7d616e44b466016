import { methodRefusal } from '../estimator/methods.ts';
import type { EstimatorSpec } from '../estimator/options.ts';
import { checkUnattacked, checkUses } from './dependencies.ts';
import { readDocument, type SpecDocument } from './document.ts';
import { normalForm, type ReadOptions } from './normal/spec.ts';
import { writtenPath } from './normal/written-path.ts';
import { located, mapAll, refuse, repathed, SpecError } from './problems.ts';
import type { Spec } from './spec.ts';
import { readStructure } from './structure.ts';
import { checkValues } from './values/check.ts';

export { type Problem, SpecError } from './problems.ts';

function checkMethods(spec: Spec): void {
  mapAll(spec.estimators, (estimator, i) => {
    const refusal = methodRefusal({ ...spec, estimator });
    if (refusal) refuse(['estimators', i], refusal);
  });
}

/** The paper's algorithm wherever it applies. */
function defaultEstimator(spec: Spec): EstimatorSpec {
  const [published, corrected] = ['published', 'corrected'].map((method) => ({ method, name: method }));
  return methodRefusal({ ...spec, estimator: published }) ? corrected : published;
}

function validated(value: unknown, options: ReadOptions): Spec {
  const written = readStructure(value);
  const spec = normalForm(written, options);
  if (spec.estimators.length === 0) spec.estimators = [defaultEstimator(spec)];
  repathed(
    (path) => writtenPath(path, value, options.set),
    () => {
      checkUses(spec);
      if (!written.model.attack) checkUnattacked(spec);
      checkValues(spec);
      checkMethods(spec);
    },
  );
  return spec;
}

/** Reads YAML or JSON into a validated spec in normal form, or throws a `SpecError` that gives lines and columns. */
export function readSpec(source: string | Uint8Array, options: ReadOptions = {}): Spec {
  const read = ({ value, locate }: SpecDocument): Spec =>
    located({ ...options, locate }, () => validated(value, options));
  const document = located(options, () => readDocument(source));
  try {
    return read(document);
  } catch (error) {
    // Where MATLAB and YAML read a value differently, MATLAB wins, unless only the other reading fits the model.
    if (!(error instanceof SpecError && document.isAmbiguous)) throw error;
    try {
      return read(readDocument(source, false));
    } catch {
      throw error;
    }
  }
}

/** `readSpec` for a spec that is already plain data. */
export function normaliseSpec(value: unknown, options: ReadOptions = {}): Spec {
  return located(options, () => validated(value, options));
}
