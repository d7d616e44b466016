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

const hasPointer = (space: Space): boolean => space !== 'scratch' && space !== 'shared';

/**
 * A loop over the terms, for as many of a tile's columns as the registers hold and the vector at `offset`. The sums take
 * their terms in order, so they are those of the product written out.
 */
function writePatch(tile: TileHandler, columns: number[], offset: number, target: Target): Statements {
  const { d, homes } = target;
  const code = new Statements(target);
  const zero = code.load('shared', d.integer(0), homes.pattern(-0).offset);
  const sums = indices(PANEL_SIZE).map(() => columns.map(() => ({ index: code.vectors, sum: code.define(zero) })));
  const before = [...code.lines.splice(0), d.set('left', d.get('a')), d.set('top', d.get('b'))];
  const term = (space: Space, table: string, index: number): string => {
    const at = d.word(d.get(table), 4 * index);
    return code.load(space, hasPointer(space) ? d.plus(at, d.get(space)) : at, isShared(space) ? 0 : offset);
  };
  const above = columns.map((j) => term(tile.columnSpace, 'top', j));
  for (const [i, row] of sums.entries()) {
    const left = term(tile.rowSpace, 'left', i);
    for (const [j, { index, sum }] of row.entries()) {
      code.lines.push(d.set(`v${index}`, d.apply('add', sum, d.apply('mul', left, above[j]))));
    }
  }
  const turn = [...code.lines.splice(0), increase(d, 'left', 4 * PANEL_SIZE), increase(d, 'top', 4 * tile.columns)];
  code.lines.push(...before, d.repeat(turn, d.below(d.get('left'), d.get('c'))));
  for (const [i, row] of sums.entries()) {
    for (const [j, { sum }] of row.entries())
      code.store(d.word(d.get('target'), 4 * (columns[j] * PANEL_SIZE + i)), offset, sum);
  }
  return code;
}

const tileParameters = ({ rowSpace, columnSpace }: TileHandler): string[] => [
  ...FIELDS,
  ...new Set([rowSpace, columnSpace].filter(hasPointer)),
];

function writeTile(name: string, tile: TileHandler, target: Target): string {
  const groups = inGroups(indices(tile.columns), target.d.accumulators / PANEL_SIZE);
  const patches = vectorsOf(target).flatMap((offset) =>
    groups.map((columns) => writePatch(tile, columns, offset, target)),
  );
  return target.d.procedure({
    name,
    parameters: tileParameters(tile),
    locals: ['left', 'top'],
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
