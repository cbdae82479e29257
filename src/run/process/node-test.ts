import { placed } from '../../assert/failure.js';
import { currentScope } from '../../assert/scope.js';
import { CallSite } from '../../assert/site.js';
import { NODE_TEST_ADVICE } from '../../define/node-test-calls.js';
import { listen, type Undo } from './patches.js';

/**
 * Fails the code that declares the process's first `node:test` test or hook, however it got at the module. Node's runner
 * then starts, and listens for uncaught exceptions. Its `run()` does so too, but reports to its caller.
 */
export function noticeNodeTest(): Undo {
  return listen('newListener', (event: string) => {
    if (event !== 'uncaughtException') return;
    const site = new CallSite();
    if (!site.includes('node:internal/test_runner/harness') || site.includes('node:internal/test_runner/runner'))
      return;
    const message = `This call comes from node:test, ${NODE_TEST_ADVICE}`;
    currentScope().record({ kind: 'error', failure: placed({ message }, site.frames()) });
  });
}
