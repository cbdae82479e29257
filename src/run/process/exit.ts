import { placed } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { Unwind } from '../../model/errors.js';
import { patch, type Undo } from './patches.js';

/** Makes a function that would end the process fail its caller instead. */
export function refuseExit(name: 'exit' | 'reallyExit' | 'abort'): Undo {
  return patch(process, name as 'exit', () => (status?: unknown) => {
    const message = `process.${name}(${status ?? ''}) was called`;
    const notes = ['It would have ended the run. Throw or return, or replace it with takeover(process, { exit }).'];
    currentScope().record({ kind: 'error', failure: placed({ message, notes }, new CallSite().frames()) });
    throw new Unwind(message);
  });
}
