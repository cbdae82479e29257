import { isRegExp } from 'node:util/types';
import { optionsProblem } from '../compare/options-problem.js';
import type { Class } from '../compare/types/objects.js';
import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { where } from '../model/schema.js';
import type { Uninferred } from '../model/uninferred.js';
import { descriptorsOf, MemberControl, type Control, type Overrides } from './control.js';
import { replaceMember } from './members.js';

/** The unknown methods of a `mockObject`: a call with a value stores it, and a call with none returns it. */
export type Accessors = Record<string, (value?: unknown) => unknown>;

// `await`, JSON and the libraries that print and compare values ask any object for these, and for marks that start with `@@`.
const PROBES = new Set(['then', 'toJSON', 'asymmetricMatch', '$$typeof', 'nodeType', '~standard']);

const controls = new WeakMap<object, Control<unknown>>();

function register<Mock extends object>(mock: Mock, holder: object): Mock {
  controls.set(mock, new MemberControl({ replace: (key, replacement) => replaceMember(holder, key, replacement) }));
  return mock;
}

export function isMockObject(value: unknown): boolean {
  return controls.has(value as object);
}

function define(holder: object, members: unknown, caller: string, enumerable: boolean): void {
  for (const [key, descriptor] of descriptorsOf(members, caller)) {
    const writable = 'value' in descriptor && { writable: true };
    Reflect.defineProperty(holder, key, { ...descriptor, ...writable, enumerable, configurable: true });
  }
}

function proxyMock(members: object, caller: string, onUnknown: (name: string, known: object) => unknown): object {
  const holder = {};
  define(holder, members, caller, true);
  Reflect.setPrototypeOf(holder, Reflect.getPrototypeOf(members));
  const mock = new Proxy(holder, {
    get(target, key, receiver) {
      const isKnown = typeof key === 'symbol' || key in target || PROBES.has(key) || key.startsWith('@@');
      return isKnown ? Reflect.get(target, key, receiver) : onUnknown(key, target);
    },
    set(target, key, value, receiver) {
      if (typeof key === 'string' && !(key in target)) onUnknown(key, target);
      return Reflect.set(target, key, value, receiver);
    },
  });
  return register(mock, mock);
}

function newAccessor(): Accessors[string] {
  let kept: unknown;
  return (...args) => (args.length > 0 ? (kept = args[0]) : kept);
}

/**
 * A mock of a `T` that has only these members. Any other method is an accessor.
 *
 * @example const mailer = mockObject<Mailer>({ send: async () => true });
 */
export function mockObject<T extends object = never>(members: Uninferred<Overrides<T>>): T;
/** An object with these members. Any other method is an accessor: after `mock.size(3)`, `mock.size()` is 3. */
export function mockObject<Members extends object>(members?: Members & ThisType<Members>): Members & Accessors;
export function mockObject(members: object = {}): object {
  const accessors = new Map<string, Accessors[string]>();
  return proxyMock(members, 'mockObject', (name) => {
    if (!accessors.has(name)) accessors.set(name, newAccessor());
    return accessors.get(name);
  });
}

/** The options of `strictObject`. */
export interface StrictOptions {
  /** Members that may be read though the mock lacks them, such as the hooks that a framework looks for. */
  allow?: readonly (string | RegExp)[];
}

const NAMES = where(
  'a list of names and regular expressions',
  (names) => Array.isArray(names) && names.every((name) => typeof name === 'string' || isRegExp(name)),
);

/**
 * A mock of a `T` that has only these members. Reading or setting any other throws.
 *
 * @example const mailer = strictObject<Mailer>({ send: async () => true });
 */
export function strictObject<T extends object = never>(members: Uninferred<Overrides<T>>, options?: StrictOptions): T;
/** An object with these members. Reading or setting any other throws. */
export function strictObject<Members extends object>(
  members?: Members & ThisType<Members>,
  options?: StrictOptions,
): Members;
export function strictObject(members: object = {}, options: StrictOptions = {}): object {
  const problem = optionsProblem('strictObject', options, { allow: NAMES });
  if (problem) throw new UserError(problem);
  return proxyMock(members, 'strictObject', (name, known) => {
    if (options.allow?.some((allowed) => (typeof allowed === 'string' ? allowed === name : name.search(allowed) >= 0)))
      return undefined;
    const names = Object.keys(known);
    const has = names.length > 0 ? `It has ${names.join(', ')}.` : 'It has none.';
    const fix = didYouMean(name, names) || ` If it may be missing, add the option { allow: ['${name}'] }.`;
    throw new UserError(`The strict object has no member '${name}'. ${has}${fix}`);
  });
}

class FieldHolder {
  constructor(fields?: unknown) {
    if (typeof fields === 'object') Object.assign(this, fields);
  }
}

/**
 * A subclass of `base` with these members replaced. `base` itself does not change.
 *
 * @example const QuietMailer = mockClass(Mailer, { send: async () => true });
 */
export function mockClass<Base extends Class<object>>(
  base: Base,
  members?: Uninferred<Overrides<InstanceType<Base>>>,
): Pick<Base, keyof Base> & (new (...args: ConstructorParameters<Base>) => InstanceType<Base>);
/** A class whose instances have these members. Its constructor takes an object of fields. */
export function mockClass<Members extends object>(
  members?: Members & ThisType<Members>,
): new (fields?: Partial<Members>) => Members;
export function mockClass(baseOrMembers: object = {}, members: object = {}): Class {
  const hasBase = typeof baseOrMembers === 'function';
  const Base = (hasBase ? baseOrMembers : FieldHolder) as new (...args: unknown[]) => object;
  if (!Base.prototype)
    throw new UserError('mockClass needs a class or an object of members, and got a plain function.');

  class Mock extends Base {
    constructor(...args: unknown[]) {
      super(...args);
      // A field of the base class would hide the member that replaces it.
      if (hasBase) for (const key of Reflect.ownKeys(Mock.prototype)) Reflect.deleteProperty(this, key);
    }
  }
  if (hasBase) Reflect.defineProperty(Mock, 'name', { value: `Mock${Base.name}` });
  define(Mock.prototype, hasBase ? members : baseOrMembers, 'mockClass', false);
  return register(Mock, Mock.prototype);
}

type Wide<T> = T extends string ? string : T extends number ? number : T extends boolean ? boolean : T;

// tsc infers `() => 1` for such a member, which an override that returns 2 would not fit.
type Widened<Member> = Member extends (...args: infer Args) => infer Result
  ? Member | ((...args: Args) => Result extends Promise<infer Value> ? Promise<Wide<Value>> : Wide<Result>)
  : Member;

// A mock with accessors has every name, and an override may give any value to one that it was not made with.
type Loosened<Mock> = { [Key in keyof Mock]: string extends Key ? unknown : Widened<Mock[Key]> };

type MockMembers<Mock> = Loosened<Mock extends Class<object> ? InstanceType<Mock> : Mock>;

/**
 * The control of what `mockObject`, `strictObject` or `mockClass` made. A class's control changes its instances.
 *
 * @example control(mailer).override({ send: async () => false });
 */
export function control<Mock extends object>(mock: Mock): Control<MockMembers<Mock>>;
export function control(mock: object): Control<unknown> {
  const found = controls.get(mock);
  if (found) return found;
  throw new UserError(
    'control needs what mockObject, strictObject or mockClass made. For a real object, use takeover.',
  );
}
