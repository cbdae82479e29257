import { misuse, record } from '../assert/record.js';
import { currentScope } from '../assert/scope.js';
import { trackRejectable } from '../assert/settle.js';
import { CallSite } from '../assert/site.js';
import { briefly } from '../compare/format.js';
import { isCount } from '../model/values.js';
import type { ChildOptions, ForkOptions } from './options.js';
import type { ScriptScope } from './script.js';

export type { ChildOptions, ForkOptions };

/** Loads an assertion's code on first use, since most runs start no child. The current test waits for it. */
function lazily<Code>(code: Promise<Code>, run: (code: Code, site: CallSite) => Promise<boolean>): Promise<boolean> {
  const site = new CallSite();
  const passed = code.then((loaded) => run(loaded, site));
  return trackRejectable(currentScope(), passed);
}

/**
 * Ends a script that has no class: waits for its async assertions, cleans up and prints the plan. A script that exits
 * before this fails. With a `count`, that many assertions must have run, also in a test or a subtest.
 */
export function doneTesting(count?: number): void {
  const scope = currentScope();
  if (count !== undefined && !isCount(count)) {
    record(misuse(`doneTesting needs a whole number or nothing, not ${briefly(count)}`, 'doneTesting()'), undefined);
  } else if (count !== undefined && scope.planned === undefined) scope.plan(count);
  else if (count !== undefined && scope.planned !== count) {
    record(misuse(`doneTesting(${count}) does not match the plan of ${scope.planned}`, 'doneTesting()'), undefined);
  }
  if (scope.kind === 'script') void (scope as ScriptScope).end();
}

/**
 * Runs a TypeScript or JavaScript script in a child process, with its assertions as a subtest. It fails unless the
 * script completes its plan and exits with 0.
 *
 * @example await forkTest('starts cold', new URL('../cold-start.ts', import.meta.url));
 */
export function forkTest(name: string, file: string | URL, options?: ForkOptions): Promise<boolean> {
  return lazily(import('./child-tests.js'), (code, site) => code.forkTest(site, name, file, options));
}

/**
 * Runs any program that prints TAP, with its results as a subtest. It fails unless the program completes its plan and
 * exits with 0. No shell is used.
 *
 * @example await tapTest('the Perl client', 'perl', ['t/client.t']);
 */
export function tapTest(
  name: string,
  command: string,
  args?: readonly string[],
  options?: ChildOptions,
): Promise<boolean> {
  return lazily(import('./child-tests.js'), (code, site) => code.tapTest(site, name, command, args, options));
}

/**
 * Passes if importing the module leaks no global and patches no built-in. It is imported in a new process, so an
 * earlier import hides nothing. The specifier is resolved as an `import` in the calling file would be.
 *
 * @example await namespacesClean('../../src/index.js');
 */
export function namespacesClean(
  specifier: string | URL,
  description = `importing ${specifier} leaves the globals as they were`,
): Promise<boolean> {
  return lazily(import('./leaks.js'), (code, site) => code.assertNoLeaks(site, specifier, description));
}
