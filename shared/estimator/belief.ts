import type { Algebra, Matrix } from '../algebra/algebra.ts';
import { above, blockDiagonal, identity, indices, pick, sandwich, symmetric, zeros } from '../algebra/matrices.ts';
import { overlap } from './moments/expectation.ts';
import type { Gaussian, Linearisation, Lineariser, RandomFunction } from './moments/linearisation.ts';
import type { Assumed, System } from './system.ts';

/*
 * The one recursion, in the notation of docs/estimator.md. A belief is a `Gaussian` over the hidden state. Between steps
 * that is (factors, coloured noise, memory); within one it is (factors, v, memory, shared variables, next memory), of which
 * the channel reads `u = (x, v, memory, shared variables)`.
 */

/** An estimate of some earlier `x` that observations still refine: `[x̂, its error covariance, N]`. */
export type Point<S> = Matrix<S>[];

/** A new belief, and what the same change does to a point. */
export interface Change<S> {
  belief: Gaussian<S>;
  move(point: Point<S>): Point<S>;
}

/** How many of each there are in the hidden state. */
function sizesOf<S>({
  signal,
  structure,
}: System<S>): Record<'factors' | 'noise' | 'coloured' | 'memory' | 'shared', number> {
  const { channel, shared, isColoured } = structure;
  const noise = channel.y.length;
  return {
    factors: signal.C.columns,
    noise,
    coloured: isColoured ? noise : 0,
    memory: channel.memory.length,
    shared: shared.length,
  };
}

/** The mean and the covariance at `k = 0`. */
export function firstBelief<S>(system: System<S>, signal: Gaussian<S> = system.signal.start()): Matrix<S>[] {
  const { m } = system;
  const { coloured, memory } = sizesOf(system);
  const rest = blockDiagonal(m, coloured > 0 ? system.noise.initial() : zeros(m, 0, 0), zeros(m, memory, memory));
  return [above(m, signal.mean, zeros(m, rest.rows, 1)), blockDiagonal(m, signal.covariance, rest)];
}

/** The part of a Gaussian that begins at `from`. */
export function part<S>(
  m: Algebra<S>,
  { mean, covariance }: Gaussian<S>,
  count: number,
  from: number = 0,
): Gaussian<S> {
  const rows = indices(count, from);
  return { mean: pick(m, mean, rows, [0]), covariance: pick(m, covariance, rows, rows) };
}

/** `e ← Φe` and `P ← ΦPΦᵀ + Q`, where `moved` is the factors' line, followed by that of the shared variables. */
export function predict<S>(
  system: System<S>,
  { mean, covariance }: Gaussian<S>,
  moved: Linearisation<S>,
  Q: Matrix<S> = system.signal.Q,
): Change<S> {
  const { m } = system;
  const { factors, noise, coloured, memory, shared } = sizesOf(system);
  const others = blockDiagonal(
    m,
    pick(m, system.noise.transition, indices(noise), indices(coloured)),
    identity(m, memory),
  );
  const rest = part(m, { mean, covariance }, coloured + memory, factors).mean;
  // The blocks are built as (factors, shared, v, memory, next memory), and `order` puts the shared ones in their place.
  const order = [
    ...indices(factors),
    ...indices(noise + memory, factors + shared),
    ...indices(shared, factors),
    ...indices(memory, factors + shared + noise + memory),
  ];
  const Phi = pick(
    m,
    above(m, blockDiagonal(m, moved.slope, others), zeros(m, memory, mean.rows)),
    order,
    indices(mean.rows),
  );
  const driven = moved.residual.plus(blockDiagonal(m, Q, zeros(m, shared, shared)));
  const added = blockDiagonal(m, driven, blockDiagonal(m, system.noise.covariance, zeros(m, 2 * memory, 2 * memory)));
  return {
    belief: {
      mean: pick(m, above(m, moved.mean, above(m, others.times(rest), zeros(m, memory, 1))), order, [0]),
      covariance: symmetric(m, sandwich(m, Phi, covariance).plus(pick(m, added, order, order))),
    },
    move: ([x, P, N]) => [x, P, N.times(Phi.transposed())],
  };
}

/** A belief as the channel meets it. */
export interface Forecast<S> {
  belief: Gaussian<S>;
  /** `u = C·hidden + offset` */
  C: Matrix<S>;
  /** The covariance of the hidden state's error with that of `u`. */
  Lambda: Matrix<S>;
  u: Gaussian<S>;
}

/** `Λ = G + PCᵀ`, `û = Ce` and `Cov[u] = CΛ`. */
export function forecast<S>(system: System<S>, belief: Gaussian<S>): Forecast<S> {
  const { m, signal } = system;
  const { noise, memory, shared } = sizesOf(system);
  const seen = noise + memory + shared;
  const C = blockDiagonal(m, signal.C, pick(m, identity(m, seen + memory), indices(seen), indices(seen + memory)));
  const Lambda = blockDiagonal(m, signal.G, zeros(m, seen + memory, seen)).plus(
    belief.covariance.times(C.transposed()),
  );
  const mean = C.times(belief.mean).plus(above(m, signal.offset, zeros(m, seen, 1)));
  return { belief, C, Lambda, u: { mean, covariance: symmetric(m, C.times(Lambda)) } };
}

