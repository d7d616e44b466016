import { remembered } from '../algebra/remembered.ts';
import { InputError } from '../text/errors.ts';
import { grouped, quoted } from '../text/wording.ts';
import { syntaxAdvice } from './advice.ts';
import { LANGUAGE_LIMITS as LIMITS } from './limits.ts';
import { type Token, tokenise } from './tokens.ts';
import {
  COMPARISONS,
  type Entry,
  type Expression,
  ExpressionError,
  isFunction,
  type Operator,
  RESERVED_FUNCTIONS,
} from './tree.ts';

/** Longer sums and products are grouped by halves, so that a tree's height follows its nesting and not its length. */
const MAX_CHAIN = 16;

const INVERSE: Partial<Record<Operator, Operator>> = { '+': '-', '-': '+', '*': '/', '/': '*', '.*': './', './': '.*' };

const WORDS: Partial<Record<Operator, string>> = { '&': 'and', '|': 'or' };

/** An operand of a sum or a product, with the operator before it and the offsets of both. */
interface Link {
  operator: Operator;
  at: number;
  operand: Expression;
  start: number;
  end: number;
}

/**
 *     either   = both { or both }                 sum     = product { (+|-) product }
 *     both     = negation { and negation }        product = signed { (*|/|\|.*|./) signed }
 *     negation = not negation | comparison        signed  = (+|-|~) signed | power
 *     comparison = range [ (<|<=|…) range ]       power   = indexed { ' | (^|.^) exponent }
 *     range    = sum [ : sum [ : sum ] ]          indexed = atom [ ( arguments ) ]
 *     atom     = number | name | function ( arguments ) | ( either ) | [ rows ]
 */
export class Parser {
  private readonly text: string;
  private readonly tokens: Token[];
  private readonly hasLines: boolean;
  private position = 0;
  private level = 0;

  /** With `hasLines`, the text is a block of statements, which the caller takes apart. */
  constructor(text: string, hasLines: boolean = false) {
    this.text = text;
    this.hasLines = hasLines;
    this.tokens = tokenise(text, hasLines);
  }

  get next(): Token {
    return this.tokens[this.position];
  }

  /** The offset after the last token that was taken. */
  get end(): number {
    return this.tokens[this.position - 1].end;
  }

  peek(): Token {
    return this.tokens[this.position + 1] ?? this.next;
  }

  take(text?: string): boolean {
    const found = this.next.text === text;
    if (found) this.position++;
    return found;
  }

  unexpected(remedy: string = syntaxAdvice(this.next)): never {
    const { kind, text, at } = this.next;
    const ends = kind === 'end' || this.text[at] === '\n';
    const what = ends ? 'end' : this.hasLines ? quoted(text) : `${quoted(text)} at character ${at + 1}`;
    const where = this.hasLines ? (ends ? ' of the line' : '') : ` of ${quoted(this.text)}`;
    throw new ExpressionError(`Unexpected ${what}${where}. ${remedy}`, ends && this.position > 0 ? this.end : at);
  }

  expression(): Expression {
    return this.series(['|'], () => this.series(['&'], () => this.negation()));
  }

  private from(start: number, node: Expression, at: number = start): Expression {
    return { ...node, text: this.text.slice(start, this.end), at };
  }

  private nested(read: () => Expression): Expression {
    if (++this.level > LIMITS.expressionLevels) {
      throw new ExpressionError(
        `${quoted(this.text)} is nested more than ${LIMITS.expressionLevels} levels deep. Name its parts as parameters.`,
        this.next.at,
      );
    }
    const expression = read();
    this.level--;
    return expression;
  }

