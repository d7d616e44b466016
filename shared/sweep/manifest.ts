import { createHash } from 'node:crypto';
import { FORMAT, type SumsLayout, sumsLayout } from '../scoring/sums.ts';
import { cellCount } from '../spec/grid.ts';
import type { Spec } from '../spec/spec.ts';
import { getJson, putJson } from '../store/json.ts';
import { ID_LENGTH, idOfManifestKey, isSweepId, MANIFESTS, manifestKey } from '../store/keys.ts';
import type { Store } from '../store/store.ts';
import { SweepError } from '../text/errors.ts';
import { type Plan, type PlanSizes, planOf } from './plan.ts';

/** How many of an id's last digits are its family's. */
const FAMILY_LENGTH = 4;

/** Everything that decides a sweep's numbers. Plain JSON, and never changed once stored. */
export interface Sweep {
  /** Decides the layout of its sums and summaries. */
  format: number;
  id: string;
  engine: number;
  /** ISO 8601. */
  createdAt: string;
  spec: Spec;
  plan: Plan;
}

interface Manifest extends Omit<Sweep, 'plan'> {
  plan: PlanSizes & { shardSeconds: number };
}

export const layoutOf = ({ spec, format }: Sweep): SumsLayout => sumsLayout(spec, format);

function sortKeys(_key: string, value: unknown): unknown {
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The order of keys means nothing, except that of the axes. */
const hash = (engine: number, spec: Spec, ...rest: number[]): string =>
  createHash('sha256')
    .update(JSON.stringify([engine, spec, Object.keys(spec.sweep), ...rest], sortKeys))
    .digest('hex');

/** Sweeps of one family differ only in their name, labels and number of runs, so each run gives them the same sums. */
export const familyOf = (engine: number, spec: Spec): string =>
  hash(engine, { ...spec, name: '', labels: undefined, runs: 0 });

/** An id ends in its family's mark, so that one listing of the manifests finds a sweep's likely relatives. */
export const mayBeRelated = (id: string, other: string): boolean => id.endsWith(other.slice(-FAMILY_LENGTH));

/**
 * The plan's sizes count because they fix the order of additions: should the same spec be cut differently, its
 * partials cannot meet these.
 */
export function sweepId(engine: number, spec: Spec, sizes: PlanSizes, format: number = FORMAT): string {
  const { tileCells, shardRuns, fanIn, reusedRuns = 0 } = sizes;
  if (format === 1) return hash(engine, spec, tileCells, shardRuns, fanIn).slice(0, ID_LENGTH);
  const own = hash(engine, spec, tileCells, shardRuns, fanIn, reusedRuns, format);
  return own.slice(0, ID_LENGTH - FAMILY_LENGTH) + familyOf(engine, spec).slice(0, FAMILY_LENGTH);
}

export function writeManifest(store: Store, sweep: Sweep): Promise<void> {
  const { tileCells, shardRuns, fanIn, reusedRuns, shardSeconds } = sweep.plan;
  const manifest: Manifest = { ...sweep, plan: { tileCells, shardRuns, fanIn, reusedRuns, shardSeconds } };
  return putJson(store, manifestKey(sweep.id), manifest);
}

/** The id is the manifest's checksum. */
function isIntact(manifest: Partial<Manifest>, id: string): manifest is Manifest {
  const { format, engine, createdAt, spec, plan } = manifest;
  if (!format || typeof createdAt !== 'string' || typeof plan?.shardSeconds !== 'number') return false;
  return engine !== undefined && !!spec?.sweep && sweepId(engine, spec, plan, format) === id;
}

/** The only fault of a manifest for which it may be written again. */
class DamagedManifestError extends SweepError {}

export function undefinedIfDamaged(error: unknown): undefined {
  if (!(error instanceof DamagedManifestError)) throw error;
}

/** Undefined if there is no such sweep. The spec is neither validated nor planned again, so old sweeps stay readable. */
export async function readManifest(store: Store, id: string): Promise<Sweep | undefined> {
  const manifest = isSweepId(id) ? await getJson<Manifest>(store, manifestKey(id)) : undefined;
  if (!manifest) return undefined;
  if ((manifest.format ?? 0) > FORMAT) {
    throw new SweepError(`Sweep ${id} is stored in format ${manifest.format}. Upgrade filtersweep to open it.`);
  }
  if (!isIntact(manifest, id)) {
    throw new DamagedManifestError(
      `The manifest of sweep ${id} is damaged. Run its spec again to restore it, or delete it.`,
    );
  }
  const { format, engine, createdAt, spec, plan } = manifest;
  return { format, id, engine, createdAt, spec, plan: planOf(cellCount(spec), spec.runs, plan, plan.shardSeconds) };
}

/** Ascending, those of unreadable manifests included. */
export async function listIds(store: Store): Promise<string[]> {
  return (await store.list(MANIFESTS)).flatMap(({ key }) => idOfManifestKey(key) ?? []).sort();
}
