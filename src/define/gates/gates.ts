import type { Gate, Requirements } from '../../model/suite.js';

/** The gate that opens when all of `requirements` hold. Modules are looked for from `file`, the test file. */
export function gateFor(requirements: readonly Requirements[], file: string): Gate {
  return async () => {
    const { reasonToSkip } = require('./check.js') as typeof import('./check.js');
    return reasonToSkip(requirements, file);
  };
}
