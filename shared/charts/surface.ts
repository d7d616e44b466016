import { range } from 'd3-array';
import { MOST_UNSHARED } from '../scoring/caveats.ts';
import { Z95 } from '../scoring/error-bars.ts';
import { listSeries } from '../scoring/sums.ts';
import type { Spec } from '../spec/spec.ts';
import { counted } from '../text/wording.ts';
import { ramp } from './colour-scale.ts';
import type { HeatMap, Panel } from './heat-map.ts';
import { CLAIMED, isHigherBetter, type Metric } from './metrics.ts';
import { PAIRING_FIELDS, pairing } from './pairing.ts';
import { type Plane, planeSize, readPlane } from './plane.ts';
import { type Readings, TRUST_FIELDS } from './readings.ts';
import { comparisonCaveats, provisionalWords, trustOf } from './trust.ts';
import { caption, lagLabel, sectionLabel, seriesLabel } from './words.ts';

/** What every map of a plane says of where its figures come from. */
export function mapSetting(
  spec: Spec,
  plane: Plane,
  panels: Panel[],
): Pick<HeatMap, 'kind' | 'subtitle' | 'plane' | 'fixed' | 'panels'> {
  const fixed = Object.entries(spec.sweep).flatMap(([name, values], axis): [string, number][] => {
    const index = plane.section[axis];
    return index === null ? [] : [[name, values[index]]];
  });
  const runs = provisionalWords(spec, panels) ?? `${counted(spec.runs, 'run')} per cell`;
  const subtitle = caption(panels.length === 1 && panels[0].label, sectionLabel(spec, plane.section), runs);
  return { kind: 'heat-map', subtitle, plane, fixed, panels };
}

/** What a chart of a metric shows of some series over a plane. */
export async function readMetric(readings: Readings, plane: Plane, metric: Metric, series: number[]): Promise<Panel[]> {
  const { spec } = readings;
  const { value, se } = metric;
  const indices = range(planeSize(plane));
  return (await readPlane(readings, plane, series, [...metric.fields, ...TRUST_FIELDS])).map((read, place) => ({
    label: seriesLabel(spec, series[place]),
    values: indices.map((index) => value(read, index)),
    errors: se && indices.map((index) => se(read, index)),
    ...trustOf(spec, metric, read),
  }));
}

/** One metric for one series, or for several side by side on one scale. */
export async function surfaceMap(readings: Readings, plane: Plane, metric: Metric, series: number[]): Promise<HeatMap> {
  const panels = await readMetric(readings, plane, metric, series);
  const grids = panels.map(({ values }) => values);
  return {
    ...mapSetting(readings.spec, plane, panels),
    name: 'surface',
    title: metric.label,
    note: metric.explanation,
    quantity: metric.label,
    column: metric.column,
    scale: ramp(grids, metric.style),
    format: metric.format,
    formatLevel: metric.style.tickLabel,
  };
}

/** A difference that cannot be told from zero, or whose error is unknown. */
export const isWithinNoise = (difference: number, se: number): boolean =>
  !Number.isNaN(difference) && !(Math.abs(difference) > Z95 * se);

const BOUND_NOTE =
  'No paired standard error is stored for such a pair, so a conservative bound stands in: some hatched cells may hold real differences.';

function noiseNote({ se, pairedSe }: Metric, exact: boolean): string {
  if (!se && !pairedSe) return 'This metric has no standard error, so no cell is marked as within noise.';
  const rule = 'Hatched cells are within noise: the 95% interval of the difference includes zero.';
  return `${rule} ${exact && pairedSe ? 'Both saw the same runs, and the standard error is the paired one.' : BOUND_NOTE}`;
}

/** The shortest words that tell one series from another. */
function shortLabel(spec: Spec, series: number, other: number): string {
  const all = listSeries(spec);
  const { estimator, lag } = all[series];
  if (estimator === all[other].estimator) return lagLabel(lag);
  return lag === all[other].lag ? spec.estimators[estimator].name : seriesLabel(spec, series);
}

async function differencePanel(readings: Readings, plane: Plane, metric: Metric, a: number, b: number): Promise<Panel> {
  const { spec } = readings;
  const { value, se, pairedSe } = metric;
  const pair = pairing(spec, a, b);
  const series = pairedSe ? pair.series : [a, b];
  const fields = [...new Set([...metric.fields, ...TRUST_FIELDS, ...(pairedSe ? PAIRING_FIELDS : [])])];
  const read = await readPlane(readings, plane, series, fields);
  const bySeries = new Map(series.map((one, place) => [one, read[place]]));
  const [ofA, ofB] = [a, b].map((one) => read[series.indexOf(one)]);
  const [trustA, trustB] = [ofA, ofB].map((one) => trustOf(spec, metric, one));
  const indices = range(planeSize(plane));
  const survivors = indices.map((index) => comparisonCaveats(metric, ofA, ofB, index));
  // The export gives no such difference either.
  const isWithheld = (index: number): boolean =>
    survivors[index] !== 0 &&
    (Math.abs(ofA.diverged[index] - ofB.diverged[index]) > MOST_UNSHARED * ofA.runs[index] ||
      (!!pairedSe && pair.exact && Number.isNaN(pair.error(bySeries, index))));
  const values = indices.map((index) => (isWithheld(index) ? Number.NaN : value(ofA, index) - value(ofB, index)));
  const errors = pairedSe
    ? indices.map((index) => pairedSe(pair.error(bySeries, index), ofA, index))
    : se && indices.map((index) => se(ofA, index) + se(ofB, index));
  return {
    label: `${seriesLabel(spec, a)} minus ${seriesLabel(spec, b)}`,
    values,
    errors,
    unsure: errors && indices.map((index) => isWithinNoise(values[index], errors[index])),
    diverged: indices.map((index) => Math.max(ofA.diverged[index], ofB.diverged[index])),
    caveats: indices.map((index) => trustA.caveats[index] | trustB.caveats[index] | survivors[index]),
    runsSoFar: trustA.runsSoFar,
  };
}

/** A metric of series `a` minus that of `b`. Blue is where `a` does better. */
export async function differenceMap(
  readings: Readings,
  plane: Plane,
  metric: Metric,
  [a, b]: [number, number],
): Promise<HeatMap> {
  const { spec } = readings;
  const panel = await differencePanel(readings, plane, metric, a, b);
  const verdict = metric.style.ratio || metric === CLAIMED ? 'lower' : 'better';
  const ends: [string, string] = [`${shortLabel(spec, a, b)} ${verdict}`, `${shortLabel(spec, b, a)} ${verdict}`];
  const { tickLabel } = metric.style;
  return {
    ...mapSetting(spec, plane, [panel]),
    name: 'difference',
    title: `${metric.label}, difference`,
    note: noiseNote(metric, pairing(spec, a, b).exact),
    quantity: 'Difference',
    column: `${metric.column}_difference`,
    scale: isHigherBetter(metric)
      ? ramp([panel.values], { scheme: 'diverging-reversed', ends: [ends[1], ends[0]], tickLabel })
      : ramp([panel.values], { scheme: 'diverging', ends, tickLabel }),
    format: (value) => (value > 0 ? '+' : '') + metric.format(value),
    formatLevel: tickLabel,
  };
}
