import { briefly } from '../compare/format.js';
import { Unwind } from '../model/errors.js';
import type { AssertionEntry, Entry, SubtestEntry } from '../model/result.js';
import { placed } from './failure.js';
import { misuse, record } from './record.js';
import { currentScope, type Scope } from './scope.js';
import { CallSite } from './site.js';

/** Thrown by an assertion to end its test. `intercept` catches those that come from its own host. */
export class Stop extends Unwind {
  readonly host = currentScope().host;
}

/** A value for `scope.onFailure` that ends the test at its first failed assertion. */
export function dieOnFailure(_entry: Entry): never {
  throw new Stop('The test ended at its first failed assertion.');
}

function bail(reason: string): never {
  currentScope().host.bail(reason);
  throw new Stop(`Bailed out: ${reason}`);
}

/** Sets the handler from the running code out to its test, but not past an `intercept`, which has its own host. */
function handleFailures(handler: Scope['onFailure']): void {
  let scope = currentScope();
  scope.onFailure = handler;
  while (scope.kind === 'subtest' && scope.parent?.host === scope.host) {
    scope = scope.parent;
    scope.onFailure = handler;
  }
}

/** From here on, the first failed assertion ends the test. Called in `test_startup`, it applies to the whole class. */
export function dieOnFail(): void {
  handleFailures(dieOnFailure);
}

/** From here on, the first failed assertion ends the test and then the run. Teardown and shutdown still run. */
export function bailOnFail(): void {
  handleFailures((entry) => bail(`${'name' in entry && entry.name ? entry.name : 'an assertion'} failed`));
}

/** Undoes `dieOnFail`, `bailOnFail` and `setFailureHandler`: the test continues after a failed assertion. */
export function restoreFail(): void {
  handleFailures(undefined);
}

/** Calls `handler` after each failed assertion of this test, or of the class if set in startup. If it throws, the test ends. */
export function setFailureHandler(handler: (failed: AssertionEntry | SubtestEntry) => void): void {
  if (typeof handler !== 'function') {
    record(misuse(`setFailureHandler needs a function, not ${briefly(handler)}`, 'setFailureHandler(fn)'), undefined);
    return;
  }
  let handling = false;
  handleFailures((entry) => {
    if (handling) return;
    handling = true;
    try {
      handler(entry as AssertionEntry | SubtestEntry);
    } finally {
      handling = false;
    }
  });
}

/** Fails this test and ends the run. Use it when no later test can work. Teardown and shutdown still run. */
export function bailOut(reason: string): never {
  const text = typeof reason === 'string' ? reason : reason === undefined ? 'no reason given' : briefly(reason);
  const scope = currentScope();
  scope.record({ kind: 'error', failure: placed({ message: `bailed out: ${text}` }, new CallSite().frames()) });
  return bail(text);
}
