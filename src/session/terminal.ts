import { UsageError } from '../model/errors.js';
import { standardError, standardOutput, type Output } from '../report/output.js';

function printTo(output: Output, text: string): void {
  output.write(text);
  output.flush();
}

/** Writes all of `text` to standard output now, even if a test has replaced `process.stdout`. */
export function print(text: string): void {
  printTo(standardOutput(), text);
}

export function printError(text: string): void {
  printTo(standardError(), text);
}

/** Prints why a command could not go on, and returns its exit status. */
export function printFatalError(error: unknown): number {
  if (error instanceof UsageError) printError(`testsfor: ${error.message}\n`);
  else printError(`testsfor failed with an internal error:\n${(error as Error)?.stack ?? error}\n`);
  return error instanceof UsageError ? 2 : 1;
}
