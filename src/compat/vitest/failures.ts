import { stripVTControlCharacters } from 'node:util';
import { failureFromError } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { DiffLines } from '../../compare/diff-lines.js';
import { addTextDiff } from '../../compare/text-diff.js';
import type { Failure, Place } from '../../model/result.js';
import type { TaskError } from './types.js';

/** vitest has copied the error, so it is made again, without vitest's own fields. */
function revived({ name = 'Error', message = '', stack = '', cause }: TaskError): Error {
  const error = new Error(stripVTControlCharacters(message), cause ? { cause: revived(cause) } : {});
  return Object.defineProperties(error, { name: { value: name }, stack: { value: stack } });
}

export function failureOf(error: TaskError, fallback: Place | undefined): Failure {
  const failure = failureFromError(revived(error), fallback);
  const { diff, actual, expected } = error;
  if (!diff || typeof actual !== 'string' || typeof expected !== 'string' || actual === expected) return failure;
  if (!`${actual}${expected}`.includes('\n')) return { ...failure, got: actual, expected };
  const out = new DiffLines();
  addTextDiff(out, actual, expected);
  return { ...failure, diff: out.lines };
}

/** Fails the running test or suite with errors that vitest has caught. */
export function recordErrors(errors: readonly TaskError[] = []): void {
  const scope = currentScope();
  for (const error of errors) scope.record({ kind: 'error', failure: failureOf(error, scope.locate()) });
}
