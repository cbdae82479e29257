import { currentScope, type DeclaredMock } from '../assert/scope.js';
import { currentContext } from '../load/context.js';
import { withImporters } from '../load/modules/graph.js';

/** Calls the body of a `describe`. The mocks that it makes end with it, and are returned for the block's tests. */
export function withOwnMocks(body: () => void): (() => void)[] {
  const { declaredMocks = [], restores } = currentScope().lifetime;
  const [firstMock, firstRestore] = [declaredMocks.length, restores.length];
  body();
  for (const restore of restores.splice(firstRestore).reverse()) restore();
  return declaredMocks.splice(firstMock).map(({ resume }) => resume);
}

/**
 * The mocks for the tests of the file that has just loaded: those at its top, and at the top of each helper that it
 * imports. A helper is evaluated only once, so its mocks are kept for the other files that import it.
 */
export function mocksOfFile(file: string): (() => void)[] {
  const own = currentScope().lifetime.declaredMocks ?? [];
  const known = currentContext().mocks as Map<string, DeclaredMock[]>;
  for (const { file: helper } of own) {
    if (helper !== undefined)
      known.set(
        helper,
        own.filter((mock) => mock.file === helper),
      );
  }
  const shared = [...known].flatMap(([helper, mocks]) => (withImporters([helper]).has(file) ? mocks : []));
  return [...shared.filter((mock) => !own.includes(mock)), ...own].map(({ resume }) => resume);
}
