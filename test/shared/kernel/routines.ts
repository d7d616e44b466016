import { diagonal, entries, indices, sandwich, sum, symmetric, zeros } from '../../../shared/algebra/matrices.ts';
import { Arena } from '../../../shared/kernel/arena.ts';
import { MOST_COMPILED } from '../../../shared/kernel/schedule/strips.ts';

// Routines that between them take every path through the kernel. Each reads two inputs and the parameter `p`.

const routine = (outputs, step) => ({ inputs: 2, outputs, step });
const wave = (i, j) => 0.3 * Math.sin(1 + 3 * i + 7 * j);
const fixed = (m, rows, columns) => m.matrix(rows, columns, (i, j) => m.constant(wave(i, j) / Math.sqrt(columns)));
const varying = (m, rows, columns) =>
  m.matrix(rows, columns, (i, j) => m.add(m.mul(m.input((i + j) % 2), m.constant(wave(j, i))), m.constant(wave(i, j))));

/** Every operation, with an angle that the host has to repair. */
const medley = (m, a, b) =>
  sum(m, [
    m.call('sin', m.mul(a, m.constant(1e7))),
    m.call('cos', m.mul(b, m.constant(1e9))),
    m.call('atan2', a, b),
    m.call('log', m.add(m.abs(a), m.constant(1))),
    m.call('tanh', b),
    m.sqrt(m.max(a, m.abs(m.min(a, b)))),
  ]);

/** More operations than are ever compiled. */
function longChain(m, start) {
  let value = start;
  for (let n = 0; n < MOST_COMPILED; n += 3) value = m.add(m.mul(value, m.constant(0.5)), m.mul(start, m.constant(n)));
  return value;
}

/** The items of a history, with zeros for those from before the first step or after the `horizon`. */
const history = (m, newest, ages, advance, horizon = Infinity) =>
  m.history(newest, ages, advance).map((item, i) => {
    const born = m.sub(m.step(), m.constant(ages[i]));
    const zeroIf = (mask, value) => m.select(mask, m.constant(0), value);
    const meant = (value) => zeroIf(m.less(born, m.constant(1)), zeroIf(m.less(m.constant(horizon), born), value));
    return item.map((a) => m.matrix(a.rows, a.columns, (i, j) => meant(a.at(i, j))));
  });

/** A linear filter and smoother whose covariances depend on the data or not. */
export const smoother = (size, ages, shared, horizon) => ({
  horizon,
  ...routine(2 * size * ages.length, (m) => {
    const Phi = fixed(m, size, size);
    const [[x, P], keep] = m.state(() => [zeros(m, size, 1), zeros(m, size, size)]);
    const drive = shared ? Phi.scaled(m.call('cos', m.step())) : varying(m, size, size);
    const next = symmetric(m, sandwich(m, Phi, P).plus(drive.scaled(m.parameter('p'))));
    const news = varying(m, size, 1);
    const mean = Phi.times(x).plus(next.times(news));
    keep([mean, next]);
    const items = history(
      m,
      [mean, next, next],
      ages,
      ([old, covariance, N]) => {
        const gain = N.times(Phi);
        return [old.plus(gain.times(news)), covariance.minus(gain.times(gain.transposed())), gain.times(next)];
      },
      horizon,
    );
    return items.flatMap(([old, covariance]) => [...entries(old), ...diagonal(covariance)]);
  }),
});

const TABLE = indices(5).map((i) => [i + 1, 0, Math.cos(i)]);

