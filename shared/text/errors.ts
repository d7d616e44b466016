/** The user's spec, data or arguments are at fault. The message is complete as it stands: show it without a stack. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** A sweep cannot be finished or read, through no fault of the input. Show the message without a stack. */
export class SweepError extends Error {
  override readonly name: string = 'SweepError';
}

/**
 * The store or a service cannot be reached just now. It says nothing about any sweep, so it is no `SweepError`: never
 * report it as damage, absence or failure.
 */
export class OutageError extends Error {
  override readonly name: string = 'OutageError';
}

/** Any other error is a fault of the program's own. */
export const EXPECTED_ERRORS = [InputError, OutageError, SweepError];

/** A system error's code, such as ENOENT; empty for any other error. */
export const codeOf = (error: unknown): string => (error as { code?: string }).code ?? '';
