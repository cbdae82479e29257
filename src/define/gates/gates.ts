import type { Gate, Requirements } from '../../model/suite.js';

/** Checks `requirements`, if there are any. Modules are resolved from `file`, the test file. */
export function gateFor(requirements: readonly Requirements[] | undefined, file: string): Gate | undefined {
  if (!requirements?.length) return undefined;
  return async () => {
    const { reasonToSkip } = require('./check.js') as typeof import('./check.js');
    return reasonToSkip(requirements, file);
  };
}
