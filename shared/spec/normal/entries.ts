import type { Algebra } from '../../algebra/algebra.ts';
import { unknownFunction, unknownName } from '../../language/advice.ts';
import { evaluator, type Names, refuseVarying } from '../../language/evaluate.ts';
import { literalText } from '../../language/literals.ts';
import { partsOf } from '../../language/names.ts';
import { parsed } from '../../language/parse.ts';
import { type Blank, shapesOnly } from '../../language/shapes.ts';
import { isComponent, isName, respelled, spelled, unquoted } from '../../language/tokens.ts';
import { type Entry, type Expression, RESERVED_FUNCTIONS } from '../../language/tree.ts';
import { Misfit, Several, type Shape, shapeOf, shapeText } from '../../language/values.ts';
import { quoted } from '../../text/wording.ts';
import { at, mapAll, type Path, refuse } from '../problems.ts';
import { checkDefinitions, type Definition, type DepthCheck } from './depth.ts';

/** The names that an expression may read in one place of a spec. */
export interface Vocabulary {
  /** The parameters, the axes and `k`. */
  declared: ReadonlySet<string>;
  parameters: Record<string, Entry>;
  m: Algebra<Blank>;
  names: Names<Blank>;
  checkDepth: DepthCheck;
  /** Further scalars, which a declared name shadows. */
  locals?: readonly string[];
  /** A name for a column of locals, as `x` is for `[x1; x2]`. */
  column?: { name: string; of: readonly string[] };
  hasPast?: boolean;
  /** Says where a name that is unknown here does have a meaning. */
  elsewhere?(name: string): string | undefined;
}

export const constantsOnly = (): Vocabulary => ({
  declared: new Set(),
  m: shapesOnly(),
  names: { value: () => 0, fixed: refuseVarying },
  parameters: {},
  checkDepth: checkDefinitions([], ''),
  elsewhere: () => 'The values of an axis are constants; define a parameter from the axis instead.',
});

export const numbered = (letter: string, count: number): string[] =>
  Array.from({ length: count }, (_, i) => `${letter}${i + 1}`);

export type Known = Pick<Vocabulary, 'declared' | 'locals' | 'column' | 'elsewhere'>;

function checkNames(expression: Expression, { declared, locals = [], column, elsewhere }: Known, path: Path): void {
  const parts = partsOf(expression);
  for (const e of parts) {
    if (e.kind !== 'name' || declared.has(e.name) || locals.includes(e.name) || e.name === column?.name) continue;
    const known = [...locals, ...declared];
    const where = e === expression ? '' : ` in ${quoted(expression.text ?? '')}`;
    const [kind, advice] = parts.some((part) => part.kind === 'index' && part.target === e)
      ? ['function', unknownFunction(e.name, known)]
      : ['name', elsewhere?.(e.name) ?? unknownName(e.name, known)];
    refuse(path, `Unknown ${kind} ${quoted(e.name)}${where}. ${advice}`);
  }
}

/** Puts an entry in normal form, and refuses bad syntax and unknown names. */
export function spellEntry(written: Entry, known: Known, path: Path): Entry {
  const entry = unquoted(written);
  // Adding 0 turns −0 into 0, as JSON would.
  if (typeof entry === 'number' && Number.isFinite(entry)) return entry + 0;
  const { column, declared } = known;
  checkNames(
    at(path, () => parsed(String(written))),
    known,
    path,
  );
  const standard = respelled(String(written), ({ text }) => {
    if (text !== column?.name || declared.has(text)) return text;
    const hidden = column.of.find((name) => declared.has(name));
    if (hidden) refuse(path, `${text} stands for ${column.of.join(', ')}, but ${hidden} is a parameter. Rename it.`);
    return literalText(column.of.map((name) => [name]));
  });
  const normal = unquoted(standard);
  return typeof normal === 'number' ? normal + 0 : normal;
}

/** Of an entry in normal form. */
export function shapeIn(vocabulary: Vocabulary, entry: Entry, path: Path): Shape {
  if (typeof entry === 'number') return shapeOf(entry);
  const { m, names, declared, hasPast } = vocabulary;
  const { value } = evaluator(m, {
    value: (name) => (declared.has(name) ? names.value(name) : 0),
    fixed: names.fixed,
    previous: hasPast ? previous : undefined,
  });
  function previous(operand: Expression): Blank {
    const past = value(operand);
    if (past instanceof Several) throw new Misfit(`it is ${shapeText(past.matrix)}, and prev takes a single number.`);
    return past;
  }
  return at(path, () => {
    vocabulary.checkDepth(parsed(entry), path);
    return shapeOf(value(parsed(entry)));
  });
}

export function readScalar(written: Entry, vocabulary: Vocabulary, path: Path): Entry {
  const entry = spellEntry(written, vocabulary, path);
  const shape = shapeIn(vocabulary, entry, path);
  if (shape.rows * shape.columns === 1) return entry;
  return refuse(path, `${quoted(String(entry))} is ${shapeText(shape)}, and must be a single number.`);
}

function reservedFor(name: string): string | undefined {
  if (name === 'k') return 'the step';
  if (name === 'pi') return 'the constant π';
  if (name === 'stationary') return 'the stationary start';
  if (isComponent(name)) return 'a component of the signal';
  if (RESERVED_FUNCTIONS.some((callee) => callee === name)) return 'a function';
  return name in Object.prototype ? 'JavaScript' : undefined;
}

/** The entries of a mapping whose keys are names, under their standard spellings. */
export function definitions<T>(record: Record<string, T> | null | undefined, parent: Path): Definition<T>[] {
  const seen = new Map<string, string>();
  return mapAll(Object.entries(record ?? {}), ([key, value]) => {
    const [name, path] = [spelled(key), [...parent, key]];
    if (!isName(name)) {
      refuse(path, `${quoted(key)} cannot be a name. Start with a letter, and go on with letters, digits and _.`);
    }
    const purpose = reservedFor(name);
    if (purpose) refuse(path, `The name ${quoted(key)} is reserved for ${purpose}. Choose another.`);
    if (seen.has(name))
      refuse(path, `${quoted(key)} is repeated: it is the same name as "${seen.get(name)}". Keep one.`);
    seen.set(name, key);
    return { name, value, path };
  });
}

export const namesOf = (all: readonly { name: string }[]): string[] => all.map(({ name }) => name);

export const readDefinitions = <T, U>(all: Definition<T>[], read: (one: Definition<T>) => U): Record<string, U> =>
  Object.fromEntries(mapAll(all, (one) => [one.name, read(one)]));
