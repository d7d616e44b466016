import { type Command, CommanderError } from 'commander';
import { EXPECTED_ERRORS, InputError, OutageError, SweepError } from '../shared/text/errors.ts';

/** Prints the error and returns the exit status. Only a fault of the program's own shows a stack. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const isExpected = EXPECTED_ERRORS.some((kind) => error instanceof kind);
  console.error(isExpected ? `error: ${(error as Error).message}` : error);
  if (error instanceof OutageError) return 3;
  return error instanceof InputError ? 2 : 1;
}

/** Runs a program that has `exitOverride` on this process's arguments, and sets the exit status. */
export async function runProgram(program: Command): Promise<void> {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has all that it wants.
    if (error.code === 'EPIPE') process.exit(0);
    process.exit(report(new SweepError(`Cannot write the output: ${error.message}.`)));
  });
  // Nobody is reading the progress any more, which is no reason to stop a sweep.
  process.stderr.on('error', () => {});
  try {
    await program.parseAsync();
  } catch (error) {
    process.exitCode = report(error);
  }
}
