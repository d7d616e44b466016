import { plainNumbers } from '../../algebra/plain-numbers.ts';
import { scopeAt } from '../../language/scope.ts';
import type { Entry } from '../../language/tree.ts';
import { counted, grouped, quoted } from '../../text/wording.ts';
import { LIMITS } from '../limits.ts';
import { mapAll, type Path, refuse } from '../problems.ts';
import type { WrittenAxis, WrittenRange } from '../schema.ts';
import type { Definition } from './depth.ts';
import { constantsOnly, readScalar } from './entries.ts';

/** An axis whose length is known before its values are made. */
interface Axis {
  count: number;
  valueAt(index: number): number;
}

/** Two digits fewer than a double holds, which is room for the rounding of `from + i·step`. */
const DIGITS = 14;

const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The short decimal that `value` stands for, where `scale` is the largest number that went into it. */
function decimal(value: number, scale: number): number {
  const places = DIGITS - 1 - Math.floor(Math.log10(scale));
  const power = EXACT_POWERS[places];
  if (power) return Math.round(value * power) / power + 0;
  const digits = Math.round((value / scale) * (scale * 10 ** (places / 2)) * 10 ** (places / 2));
  return Number(`${digits}e${-places}`);
}

function constant(written: Entry, path: Path): number {
  const entry = typeof written === 'number' ? written + 0 : readScalar(written, constantsOnly(), path);
  if (typeof entry === 'number') return entry;
  const value = scopeAt(plainNumbers, { parameters: {}, given: () => Number.NaN }, Number.NaN).scalar(entry);
  return Number.isFinite(value)
    ? value + 0
    : refuse(path, `${quoted(entry)} is ${value}, and must be a finite number.`);
}

function steppedAxis(from: number, to: number, step: number, path: Path): Axis {
  if (step === 0) refuse(path, `It is 0, so the axis would never get from ${from} to ${to}. Give a step other than 0.`);
  const scale = Math.max(Math.abs(from), Math.abs(to), Math.abs(step));
  const steps = (to - from) / step;
  if (steps < 0) refuse(path, `A step of ${step} leads away from ${to}, so the axis is empty. Use ${-step}.`);
  const reachesEnd = Math.abs(from + Math.round(steps) * step - to) <= scale * 1e-13;
  const last = reachesEnd ? Math.round(steps) : Math.floor(steps);
  return {
    count: last + 1,
    valueAt: (i) => (i === 0 ? from : i === last && reachesEnd ? to : decimal(from + i * step, scale)),
  };
}

function countedAxis(from: number, to: number, count: number, isLog: boolean, path: Path): Axis {
  if (count === 1 && from !== to)
    refuse([...path, 'count'], `One value cannot be both ${from} and ${to}. Give 2 or more.`);
  if (isLog && Math.sign(from) * Math.sign(to) <= 0) {
    refuse(path, `A log scale cannot go from ${from} to ${to}. Both ends must be on the same side of 0.`);
  }
  const [low, high] = [Math.log10(Math.abs(from)), Math.log10(Math.abs(to))];
  const between = (i: number): number => {
    if (!isLog) return decimal(from + (i * (to - from)) / (count - 1), Math.max(Math.abs(from), Math.abs(to)));
    // The power magnifies the rounding of its exponent, so two more digits go.
    const size = 10 ** (low + (i * (high - low)) / (count - 1));
    return Math.sign(from) * decimal(size, size * 100);
  };
  return { count, valueAt: (i) => (i === 0 ? from : i === count - 1 ? to : between(i)) };
}

function rangeAxis(range: WrittenRange, path: Path): Axis {
  const [from, to] = mapAll(['from', 'to'] as const, (key) => constant(range[key], [...path, key]));
  const { step, count, scale } = range;
  if (count !== undefined && step === undefined) return countedAxis(from, to, count, scale === 'log', path);
  if (step === undefined || count !== undefined) refuse(path, 'A range needs either step or count, and not both.');
  if (scale === 'log') refuse([...path, 'scale'], 'A log scale takes count in place of step.');
  return steppedAxis(from, to, constant(step, [...path, 'step']), [...path, 'step']);
}

function readAxis({ value, path }: Definition<WrittenAxis>): Axis {
  if (!Array.isArray(value)) return rangeAxis(value, path);
  const values = mapAll(value, (entry, i) => constant(entry, [...path, i]));
  return { count: values.length, valueAt: (i) => values[i] };
}

function distinctValues({ count, valueAt }: Axis, path: Path): number[] {
  const values = new Array<number>(count);
  for (let i = 0; i < count; i++) values[i] = valueAt(i);
  if (!values.every(Number.isFinite)) refuse(path, 'The range is too wide for doubles.');
  const repeated = Float64Array.from(values)
    .sort()
    .find((value, i, sorted) => value === sorted[i + 1]);
  if (repeated !== undefined) {
    refuse(
      [...path, values.lastIndexOf(repeated)],
      `The value ${repeated} is repeated. An axis holds each value once.`,
    );
  }
  return values;
}

export function readSweep(written: Definition<WrittenAxis>[]): Record<string, number[]> {
  if (written.length > LIMITS.axes)
    refuse(['sweep'], `There are ${written.length} axes, and the limit is ${LIMITS.axes}.`);
  const axes = mapAll(written, readAxis);
  const cells = axes.reduce((product, { count }) => product * count, 1);
  if (!(cells <= LIMITS.cells)) {
    const factors = axes.length > 1 ? `${axes.map(({ count }) => grouped(count)).join(' × ')} = ` : '';
    refuse(
      ['sweep'],
      `The grid has ${factors}${counted(cells, 'cell')}, and the limit is ${grouped(LIMITS.cells)}. Use fewer values.`,
    );
  }
  return Object.fromEntries(mapAll(written, ({ name, path }, i) => [name, distinctValues(axes[i], path)]));
}
