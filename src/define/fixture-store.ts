// Builds fixtures, keeps them on their scope, and disposes of them.
import { AsyncLocalStorage } from 'node:async_hooks';
import { currentScope, type Scope } from '../assert/scope.js';
import { problemWith, type TypeLike } from '../compare/types/check.js';
import { UserError, Unwind } from '../model/errors.js';
import { isThenable, Promise } from '../model/originals.js';
import { isRef } from '../model/values.js';
import { infoOf, originalOf, type Class, type Marks } from './declarations.js';
import { checkAssignment } from './isa.js';
import { markedMembers } from './layers.js';

export type FixtureDefinition = NonNullable<Marks['fixture']>;

export interface FixtureState {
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

export const LIFETIMES = ['test', 'class', 'run'];
/** The fixtures that each object got as arguments. */
export const givenFixtures = new WeakMap<object, Map<FixtureDefinition, unknown>>();
/** Under `instancePerTest`, the object that startup ran on, for each test's own object. */
export const classObjects = new WeakMap<object, object>();
const building = new AsyncLocalStorage<FixtureState>();

/** The scope that keeps a fixture. A test's fixture has none during startup and shutdown. */
export function scopeFor({ scope: lifetime }: FixtureDefinition): Scope | undefined {
  const scope = currentScope();
  if (lifetime === 'run') return scope.closest('run', 'script');
  if (lifetime === 'class') return scope.closest('suite') ?? scope.lifetime;
  return scope.lifetime.kind === 'suite' ? undefined : scope.lifetime;
}

/** The object that a fixture's getter runs on. One that outlasts a test must not see that test's fields. */
export function ownerOf(instance: object, { scope }: FixtureDefinition): object {
  return (scope !== 'test' && classObjects.get(instance)) || instance;
}

/** The fixtures built for an object. Those of scope 'run' are shared by all objects. */
export function builtIn(
  holder: Scope,
  instance: object,
  definition: FixtureDefinition,
): Map<FixtureDefinition, FixtureState> {
  const owner = definition.scope === 'run' ? holder : ownerOf(instance, definition);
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

export async function dispose(built: FixtureState): Promise<void> {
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

function usableScope(name: string, definition: FixtureDefinition): Scope {
  const holder = scopeFor(definition);
  if (!holder)
    throw new UserError(`Fixture '${name}' has scope 'test', so only a test, its setup or its teardown can use it.`);
  if (holder.ended)
    throw new UserError(`Fixture '${name}' was used after its ${definition.scope} had ended. Is an await missing?`);
  return holder;
}

export function fixtureValue(
  instance: object,
  name: string,
  definition: FixtureDefinition,
  getter: () => unknown,
): unknown {
  const latest = building.getStore();
  const dependent = latest && isUnfinished(latest) ? latest : undefined;
  if (dependent) checkLifetime(dependent, name, definition);
  const holder = usableScope(name, definition);
  const all = builtIn(holder, instance, definition);
  const given = givenFixtures.get(instance);
  // What another instance has built for the whole run does not replace this one's argument.
  if (given?.has(definition) && (!all.has(definition) || definition.scope === 'run')) return given.get(definition);
  const built = all.get(definition) ?? { name, lifetime: definition.scope, needs: new Set(), state: 'building' };
  if (dependent) addDependency(dependent, built);
  if (!all.has(definition)) {
    all.set(definition, built);
    build(built, definition, holder, getter);
  }
  if (built.state === 'threw') throw built.value;
  return built.value;
}

function assign(instance: object, name: string, definition: FixtureDefinition, value: unknown, setter: Function): void {
  const holder = usableScope(name, definition);
  const { isa, scope: lifetime } = definition;
  if (isa && !isThenable(value)) checkAssignment(isa, value, name, setter);
  const kept = isa && isThenable(value) ? Promise.resolve(value).then((made) => checked(name, isa, made)) : value;
  if (lifetime === 'run') givenFixtures.get(instance)?.delete(definition);
  builtIn(holder, instance, definition).set(definition, {
    name,
    lifetime,
    needs: new Set(),
    state: 'ready',
    value: kept,
  });
}

/** A standard decorator can replace a getter but cannot add a setter, so this adds one to the finished class. */
function addSetter(prototype: object | null, name: string, definition: FixtureDefinition): void {
  if (!prototype) return;
  const property = Object.getOwnPropertyDescriptor(prototype, name);
  if (!property) return addSetter(Object.getPrototypeOf(prototype), name, definition);
  if (!property.get || property.set || originalOf(property.get) === property.get) return;
  const set = function (this: object, value: unknown): void {
    assign(this, name, definition, value, set);
  };
  Reflect.defineProperty(prototype, name, { set });
}

/** A class's fixtures by name. The first call also makes them assignable. */
export function fixturesOf(Class: Class): ReadonlyMap<string, FixtureDefinition> {
  const info = infoOf(Class);
  if (info.fixtures) return info.fixtures;
  const fixtures = new Map<string, FixtureDefinition>();
  for (const { name, marks } of markedMembers(Class)) if (marks.fixture) fixtures.set(name, marks.fixture);
  fixtures.forEach((definition, name) => addSetter(Class.prototype, name, definition));
  return (info.fixtures = fixtures);
}

/** Makes an instance's argument the value of a fixture, in place of what its getter would build. */
export function giveFixture(instance: object, definition: FixtureDefinition, value: unknown): void {
  if (!givenFixtures.has(instance)) givenFixtures.set(instance, new Map());
  givenFixtures.get(instance)!.set(definition, value);
}
