import { bisectRight, cumsum, least, pairs, range, sum } from 'd3-array';
import { inkOn } from '../colour-scale.ts';
import { traceContours } from '../contours.ts';
import type { HeatMap, Panel } from '../heat-map.ts';
import { planeIndexAt } from '../plane.ts';
import { stretches } from '../stretches.ts';
import { type Box, group, node, polyline, rounded, type SvgNode } from './node.ts';
import { text, textWidth } from './text.ts';

const LABEL_SIZE = 11;

/** Half the height of the space that a label keeps clear. */
const HALF_HEIGHT = 7;

/** A shorter contour would look like dirt. */
const SHORTEST = 14;

/** The spacing at which lines and labels are tested against each other. */
const GRAIN = 3;

/** Where along a contour a label is tried, from the middle outwards. */
const LABEL_SHARES = range(19).map((i) => 0.5 + 0.05 * Math.ceil(i / 2) * (-1) ** i);

type Point = number[];

/** A contour on the page, with the distance along it of each of its points. */
interface Course {
  level: number;
  points: Point[];
  distances: number[];
  length: number;
}

interface Label {
  centre: Point;
  /** In radians, and never upside down. */
  angle: number;
  halfWidth: number;
}

function courseOf(level: number, points: Point[]): Course {
  const distances = [0, ...cumsum(pairs(points, ([x1, y1], [x2, y2]) => Math.hypot(x2 - x1, y2 - y1)))];
  return { level, points, distances, length: distances[points.length - 1] };
}

function pointAt({ points, distances }: Course, distance: number): Point {
  const next = bisectRight(distances, distance, 1, points.length - 1);
  const share = (distance - distances[next - 1]) / (distances[next] - distances[next - 1]) || 0;
  return points[next - 1].map((from, axis) => from + share * (points[next][axis] - from));
}

function covers({ centre, angle, halfWidth }: Label, [x, y]: Point, margin: number = 0): boolean {
  const [dx, dy, cos, sin] = [x - centre[0], y - centre[1], Math.cos(angle), Math.sin(angle)];
  return Math.abs(dx * cos + dy * sin) < halfWidth + margin && Math.abs(dy * cos - dx * sin) < HALF_HEIGHT + margin;
}

function pointsUnder({ centre: [x, y], angle, halfWidth }: Label): Point[] {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return range(-halfWidth, halfWidth + 1, GRAIN).flatMap((along) =>
    range(-HALF_HEIGHT, HALF_HEIGHT + 1, HALF_HEIGHT / 2).map((across) => [
      x + along * cos - across * sin,
      y + along * sin + across * cos,
    ]),
  );
}

/** The places at which a contour is straight enough, and far enough from its ends, to carry a label. */
function placesOn(course: Course, halfWidth: number): Label[] {
  return LABEL_SHARES.flatMap((share) => {
    const middle = share * course.length;
    if (Math.min(middle, course.length - middle) < halfWidth + 6) return [];
    const [[x1, y1], [x2, y2]] = [pointAt(course, middle - halfWidth), pointAt(course, middle + halfWidth)];
    if (Math.hypot(x2 - x1, y2 - y1) < 1.4 * halfWidth) return [];
    return { centre: [(x1 + x2) / 2, (y1 + y2) / 2], angle: Math.atan((y2 - y1) / (x2 - x1)), halfWidth };
  });
}

