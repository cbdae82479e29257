import { UserError } from '../model/errors.js';
import { isRef } from '../model/values.js';
import { addMistake, classMarks, markMember, type Class, type Marks, type Method } from './declarations.js';

/** A decorator for an instance method, as a standard decorator or under `experimentalDecorators`. */
export interface ForMethod {
  (method: (...args: never[]) => unknown, context: { kind: 'method'; static: false; private: false }): void;
  (prototype: object, name: string, descriptor: PropertyDescriptor): void;
}

/** A decorator for an instance method or a class, as a standard decorator or under `experimentalDecorators`. */
export interface ForMethodOrClass extends ForMethod {
  (value: abstract new (...args: never[]) => unknown, context?: { kind: 'class' }): void;
}

/** A decorator for a getter, as a standard decorator or under `experimentalDecorators`. */
export interface ForGetter {
  (getter: () => unknown, context: { kind: 'getter'; static: false }): void;
  (prototype: object, name: string, descriptor: PropertyDescriptor): void;
}

/** A decorator for a field, as a standard decorator or under `experimentalDecorators`. */
export interface ForField {
  (value: undefined, context: { kind: 'field'; static: false; private: false }): void;
  (prototype: object, name: string): void;
}

type Kind = 'class' | 'method' | 'getter' | 'field';

/** What a decorator is on, whichever convention it was called by. */
interface Decorated {
  name: string;
  marks: Marks;
  /** The method or getter. */
  value: Method;
  /** Known only under `experimentalDecorators`. */
  prototype?: object;
}

/** Marks its target, and may return a function to replace the method or getter with. */
type Apply = (target: Decorated) => Method | void;

interface Site extends Decorated {
  kind: string;
  /** What the decorator must return for `replacement` to take effect. */
  replaceWith(replacement: Method): unknown;
}

function isContext(value: unknown): value is DecoratorContext {
  return typeof value === 'object' && value !== null && 'addInitializer' in value;
}

const itself = (replacement: Method): Method => replacement;

function standardSite(value: Method, context: DecoratorContext): Site {
  const name = String(context.name);
  if (context.kind === 'class')
    return { name, value, replaceWith: itself, kind: 'class', marks: classMarks(value as never) };
  if (!context.metadata)
    throw new UserError(`${name} was compiled without decorator metadata. Use TypeScript 5.2 or later.`);
  const hidden = (context.private && context.kind !== 'getter') || typeof context.name === 'symbol';
  const kind = `${context.static ? 'static ' : hidden ? 'private ' : ''}${context.kind}`;
  return { name, value, replaceWith: itself, kind, marks: markMember(context.metadata, name) };
}

function legacySite(target: object, key: PropertyKey | undefined, descriptor: PropertyDescriptor | undefined): Site {
  const name = String(key);
  const isStatic = typeof target === 'function';
  const slot = descriptor?.get ? 'get' : 'value';
  const value: Method = descriptor?.[slot];
  const replaceWith = (replacement: Method): PropertyDescriptor => ({ ...descriptor, [slot]: replacement });
  if (key === undefined) return { name, value, replaceWith, kind: 'class', marks: classMarks(target as Class) };
  const form = typeof value !== 'function' ? 'field' : slot === 'get' ? 'getter' : 'method';
  const kind = `${isStatic ? 'static ' : typeof key === 'symbol' ? 'private ' : ''}${form}`;
  const marks = markMember(isStatic ? target : target.constructor, name);
  return { name, value, replaceWith, kind, marks, prototype: target };
}

/** Whether these are the arguments that a decorator gets, rather than those that its author passes. */
function isDecoratorCall(args: readonly unknown[]): boolean {
  if (args.length === 1) return typeof args[0] === 'function';
  const [first, second] = args;
  return isContext(second) || (isRef(first) && (typeof second === 'string' || typeof second === 'symbol'));
}

/** Makes a decorator that works under both conventions, and notes a mistake where it is on the wrong kind of thing. */
export function decorator(label: string, kinds: readonly Kind[], apply: Apply): (...args: unknown[]) => unknown {
  return (target, second, descriptor) => {
    const site = isContext(second)
      ? standardSite(target as Method, second)
      : legacySite(target as object, second as PropertyKey, descriptor as PropertyDescriptor);
    if (!kinds.includes(site.kind as Kind)) {
      const wanted = kinds.map((kind) => (kind === 'class' ? 'a class' : `an instance ${kind}`)).join(' or ');
      return addMistake(site.marks, `${label} is on a ${site.kind}, where it does nothing. Put it on ${wanted}.`);
    }
    const replacement = apply(site);
    return replacement ? site.replaceWith(replacement) : undefined;
  };
}

/** For a decorator whose arguments may all be left out, and then its brackets too. */
export function bracketsOptional(make: (...args: unknown[]) => (...args: unknown[]) => unknown): unknown {
  return (...args: unknown[]) => (isDecoratorCall(args) ? make()(...args) : make(...args));
}

/** For a decorator that takes arguments: `args` are those of the call, which may be a use with no brackets. */
export function decoratorFrom<T>(label: string, kinds: readonly Kind[], args: readonly unknown[], apply: Apply): T {
  if (!isDecoratorCall(args)) return decorator(label, kinds, apply) as T;
  const complain: Apply = ({ marks }) => addMistake(marks, `${label} needs brackets: write ${label}(...).`);
  return decorator(label, kinds, complain)(...args) as T;
}
