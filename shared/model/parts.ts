import { parsed } from '../language/parse.ts';
import { namesBehind } from '../language/scope.ts';
import type { Entry, MatrixSpec } from '../language/tree.ts';
import {
  type AutocovarianceSpec,
  type LawSpec,
  type ModelSpec,
  outputTexts,
  type ProcessSpec,
  type SignalSpec,
  type Study,
} from './model.ts';

/** What a part's values must be. */
type Content =
  | { role: 'matrix'; matrix: MatrixSpec }
  /** A transition that must settle, or the dynamics that stand for one. */
  | { role: 'stable'; matrix?: MatrixSpec; dynamics?: Entry[] }
  | { role: 'covariance'; matrix: MatrixSpec; when: 'start' | 'steps' }
  | { role: 'factors'; A: MatrixSpec; B: MatrixSpec }
  /** A value of `s_0`. */
  | { role: 'state'; entries: Entry[] }
  | { role: 'law'; law: LawSpec }
  /** It reads the signal or the draws, so only some of it is known before a run. */
  | { role: 'function'; entry: Entry };

export type Part = Content & {
  /** Its place in the spec. */
  path: (string | number)[];
  /** Whether the simulation that cells share reads it. */
  simulated: boolean;
};

const simulated = (path: Part['path'], content: Content): Part => ({
  ...content,
  path: ['model', ...path],
  simulated: true,
});

function processParts(key: string, process: (ProcessSpec & Pick<SignalSpec, 'dynamics'>) | SignalSpec): Part[] {
  const { transition, dynamics, covariance, initial } = process;
  const start =
    initial === 'stationary'
      ? [
          simulated([key, 'covariance'], { role: 'covariance', matrix: covariance, when: 'start' }),
          simulated([key, 'initial'], { role: 'stable', matrix: transition, dynamics }),
        ]
      : [simulated([key, 'initial'], { role: 'covariance', matrix: initial, when: 'start' })];
  return [
    ...(transition ? [simulated([key, 'transition'], { role: 'matrix', matrix: transition })] : []),
    ...(dynamics ?? []).map((entry, i) => simulated([key, 'dynamics', i], { role: 'function', entry })),
    simulated([key, 'covariance'], { role: 'covariance', matrix: covariance, when: 'steps' }),
    ...start,
  ];
}

function autocovarianceParts({ A, B, transition }: AutocovarianceSpec): Part[] {
  const path = ['model', 'autocovariance'];
  const factors: Part = { role: 'factors', A, B, path, simulated: false };
  if (!transition) return [factors];
  return [factors, { role: 'matrix', matrix: transition, path: [...path, 'transition'], simulated: false }];
}

const stateParts = (signal: SignalSpec): Part[] =>
  (['mean', 'start'] as const).flatMap((key) => {
    const entries = signal[key];
    return entries ? [simulated(['signal', key], { role: 'state', entries })] : [];
  });

/** These act after the simulation, but for the laws of the variables that move the signal. */
function channelParts({ signal, random = {}, channel = {}, arrives = [] }: ModelSpec): Part[] {
  const moving = namesBehind((signal.dynamics ?? []).map(parsed), {});
  const equation = (path: Part['path'], entry: Entry): Part => ({ role: 'function', entry, path, simulated: false });
  return [
    ...Object.entries(random).map(
      ([name, law]): Part => ({ role: 'law', law, path: ['model', 'random', name], simulated: moving.has(name) }),
    ),
    ...Object.entries(channel).map(([name, entry]) => equation(['model', 'channel', name], entry)),
    ...arrives.map((entry, i) => equation(['model', 'arrives', i], entry)),
  ];
}

/** The one list of a model's parts. Validation, the use of axes and the sharing of simulations all follow from it. */
export function modelParts(model: ModelSpec): Part[] {
  return [
    ...processParts('signal', model.signal),
    ...stateParts(model.signal),
    simulated(['signal', 'output'], { role: 'matrix', matrix: model.signal.output }),
    ...(model.autocovariance ? autocovarianceParts(model.autocovariance) : []),
    ...outputTexts(model).map((entry, i) => simulated(['observation', i], { role: 'function', entry })),
    ...processParts('noise', model.noise),
    simulated(['attack', 'covariance'], { role: 'covariance', matrix: model.attack.covariance, when: 'steps' }),
    ...channelParts(model),
  ];
}

/** A law's entries, each with its keys, such as `['markov', 'rise']`. */
export function lawEntries(law: object | Entry, place: Part['path'] = []): { place: Part['path']; entry: Entry }[] {
  if (typeof law !== 'object') return [{ place, entry: law }];
  return Object.entries(law).flatMap(([key, inner], i) => lawEntries(inner, [...place, Array.isArray(law) ? i : key]));
}

export function entriesOf(part: Part): Entry[] {
  if (part.role === 'function') return [part.entry];
  if (part.role === 'state') return part.entries;
  if (part.role === 'law') return lawEntries(part.law).map(({ entry }) => entry);
  if (part.role === 'stable') return [part.matrix ?? part.dynamics ?? []].flat(2);
  return (part.role === 'factors' ? [part.A, part.B] : [part.matrix]).flat(2);
}

/** The axes that the simulation depends on before the channel acts. Cells that agree on them share it. */
export function signalAxes({ model, parameters, sweep }: Study): string[] {
  const entries = modelParts(model).flatMap((part) => (part.simulated ? entriesOf(part) : []));
  const names = namesBehind(entries.map(parsed), parameters);
  return Object.keys(sweep).filter((axis) => names.has(axis));
}
