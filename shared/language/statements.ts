import { remembered } from '../algebra/remembered.ts';
import { grouped } from '../text/wording.ts';
import { statementAdvice } from './advice.ts';
import { LANGUAGE_LIMITS as LIMITS } from './limits.ts';
import { Parser } from './parse.ts';
import { respelled, uncommented } from './tokens.ts';
import { type Expression, ExpressionError, type ExpressionOf } from './tree.ts';

export interface Assignment {
  kind: 'assignment';
  name: string;
  /** The `i, j` of `A(i, j) = …`. */
  indices?: Expression[];
  value: Expression;
  text: string;
  at: number;
}

export interface Loop {
  kind: 'loop';
  name: string;
  range: ExpressionOf<'range'>;
  body: Statement[];
  /** Of its first line. */
  text: string;
  at: number;
}

export type Statement = Assignment | Loop;

/**
 *     block     = { statement (; | , | line break) }
 *     statement = name [ ( arguments ) ] = expression  |  for name = range block end
 */
class BlockParser {
  private readonly text: string;
  private readonly parser: Parser;

  constructor(text: string) {
    this.text = text;
    this.parser = new Parser(text, true);
  }

  block(depth: number, loopAt?: number): Statement[] {
    const { parser } = this;
    const statements: Statement[] = [];
    for (;;) {
      while (parser.take(';') || parser.take(','));
      if (loopAt !== undefined && (parser.take('end') || parser.take('endfor'))) return statements;
      if (parser.next.kind === 'end' && loopAt === undefined) return statements;
      if (parser.next.kind === 'end') throw new ExpressionError('This "for" has no "end".', loopAt);
      const { at } = parser.next;
      statements.push(parser.take('for') ? this.loop(at, depth) : this.assignment(at));
      if (!['', ';', ',', 'end', 'endfor'].includes(parser.next.text)) parser.unexpected();
    }
  }

  private loop(at: number, depth: number): Loop {
    const { parser } = this;
    if (depth >= LIMITS.loopLevels) throw new ExpressionError(`Loops nest at most ${LIMITS.loopLevels} deep.`, at);
    const { kind, text: name } = parser.next;
    const range = kind === 'name' && parser.take(name) && parser.take('=') ? parser.expression() : undefined;
    if (range?.kind !== 'range') throw new ExpressionError('Write a loop as for i = 1:N … end.', at);
    return { kind: 'loop', name, range, text: this.text.slice(at, parser.end), at, body: this.block(depth + 1, at) };
  }

  private assignment(at: number): Assignment {
    const { parser } = this;
    const refuse = (advice: string): never => {
      throw new ExpressionError(advice, at);
    };
    const advice = parser.peek().text === '=' ? undefined : statementAdvice(parser.next.text);
    if (advice) refuse(advice);
    const target = parser.indexed();
    const named = target.kind === 'index' ? target.target : target;
    if (/^[-+*/]$/.test(parser.next.text) && parser.peek().text === '=') refuse('Write x += a as x = x + a.');
    if (!parser.take('=')) refuse('A statement is name = expression, or for i = 1:N … end.');
    if (named.kind !== 'name') return refuse('Only a name, or entries of one, can be set. pi and functions cannot.');
    const value = parser.expression();
    const indices = target.kind === 'index' ? target.args : undefined;
    return { kind: 'assignment', name: named.name, indices, value, text: this.text.slice(at, parser.end), at };
  }
}

const MAX_REMEMBERED = 1000;
const blockOf = remembered(
  (text: string) => text,
  (text) => new BlockParser(uncommented(text)).block(0),
  MAX_REMEMBERED,
);

/** Checks syntax alone. Offsets are those of `text`. */
export function parsedBlock(text: string): Statement[] {
  if (text.length > LIMITS.blockLength) {
    throw new ExpressionError(
      `It has ${grouped(text.length)} characters, and the limit is ${grouped(LIMITS.blockLength)}.`,
    );
  }
  return blockOf(text);
}

/** One statement on each line, so that neither comments nor layout change a sweep's id. */
export const blockText = (block: Statement[]): string =>
  block
    .map((one) => (one.kind === 'loop' ? [respelled(one.text), blockText(one.body), 'end'] : [respelled(one.text)]))
    .flatMap((lines) => lines.filter(Boolean))
    .join('\n');

/** In the order in which they are written. */
export const statementsIn = (block: Statement[]): Statement[] =>
  block.flatMap((one) => (one.kind === 'loop' ? [one, ...statementsIn(one.body)] : [one]));

export const assignmentsIn = (block: Statement[]): Assignment[] =>
  statementsIn(block).filter((one) => one.kind === 'assignment');

/** Those that it holds itself, and not those of its body. */
export const expressionsOf = (one: Statement): Expression[] =>
  one.kind === 'loop' ? [one.range] : [one.value, ...(one.indices ?? [])];
