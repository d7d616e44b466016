import type { Arithmetic } from '../algebra.ts';
import { productError } from '../product-error.ts';

/**
 * A number as the unevaluated sum of a few doubles, each about 2⁻⁵³ of the one before. Words that are known to be zero
 * are left off, so zero itself has none, and a sparse model pays only for its nonzero entries. A mask has one word.
 */
export type Words<S> = readonly S[];

export interface Digits {
  /** The most words in a number. */
  words: number;
  /** Whether a sum that cancels to within rounding gives exactly 0, as a sensor without noise needs. */
  exactZeros?: boolean;
}

/**
 * The relative error of one operation. What is left of a true zero is the rounding, amplified; what is left of a true
 * value is amplified in turn. So the sums that count as cancelled are those below about half of the digits.
 */
export const epsilonOf = ({ words, exactZeros }: Digits): number => 2 ** (exactZeros ? -26 * words - 7 : -52 * words);

/** About 155 digits. */
export const MOST_WORDS = 10;

/** A traced step of more operations takes too long to compile, and too much memory. */
const MOST_OPERATIONS = 1_500_000;

/** The most words in which a step of so many multiplications can be run. Each takes about `5·words³` operations. */
export function affordableWords(products: number): number {
  let words = MOST_WORDS;
  while (words > 1 && 5 * words ** 3 * products > MOST_OPERATIONS) words--;
  return words;
}

/** The fewest words whose rounding, so amplified, stays within a tolerance; one more than can be had, if none will do. */
export function wordsFor(amplification: number, tolerance: number, exactZeros: boolean = false): number {
  let words = exactZeros ? 2 : 1;
  while (words <= MOST_WORDS && !(amplification * epsilonOf({ words, exactZeros }) <= tolerance)) words++;
  return words;
}

type Product<S> = readonly [Words<S>, Words<S>];

export interface WordArithmetic<S> extends Arithmetic<Words<S>> {
  /** `Σ a·b`, put in order once, at the end. */
  sumOfProducts(products: readonly Product<S>[]): Words<S>;
  /** The nearest double. */
  rounded(a: Words<S>): S;
}

/** `a + b` and what rounding took from it (Knuth). */
function twoSum<S>(m: Arithmetic<S>, a: S, b: S): [S, S] {
  const total = m.add(a, b);
  const share = m.sub(total, a);
  return [total, m.add(m.sub(a, m.sub(total, share)), m.sub(b, share))];
}

/** A sum with one running total for each order of magnitude. What rounding takes from one passes to the next. */
class Total<S> {
  readonly words: S[] = [];
  private readonly m: Arithmetic<S>;
  private readonly last: number;

  constructor(m: Arithmetic<S>, words: number) {
    this.m = m;
    this.last = words - 1;
  }

  add(term: S, order: number): void {
    const { m, words } = this;
    if (order >= words.length) words.push(term);
    else if (order === this.last) words[order] = m.add(words[order], term);
    else {
      const [total, error] = twoSum(m, words[order], term);
      words[order] = total;
      this.add(error, order + 1);
    }
  }

  addProduct(a: Words<S>, b: Words<S>): void {
    for (let i = 0; i < a.length; i++) {
      for (let j = 0; j < b.length && i + j <= this.last; j++) {
        const product = this.m.mul(a[i], b[j]);
        this.add(product, i + j);
        if (i + j < this.last) this.add(productError(this.m, a[i], b[j], product), i + j + 1);
      }
    }
  }
}

/**
 * Puts a sum's words in order. Cancellation may have emptied all but the last, and each pass lifts the value by a word.
 * Infinities, and factors too large to split, leave NaN in the errors; the result is then that of doubles.
 */
function ordered<S>(m: Arithmetic<S>, terms: Words<S>, passes: number): Words<S> {
  const words = [...terms];
  for (let pass = 0; pass < passes; pass++) {
    for (let i = words.length - 1; i > 0; i--) [words[i - 1], words[i]] = twoSum(m, words[i - 1], words[i]);
  }
  const sound = m.equal(words[1], words[1]);
  return words.map((word, i) => m.select(sound, word, i === 0 ? terms[0] : m.constant(0)));
}

