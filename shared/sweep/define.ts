import { ENGINE_VERSION } from '../scoring/simulate-tile.ts';
import { FORMAT } from '../scoring/sums.ts';
import type { Spec } from '../spec/spec.ts';
import { InputError } from '../text/errors.ts';
import { type Sweep, sweepId } from './manifest.ts';
import { plan } from './planner.ts';

/** Plans and names a sweep of this engine. Stores nothing. */
export function defineSweep(spec: Spec): Sweep {
  const planned = plan(spec);
  const id = sweepId(ENGINE_VERSION, spec, planned);
  return { format: FORMAT, id, engine: ENGINE_VERSION, createdAt: new Date().toISOString(), spec, plan: planned };
}

/** Every engine so far draws the same numbers for a run, so this one can replay them, with today's estimators. */
export const canReplay = ({ engine }: Pick<Sweep, 'engine'>): boolean => engine >= 1 && engine <= ENGINE_VERSION;

/** Any sweep can be read, but only the engine that began one can add to it. */
export function requireSameEngine(sweep: Sweep): void {
  if (sweep.engine === ENGINE_VERSION) return;
  throw new InputError(
    `Sweep ${sweep.id} was made by engine version ${sweep.engine}, and this is version ${ENGINE_VERSION}, whose ` +
      'numbers may differ. Its results can still be viewed and exported; to compute more, run its spec as a new sweep.',
  );
}
