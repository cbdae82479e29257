import { currentScope } from '../assert/scope.js';
import { formatValue } from '../compare/format.js';
import { UserError, Skip } from '../model/errors.js';
import { testReport, type TestReport } from './test-report.js';

export const HOOKS = ['test_startup', 'test_setup', 'test_teardown', 'test_shutdown'] as const;

export type HookName = (typeof HOOKS)[number];

export function isHook(name: string): name is HookName {
  return (HOOKS as readonly string[]).includes(name);
}

/** The members that test classes and roles share. */
export abstract class TestBase {
  /** Runs once, before the first test. */
  test_startup(): unknown {
    return undefined;
  }

  /** Runs before each test. */
  test_setup(): unknown {
    return undefined;
  }

  /** Runs after each test, even if it or its setup failed. */
  test_teardown(): unknown {
    return undefined;
  }

  /** Runs once, after the last test, even if startup failed. */
  test_shutdown(): unknown {
    return undefined;
  }

  /**
   * Registers a clean-up for the current test, or for the class when called from startup. Clean-ups always run,
   * after teardown or shutdown, in reverse order.
   */
  test_defer(cleanup: () => unknown): void {
    const scope = currentScope().lifetime;
    if (typeof cleanup !== 'function') {
      throw new UserError(
        `test_defer needs a function, not ${formatValue(cleanup)}. Write this.test_defer(() => ...).`,
      );
    }
    // A test that timed out may go on and open something, and there is no later chance to close it.
    if (scope.ended) void cleanup();
    else scope.cleanups.push({ name: 'test_defer', run: cleanup });
  }

  /** Skips the current test, or the whole class when called from startup. An earlier failure still counts. */
  test_skip(reason: string): never {
    const scope = currentScope().lifetime;
    if (scope.ended || scope.phase?.endsWith('test_teardown') || scope.phase?.endsWith('test_shutdown')) {
      throw new UserError('It is too late to skip. Call test_skip in test_startup, in test_setup or in a test.');
    }
    const skip = new Skip(String(reason || 'skipped'));
    // Outside its hooks, a class's scope is building a fixture for a test. Only that test skips.
    if (scope.kind === 'test' || scope.phase !== undefined) scope.skipped = skip.reason;
    throw skip;
  }

  /** The current test and class, and the plan. */
  get test_report(): TestReport {
    return testReport;
  }

  /** Fires when the current test or hook times out, or the run is interrupted. */
  get test_signal(): AbortSignal {
    return currentScope().lifetime.signal;
  }
}