export const ROUTINES = {
  'every operation': routine(2, (m) => [medley(m, m.input(0), m.input(1)), medley(m, m.parameter('p'), m.step())]),
  'masks that become numbers and masks again': routine(12, (m) => {
    const number = m.select(m.less(m.input(0), m.input(1)), m.constant(-1), m.constant(0));
    const [zero, five] = [0, 5].map((value) => m.constant(value));
    const masks = [m.equal(number, zero), m.equal(m.constant(-1), number), m.equal(five, number)];
    masks.push(m.less(zero, m.abs(number)), m.less(m.constant(-0.5), number), m.less(number, five));
    return masks.flatMap((mask) => [m.select(mask, m.input(0), five), m.negateIf(mask, m.input(1))]);
  }),
  'a step too long to compile': routine(2, (m) => {
    const shared = longChain(m, medley(m, m.parameter('p'), m.step()));
    const [[a, b], keep] = m.state(() => [m.matrix(1, 1, () => m.draw(3)), m.matrix(1, 1, () => m.parameter('p'))]);
    const own = longChain(m, medley(m, m.input(0), m.input(1, 1)));
    keep([b, a.plus(m.matrix(1, 1, () => own))]);
    return [m.add(a.at(0), shared), m.draw(2 ** 31 + 1)];
  }),
  'a long history': smoother(2, [0, 3, 7], false),
  'a long history with a shared part': smoother(2, [7, 1], true),
  'large products': smoother(9, [0, 2], false),
  'large products in a history': smoother(8, [6], false),
  'large shared products in a history': smoother(17, [5], true),
  'a history with a horizon': smoother(2, [0, 5, 6], true, 2),
  'large products with a horizon, strip by strip': smoother(8, [0, 6], false, 3),
  'large products with zeros': routine(100, (m) => {
    const masked = (a, has) => m.matrix(10, 10, (i, j) => (has(i, j) ? a.at(i, j) : m.constant(0)));
    const lower = masked(varying(m, 10, 10), (i, j) => j <= i + 3);
    return entries(lower.times(masked(fixed(m, 10, 10), (i, j) => i < 7 === j < 7)).times(lower.transposed()));
  }),
  'a delay line whose fields trade places': routine(4, (m) => {
    const newest = [m.input(0), m.step()].map((value) => m.matrix(1, 1, () => value));
    const [[a, b], [c]] = history(m, newest, [5, 6], ([first, second]) => [second, first]);
    const [[nothing]] = history(m, [c], [9], () => [zeros(m, 1, 1)]);
    return [a, b, c, nothing].flatMap(entries);
  }),
  'folds at every stage': routine(5, (m) => {
    const [cell] = m.fold(TABLE, [m.parameter('p')], ([a], [n]) => [m.div(a, n)]);
    const [[kept], keep] = m.state(() => [m.matrix(1, 1, () => m.constant(1))]);
    const mixed = m.fold(TABLE, [cell, m.step(), kept.at(0)], ([a, b, c], [n, zero, slope]) => [
      m.add(a, m.call('sin', m.mul(n, cell))),
      m.add(m.mul(b, slope), a),
      m.add(m.mul(m.add(c, zero), slope), m.mul(m.input(0), m.add(a, b))),
    ]);
    keep([m.matrix(1, 1, () => mixed[2])]);
    const inner = (value) => m.fold(TABLE, [value], ([a], [n]) => [m.add(a, n)])[0];
    return [...mixed, ...m.fold(TABLE, [mixed[2], m.input(1)], ([a, b]) => [inner(b), a])];
  }),
  'folds that only a later stage reads': routine(3, (m) => {
    const folded = (start) => m.fold(TABLE, [start], ([a], [n]) => [m.div(a, n)])[0];
    const [[kept], keep] = m.state(() => [m.matrix(1, 1, () => folded(m.parameter('p')))]);
    keep([kept.scaled(m.input(0))]);
    return [kept.at(0), folded(m.step()), m.mul(m.input(1), folded(m.constant(2)))];
  }),
  'matrices with no entries': routine(4, (m) => {
    const [[none], keep] = m.state(() => [zeros(m, 2, 0)]);
    keep([none]);
    const [[old]] = m.history([none], [8], (item) => item);
    return entries(old.times(none.transposed()));
  }),
};

/** Every output of two blocks in turn, the second with fewer lanes and another parameter. */
export function outputsOf(backEnd, { inputs, outputs, horizon, step }, lanes, steps = 9) {
  const arena = new Arena(lanes);
  const kernel = backEnd.compile({ inputs, outputs, horizon, step }, arena);
  const [input, output] = [arena.rows((steps + 1) * inputs) + inputs * arena.rowBytes, arena.rows(steps * outputs)];
  const at = (table, row, lane) => (table + row * arena.rowBytes) / 8 + lane;
  for (const row of indices(steps * inputs)) {
    for (const lane of indices(lanes)) arena.doubles[at(input, row, lane)] = Math.sin(row + 0.37 * lane);
  }
  return [lanes, Math.ceil(lanes / 3)].flatMap((count, block) => {
    kernel.start(count, () => 0.3 + block, { seed: 5, index: 1000 * block, family: 2 });
    kernel.advance(horizon ? steps : 1, input, output);
    if (!horizon) kernel.advance(steps - 1, input + inputs * arena.rowBytes, output + outputs * arena.rowBytes);
    return indices(steps * outputs).flatMap((row) =>
      indices(count).map((lane) => arena.doubles[at(output, row, lane)]),
    );
  });
}
