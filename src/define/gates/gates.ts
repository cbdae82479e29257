import type { Gate, Requirements } from '../../model/suite.js';

/** Checks `requirements`, if there are any. Modules are resolved from `file`, the test file. */
export function gateFor(requirements: readonly Requirements[] | undefined, file: string): Gate | undefined {
  if (!requirements?.length) return undefined;
  return async () => {
    const { reasonToSkip } = require('./skip-reason.js') as typeof import('./skip-reason.js');
    return reasonToSkip(requirements, file);
  };
}
