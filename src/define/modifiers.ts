import { formatValue } from '../compare/format.js';
import { andThen } from '../model/maybe-async.js';
import type { AroundHook } from '../model/suite.js';
import { addProblem, infoOf, wrapping, type Class, type Method, type Modifier } from './declarations.js';
import { decoratorFrom, type ForMethod } from './decorate.js';
import { markedMembers } from './layers.js';

/** The name that stands for every test, with its setup and teardown. */
export const EACH_TEST = 'test_each';

type MethodNames = [name: string | readonly string[], ...more: string[]];

function modifying(label: string, kind: Modifier['kind'], args: readonly unknown[]): ForMethod {
  return decoratorFrom(label, ['method'], args, ({ name, marks }) => {
    const targets = args.flat();
    for (const target of targets.length > 0 ? targets : [undefined]) {
      if (typeof target === 'string' && target !== name) (marks.modifiers ??= []).push({ kind, method: name, target });
      else addProblem(marks, `${label}(${formatValue(target)}) needs the name of another method, or '${EACH_TEST}'.`);
    }
  });
}

/** Calls this method before the named method or hook, with the same arguments. `'test_each'` names every test. */
export function Before(...args: MethodNames): ForMethod {
  return modifying('@Before', 'before', args);
}

/** Calls this method after the named method or hook has succeeded. After `'test_each'`, it is called for every test. */
export function After(...args: MethodNames): ForMethod {
  return modifying('@After', 'after', args);
}

/**
 * Calls this method, with `(next, ...args)`, in place of the named method or hook; `next` calls the original.
 * `'test_each'` wraps every test, with its setup and teardown.
 */
export function Around(...args: MethodNames): ForMethod {
  return modifying('@Around', 'around', args);
}

/** A class's modifiers, parents' first. One that an override declares again applies once. */
export function modifiersOf(Class: Class): readonly (Modifier & { layer: Class })[] {
  const info = infoOf(Class);
  if (info.modifiers) return info.modifiers;
  const all = markedMembers(Class).flatMap(
    ({ layer, marks }) => marks.modifiers?.map((one) => ({ ...one, layer })) ?? [],
  );
  return (info.modifiers = [...new Map(all.map((one) => [`${one.kind} ${one.target} ${one.method}`, one])).values()]);
}

export function callMethod(subject: unknown, name: string, args?: readonly unknown[]): unknown {
  const methods = subject as Record<string, Method>;
  return args ? methods[name]!(...args) : methods[name]!();
}

// A sync method stays sync unless something that wraps it is async.
function wrap(inner: Method, { kind, method }: Modifier): Method {
  return wrapping(inner, function (...args) {
    const modifier = (...given: unknown[]): unknown => callMethod(this, method, given);
    if (kind === 'before') return andThen(modifier(...args), () => inner.apply(this, args));
    if (kind === 'after') return andThen(inner.apply(this, args), (value) => andThen(modifier(...args), () => value));
    return modifier((...given: unknown[]) => inner.apply(this, given.length > 0 ? given : args), ...args);
  });
}

/** The modifiers of one method, outermost first. Each kind runs in declared order, and `@Around` is innermost. */
function modifiersFor(Class: Class, name: string): Modifier[] {
  const all = modifiersOf(Class).filter(({ target }) => target === name);
  const ofKind = (kind: Modifier['kind']): Modifier[] => all.filter((modifier) => modifier.kind === kind);
  return all.length === 0 ? all : [...ofKind('before'), ...ofKind('after').reverse(), ...ofKind('around')];
}

/** Finds a method along the prototype chain without calling a getter. */
export function findMethod(object: object | null, name: string): Method | undefined {
  if (!object) return undefined;
  const property = Object.getOwnPropertyDescriptor(object, name);
  if (!property) return findMethod(Object.getPrototypeOf(object), name);
  return typeof property.value === 'function' ? property.value : undefined;
}

/** `method` inside the class's modifiers of that name. */
export function withModifiers(Class: Class, name: string, method: Method): Method {
  return modifiersFor(Class, name).reduceRight(wrap, method);
}

/** Wraps on the instance, so that a modifier also wraps an override, and a call of `super` is not wrapped twice. */
export function applyModifiers(instance: object, Class: Class): void {
  if (modifiersOf(Class).length === 0) return;
  for (const name of new Set(modifiersOf(Class).map(({ target }) => target))) {
    const method = name === EACH_TEST ? undefined : findMethod(instance, name);
    if (!method) continue;
    const value = withModifiers(Class, name, method);
    Object.defineProperty(instance, name, { value, configurable: true, writable: true });
  }
}

/** The modifiers of `'test_each'`, as the lifecycle runs them. */
export function eachTestWrappers(Class: Class): AroundHook[] {
  return modifiersFor(Class, EACH_TEST).map(({ kind, method }) => ({
    name: method,
    run(subject, next) {
      if (kind === 'before') return andThen(callMethod(subject, method), next);
      if (kind === 'after') return next().then(() => callMethod(subject, method));
      return callMethod(subject, method, [next]);
    },
  }));
}
