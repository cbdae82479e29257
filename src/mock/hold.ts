import { currentScope } from '../assert/scope.js';
import { currentContext } from '../load/context.js';

/**
 * Puts a mock in place until the current test, class or block ends, or until the returned function is called. One that
 * is made while a test file loads is put in place again whenever the tests of that file or `describe` run.
 * @param apply Puts it in place, and returns the undo.
 */
export function holdMock(apply: () => () => void): () => void {
  let undo: (() => void) | undefined;
  let isReleased = false;
  const suspend = (): void => {
    const current = undo;
    undo = undefined;
    current?.();
  };
  const resume = (): void => {
    if (isReleased || undo) return;
    undo = apply();
    currentScope().lifetime.restores.push(suspend);
  };
  resume();
  currentScope().lifetime.declaredMocks?.push({ file: currentContext().loader.evaluatingFile(), resume });
  return () => {
    isReleased = true;
    suspend();
  };
}
