import { Z95 } from '../scoring/error-bars.ts';

const ABSENT = '–';

const typeset = (text: string): string => text.replaceAll('-', '−').replace('e+', 'e');

const isUnwieldy = (value: number): boolean => value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e6);

/** A measured figure to a fixed number of significant digits, so that a column of them lines up. */
export function formatFigure(value: number, digits: number = 4): string {
  if (!Number.isFinite(value)) return ABSENT;
  if (value === 0) return '0';
  if (isUnwieldy(value)) return typeset(value.toExponential(digits - 1));
  return typeset(Math.abs(value) >= 10 ** (digits - 1) ? value.toFixed(0) : value.toPrecision(digits));
}

/** An axis value or a tick. One that a person could have typed is left whole; a computed one is shortened. */
export function formatValue(value: number): string {
  const tidy = Number(value.toPrecision(12));
  const short = Number(tidy.toPrecision(7)) === tidy ? tidy : Number(tidy.toPrecision(4));
  return typeset(isUnwieldy(short) ? short.toExponential() : String(short));
}

export function formatPercent(share: number): string {
  if (!Number.isFinite(share)) return ABSENT;
  const percent = share * 100;
  // A single diverged run in a million must not read as none.
  return `${percent !== 0 && Math.abs(percent) < 0.1 ? formatFigure(percent, 1) : typeset(percent.toFixed(1))}%`;
}

/** `± 0.0012`: the 95% interval for a standard error, or nothing where there is none. */
export const formatMargin = (se: number): string => (Number.isFinite(se) ? `± ${formatFigure(Z95 * se, 2)}` : '');

/** Evenly spaced ticks, all to the same number of decimals: 0.50, 0.55, 0.60. */
export function formatTicks(ticks: number[]): string[] {
  if (ticks.some(isUnwieldy)) return ticks.map(formatValue);
  const decimals = Math.max(...ticks.map((tick) => String(Number(tick.toPrecision(12))).split('.')[1]?.length ?? 0));
  return ticks.map((tick) => typeset(tick.toFixed(decimals)));
}
