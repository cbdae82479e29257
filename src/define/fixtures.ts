import { AsyncLocalStorage } from 'node:async_hooks';
import { currentScope, type Scope } from '../assert/scope.js';
import { problemWith, type TypeLike } from '../compare/types/check.js';
import { UserError, Unwind } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { isThenable, Promise } from '../model/originals.js';
import { isRef } from '../model/values.js';
import { addMistake, standIn, type Class, type Marks } from './declarations.js';
import { bracketsOptional, decorator, type ForGetter } from './decorate.js';
import { markedMembers } from './layers.js';
import { optionMistake, TYPE_OPTION } from './option-checks.js';

/** How long a fixture is kept, and what it must be. */
export interface FixtureOptions {
  /** `'test'`, `'class'` (the default), or `'run'` for once in a process. */
  scope?: 'test' | 'class' | 'run';
  /** A type that the value, once awaited, must have. */
  isa?: TypeLike;
}

type Definition = NonNullable<Marks['fixture']>;

interface Built {
  name: string;
  lifetime: Definition['scope'];
  /** The fixtures that its getter has asked for. */
  needs: Set<Built>;
  state: 'building' | 'pending' | 'ready' | 'threw';
  /** The value, a promise of it, or what was thrown. */
  value?: unknown;
  /** What the getter made, which is disposed even when it has the wrong type. */
  made?: Partial<Disposable & AsyncDisposable>;
  disposal?: Promise<void>;
}

const LIFETIMES = ['test', 'class', 'run'];
const building = new AsyncLocalStorage<Built>();

function homeOf({ scope: lifetime }: Definition): Scope | undefined {
  const scope = currentScope();
  if (lifetime === 'run') return scope.closest('run', 'script');
  if (lifetime === 'class') return scope.closest('suite') ?? scope.lifetime;
  return scope.lifetime.kind === 'suite' ? undefined : scope.lifetime;
}

/** What has been built for an object. The fixtures of a run are shared by all. */
function builtIn(home: Scope, instance: object, { scope }: Definition): Map<Definition, Built> {
  const owner = scope === 'run' ? home : instance;
  const byOwner = (home.fixtures ??= new Map()) as Map<object, Map<Definition, Built>>;
  if (!byOwner.has(owner)) byOwner.set(owner, new Map());
  return byOwner.get(owner)!;
}

const isUnfinished = (built: Built): boolean => built.state === 'building' || built.state === 'pending';

/** The names along the way by which one unfinished fixture waits for another, if it does. */
function wayBetween(from: Built, to: Built): string[] | undefined {
  if (from === to) return [to.name];
  for (const next of isUnfinished(from) ? from.needs : []) {
    const rest = wayBetween(next, to);
    if (rest) return [from.name, ...rest];
  }
  return undefined;
}

function noteNeed(asker: Built, needed: Built): void {
  const cycle = wayBetween(needed, asker);
  if (cycle) throw new UserError(`Fixtures need each other: ${[...cycle, needed.name].join(' -> ')}. Break the cycle.`);
  asker.needs.add(needed);
}

function refuseShorterLife(asker: Built, name: string, { scope }: Definition): void {
  if (LIFETIMES.indexOf(scope) >= LIFETIMES.indexOf(asker.lifetime)) return;
  throw new UserError(
    `Fixture '${asker.name}' (scope '${asker.lifetime}') uses '${name}' (scope '${scope}'), which ends sooner. Give them the same scope.`,
  );
}

function named(name: string, thrown: unknown): unknown {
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

async function dispose(built: Built): Promise<void> {
  try {
    if (built.state === 'pending') await built.value;
  } finally {
    const { made } = built;
    if (isRef(made)) {
      const key = Symbol.asyncDispose in made! ? Symbol.asyncDispose : Symbol.dispose;
      if (key in made!) await made![key]?.();
    }
  }
}

function build(built: Built, { isa }: Definition, home: Scope, getter: () => unknown): void {
  const { name } = built;
  const cleanup = { name: `fixture '${name}'`, outlastsWrappers: true, run: () => (built.disposal ??= dispose(built)) };
  const accept = (made: unknown): unknown => {
    built.made = made as Built['made'];
    built.state = 'ready';
    // Added again once it is ready, so that it is disposed before the fixtures that it waited for.
    home.cleanups.push(cleanup);
    return checked(name, isa, made);
  };
  const refuse = (error: unknown): never => {
    built.state = 'ready';
    throw named(name, error);
  };
  try {
    const made = home.run(() => building.run(built, getter));
    if (isThenable(made)) {
      built.state = 'pending';
      home.cleanups.push(cleanup);
    }
    built.value = isThenable(made) ? Promise.resolve(made).then(accept, refuse) : accept(made);
  } catch (error) {
    built.value = built.state === 'ready' ? error : named(name, error);
    built.state = 'threw';
  }
}

function valueOf(instance: object, name: string, definition: Definition, getter: () => unknown): unknown {
  const home = homeOf(definition);
  const latest = building.getStore();
  const asker = latest && isUnfinished(latest) ? latest : undefined;
  if (asker) refuseShorterLife(asker, name, definition);
  if (!home)
    throw new UserError(`Fixture '${name}' has scope 'test', so only a test, its setup or its teardown can use it.`);
  if (home.ended)
    throw new UserError(`Fixture '${name}' was used after its ${definition.scope} had ended. Is an await missing?`);
  const all = builtIn(home, instance, definition);
  const built = all.get(definition) ?? { name, lifetime: definition.scope, needs: new Set(), state: 'building' };
  if (asker) noteNeed(asker, built);
  if (!all.has(definition)) {
    all.set(definition, built);
    build(built, definition, home, getter);
  }
  if (built.state === 'threw') throw built.value;
  return built.value;
}

/**
 * Makes a getter a fixture: it is built on first use and kept for its scope. At the scope's end it is awaited and
 * disposed, through `Symbol.asyncDispose` or `Symbol.dispose`, last built first.
 */
export const Fixture = bracketsOptional((given = {}) =>
  decorator('@Fixture', ['getter'], ({ name, marks, value: getter }) => {
    const options = given as FixtureOptions;
    const mistake = optionMistake('@Fixture', options, {
      scope: [`'test', 'class' or 'run'`, (scope) => LIFETIMES.includes(scope as string)],
      isa: TYPE_OPTION,
    });
    if (mistake) return addMistake(marks, mistake);
    const definition = (marks.fixture = { scope: options.scope ?? 'class', isa: options.isa });
    return standIn(function () {
      return valueOf(this as object, name, definition, () => getter.call(this));
    }, getter);
  }),
) as ForGetter & ((options?: FixtureOptions) => ForGetter);

function builtFor(instance: object, name: string): { all?: Map<Definition, Built>; definition: Definition } {
  const fixtures = markedMembers(instance.constructor as Class).filter(({ marks }) => marks.fixture);
  const definition = fixtures.findLast((member) => member.name === name)?.marks.fixture;
  if (!definition) {
    const names = fixtures.map((member) => member.name);
    throw new UserError(`${instance.constructor.name} has no fixture '${name}'.${didYouMean(name, names)}`);
  }
  const home = homeOf(definition);
  return { all: home && builtIn(home, instance, definition), definition };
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
  // A failure is the caller's to see, or else an unhandled rejection: the scope's end must not report it again.
  built.disposal = disposal.catch(() => {});
  currentScope().pending.push(built.disposal);
  return disposal.then();
}
