import { currentScope } from '../assert/scope.js';
import { optionsProblem } from '../compare/options-problem.js';
import type { TypeLike } from '../compare/types/check.js';
import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { Promise } from '../model/originals.js';
import { where } from '../model/schema.js';
import { addProblem, wrapping, type Class } from './declarations.js';
import { bracketsOptional, decorator, type ForGetter } from './decorate.js';
import {
  builtIn,
  dispose,
  fixturesOf,
  fixtureValue,
  givenFixtures,
  LIFETIMES,
  ownerOf,
  scopeFor,
  type FixtureDefinition,
  type FixtureState,
} from './fixture-store.js';
import { ISA, typeFromIsa, type Predicate } from './isa.js';

/** How long a fixture is kept, and what it must be. */
export interface FixtureOptions {
  /** `'test'`, `'class'` (the default), or `'run'` for once in a process. */
  scope?: 'test' | 'class' | 'run';
  /** A type that the value, once awaited, must have. */
  isa?: TypeLike | Predicate;
}

const SCOPE = where(`'test', 'class' or 'run'`, (scope) => LIFETIMES.includes(scope as string));

/**
 * Makes a getter a fixture: it is built on first use and kept for its scope. When the scope ends, its fixtures
 * are awaited and disposed in reverse order, through `Symbol.asyncDispose` or `Symbol.dispose`. An assignment, or an
 * instance's argument of the same name, replaces the getter's value.
 */
export const Fixture = bracketsOptional((given = {}) =>
  decorator('@Fixture', ['getter'], ({ name, marks, value: getter }) => {
    const options = given as FixtureOptions;
    const problem = optionsProblem('@Fixture', options, { scope: SCOPE, isa: ISA });
    if (problem) return addProblem(marks, problem);
    const definition = (marks.fixture = { scope: options.scope ?? 'class', isa: typeFromIsa(options.isa) });
    return wrapping(getter, function () {
      return fixtureValue(this as object, name, definition, () => getter.call(ownerOf(this as object, definition)));
    });
  }),
) as ForGetter & ((options?: FixtureOptions) => ForGetter);

function builtFor(
  instance: object,
  name: string,
): { all?: Map<FixtureDefinition, FixtureState>; definition: FixtureDefinition } {
  const fixtures = fixturesOf(instance.constructor as Class);
  const definition = fixtures.get(name);
  if (!definition) {
    throw new UserError(`${instance.constructor.name} has no fixture '${name}'.${didYouMean(name, fixtures.keys())}`);
  }
  const holder = scopeFor(definition);
  return { all: holder && builtIn(holder, instance, definition), definition };
}

/** Whether a fixture has a value in its current scope. Asking does not build it. */
export function hasFixture<T extends object>(instance: T, name: (keyof T & string) | (string & {})): boolean {
  const { all, definition } = builtFor(instance, name);
  const built = all?.get(definition);
  return built ? built.state !== 'threw' : (givenFixtures.get(instance)?.has(definition) ?? false);
}

/** Disposes of a fixture now, so that its next use builds a new one. The test waits for the disposal. */
export function clearFixture<T extends object>(instance: T, name: (keyof T & string) | (string & {})): Promise<void> {
  const { all, definition } = builtFor(instance, name);
  const built = all?.get(definition);
  givenFixtures.get(instance)?.delete(definition);
  if (!built) return Promise.resolve();
  all!.delete(definition);
  const disposal = dispose(built);
  // The returned promise reports a failure, so the scope's cleanup must not report it again.
  built.disposal = disposal.catch(() => {});
  currentScope().pending.push(built.disposal);
  return disposal.then();
}
