import { placed } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { Unwind } from '../../model/errors.js';
import { patch, type Undo } from './patches.js';

/** Fails the code that has called a method of the process which would end it. */
export function refuse(call: string, method: string): never {
  const message = `${call} was called`;
  const notes = [`It would have ended the run. Throw or return, or replace it with takeover(process, { ${method} }).`];
  currentScope().record({ kind: 'error', failure: placed({ message, notes }, new CallSite().frames()) });
  throw new Unwind(message);
}

/** Makes a function that would end the process fail its caller instead. */
export function refuseExit(name: 'exit' | 'reallyExit' | 'abort'): Undo {
  return patch(process, name as 'exit', () => (status?: unknown) => refuse(`process.${name}(${status ?? ''})`, 'exit'));
}
