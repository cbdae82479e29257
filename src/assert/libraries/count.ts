import { currentContext } from '../../load/context.js';
import { projectCaller } from '../../load/stack.js';
import { isTestCode } from '../../load/test-code.js';
import { currentScope } from '../scope.js';

/** Whether a file is test code. The test file that is running is, whatever it is called. */
export function isOfTest(file: string): boolean {
  return isTestCode(file) || currentContext().relative(file) === currentScope().owner?.file;
}

/** Whether the nearest project file on the stack is test code. With none there, a library is finishing a check. */
export function isCalledByTest(): boolean {
  const caller = projectCaller();
  return caller === undefined || isOfTest(caller);
}

/**
 * Reports that a check of some other library has passed, so that a test which makes only such checks does not fail for
 * making no assertions. A call that comes from the code under test does not count.
 *
 * @example export function assertEven(n: number) { if (n % 2) throw new Error(`${n} is odd`); countAssertion(); }
 */
export function countAssertion(): void {
  if (isCalledByTest()) currentScope().countLibraryCheck();
}
