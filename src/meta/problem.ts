import { record, whenEnded } from '../assert/record.js';
import { tryCall } from '../assert/settle.js';
import type { Problem } from '../compare/explain.js';
import { problemOfError } from './check.js';

/** Records one assertion from a search for a problem, which may be async. `usage` shows how the check is called. */
export function assertNoProblem(
  find: () => Promise<Problem | undefined>,
  usage: string,
  name: string,
): Promise<boolean>;
export function assertNoProblem(find: () => Problem | undefined, usage: string, name: string): boolean;
export function assertNoProblem(find: () => unknown, usage: string, name: string): boolean | Promise<boolean> {
  return whenEnded(tryCall(find), (ending, site) =>
    record(ending.threw ? problemOfError(ending.error, usage) : (ending.value as Problem), name, site),
  );
}
