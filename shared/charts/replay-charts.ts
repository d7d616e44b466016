import { range } from 'd3-array';
import type { Replay, ReplayStep } from '../scoring/replay.ts';
import { finite } from '../scoring/statistics.ts';
import { listSeries } from '../scoring/sums.ts';
import type { Spec } from '../spec/spec.ts';
import { counted, grouped, listed } from '../text/wording.ts';
import type { Axis } from './axis.ts';
import { categoryColour, DATA_COLOUR } from './colour-scale.ts';
import { seriesStyle, stepAxis } from './curves.ts';
import type { Episodes, Line, LineChart } from './line-chart.ts';
import { formatValue } from './numbers.ts';
import { seriesOfEstimator } from './paper-figures.ts';
import { caption, hasFault, labelOf, lagLabel, wordsFor } from './words.ts';

export interface ReplayView {
  /** Which run of which cell this is, in words. */
  label: string;
  /** All the lags of its estimator are drawn, and its own band. */
  series: number;
  /** The steps shown, counted from 0. */
  start: number;
  count: number;
  /** Draws each estimate less the true signal, for a signal that moves much further than they are off. */
  asErrors?: boolean;
}

type Heading = Pick<LineChart, 'name' | 'title' | 'subtitle'>;

/** One component against another. The first path is the true one. */
export interface Track extends Heading {
  kind: 'track';
  /** Across, then up. */
  names: string[];
  titles: string[];
  /** Whether a unit is as long across as it is up. */
  isToScale: boolean;
  /** The `k` of each point. */
  steps: number[];
  paths: (Pick<Line, 'label' | 'colour' | 'dash'> & { points: number[][] })[];
}

/** A discrete variable, or the gaps in an output, step by step. */
export interface Lane {
  /** Its name in a CSV file. */
  name: string;
  label: string;
  colour: string;
  /** The values that it takes, from the one left blank to the darkest. */
  levels: number[];
  values: number[];
}

export interface Timeline extends Heading {
  kind: 'timeline';
  x: Axis;
  lanes: Lane[];
}

const TRUTH = { label: 'true signal', colour: 'ink' };
const MOST_TRACK_POINTS = 5000;

const shown = <T>(all: T[], { start, count }: ReplayView): T[] => all.slice(start, start + count);

/** An entry of `arrives` such as 1 leaves no gaps. */
const mayHaveGaps = ({ model }: Spec, output: number): boolean => !Number(model.arrives?.[output] ?? 1);

type Happening = Omit<Episodes, 'happened'> & { counted: string; at(step: ReplayStep): boolean };

/** What befell some outputs. Each step is one of these at most: a gap hides an attack, and an attack a loss. */
function happenings(spec: Spec, outputs: number[]): Happening[] {
  const isGap = ({ arrived }: ReplayStep): boolean => outputs.every((output) => arrived?.[output] === false);
  const all: (Happening | false)[] = [
    hasFault(spec, 'lambda') && {
      ...{ label: 'attacked', counted: 'attacked', colour: '#e0484e', symbol: 'cross' },
      at: (step) => !!step.attacked && !isGap(step),
    },
    hasFault(spec, 'gamma') && {
      ...{ label: 'signal missing', counted: 'without the signal', colour: DATA_COLOUR, symbol: 'ring' },
      at: (step) => !step.present && !step.attacked && !isGap(step),
    },
    outputs.every((output) => mayHaveGaps(spec, output)) && {
      label: 'nothing arrived',
      counted: 'wholly lost',
      colour: DATA_COLOUR,
      symbol: 'dash',
      at: isGap,
    },
  ];
  return all.filter((happening) => happening !== false);
}

export function replayWords(spec: Spec, { steps }: Replay): string {
  const counts = happenings(spec, range(steps[0].y.length)).map(
    (one) => `${grouped(steps.filter(one.at).length)} ${one.counted}`,
  );
  return counts.length > 0 ? `Of ${counted(steps.length, 'measurement')}: ${counts.join(', ')}` : '';
}

/** The lags that the viewed estimator gives. */
function givenSeries(spec: Spec, replay: Replay, { series }: ReplayView): number[] {
  return seriesOfEstimator(spec, listSeries(spec)[series].estimator).filter((one) => {
    const { estimates, diverged } = replay.series[one];
    return diverged || estimates.some(([first]) => Number.isFinite(first));
  });
}

function byStep(
  spec: Spec,
  steps: ReplayStep[],
  outputs: number[],
): Omit<LineChart, keyof Heading | 'yTitle' | 'lines'> {
  const episodes = happenings(spec, outputs).map(({ at, ...look }) => ({ ...look, happened: steps.map(at) }));
  return {
    kind: 'line-chart',
    x: stepAxis(steps[0].k, steps.length),
    isLinear: true,
    columns: ['value', 'claimed_sd'],
    episodes,
  };
}

