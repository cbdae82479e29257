import { AsyncLocalStorage } from 'node:async_hooks';
import { currentScope, type Scope } from '../assert/scope.js';
import { optionsProblem } from '../compare/options-problem.js';
import { problemWith, type TypeLike } from '../compare/types/check.js';
import { UserError, Unwind } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { isThenable, Promise } from '../model/originals.js';
import { where } from '../model/schema.js';
import { isRef } from '../model/values.js';
import { addProblem, wrapping, type Class, type Marks } from './declarations.js';
import { bracketsOptional, decorator, type ForGetter } from './decorate.js';
import { ISA } from './has.js';
import { markedMembers } from './layers.js';

/** How long a fixture is kept, and what it must be. */
export interface FixtureOptions {
  /** `'test'`, `'class'` (the default), or `'run'` for once in a process. */
  scope?: 'test' | 'class' | 'run';
  /** A type that the value, once awaited, must have. */
  isa?: TypeLike;
}

type FixtureDefinition = NonNullable<Marks['fixture']>;

interface FixtureState {
  name: string;
  lifetime: FixtureDefinition['scope'];
  /** The fixtures that its getter has asked for. */
  needs: Set<FixtureState>;
  state: 'building' | 'pending' | 'ready' | 'threw';
  /** The value, a promise of it, or what was thrown. */
  value?: unknown;
  /** What the getter made, which is disposed even when it has the wrong type. */
  made?: Partial<Disposable & AsyncDisposable>;
  disposal?: Promise<void>;
}

const LIFETIMES = ['test', 'class', 'run'];
const SCOPE = where(`'test', 'class' or 'run'`, (scope) => LIFETIMES.includes(scope as string));
const building = new AsyncLocalStorage<FixtureState>();

/** The scope that keeps a fixture. A test's fixture has none during startup and shutdown. */
function scopeFor({ scope: lifetime }: FixtureDefinition): Scope | undefined {
  const scope = currentScope();
  if (lifetime === 'run') return scope.closest('run', 'script');
  if (lifetime === 'class') return scope.closest('suite') ?? scope.lifetime;
  return scope.lifetime.kind === 'suite' ? undefined : scope.lifetime;
}

/** The fixtures built for an object. Those of scope 'run' are shared by all objects. */
function builtIn(holder: Scope, instance: object, { scope }: FixtureDefinition): Map<FixtureDefinition, FixtureState> {
  const owner = scope === 'run' ? holder : instance;
  const byOwner = (holder.fixtures ??= new Map()) as Map<object, Map<FixtureDefinition, FixtureState>>;
  if (!byOwner.has(owner)) byOwner.set(owner, new Map());
  return byOwner.get(owner)!;
}

const isUnfinished = (built: FixtureState): boolean => built.state === 'building' || built.state === 'pending';

/** The chain of names by which one unfinished fixture depends on another, if it does. */
function dependencyPath(from: FixtureState, to: FixtureState): string[] | undefined {
  if (from === to) return [to.name];
  for (const next of isUnfinished(from) ? from.needs : []) {
    const rest = dependencyPath(next, to);
    if (rest) return [from.name, ...rest];
  }
  return undefined;
}

function addDependency(dependent: FixtureState, needed: FixtureState): void {
  const cycle = dependencyPath(needed, dependent);
  if (cycle) throw new UserError(`Fixtures need each other: ${[...cycle, needed.name].join(' -> ')}. Break the cycle.`);
  dependent.needs.add(needed);
}

function checkLifetime(dependent: FixtureState, name: string, { scope }: FixtureDefinition): void {
  if (LIFETIMES.indexOf(scope) >= LIFETIMES.indexOf(dependent.lifetime)) return;
  throw new UserError(
    `Fixture '${dependent.name}' (scope '${dependent.lifetime}') uses '${name}' (scope '${scope}'), which ends sooner. Give them the same scope.`,
  );
}

function buildError(name: string, thrown: unknown): unknown {
  if (Unwind.is(thrown)) return thrown;
  return new UserError(`Fixture '${name}' could not be built.`, undefined, { cause: thrown });
}

function checked(name: string, isa: TypeLike | undefined, value: unknown): unknown {
  const refuse = (problem: string | undefined): unknown => {
    if (problem) throw new UserError(problem);
    return value;
  };
  const problem = isa && problemWith(isa, value, name);
  return typeof problem === 'object' ? problem.then(refuse) : refuse(problem);
}

