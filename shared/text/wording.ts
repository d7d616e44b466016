import { distance } from 'fastest-levenshtein';

const MAX_QUOTED = 60;
const MAX_LISTED = 20;

/** Groups digits by hand, because the first use of `Intl` costs some 20 ms of start-up. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

/** A computed number, without the noise in its last digits. */
export const rounded = (value: number, digits = 12): string => String(Number(value.toPrecision(digits)));

export const percent = (share: number): string => `${rounded(100 * share, 3)}%`;

/** A user's text, cut short and with control characters made visible. */
export function printable(text: string): string {
  const short = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
  return short.replace(/[\p{Cc}\p{Cf}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

export const quoted = (text: string): string => `"${printable(text)}"`;

export function listed(words: readonly string[], conjunction = 'and'): string {
  const shown = words.slice(0, MAX_LISTED).map(printable);
  if (words.length > MAX_LISTED) return `${shown.join(', ')}, …`;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}

const digitsOf = (word: string): string => word.replace(/\D/g, '');

/** The candidate that `word` is most likely a slip for, if any is close. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.slice(0, MAX_QUOTED).toLowerCase();
  let best: string | undefined;
  let least = Math.min(Math.max(2, typed.length / 3), typed.length - 1) + 0.5;
  for (const candidate of candidates) {
    const edits = distance(typed, candidate.toLowerCase());
    if (edits < least && digitsOf(typed) === digitsOf(candidate)) [best, least] = [candidate, edits];
  }
  return best;
}

function isSlip(typed: string, meant: string): boolean {
  if (typed === meant) return true;
  if (meant.length < 3 || digitsOf(typed) !== digitsOf(meant)) return false;
  return [...meant].some((letter, i) => {
    const [before, after] = [meant.slice(0, i), meant.slice(i + 1)];
    const isInner = i > 0 && after !== '' && meant.length > 3;
    const doubled = before + letter + letter + after;
    const swapped = before + after.charAt(0) + letter + after.slice(1);
    const changed = meant.length > 4 && isInner && typed.length === meant.length ? typed[i] : letter;
    const dropped = isInner || (i > 4 && meant[i - 1] !== '_') ? '' : letter;
    return [doubled, swapped, before + changed + after, before + dropped + after].includes(typed);
  });
}

/**
 * `nearest` for the symbols of a formula, where a neighbour is more often another quantity than a slip: `sind` is not
 * `sin`, nor `sigma_v` `sigma_w`. Only one letter doubled, swapped, or wrong or lost within a longer word counts.
 */
export function slipFor(word: string, candidates: readonly string[]): string | undefined {
  if (word.length < 3 || word.length > MAX_QUOTED) return undefined;
  const close = candidates.filter(({ length }) => Math.abs(length - word.length) < 2);
  const meant = close.filter((candidate) => isSlip(word.toLowerCase(), candidate.toLowerCase()));
  return meant.length === 1 ? meant[0] : undefined;
}

/** A sentence that offers the nearest candidate, or else all of them. */
export function suggestion(word: string, candidates: readonly string[]): string {
  if (candidates.length === 0) return 'There is none to choose from.';
  const best = nearest(word, candidates);
  return best === undefined ? `Use ${listed(candidates, 'or')}.` : `Did you mean ${quoted(best)}?`;
}