/** A chart for each component of the signal, with its estimates. */
export function signalCharts(spec: Spec, replay: Replay, view: ReplayView): LineChart[] {
  const steps = shown(replay.steps, view);
  const { lag, variances } = replay.series[view.series];
  const band = variances.some(([first]) => first >= 0) && `band: the 95% interval that the ${lagLabel(lag)} claims`;
  return steps[0].x.map((_, component, { length }) => {
    const [name, label] = [length > 1 ? `x${component + 1}` : 'x', labelOf(spec, `x${component + 1}`)];
    const drawn = (rows: number[][]): number[] =>
      rows.map((row, place) => finite(row[component] - (view.asErrors ? steps[place].x[component] : 0)));
    const estimates = givenSeries(spec, replay, view).map(
      (series): Line => ({
        ...seriesStyle(spec, series),
        values: drawn(shown(replay.series[series].estimates, view)),
        errors: shown(replay.series[series].variances, view).map((row) => finite(Math.sqrt(row[component]))),
        isBandHidden: series !== view.series,
      }),
    );
    return {
      ...byStep(spec, steps, range(steps[0].y.length)),
      name: `replay-${name}${view.asErrors ? '-error' : ''}`,
      title: view.asErrors
        ? `Estimates less the true ${label ?? name}`
        : `${label ?? (length > 1 ? `Signal ${name}` : 'The signal')} and its estimates`,
      subtitle: caption(view.label, band),
      yTitle: view.asErrors ? 'Error' : (label ?? `Signal ${name}`),
      lines: [{ ...TRUTH, values: drawn(steps.map(({ x }) => x)) }, ...estimates],
    };
  });
}

/** A chart for each output, since they may differ in their units and in their gaps. */
export function outputCharts(spec: Spec, replay: Replay, view: ReplayView): LineChart[] {
  const steps = shown(replay.steps, view);
  const { informed } = spec.estimators[listSeries(spec)[view.series].estimator];
  const hasFaults = hasFault(spec, 'gamma') || hasFault(spec, 'lambda');
  const told = hasFaults && `it is ${informed ? '' : 'never '}told which steps were missing or attacked`;
  return steps[0].y.map((_, output, { length }) => {
    const [name, label] = [length > 1 ? `y${output + 1}` : 'y', labelOf(spec, `y${output + 1}`)];
    return {
      ...byStep(spec, steps, [output]),
      name: `replay-${name}`,
      title: `What the estimator received${label || length > 1 ? `: ${label ?? name}` : ''}`,
      subtitle: caption(view.label, told),
      yTitle: label ?? `Measurement ${name}`,
      lines: [
        { label: label ?? `measurement ${name}`, colour: 'ink', values: steps.map(({ y }) => finite(y[output])) },
      ],
    };
  });
}

function variableLane(name: string, all: number[], position: number): Lane {
  const taken = [...new Set(all)].sort((a, b) => a - b);
  const isBinary = taken.every((value) => value === 0 || value === 1);
  const label = isBinary
    ? `${name} is 1 at ${grouped(all.filter(Boolean).length)} of ${counted(all.length, 'step')}`
    : `${name} is ${listed(taken.map(formatValue), 'or')}; darker is higher`;
  return { name, label, colour: categoryColour(position), levels: isBinary ? [0, 1] : taken, values: all };
}

function gapLane(spec: Spec, steps: ReplayStep[], output: number): Lane {
  const values = steps.map(({ arrived }) => Number(arrived?.[output]));
  const gaps = `${grouped(values.filter((value) => !value).length)} of ${counted(steps.length, 'step')}`;
  const label = `${wordsFor(spec, `y${output + 1}`)} did not arrive at ${gaps}`;
  return { name: `arrived${output + 1}`, label, colour: DATA_COLOUR, levels: [1, 0], values };
}

/** Each of the user's discrete variables, and each output's known gaps. The other charts mark the paper's faults. */
export function timeline(spec: Spec, { steps }: Replay, view: ReplayView): Timeline | undefined {
  const names = Object.keys(steps[0].variables).filter((name) => Object.hasOwn(spec.model.random ?? {}, name));
  const lanes = [
    ...names.map((name, position) =>
      variableLane(
        name,
        steps.map(({ variables }) => variables[name]),
        position,
      ),
    ),
    ...range(steps[0].y.length)
      .filter((output) => mayHaveGaps(spec, output))
      .map((output) => gapLane(spec, steps, output)),
  ].map((lane) => ({ ...lane, values: shown(lane.values, view) }));
  if (lanes.length === 0) return undefined;
  const x = stepAxis(view.start + 1, lanes[0].values.length);
  return {
    kind: 'timeline',
    name: 'replay-events',
    title: 'What happened at each step',
    subtitle: view.label,
    x,
    lanes,
  };
}

/** The `m` of `east (m)`. */
const unitOf = (label: string): string | undefined => /[([]([^()[\]]+)[)\]]$/.exec(label)?.[1];

/** The whole run in the plane of two components, counted from 0. It is to scale if their labels give one unit. */
export function track(spec: Spec, replay: Replay, view: ReplayView, components: number[]): Track {
  const names = components.map((component) => `x${component + 1}`);
  const titles = names.map((name) => wordsFor(spec, name));
  const isToScale = unitOf(titles[0]) !== undefined && unitOf(titles[0]) === unitOf(titles[1]);
  const stride = Math.ceil(replay.steps.length / MOST_TRACK_POINTS);
  const places = range(0, replay.steps.length, stride);
  const pointsOf = (rows: number[][]): number[][] =>
    places.map((place) => components.map((one) => finite(rows[place][one])));
  const estimates = givenSeries(spec, replay, view).map((series) => ({
    ...seriesStyle(spec, series),
    points: pointsOf(replay.series[series].estimates),
  }));
  return {
    kind: 'track',
    name: `track-${names.join('-')}`,
    title: `Track of ${titles[1]} against ${titles[0]}`,
    subtitle: caption(
      view.label,
      'it starts at the ring',
      isToScale && 'to scale',
      stride > 1 && `one step in ${stride}`,
    ),
    ...{ names, titles, isToScale, steps: places.map((place) => place + 1) },
    paths: [{ ...TRUTH, points: pointsOf(replay.steps.map(({ x }) => x)) }, ...estimates],
  };
}
