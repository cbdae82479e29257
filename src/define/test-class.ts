import type { DataFiles } from '../data/data-files.js';
import { fixturesOf } from './fixture-store.js';
import { applyModifiers } from './modifiers.js';
import { TestBase } from './test-base.js';
import { compose, type Composed, type TestRole } from './roles/test-role.js';

/** The arguments for each run of a class: by name, as a list (named by `description`), or from data files. */
export type Instances = Readonly<Record<string, object>> | ReadonlyMap<string, object> | Iterable<object> | DataFiles;

/**
 * The base of a test class. An exported subclass whose name starts with `TestsFor` runs its `test_*` methods, and
 * those decorated with `@Test`, `@Tests`, `@Tags`, `@Each` or `@TopTest`.
 */
export abstract class TestClass extends TestBase {
  /** Runs the class once for each set of arguments, which fill its `@Has` fields. */
  declare static instances?: Instances | Promise<Instances> | (() => Instances | Promise<Instances>);

  /** Gives each test a new object. Startup and shutdown run on a separate object, and class fixtures are shared. */
  declare static instancePerTest?: boolean;

  /** How many of the class's async tests may run at the same time. The default is 1. */
  declare static concurrency?: number;

  /** Runs teardown or shutdown even after `test_skip` in setup or startup. */
  declare static runHooksOnSkip?: boolean;

  /** A base class that has this one's members and those of the roles. */
  static with<Base extends abstract new (...args: never[]) => unknown, Roles extends (abstract new () => TestRole)[]>(
    this: Base,
    ...roles: Roles
  ): Composed<Base, Roles> {
    return compose(this, roles);
  }

  constructor() {
    super();
    fixturesOf(new.target);
    applyModifiers(this, new.target);
  }
}

export function isTestClass(value: unknown): value is typeof TestClass {
  return typeof value === 'function' && value.prototype instanceof TestClass;
}