/**
 * Arithmetic in several words over any other, without a branch. Comparisons read the leading words, so that a condition
 * in a model falls as it does in the simulation.
 */
export function wordArithmetic<S>(m: Arithmetic<S>, digits: Digits): WordArithmetic<S> {
  const zero = m.constant(0);
  const one: Words<S> = [m.constant(1)];
  const rounded = (a: Words<S>): S => a[0] ?? zero;
  const neg = (a: Words<S>): Words<S> => a.map((word) => m.neg(word));
  const negateIf = (mask: Words<S>, a: Words<S>): Words<S> => a.map((word) => m.negateIf(rounded(mask), word));
  const less = (a: Words<S>, b: Words<S>): Words<S> => [m.less(rounded(a), rounded(b))];
  const select = (mask: Words<S>, a: Words<S>, b: Words<S>): Words<S> =>
    a === b ? a : (a.length > b.length ? a : b).map((_, i) => m.select(rounded(mask), a[i] ?? zero, b[i] ?? zero));

  const sumIn = (words: number, products: readonly Product<S>[]): Words<S> => {
    const total = new Total(m, words);
    for (const [a, b] of products) {
      if (a === one || b === one) (a === one ? b : a).slice(0, words).forEach((word, i) => void total.add(word, i));
      else total.addProduct(a, b);
    }
    return total.words.length > 1 ? ordered(m, total.words, products.length > 1 ? words - 1 : 1) : total.words;
  };

  const sumOfProducts = (all: readonly Product<S>[]): Words<S> => {
    const products = all.filter(([a, b]) => a.length > 0 && b.length > 0);
    if (products.length === 1 && products[0].includes(one)) return products[0][products[0][0] === one ? 1 : 0];
    const total = sumIn(digits.words, products);
    if (!digits.exactZeros || products.length < 2) return total;
    const size = products.reduce((sum, [a, b]) => m.add(sum, m.abs(m.mul(a[0], b[0]))), zero);
    const noise = m.mul(m.min(size, m.constant(Number.MAX_VALUE)), m.constant(epsilonOf(digits)));
    return select([m.less(m.abs(total[0]), noise)], [], total);
  };

  /** Long division, a word at a time. `taken` is what the newest word accounts for, and needs ever fewer words. */
  const wordByWord = (a: Words<S>, first: S, divisor: S, taken: (found: S[]) => Words<S>): Words<S> => {
    const found = [first];
    for (let rest = a; found.length < digits.words; ) {
      rest = sumIn(digits.words - found.length + 1, [
        [rest, one],
        [[m.neg(found[found.length - 1])], taken(found)],
      ]);
      found.push(m.div(rounded(rest), divisor));
    }
    // Beside an infinite divisor or a zero root, the remainder is NaN.
    return found.length > 1 ? ordered(m, found, 1) : found;
  };

  const add = (a: Words<S>, b: Words<S>): Words<S> =>
    sumOfProducts([
      [a, one],
      [b, one],
    ]);

  return {
    rounded,
    sumOfProducts,
    constant: (value) => (value === 0 ? [] : value === 1 ? one : [m.constant(value)]),
    add,
    sub: (a, b) => add(a, neg(b)),
    mul: (a, b) => sumOfProducts([[a, b]]),
    div: (a, b) => (b === one ? a : wordByWord(a, m.div(rounded(a), rounded(b)), rounded(b), () => b)),
    sqrt(a) {
      const root = m.sqrt(rounded(a));
      // (s + t)² − s² = t·(2s + t)
      const taken = (found: S[]): S[] => found.map((word, i) => (i < found.length - 1 ? m.add(word, word) : word));
      return wordByWord(a, root, m.add(root, root), taken);
    },
    neg,
    abs: (a) => negateIf(less(a, []), a),
    min: (a, b) => select(less(b, a), b, a),
    max: (a, b) => select(less(a, b), b, a),
    less,
    equal: (a, b) => [m.equal(rounded(a), rounded(b))],
    select,
    negateIf,
  };
}
