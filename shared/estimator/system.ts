import type { Matrix } from '../algebra/algebra.ts';
import type { Machine } from '../algebra/machine.ts';
import { above, identity, indices, pick, zeros } from '../algebra/matrices.ts';
import { type Scope, scopesOf } from '../language/scope.ts';
import { fixedValue, lawName, scopeOfLaw } from '../model/channel.ts';
import { type Equations, vectorFunction } from '../model/functions.ts';
import { initialOf } from '../model/initial.ts';
import { chainForecast, probabilitiesOf, valuesOf } from '../model/laws.ts';
import { angularOutputs, sensorOf } from '../model/sensor.ts';
import { dynamicsOf, followMean, initialMean } from '../model/signal.ts';
import { KNOWN, SMOOTH, type Trait, variableTrait } from '../model/traits.ts';
import type { Observation, Setting } from './method.ts';
import { type Chance, expectation, union, type Values } from './moments/expectation.ts';
import type { Gaussian, RandomFunction } from './moments/linearisation.ts';
import { continuousSupport, discreteSupport, type Support } from './moments/supports.ts';
import { Unserved } from './refusal.ts';
import { type Approach, type Structure, structureOf } from './structure.ts';

/** What a hypothesis says of some variables: the value of each, or the piece of its law that it lies in. */
export type Assumed<S> = ReadonlyMap<string, { value: S } | { support: Support<S> }>;

/** The signal as hidden factors `f`: `x = C·f + offset`. Where only its autocovariance is known, `G = Bᵀ` and `Q = 0`. */
interface Signal<S> {
  C: Matrix<S>;
  G: Matrix<S>;
  Q: Matrix<S>;
  offset: Matrix<S>;
  start(): Gaussian<S>;
  moves(values: Values<S>): ReturnType<RandomFunction<S>['given']>;
}

/** A model at one step, as an estimator knows it. The notation is that of docs/estimator.md. */
export interface System<S> {
  m: Machine<S>;
  setting: Setting;
  structure: Structure;
  scopes: [atStart: Scope<S>, now: Scope<S>];
  observation: Observation<S>;
  signal: Signal<S>;
  isFactored: boolean;
  isInformed: boolean;
  noise: { transition: Matrix<S>; covariance: Matrix<S>; initial(): Matrix<S> };
  attack: Matrix<S>;
  angular: boolean[];
  /** The probabilities of a discrete variable's values before this step's observation. */
  prior(name: string): S[];
  /** Takes what the observation has shown of the chains. Otherwise they keep their priors. */
  keepChains(posterior: (name: string) => S[]): void;
  /** A discrete variable's values. */
  values(name: string): S[];
  chance(assumed?: Assumed<S>): Chance<S>;
  /** The probability of what has arrived, by the `arrives` at these places, whose traits are given. */
  arrivalLikelihood(places: readonly number[], traits: readonly Trait[], assumed: Assumed<S>): S;
  /** From the factors to their next values, and then the shared variables. */
  dynamics(assumed?: Assumed<S>): RandomFunction<S>;
  sensor: RandomFunction<S>;
  /** From `(h, w, u)` to some of the channel's outputs, whose traits are given. */
  channel(outputs: readonly number[], traits: readonly Trait[], assumed?: Assumed<S>): RandomFunction<S>;
}

/** The weight of an outcome that contradicts an arrival. It is not 0, since a recording may contradict them all. */
const CONTRADICTED = 1e-18;

function stateModel<S>(m: Machine<S>, setting: Setting, [atStart, now]: System<S>['scopes']): Signal<S> {
  const C = now.matrix(setting.model.signal.output);
  return {
    C,
    G: zeros(m, C.columns, C.rows),
    Q: now.matrix(setting.model.signal.covariance),
    offset: zeros(m, C.rows, 1),
    start: () => ({
      mean: initialMean(m, setting, atStart),
      covariance: initialOf(m, setting, 'signal', atStart, setting.estimator.assume).covariance(),
    }),
    moves: (values) => dynamicsOf(m, setting, setting.functions)(now, values),
  };
}