async function dispose(built: FixtureState): Promise<void> {
  try {
    if (built.state === 'pending') await built.value;
  } finally {
    const { made } = built;
    if (isRef(made)) {
      const key = Symbol.asyncDispose in made ? Symbol.asyncDispose : Symbol.dispose;
      if (key in made) await made[key]?.();
    }
  }
}

function build(built: FixtureState, { isa }: FixtureDefinition, holder: Scope, getter: () => unknown): void {
  const { name } = built;
  const cleanup = { name: `fixture '${name}'`, afterAroundHooks: true, run: () => (built.disposal ??= dispose(built)) };
  const accept = (made: unknown): unknown => {
    built.made = made as FixtureState['made'];
    built.state = 'ready';
    // Added again once it is ready, so that it is disposed before the fixtures that it waited for.
    holder.cleanups.push(cleanup);
    return checked(name, isa, made);
  };
  const refuse = (error: unknown): never => {
    built.state = 'ready';
    throw buildError(name, error);
  };
  try {
    const made = holder.run(() => building.run(built, getter));
    if (isThenable(made)) {
      built.state = 'pending';
      holder.cleanups.push(cleanup);
    }
    built.value = isThenable(made) ? Promise.resolve(made).then(accept, refuse) : accept(made);
  } catch (error) {
    built.value = built.state === 'ready' ? error : buildError(name, error);
    built.state = 'threw';
  }
}

function fixtureValue(instance: object, name: string, definition: FixtureDefinition, getter: () => unknown): unknown {
  const holder = scopeFor(definition);
  const latest = building.getStore();
  const dependent = latest && isUnfinished(latest) ? latest : undefined;
  if (dependent) checkLifetime(dependent, name, definition);
  if (!holder)
    throw new UserError(`Fixture '${name}' has scope 'test', so only a test, its setup or its teardown can use it.`);
  if (holder.ended)
    throw new UserError(`Fixture '${name}' was used after its ${definition.scope} had ended. Is an await missing?`);
  const all = builtIn(holder, instance, definition);
  const built = all.get(definition) ?? { name, lifetime: definition.scope, needs: new Set(), state: 'building' };
  if (dependent) addDependency(dependent, built);
  if (!all.has(definition)) {
    all.set(definition, built);
    build(built, definition, holder, getter);
  }
  if (built.state === 'threw') throw built.value;
  return built.value;
}

/**
 * Makes a getter a fixture: it is built on first use and kept for its scope. When the scope ends, its fixtures
 * are awaited and disposed in reverse order, through `Symbol.asyncDispose` or `Symbol.dispose`.
 */
export const Fixture = bracketsOptional((given = {}) =>
  decorator('@Fixture', ['getter'], ({ name, marks, value: getter }) => {
    const options = given as FixtureOptions;
    const problem = optionsProblem('@Fixture', options, { scope: SCOPE, isa: ISA });
    if (problem) return addProblem(marks, problem);
    const definition = (marks.fixture = { scope: options.scope ?? 'class', isa: options.isa });
    return wrapping(getter, function () {
      return fixtureValue(this as object, name, definition, () => getter.call(this));
    });
  }),
) as ForGetter & ((options?: FixtureOptions) => ForGetter);

function builtFor(
  instance: object,
  name: string,
): { all?: Map<FixtureDefinition, FixtureState>; definition: FixtureDefinition } {
  const fixtures = markedMembers(instance.constructor as Class).filter(({ marks }) => marks.fixture);
  const definition = fixtures.findLast((member) => member.name === name)?.marks.fixture;
  if (!definition) {
    const names = fixtures.map((member) => member.name);
    throw new UserError(`${instance.constructor.name} has no fixture '${name}'.${didYouMean(name, names)}`);
  }
  const holder = scopeFor(definition);
  return { all: holder && builtIn(holder, instance, definition), definition };
}

/** Whether a fixture has been built in its current scope. Asking does not build it. */
export function hasFixture<T extends object>(instance: T, name: (keyof T & string) | (string & {})): boolean {
  const { all, definition } = builtFor(instance, name);
  const built = all?.get(definition);
  return built !== undefined && built.state !== 'threw';
}

/** Disposes of a fixture now, so that its next use builds a new one. The test waits for the disposal. */
export function clearFixture<T extends object>(instance: T, name: (keyof T & string) | (string & {})): Promise<void> {
  const { all, definition } = builtFor(instance, name);
  const built = all?.get(definition);
  if (!built) return Promise.resolve();
  all!.delete(definition);
  const disposal = dispose(built);
  // The returned promise reports a failure, so the scope's cleanup must not report it again.
  built.disposal = disposal.catch(() => {});
  currentScope().pending.push(built.disposal);
  return disposal.then();
}