/** Takes a belief through the dynamics. An arrival may tell what moved the signal, but the `prediction` comes before it. */
export function lookAhead<S>(
  system: System<S>,
  before: Gaussian<S>,
  linearise: Lineariser<S>,
  assumed?: Assumed<S>,
): { predicted: Change<S>; seen: Forecast<S>; prediction: Gaussian<S> } {
  const { m, signal } = system;
  const through = (f: RandomFunction<S>): Change<S> =>
    predict(system, before, linearise(f, part(m, before, signal.C.columns)));
  const f = system.dynamics(assumed);
  const predicted = through(f);
  const seen = forecast(system, predicted.belief);
  const isTold = f.chance.evidence.some((one) => f.traits.some(({ degrees }) => overlap(degrees, one.degrees)));
  const unseen = isTold ? forecast(system, through({ ...f, chance: { ...f.chance, evidence: [] } }).belief) : seen;
  return { predicted, seen, prediction: part(m, unseen.u, signal.C.rows) };
}

/** The point of this step's `x`, from the belief at its end. Where `x` is part of the state, it costs nothing. */
export function pointOf<S>({ m, signal: { C } }: System<S>, { mean, covariance }: Gaussian<S>): Point<S> {
  const factors = indices(C.columns);
  const N = C.times(pick(m, covariance, factors, indices(covariance.columns)));
  const P = pick(m, N, indices(N.rows), factors).times(C.transposed());
  return [C.times(pick(m, mean, factors, [0])), symmetric(m, P), N];
}

/** The same after the `changes` to a forecast. Factors of an autocovariance are cheaper to follow than to read again. */
export function newestPoint<S>(system: System<S>, { u, Lambda }: Forecast<S>, changes: Change<S>[]): Point<S> {
  const { m, signal, isFactored } = system;
  if (!isFactored) return pointOf(system, changes[changes.length - 1].belief);
  const { mean, covariance } = part(m, u, signal.C.rows);
  return moveThrough(changes, [
    mean,
    covariance,
    pick(m, Lambda.transposed(), indices(mean.rows), indices(Lambda.rows)),
  ]);
}

/**
 * What an observation teaches, in factored form: with `P = Cov[u]`, the estimate of `u` moves by `PJᵀa`, and its covariance
 * falls by `PJᵀWJP`. `J` has one row for each direction that is informed, which keeps the update's cost low.
 */
export interface Correction<S> {
  J: Matrix<S>;
  a: Matrix<S>;
  W: Matrix<S>;
  /** The law of some cells of the next memory, whose covariance with `u` is `P·B`. */
  memory: Gaussian<S> & { B: Matrix<S> };
}

/** With `K = ΛJᵀ` and `Kⱼ = NCᵀJᵀ`: `e += Ka`, `P −= KWKᵀ`, `x̂ⱼ += Kⱼa`, `Pⱼ −= KⱼWKⱼᵀ`, `N −= KⱼWKᵀ`. Then `cells` are written. */
export function correct<S>(
  system: System<S>,
  { belief, C, Lambda }: Forecast<S>,
  { J, a, W, memory }: Correction<S>,
  cells: readonly number[],
): Change<S> {
  const { m } = system;
  const size = belief.mean.rows;
  const K = Lambda.times(J.transposed());
  const WKt = W.times(K.transposed());
  const mean = belief.mean.plus(K.times(a));
  const covariance = belief.covariance.minus(K.times(WKt));
  const cross = Lambda.times(memory.B);
  const first = size - system.structure.channel.memory.length;
  const slots = indices(size).map((i) => cells.indexOf(i - first));
  const entry = (i: number, j: number): S => {
    if (slots[i] < 0) return slots[j] < 0 ? covariance.at(i, j) : cross.at(i, slots[j]);
    return slots[j] < 0 ? cross.at(j, slots[i]) : memory.covariance.at(slots[i], slots[j]);
  };
  return {
    belief: {
      mean: m.matrix(size, 1, (i) => (slots[i] < 0 ? mean.at(i) : memory.mean.at(slots[i]))),
      covariance: symmetric(m, m.matrix(size, size, entry)),
    },
    move([x, P, N]) {
      const withU = N.times(C.transposed());
      const Kj = withU.times(J.transposed());
      const [kept, written] = [N.minus(Kj.times(WKt)), withU.times(memory.B)];
      return [
        x.plus(Kj.times(a)),
        symmetric(m, P.minus(sandwich(m, Kj, W))),
        m.matrix(N.rows, size, (i, j) => (slots[j] < 0 ? kept.at(i, j) : written.at(i, slots[j]))),
      ];
    },
  };
}

/** Drops what no later step reads. */
export function close<S>(system: System<S>, { mean, covariance }: Gaussian<S>): Change<S> {
  const { m } = system;
  const { factors, coloured, memory } = sizesOf(system);
  const live = [...indices(factors + coloured), ...indices(memory, mean.rows - memory)];
  return {
    belief: { mean: pick(m, mean, live, [0]), covariance: pick(m, covariance, live, live) },
    move: ([x, P, N]) => [x, P, pick(m, N, indices(N.rows), live)],
  };
}

export const moveThrough = <S>(changes: readonly Change<S>[], point: Point<S>): Point<S> =>
  changes.reduce((moved, { move }) => move(moved), point);