function factorModel<S>(
  m: Machine<S>,
  setting: Setting,
  scopes: System<S>['scopes'],
  { A, B, transition }: NonNullable<Setting['model']['autocovariance']>,
): Signal<S> {
  const [, now] = scopes;
  const C = now.matrix(A);
  const Phi = transition ? now.matrix(transition) : identity(m, C.columns);
  const nothing = zeros(m, C.columns, C.columns);
  return {
    C,
    G: now.matrix(B).transposed(),
    Q: nothing,
    offset: now.matrix(setting.model.signal.output).times(followMean(m, setting, scopes)),
    start: () => ({ mean: zeros(m, C.columns, 1), covariance: nothing }),
    moves: () => ({ value: (f) => Phi.times(f), jacobian: () => Phi }),
  };
}

/** The laws of the discrete variables at this step. Each chain carries its probability from the last. */
function priorsAt<S>(
  m: Machine<S>,
  { variables, lawOf }: Structure,
  now: Scope<S>,
): Pick<System<S>, 'prior' | 'keepChains'> {
  const chains = variables.flatMap(({ name, law }) => ('markov' in law ? [{ name, rates: law.markov }] : []));
  const [[before], keep] = m.state(() => [zeros(m, chains.length, 1)]);
  const forecasts = new Map(chains.map(({ name, rates }, i) => [name, chainForecast(m, now, rates, before.at(i))]));
  const prior = (name: string): S[] => {
    const p = forecasts.get(lawName(name));
    return p === undefined ? probabilitiesOf(m, scopeOfLaw(now, name), lawOf(name)) : [m.sub(m.constant(1), p), p];
  };
  const keepChains = (posterior: (name: string) => S[]): void => {
    const next = chains.map(({ name }) => posterior(name)[1]);
    keep([m.matrix(chains.length, 1, (i) => next[i])]);
  };
  keepChains(prior);
  return { prior, keepChains };
}

function checkMoments({ leastDegrees }: Structure, name: string, degree: number): void {
  const least = leastDegrees.get(lawName(name)) ?? Number.POSITIVE_INFINITY;
  if (degree >= SMOOTH || least > 2 * degree) return;
  throw new Unserved(
    `It needs a variance, and ${lawName(name)}, with ${least} degrees of freedom, leaves none. ` +
      'Use particle, or mixture if only the channel reads it; or let this estimator assume more degrees.',
  );
}

/** The traits of the variables that a hypothesis gives a value. */
const knownTraits = <S>(assumed: Assumed<S>): Map<string, Trait> =>
  new Map([...assumed].flatMap(([name, what]) => ('value' in what ? [[name, KNOWN]] : [])));

