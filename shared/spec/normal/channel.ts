import { evaluator } from '../../language/evaluate.ts';
import { isPrevious, keyOf, namesIn, partsOf } from '../../language/names.ts';
import { parsed } from '../../language/parse.ts';
import { namesBehind } from '../../language/scope.ts';
import type { Entry } from '../../language/tree.ts';
import { drawOf } from '../../model/laws.ts';
import type { LawSpec, ModelSpec } from '../../model/model.ts';
import { counted, listed, quoted } from '../../text/wording.ts';
import { LIMITS } from '../limits.ts';
import { mapAll, type Path, refuse } from '../problems.ts';
import { LAW_NAMES, type WrittenLaw, type WrittenModel } from '../schema/model.ts';
import { checkDefinitions, type Definition } from './depth.ts';
import { definitions, namesOf, numbered, readDefinitions, readScalar, spellEntry, type Vocabulary } from './entries.ts';
import { counting, readList } from './matrices.ts';

const RANDOM: Path = ['model', 'random'];
const CHANNEL: Path = ['model', 'channel'];
const ARRIVES: Path = ['model', 'arrives'];

function readLaw({ value: law, path }: Definition<WrittenLaw>, words: Vocabulary): LawSpec {
  const kinds = LAW_NAMES.filter((name) => law[name] !== undefined);
  if (kinds.length !== 1) refuse(path, `A variable has exactly one law: ${listed(LAW_NAMES, 'or')}.`);
  const [kind, place] = [kinds[0], [...path, kinds[0]]];
  if (law.bernoulli !== undefined) return { bernoulli: readScalar(law.bernoulli, words, place) };
  if (law.discrete) {
    const list = (key: 'values' | 'probabilities'): Entry[] =>
      readList(law.discrete?.[key] ?? [], words, [...place, key]);
    const values = list('values');
    if (values.length > LIMITS.values)
      refuse(place, `It has ${values.length} values, and the limit is ${LIMITS.values}.`);
    const probabilities = counting(list('probabilities'), values.length, 'value', [...place, 'probabilities']);
    return { discrete: { values, probabilities } };
  }
  const entries = mapAll(Object.entries<Entry>(Object(law[kind])), ([key, entry]) => [
    key,
    readScalar(entry, words, [...place, key]),
  ]);
  return { [kind]: Object.fromEntries(entries) } as LawSpec;
}

function checkFree(all: Definition<unknown>[], taken: Iterable<string>, what: string): void {
  const names = new Set(taken);
  mapAll(all, ({ name, path }) => names.has(name) && refuse(path, `${quoted(name)} is already ${what}. Rename one.`));
}

function checkCount(all: unknown[], limit: number, noun: string, path: Path): void {
  if (all.length > limit) refuse(path, `There are ${counted(all.length, noun)}, and the limit is ${limit}.`);
}

export function readRandom(written: WrittenModel, words: Vocabulary): ModelSpec['random'] {
  const variables = definitions(written.random, RANDOM);
  checkCount(variables, LIMITS.variables, 'random variable', RANDOM);
  checkFree(variables, words.declared, 'a parameter');
  if (!written.channel) checkFree(variables, ['present', 'attacked'], "a fault of the paper's channel");
  const names = namesOf(variables);
  mapAll(variables, ({ name, path }) => {
    const twin = names.find((other) => other < name && drawOf(other) === drawOf(name));
    if (twin) refuse(path, `By a rare chance, the names ${name} and ${twin} choose the same draws. Rename one.`);
  });
  const elsewhere = (name: string): string | undefined =>
    names.includes(name) || /^[hvzwxys]\d+$/.test(name)
      ? 'A law reads only parameters and k. To make a fault depend on more, compare a uniform variable with it.'
      : undefined;
  return names.length > 0 ? readDefinitions(variables, (one) => readLaw(one, { ...words, elsewhere })) : undefined;
}

function checkOutputs(equations: Definition<Entry>[], outputs: string[]): void {
  const has = `The observation has ${counted(outputs.length, 'output')}`;
  const missing = outputs.filter((name) => !namesOf(equations).includes(name));
  if (missing.length > 0) refuse(CHANNEL, `${has}, so the channel needs an equation for ${listed(missing)}.`);
  mapAll(equations, ({ name, path }) => {
    if (/^y\d+$/.test(name) && !outputs.includes(name)) refuse(path, `${has}, so the receiver gets no ${name}.`);
  });
}

