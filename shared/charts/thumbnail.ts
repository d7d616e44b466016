import { spread } from '../algebra/matrices.ts';
import { cellAt } from '../spec/grid.ts';
import type { Spec } from '../spec/spec.ts';
import { cellOfPlaneIndex, nearestCell, planeThrough, varyingAxes } from './plane.ts';

/** The first series' mean RMSE on a coarse grid, along x and then up y. */
export interface Thumbnail {
  width: number;
  rmse: number[];
  diverged: number[];
}

const SIDE = 12;

/** The cells that a thumbnail shows: a sample of the plane that the sweep's page opens on. */
export function thumbnailCells(spec: Spec): { width: number; cells: number[] } {
  const [x, y] = varyingAxes(spec);
  const plane = planeThrough(spec, nearestCell(spec), x, y);
  const columns = spread(plane.x.values.length, SIDE);
  const indices = spread(plane.y.values.length, SIDE).flatMap((row) =>
    columns.map((column) => row * plane.x.values.length + column),
  );
  return { width: columns.length, cells: indices.map((index) => cellAt(spec, cellOfPlaneIndex(spec, plane, index))) };
}
