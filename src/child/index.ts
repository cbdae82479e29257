import { misuse, record } from '../assert/record.js';
import { currentScope } from '../assert/scope.js';
import { briefly } from '../compare/format.js';
import { isCount } from '../model/values.js';
import { lazily } from './lazily.js';
import type { Script } from './script.js';

/** How a child process is started. */
export interface ChildOptions {
  /** Variables to add to the test's environment; `undefined` takes one away. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Its working directory, from the project's root, which is the default. */
  cwd?: string | URL;
  /** Milliseconds after which it is killed and fails. The test's own timeout holds in any case. */
  timeout?: number;
}

/** How the script of `forkTest` is started. */
export interface ForkOptions extends ChildOptions {
  /** What the script finds in `process.argv.slice(2)`. */
  args?: readonly string[];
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
    record(misuse(`doneTesting(${count}) is at odds with the plan of ${scope.planned}`, 'doneTesting()'), undefined);
  }
  if (scope.kind === 'script') void (scope as Script).end();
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