  private chain(links: Link[], regrouped: boolean): Expression {
    const join = (left: Expression, right: Expression, { operator, at }: Link, last: Link): Expression => {
      const text = this.text.slice(links[0].start, last.end);
      return { kind: 'binary', operator, left, right, regrouped, text, at };
    };
    const [first, ...others] = links;
    if (links.length <= MAX_CHAIN) {
      return others.reduce((left, link) => join(left, link.operand, link, link), first.operand);
    }
    const half = links.length >> 1;
    const inverts = ['-', '/', './'].includes(links[half].operator);
    const rest = links
      .slice(half)
      .map((link) => ({ ...link, operator: (inverts && INVERSE[link.operator]) || link.operator }));
    const [left, right] = [links.slice(0, half), rest].map((part) => this.chain(part, regrouped));
    return join(left, right, links[half], links[links.length - 1]);
  }

  private series(symbols: readonly Operator[], read: () => Expression): Expression {
    const links: Link[] = [];
    let [operator, at]: [Operator | undefined, number] = [symbols[0], this.next.at];
    while (operator) {
      links.push({ operator, at, start: this.next.at, operand: read(), end: this.end });
      at = this.next.at;
      operator = symbols.find((symbol) => this.take(symbol) || this.take(WORDS[symbol]));
    }
    const regrouped = links.length > MAX_CHAIN && symbols.includes('*');
    if (regrouped && links.some((link) => link.operator === '\\')) {
      throw new ExpressionError(`A product with \\ has at most ${MAX_CHAIN} factors. Add parentheses.`, links[0].at);
    }
    return this.chain(links, regrouped);
  }

  /** `not` may also be a parameter, or a function. */
  private takeNot(): boolean {
    const { kind, text } = this.peek();
    return (kind === 'name' || kind === 'number' || text === '[') && this.take('not');
  }

  private negation(): Expression {
    const { at } = this.next;
    if (!this.takeNot()) return this.comparison();
    return this.from(at, { kind: 'call', callee: 'not', args: [this.nested(() => this.negation())] });
  }

  private comparison(): Expression {
    const [start, left, { at }] = [this.next.at, this.range(), this.next];
    const operator = COMPARISONS.find((symbol) => this.take(symbol));
    if (!operator) return left;
    const right = this.range();
    if (COMPARISONS.some((symbol) => symbol === this.next.text)) this.unexpected('Write a < x < b as a < x and x < b.');
    return this.from(start, { kind: 'binary', operator, left, right }, at);
  }

  private range(): Expression {
    const { at } = this.next;
    const args: Expression[] = [];
    do args.push(this.series(['+', '-'], () => this.series(['*', '/', '\\', '.*', './'], () => this.signed())));
    while (args.length < 3 && this.take(':'));
    return args.length > 1 ? this.from(at, { kind: 'range', args }) : args[0];
  }

  private signed(read: () => Expression = () => this.power()): Expression {
    const { at } = this.next;
    const operand = (): Expression => this.nested(() => this.signed(read));
    if (this.take('-')) return this.from(at, { kind: 'negate', operand: operand() });
    if (this.take('~') || this.takeNot()) return this.from(at, { kind: 'call', callee: 'not', args: [operand()] });
    return this.take('+') ? operand() : read();
  }

  /** As in MATLAB, `A^2'` is `(A^2)'`. */
  private power(start: number = this.next.at, base: Expression = this.indexed()): Expression {
    const raised = this.raised(start, base);
    if (!this.take("'")) return raised;
    return this.nested(() => this.power(start, this.from(start, { kind: 'transpose', operand: raised })));
  }

  private raised(start: number, left: Expression, isExponent: boolean = false): Expression {
    const { text: operator, at } = this.next;
    if (operator !== '^' && operator !== '.^') return left;
    if (isExponent && this.hasLines) this.unexpected('Languages disagree on a^b^c. Write (a^b)^c or a^(b^c).');
    this.position++;
    const right = this.nested(() => this.signed(() => this.raised(this.next.at, this.indexed(), true)));
    return this.from(start, { kind: 'binary', operator, left, right }, at);
  }

  indexed(): Expression {
    const { at, kind } = this.next;
    const target = this.atom();
    if (kind === 'number' || target.kind === 'number' || !this.take('(')) return target;
    return this.from(at, { kind: 'index', target, args: this.arguments() });
  }