/** Each distinct operand of `prev` is kept for as many steps as its largest delay. */
function checkMemory(entries: Entry[], { m, names }: Vocabulary, path: Path): void {
  const { fixed } = evaluator(m, names);
  const delays = new Map<string, number>();
  for (const { args } of entries.flatMap((entry) => partsOf(parsed(entry)).filter(isPrevious))) {
    const key = keyOf(args[0]);
    delays.set(key, Math.max(delays.get(key) ?? 0, args[1] ? Number(fixed(args[1])) : 1));
  }
  const total = [...delays.values()].reduce((sum, delay) => sum + delay, 0);
  if (total > LIMITS.pastValues)
    refuse(path, `prev keeps ${total} past values, and the limit is ${LIMITS.pastValues}.`);
}

type Channel = Pick<ModelSpec, 'channel' | 'arrives'>;

/** `model` holds all that has been read so far. */
export function readChannel(written: WrittenModel, model: ModelSpec, outer: Vocabulary): Channel {
  const [count, variables] = [model.observation.length, Object.keys(model.random ?? {})];
  const [equations, outputs] = [definitions(written.channel, CHANNEL), numbered('y', count)];
  checkCount(equations, LIMITS.equations, 'equation', CHANNEL);
  checkFree(equations, outer.declared, 'a parameter');
  checkFree(equations, variables, 'a random variable');
  if (written.channel) checkOutputs(equations, outputs);
  const builtIn = [...'zhvw'].flatMap((letter) => numbered(letter, count));
  const signal = numbered('x', model.signal.output.length);
  const locals = [...new Set([...variables, ...namesOf(equations), ...outputs, ...builtIn, ...signal])];
  const elsewhere = (name: string): string | undefined => {
    if (/^[hvzwy]\d*$/.test(name)) return `The observation gives ${listed(numbered(name[0], count))}.`;
    return /^[xs]\d*$/.test(name) ? `The channel can read the signal as ${listed(signal)}.` : undefined;
  };
  const known = { ...outer, locals, elsewhere, hasPast: true };
  const spelt = mapAll(equations, (one) => ({ ...one, value: spellEntry(one.value, known, one.path) }));
  const checkDepth = checkDefinitions(spelt, 'For the value at the last step, write prev(…).', outer.checkDepth);
  const words = { ...known, checkDepth };
  const channel = readDefinitions(spelt, ({ value, path }) => readScalar(value, words, path));
  const given = written.arrives === undefined ? [] : readList(written.arrives, words, ARRIVES);
  const arrives = given.length === 1 ? outputs.map(() => given[0]) : given;
  if (given.length > 1) counting(given, count, 'output, or one for all', ARRIVES);
  checkMemory([...Object.values(channel), ...arrives], words, written.channel ? CHANNEL : ARRIVES);
  return { ...(written.channel && { channel }), ...(arrives.length > 0 && { arrives }) };
}

/** The names on which what the receiver gets depends, through equations and through `prev`. */
const namesReceived = ({ observation, channel = {}, arrives = [] }: ModelSpec): Set<string> =>
  namesBehind([...numbered('y', observation.length), ...arrives].map(parsed), channel);

/** The forged values `w1, w2, …` that a channel reads. */
export function forgeriesRead(model: ModelSpec, isDeclared: (name: string) => boolean): string[] {
  const read = namesReceived(model);
  const isOwn = (name: string): boolean => Object.hasOwn({ ...model.channel, ...model.random }, name);
  return numbered('w', model.observation.length).filter((name) => read.has(name) && !isDeclared(name) && !isOwn(name));
}

/** A variable or an equation that changes nothing is a slip. */
export function checkAllRead(model: ModelSpec): void {
  const read = namesReceived(model);
  const moves = new Set((model.signal.dynamics ?? []).flatMap((entry) => [...namesIn(parsed(entry))]));
  mapAll(Object.keys(model.channel ?? {}), (name) => {
    if (!read.has(name))
      refuse([...CHANNEL, name], `Neither a y nor arrives reads ${quoted(name)}. Use it, or remove it.`);
  });
  mapAll(Object.keys(model.random ?? {}), (name) => {
    if (read.has(name) || moves.has(name)) return;
    refuse([...RANDOM, name], `Nothing reads ${quoted(name)}. Use it in channel, arrives or dynamics, or remove it.`);
  });
}
