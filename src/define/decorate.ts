import { UserError } from '../model/errors.js';
import { withArticle } from '../model/text.js';
import { isRef } from '../model/values.js';
import { addProblem, classMarks, markMember, type Class, type Marks, type Method } from './declarations.js';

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

type MemberKind = 'class' | 'method' | 'getter' | 'field';

/** What a decorator is on, under either convention. */
interface Decorated {
  kind: string;
  name: string;
  marks: Marks;
  /** The method or getter. */
  value: Method;
}

/** Marks its target, and may return a function to replace the method or getter with. */
type Apply = (target: Decorated) => Method | void;

function isContext(value: unknown): value is DecoratorContext {
  return typeof value === 'object' && value !== null && 'addInitializer' in value;
}

function fromStandard(value: Method, context: DecoratorContext): Decorated {
  const name = String(context.name);
  if (context.kind === 'class') return { name, value, kind: 'class', marks: classMarks(value as never) };
  if (!context.metadata)
    throw new UserError(`${name} was compiled without decorator metadata. Use TypeScript 5.2 or later.`);
  const hidden = (context.private && context.kind !== 'getter') || typeof context.name === 'symbol';
  const kind = `${context.static ? 'static ' : hidden ? 'private ' : ''}${context.kind}`;
  return { name, value, kind, marks: markMember(context.metadata, name) };
}

function fromLegacy(target: object, key: unknown, descriptor: PropertyDescriptor | undefined): Decorated {
  const name = String(key);
  const value: Method = descriptor?.get ?? descriptor?.value;
  if (key === undefined) return { name, value, kind: 'class', marks: classMarks(target as Class) };
  const isStatic = typeof target === 'function';
  const form = typeof value !== 'function' ? 'field' : descriptor?.get ? 'getter' : 'method';
  const kind = `${isStatic ? 'static ' : typeof key === 'symbol' ? 'private ' : ''}${form}`;
  return { name, value, kind, marks: markMember(isStatic ? target : target.constructor, name) };
}

/** Whether the call is `@Name`, which passes the decorated thing, and not `@Name(...)`. */
export function isDecoratorCall(args: readonly unknown[]): boolean {
  if (args.length === 1) return typeof args[0] === 'function';
  const [first, second] = args;
  return isContext(second) || (isRef(first) && (typeof second === 'string' || typeof second === 'symbol'));
}

/** Makes a decorator that works under both conventions. On the wrong kind of member, it records a problem. */
export function decorator(label: string, kinds: readonly MemberKind[], apply: Apply): (...args: unknown[]) => unknown {
  return (first, second, third) => {
    const descriptor = third as PropertyDescriptor | undefined;
    const isStandard = isContext(second);
    const target = isStandard ? fromStandard(first as Method, second) : fromLegacy(first as object, second, descriptor);
    if (!kinds.includes(target.kind as MemberKind)) {
      const wanted = kinds.map((kind) => (kind === 'class' ? 'a class' : `an instance ${kind}`)).join(' or ');
      return addProblem(
        target.marks,
        `${label} is on ${withArticle(target.kind)}, where it does nothing. Put it on ${wanted}.`,
      );
    }
    const replacement = apply(target);
    if (!replacement) return undefined;
    return isStandard ? replacement : { ...descriptor, [target.kind === 'getter' ? 'get' : 'value']: replacement };
  };
}

/** For a decorator whose arguments may all be left out, together with the brackets. */
export function bracketsOptional(make: (...args: unknown[]) => (...args: unknown[]) => unknown): unknown {
  return (...args: unknown[]) => (isDecoratorCall(args) ? make()(...args) : make(...args));
}

/** For a decorator that takes arguments: `args` are those of the call, which may be a use with no brackets. */
export function decoratorFrom<T>(
  label: string,
  kinds: readonly MemberKind[],
  args: readonly unknown[],
  apply: Apply,
): T {
  if (!isDecoratorCall(args)) return decorator(label, kinds, apply) as T;
  const complain: Apply = ({ marks }) => addProblem(marks, `${label} needs brackets: write ${label}(...).`);
  return decorator(label, kinds, complain)(...args) as T;
}
