import type { RunEvent } from '../model/event.js';
import type { Failure, SuiteInfo } from '../model/result.js';

/** A result that belongs to no test, such as a type check's. It has no `file`, because there is nothing to run again. */
export function bareSuite(id: string, name: string, failures: readonly Failure[], duration = 0): RunEvent[] {
  const suite: SuiteInfo = { kind: 'file', id, name, fullName: name, file: '' };
  const entries = failures.map((failure) => ({ kind: 'error', failure }) as const);
  const status = entries.length > 0 ? 'failed' : 'passed';
  return [
    { type: 'suite:start', suite },
    {
      type: 'suite:end',
      result: { ...suite, status, entries, entriesBefore: entries.length, assertions: 0, duration },
    },
  ];
}