export function systemOf<S>(
  m: Machine<S>,
  setting: Setting,
  observation: Observation<S>,
  approach: Approach,
): System<S> {
  const { model, estimator } = setting;
  const structure = structureOf(setting, approach);
  const { channel, shared, variables, lawOf } = structure;
  const scopes = scopesOf(m, setting.parameters, estimator.assume, observation.bound);
  const [atStart, now] = scopes;
  const factors = approach === 'draws' || estimator.autocovariance === 'exact' ? undefined : model.autocovariance;
  const signal = factors ? factorModel(m, setting, scopes, factors) : stateModel(m, setting, scopes);
  const priors = priorsAt(m, structure, now);
  const [zero, one] = [m.constant(0), m.constant(1)];

  const equations: Equations = (reading) =>
    channel.equations({
      ...reading,
      variable: (name) =>
        shared.includes(name) ? reading.input(channel.inputs.end + shared.indexOf(name)) : reading.variable(name),
    });
  const told = (name: string): S => {
    const fixed = variables.filter((variable) => variable.name === name).map(fixedValue)[0];
    if (fixed !== undefined) return m.constant(fixed);
    // A variable that is neither told nor summed over is one that no output depends on.
    return (estimator.informed ? observation.variables[name] : undefined) ?? (name === 'present' ? one : zero);
  };
  const likelihood = (arrived: S, place: number, values: Values<S>): S => {
    const reading = { m, scope: now, lift: (value: S) => value, input: () => zero, variable: values };
    const arrives = channel.equations(reading)(place);
    const [lost, contradicted] = [m.equal(arrives, zero), m.constant(CONTRADICTED)];
    return m.select(arrived, m.select(lost, contradicted, one), m.select(lost, one, contradicted));
  };
  const chance = (assumed: Assumed<S> = new Map()): Chance<S> => {
    const { arrived } = observation;
    const traits = structure.telling.length > 0 ? structure.channelTraits(knownTraits(assumed)) : [];
    return {
      support(name, degree) {
        const [own, law, scope] = [assumed.get(name), lawOf(name), scopeOfLaw(now, name)];
        if (own && 'support' in own) return own.support;
        const values = valuesOf(law);
        if (values) return discreteSupport(m, values.map(scope.scalar), priors.prior(name));
        checkMoments(structure, name, degree);
        return continuousSupport(m, scope, law, degree);
      },
      value(name) {
        const own = assumed.get(name);
        return own && 'value' in own ? own.value : told(name);
      },
      evidence: arrived
        ? structure.telling.map(([output, place]) => ({
            degrees: traits[place].degrees,
            likelihood: (values) => likelihood(arrived[output], place, values),
          }))
        : [],
    };
  };
  const size = signal.C.columns;
  const sensor = sensorOf(m, model, setting.functions)(now);
  const rowsOf = (a: Matrix<S>, rows: readonly number[]): Matrix<S> => pick(m, a, rows, indices(a.columns));
  const angular = angularOutputs(model);
  return {
    m,
    setting,
    structure,
    scopes,
    observation,
    signal,
    isFactored: factors !== undefined,
    isInformed: estimator.informed === true,
    noise: {
      transition: now.matrix(model.noise.transition),
      covariance: now.matrix(model.noise.covariance),
      initial: () => initialOf(m, setting, 'noise', atStart, setting.estimator.assume).covariance(),
    },
    attack: now.matrix(model.attack.covariance),
    angular,
    ...priors,
    values: (name) => (valuesOf(lawOf(name)) ?? []).map(scopeOfLaw(now, name).scalar),
    chance,
    arrivalLikelihood(places, traits, assumed) {
      const { arrived } = observation;
      const told = structure.telling.filter(([, place]) => arrived && places.includes(place));
      const degrees = union(told.map(([, place]) => traits[place].degrees));
      const all = (values: Values<S>): S[] => [
        told.reduce(
          (product, [output, place]) => m.mul(product, likelihood(arrived?.[output] ?? one, place, values)),
          one,
        ),
      ];
      return expectation(m, { ...chance(assumed), evidence: [] }, degrees, 1, all)[0];
    },
    dynamics: (assumed = new Map()) => ({
      part: 'signal.dynamics',
      traits: [
        ...(factors
          ? indices(size).map(() => ({ ...KNOWN, inputs: new Set(indices(size)) }))
          : structure.signalTraits(knownTraits(assumed))),
        ...shared.map(variableTrait),
      ],
      chance: chance(assumed),
      given: (values, outputs) => ({
        value: (f) =>
          rowsOf(
            above(
              m,
              signal.moves(values).value(f),
              m.matrix(shared.length, 1, (i) => values(shared[i])),
            ),
            outputs,
          ),
        jacobian: (f, spread) =>
          rowsOf(above(m, signal.moves(values).jacobian(f, spread), zeros(m, shared.length, size)), outputs),
      }),
    }),
    sensor: {
      part: 'observation',
      traits: structure.sensorTraits,
      angular,
      chance: chance(),
      given: (_, outputs) => ({
        value: (x) => rowsOf(sensor.value(x), outputs),
        jacobian: (x, spread) => rowsOf(sensor.jacobian(x, spread), outputs),
      }),
    },
    channel: (outputs, traits, assumed) => ({
      part: 'channel',
      traits: outputs.map((output) => traits[output]),
      homogeneous: !model.channel,
      chance: chance(assumed),
      given: (values, some) =>
        vectorFunction(
          m,
          now,
          equations,
          some.map((i) => outputs[i]),
          values,
        ),
    }),
  };
}
