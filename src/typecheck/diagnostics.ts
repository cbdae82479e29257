import path from 'node:path';
import { failureAt } from '../assert/failure.js';
import { relativeToRoot } from '../load/root.js';
import type { Failure } from '../model/result.js';
import type { Result } from './tsc.js';

const DIAGNOSTIC = /^(?:(\S.*?)\((\d+),(\d+)\): )?error (TS\d+: .*(?:\n .*)*)/gm;

/** A failure for each error that `tsc` printed for a tsconfig, or one for a `tsc` that failed in some other way. */
export function failuresIn({ output, fault }: Result, tsconfig: string, root: string): Failure[] {
  const failures = Array.from(output.replaceAll('\r\n', '\n').matchAll(DIAGNOSTIC), ([, file, line, column, message]) =>
    failureAt(
      message!,
      file ? { file: path.resolve(root, file), line: Number(line), column: Number(column) } : { file: tsconfig },
    ),
  );
  if (fault === undefined || failures.length > 0) return failures;
  const message = `tsc ended with ${fault} while it checked ${relativeToRoot(tsconfig)}.\n${output}`.trim();
  return [failureAt(message, { file: tsconfig })];
}
