import { indices, inGroups } from '../../algebra/matrices.ts';
import { isRepairable } from '../graph.ts';
import { PANEL_SIZE } from '../products.ts';
import { isShared, type Space } from '../schedule/instructions.ts';
import { ENTRY_BYTES, type Handler, type Handlers } from '../schedule/tape.ts';
import { increase } from './dialect.ts';
import { POINTERS, Statements, type Target } from './operations.ts';

/** The fields of a tape's entry, after its handler. */
const FIELDS = ['target', 'a', 'b', 'c'];

/** Where each vector of a strip begins. */
const vectorsOf = ({ d, lanes }: Target): number[] => indices(Math.ceil(lanes / d.width)).map((i) => 8 * d.width * i);

type TileHandler = Handler & { kind: 'tile' };

/** As much of a tile as the registers hold: some of its rows and columns, for some vectors of the strip. */
type Patch = Record<'rows' | 'columns' | 'vectors', number[]>;

/** The nearer a patch is to a cube, the fewer loads it needs. */
function patchesOf({ columns }: TileHandler, target: Target): Patch[] {
  const all = vectorsOf(target);
  const each = target.d.accumulators / Math.min(all.length, 2);
  const across = Math.min(columns, each >= 16 ? 4 : 2);
  return inGroups(all, 2).flatMap((vectors) =>
    inGroups(indices(columns), across).flatMap((columns) =>
      inGroups(indices(PANEL_SIZE), each / across).map((rows) => ({ rows, columns, vectors })),
    ),
  );
}

const hasPointer = (space: Space): boolean => space !== 'scratch' && space !== 'shared';

/** A loop over the terms. The sums stay in registers and take them in order, so they are those of the product written out. */
function writePatch(tile: TileHandler, { rows, columns, vectors }: Patch, target: Target): Statements {
  const { d, homes } = target;
  const code = new Statements(target);
  const zero = code.load('shared', d.integer(0), homes.pattern(-0).offset);
  const sums = rows.map(() => columns.map(() => vectors.map(() => ({ index: code.vectors, sum: code.define(zero) }))));
  const before = [...code.lines.splice(0), d.set('left', d.get('a')), d.set('top', d.get('b'))];
  const term = (space: Space, table: string, index: number): string[] => {
    const offset = d.word(d.get(table), 4 * index);
    code.lines.push(d.set('at', hasPointer(space) ? d.plus(offset, d.get(space)) : offset));
    const shared = isShared(space) && code.load(space, d.get('at'), 0);
    return vectors.map((offset) => shared || code.load(space, d.get('at'), offset));
  };
  const above = columns.map((j) => term(tile.columnSpace, 'top', j));
  for (const [i, place] of rows.entries()) {
    const row = term(tile.rowSpace, 'left', place);
    for (const [j, column] of above.entries()) {
      for (const [v, { index, sum }] of sums[i][j].entries()) {
        code.lines.push(d.set(`v${index}`, d.apply('add', sum, d.apply('mul', row[v], column[v]))));
      }
    }
  }
  const turn = [...code.lines.splice(0), increase(d, 'left', 4 * PANEL_SIZE), increase(d, 'top', 4 * tile.columns)];
  code.lines.push(...before, d.repeat(turn, d.below(d.get('left'), d.get('c'))));
  for (const [i, row] of rows.entries()) {
    for (const [j, column] of columns.entries()) {
      code.lines.push(d.set('at', d.word(d.get('target'), 4 * (column * PANEL_SIZE + row))));
      for (const [v, { sum }] of sums[i][j].entries()) code.store(d.get('at'), vectors[v], sum);
    }
  }
  return code;
}

const tileParameters = ({ rowSpace, columnSpace }: TileHandler): string[] => [
  ...FIELDS,
  ...new Set([rowSpace, columnSpace].filter(hasPointer)),
];

function writeTile(name: string, tile: TileHandler, target: Target): string {
  const patches = patchesOf(tile, target).map((patch) => writePatch(tile, patch, target));
  return target.d.procedure({
    name,
    parameters: tileParameters(tile),
    locals: ['left', 'top', 'at'],
    vectors: patches[0].vectors,
    body: patches.flatMap(({ lines }) => lines),
  });
}

function act({ action, spaces }: Handler & { kind: 'action' }, target: Target): Statements {
  const { d, lanes } = target;
  const code = new Statements(target);
  const pointers = FIELDS.map(d.get);
  for (const [i, space] of spaces.entries()) {
    if (hasPointer(space)) code.lines.push(d.set(FIELDS[i], d.plus(pointers[i], d.get(space))));
  }
  const from = spaces.slice(1);
  const shared = from.map((space, i) => isShared(space) && code.load(space, pointers[1 + i], 0));
  let widest = isRepairable({ op: action }) ? code.pattern(0) : undefined;
  for (const offset of vectorsOf(target)) {
    const [a, b, c] = from.map((space, i) => shared[i] || code.load(space, pointers[1 + i], offset));
    const value =
      action === 'addProduct' || action === 'subProduct'
        ? d.apply(action === 'addProduct' ? 'add' : 'sub', c, d.apply('mul', a, b))
        : code.operation(action, [a, b, c]);
    code.store(pointers[0], offset, value);
    widest &&= code.define(code.widen(widest, a));
  }
  if (widest)
    code.repair(widest, [
      d.call(`repair_${action}`, [pointers[1], pointers[0], d.integer(8 * Math.max(lanes, d.width))]),
    ]);
  return code;
}

/** The procedure that plays tapes, from the integer `entry` to `end`, after those that it calls. */
export function writePlayer(name: string, handlers: Handlers, target: Target): string[] {
  const { d } = target;
  const procedures: string[] = [];
  let vectors = 0;
  const cases = [...handlers].map(([title, { handler }]) => {
    const count = handler.kind === 'tile' ? FIELDS.length : handler.spaces.length;
    const fields = FIELDS.slice(0, count).map((field, i) => d.set(field, d.word(d.get('entry'), 4 + 4 * i)));
    if (handler.kind === 'tile') {
      procedures.push(writeTile(`${name}_${title}`, handler, target));
      return [...fields, d.call(`${name}_${title}`, tileParameters(handler).map(d.get))];
    }
    const code = act(handler, target);
    vectors = Math.max(vectors, code.vectors);
    return [...fields, ...code.lines];
  });
  if (cases.length === 0) return [];
  const turn = [d.choose(d.word(d.get('entry'), 0), cases), increase(d, 'entry', ENTRY_BYTES)];
  const body = [d.repeat(turn, d.below(d.get('entry'), d.get('end')))];
  return [
    ...procedures,
    d.procedure({ name, parameters: ['entry', 'end', ...POINTERS], locals: FIELDS, vectors, body }),
  ];
}
