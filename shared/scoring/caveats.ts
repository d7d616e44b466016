/** Every reason not to trust a series' figures. A summary stores bit `i` for entry `i`, so new ones go last. */
export const CAVEATS = [
  {
    code: 'collapse',
    problem: 'The particles collapsed, so this is not the least error that an estimator can reach.',
    remedy: 'Use more particles, a narrower prior, or a shorter lag.',
  },
  {
    code: 'rounding',
    problem: 'The signal or a measurement is so large that rounding takes the place of its noise.',
    remedy: 'Use fewer steps if it grows; otherwise a narrower model.signal.initial, or an origin that is nearer.',
  },
  {
    code: 'digits',
    problem: "The estimator's arithmetic may have lost its digits on this model.",
    remedy: 'Narrow model.signal.initial.',
  },
  {
    code: 'outliers',
    problem: 'A few runs carry the error, so the RMSE and its error bar may both be far too small.',
    remedy: 'Add runs. If that does not end it, the error may have no finite variance: report "metrics: [tails]".',
  },
  {
    code: 'few-runs',
    problem: 'Too few runs count for the 95% interval to hold.',
    remedy: 'Add runs, until at least 30 do not diverge.',
  },
  {
    code: 'bias',
    problem: 'With so few runs for each step, the mean RMSE is low by more than its error bar allows for.',
    remedy: 'Add runs; more steps do not help.',
  },
  {
    code: 'survivors',
    problem: 'Two series diverged in different runs, so their difference is not like for like, and may be empty.',
    remedy: 'Compare their diverged counts first, or "metrics: [tails]", which counts every run.',
  },
  {
    code: 'old-error-bars',
    problem: 'This sweep is stored in format 1, whose error bars may be too narrow where large errors are rare.',
    remedy: 'Run its spec again.',
  },
] as const;

export type Caveat = (typeof CAVEATS)[number];

export type CaveatCode = Caveat['code'];

/** The number that a summary holds for the caveats that apply. */
export const caveatBits = (applies: Partial<Record<CaveatCode, boolean>>): number =>
  CAVEATS.reduce((bits, { code }, i) => (applies[code] ? bits | (1 << i) : bits), 0);

/** None for NaN, which is what a cell without results reads as. */
export const caveatsIn = (bits: number): Caveat[] => CAVEATS.filter((_, i) => bits & (1 << i));

export const hasCaveat = (bits: number, code: CaveatCode): boolean => (bits & caveatBits({ [code]: true })) !== 0;

/** Beyond this share of runs that only one of two series kept, their difference says more of the runs than of them. */
export const MOST_UNSHARED = 0.01;

/** As a cell of a table. */
export const caveatCodes = (bits: number = 0): string =>
  caveatsIn(bits)
    .map(({ code }) => code)
    .join(' ');
