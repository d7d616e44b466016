import { range } from 'd3-array';
import { caveatCodes } from '../scoring/caveats.ts';
import { type CsvValue, csvLine } from '../text/csv.ts';
import type { HeatMap, Panel } from './heat-map.ts';
import type { LineChart } from './line-chart.ts';
import { columnAndRow, planeSize } from './plane.ts';
import type { Timeline, Track } from './replay-charts.ts';
import type { Chart } from './svg/figure.ts';
import type { Trust } from './trust.ts';

type CsvColumn<Owner> = [name: string, value: (owner: Owner, index: number) => CsvValue];

/** A row for each index of each owner. */
function table<Owner>(columns: (CsvColumn<Owner> | false | undefined)[], owners: Owner[], length: number): string {
  const kept = columns.filter((column) => !!column);
  const rows = owners.flatMap((owner) => range(length).map((index) => kept.map(([, value]) => value(owner, index))));
  return [kept.map(([name]) => name), ...rows].map(csvLine).join('');
}

function trustColumns(owners: Partial<Trust>[]): (CsvColumn<Partial<Trust>> | false)[] {
  return [
    owners.some(({ caveats }) => caveats) && ['caveat', ({ caveats }, index) => caveatCodes(caveats?.[index])],
    owners.some(({ runsSoFar }) => runsSoFar?.some((runs) => runs > 0)) && [
      'runs_so_far',
      ({ runsSoFar }, index) => runsSoFar?.[index] ?? '',
    ],
  ];
}

function mapCsv({ plane, fixed, panels, column, scale }: HeatMap): string {
  const flag = (name: string, key: 'unsure' | 'tolerated'): CsvColumn<Panel> | undefined =>
    panels[0][key] && [name, (panel, index) => (Number.isNaN(panel.values[index]) ? '' : Number(panel[key]?.[index]))];
  const axes = [plane.x, plane.y].map(
    ({ name, values }, side): CsvColumn<Panel> | false =>
      name !== '' && [name, (_, index) => values[columnAndRow(plane, index)[side]]],
  );
  return table<Panel>(
    [
      ...axes,
      ...fixed.map(([name, value]): CsvColumn<Panel> => [name, () => value]),
      ['series', ({ label }) => label],
      [
        column,
        ({ values }, index) => (scale.kind === 'swatches' ? (scale.labels[values[index]] ?? '') : values[index]),
      ],
      panels[0].errors && [`${column}_se`, ({ errors }, index) => errors?.[index] ?? ''],
      ['diverged', ({ diverged }, index) => diverged[index]],
      flag('within_noise', 'unsure'),
      flag('tolerated', 'tolerated'),
      ...trustColumns(panels),
    ],
    panels,
    planeSize(plane),
  );
}

function linesCsv({ x, lines, columns: [value, error], episodes = [] }: LineChart): string {
  type Line = LineChart['lines'][number];
  return table<Line>(
    [
      [x.name, (_, place) => x.values[place]],
      ['series', ({ label }) => label],
      [value, ({ values }, place) => values[place]],
      lines.some(({ errors }) => errors) && [error, ({ errors }, place) => errors?.[place] ?? ''],
      lines.some(({ diverged }) => diverged) && ['diverged', ({ diverged }, place) => diverged?.[place] ?? ''],
      ...episodes.map(
        ({ label, happened }): CsvColumn<Line> => [label.replaceAll(' ', '_'), (_, place) => Number(happened[place])],
      ),
      ...trustColumns(lines),
    ],
    lines,
    x.values.length,
  );
}

function trackCsv({ names, steps, paths }: Track): string {
  type Path = Track['paths'][number];
  const sides = names.map((name, side): CsvColumn<Path> => [name, ({ points }, place) => points[place][side]]);
  return table<Path>(
    [['k', (_, place) => steps[place]], ['series', ({ label }) => label], ...sides],
    paths,
    steps.length,
  );
}

function timelineCsv({ x, lanes }: Timeline): string {
  const columns = lanes.map(({ name, values }): CsvColumn<null> => [name, (_, place) => values[place]]);
  return table<null>([['k', (_, place) => x.values[place]], ...columns], [null], x.values.length);
}

/** The numbers behind a chart, one row for each point. */
export function chartCsv(chart: Chart): string {
  if (chart.kind === 'heat-map') return mapCsv(chart);
  if (chart.kind === 'line-chart') return linesCsv(chart);
  return chart.kind === 'track' ? trackCsv(chart) : timelineCsv(chart);
}