  private atom(): Expression {
    const { kind, text, at } = this.next;
    if (this.take('(')) return this.closed(this.nested(() => this.expression()));
    if (this.take('[')) return this.from(at, { kind: 'matrix', rows: this.rows() });
    if (text === "'" || text === '"') this.unexpected("No function takes text. For a lower factor, write chol(P)'.");
    if (kind !== 'number' && kind !== 'name') this.unexpected('A number, a name or "(" belongs here.');
    this.position++;
    if (kind === 'number') return this.from(at, literal(Number(text), text, at));
    if (isFunction(text) && this.take('('))
      return this.from(at, { kind: 'call', callee: text, args: this.arguments() });
    if (this.next.text === '.') {
      throw new ExpressionError(`Unknown name ${quoted(`${text}.${this.peek().text}`)}. Names hold no dots.`, at);
    }
    if (RESERVED_FUNCTIONS.some((name) => name === text)) this.unexpected(`${text} is a function: write ${text}(…).`);
    return this.from(at, text === 'pi' ? { kind: 'number', value: Math.PI } : { kind: 'name', name: text });
  }

  private closed<T>(inner: T, bracket: string = ')'): T {
    const ends = this.next.kind === 'end' || ['=', ';', ']', ')'].includes(this.next.text);
    if (!this.take(bracket)) this.unexpected(ends ? `A "${bracket}" is missing.` : undefined);
    return inner;
  }

  private arguments(): Expression[] {
    const args: Expression[] = [];
    do {
      const { at } = this.next;
      args.push(this.take(':') ? this.from(at, { kind: 'range', args: [] }) : this.nested(() => this.expression()));
    } while (this.take(','));
    return this.closed(args);
  }

  private rows(): Expression[][] {
    const rows: Expression[][] = [];
    const endsRow = (): boolean => this.next.text === ';' || this.next.text === ']';
    if (this.next.text === ']') this.unexpected('A matrix has at least one entry, and cannot grow: use zeros(m, n).');
    do {
      const row: Expression[] = [];
      do {
        const { at } = this.next;
        const entry = this.nested(() => this.expression());
        row.push(this.from(at, entry, entry.at));
      } while (this.take(',') && !endsRow());
      rows.push(row);
    } while (this.take(';') && this.next.text !== ']');
    return this.closed(rows, ']');
  }
}

function literal(value: number, text: string, at?: number): Expression {
  if (Number.isFinite(value)) return { kind: 'number', value };
  throw new ExpressionError(`${quoted(text)} is not a finite number. The largest is 1.8e308.`, at);
}

/** Checks syntax alone. Whether the names mean anything, and the shapes agree, is for the spec to say. */
function parseExpression(entry: Entry): Expression {
  if (typeof entry === 'number') return literal(entry, String(entry));
  if (entry.length > LIMITS.expressionLength) {
    throw new InputError(
      `The expression has ${grouped(entry.length)} characters, and the limit is ${grouped(LIMITS.expressionLength)}. ` +
        'Name its parts as parameters.',
    );
  }
  const parser = new Parser(entry);
  const expression = parser.expression();
  if (parser.peek().kind === 'end') parser.take(';');
  return parser.next.kind === 'end' ? expression : parser.unexpected();
}

const MAX_REMEMBERED = 100_000;

function parseSharing(text: string): Expression {
  const expression = parseExpression(text);
  // `(A*s)(1)` and `(A*s)(2)` share their product, which an evaluator then computes once.
  if (expression.kind === 'index' && expression.target.text) expression.target = parsed(expression.target.text);
  return expression;
}

const parsedText = remembered((text: string) => text, parseSharing, MAX_REMEMBERED);

/** `parseExpression`, remembered: the numeric back end evaluates the same entries at every step. */
export function parsed(entry: Entry): Expression {
  return typeof entry === 'number' ? { kind: 'number', value: entry } : parsedText(entry);
}