/** A label goes inside the plot, apart from the others, where it hides the least of other contours. */
function placeLabels(courses: Course[], plot: Box, format: (level: number) => string): Map<Course, Label> {
  const square = ([x, y]: Point): number => Math.round(x / GRAIN) * 2 ** 16 + Math.round(y / GRAIN);
  const crossers = new Map<number, Course | 'several'>();
  for (const course of courses) {
    for (const key of range(0, course.length, GRAIN).map((distance) => square(pointAt(course, distance)))) {
      crossers.set(key, (crossers.get(key) ?? course) === course ? course : 'several');
    }
  }
  const isInside = ([x, y]: Point): boolean =>
    x > plot.x && x < plot.x + plot.width && y > plot.y && y < plot.y + plot.height;
  const labels = new Map<Course, Label>();
  for (const course of courses.toSorted((a, b) => b.length - a.length)) {
    const taken = [...labels.values()];
    const free = placesOn(course, textWidth(format(course.level), LABEL_SIZE) / 2 + 3).flatMap((label) => {
      const under = pointsUnder(label);
      const hidden = sum(under, (point) => Number((crossers.get(square(point)) ?? course) !== course));
      // Labels that hide lines stay further apart, so that the lines can still be followed.
      const isFree = (point: Point): boolean => !taken.some((other) => covers(other, point, hidden ? 12 : 2));
      return under.every((point) => isInside(point) && isFree(point)) ? [{ label, hidden }] : [];
    });
    const best = least(free, ({ hidden }) => hidden);
    if (best) labels.set(course, best.label);
  }
  return labels;
}

/** The path of a contour, which breaks off beneath every label. */
function pathAround(course: Course, labels: Label[]): string {
  const samples = [...range(0, course.length), course.length];
  const clear = stretches(samples.length, (sample) => {
    const point = pointAt(course, samples[sample]);
    return !labels.some((label) => covers(label, point));
  });
  const between = (from: number, to: number): Point[] => [
    pointAt(course, from),
    ...course.points.slice(bisectRight(course.distances, from), bisectRight(course.distances, to)),
    pointAt(course, to),
  ];
  return clear.map((places) => polyline(between(samples[places[0]], samples[places[places.length - 1]]))).join('');
}

/** Where the surface is steep, the label lies on a patch of its own level's colour, which suits its ink. */
function drawLabel({ centre: [x, y], angle, halfWidth }: Label, content: string, patch?: string): SvgNode {
  const transform = `translate(${rounded(x)} ${rounded(y)}) rotate(${rounded((angle * 180) / Math.PI)})`;
  const box = { x: -halfWidth, y: -HALF_HEIGHT, width: 2 * halfWidth, height: 2 * HALF_HEIGHT, rx: 3 };
  const letters = text(0, 4, content, { 'font-size': LABEL_SIZE, 'font-weight': 500 });
  return group(patch ? [node('rect', { ...box, fill: patch }), letters] : [letters], { transform });
}

export function drawContours(map: HeatMap, panel: Panel, plot: Box): SvgNode {
  const { scale } = map;
  if (scale.kind !== 'ramp') return group([]);
  // Every contour would crowd round a cell that is off the scale.
  const isOutlying = (value: number): boolean => scale.shade(value) % (scale.colours.length - 1) === 0;
  const values = scale.beyond.some(Boolean)
    ? panel.values.map((value) => (isOutlying(value) ? Number.NaN : value))
    : panel.values;
  const onPage = ([x, y]: Point): Point => [plot.x + x * plot.width, plot.y + (1 - y) * plot.height];
  const courses = traceContours(map.plane, values, scale.levels)
    .map(({ level, points }) => courseOf(level, points.map(onPage)))
    .filter(({ length }) => length >= SHORTEST);
  const labels = placeLabels(courses, plot, map.formatLevel);
  const shadeAt = ([x, y]: Point): number =>
    scale.shade(panel.values[planeIndexAt(map.plane, (x - plot.x) / plot.width, 1 - (y - plot.y) / plot.height)]);
  const drawn = courses.map((course) => {
    const shade = scale.shade(course.level);
    const ink = inkOn(scale.colours[shade]);
    const d = pathAround(course, [...labels.values()]);
    const line = node('path', { d, fill: 'none', stroke: ink, 'stroke-opacity': 0.6, 'stroke-linejoin': 'round' });
    const label = labels.get(course);
    if (!label) return line;
    const isEven = pointsUnder(label).every((point) => Math.abs(shadeAt(point) - shade) < scale.colours.length / 6);
    const patch = isEven ? undefined : scale.colours[shade];
    return group([line, drawLabel(label, map.formatLevel(course.level), patch)], { fill: ink });
  });
  return group(drawn, { 'text-anchor': 'middle' });
}
