import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { isRecord } from '../model/values.js';
import type { Replacement } from './members.js';

// An object literal inherits the members of `Object`, whose types may conflict with those of `T`, as `valueOf` of a date.
type Inherited<Key> = Key extends keyof typeof Object.prototype ? (typeof Object.prototype)[Key] : never;

/** Replacements for some members of a `T`. In their methods, `this` is the `T`. */
export type Overrides<T> = { [Key in keyof T]?: T[Key] | Inherited<Key> } & ThisType<T>;

/** Changes a mock. A change lasts until it is restored, or until the test, class or block that made it ends. */
export interface Control<T> {
  /** Replaces these members. */
  override(members: Overrides<T>): this;
  /** Replaces one member. */
  override<Key extends keyof T>(name: Key, value: T[Key]): this;
  /** Undoes what this control did to the named members; with no names, all that it did. */
  restore(...names: (keyof T)[]): this;
  /** Removes the named members. */
  undefine(...names: [keyof T, ...(keyof T)[]]): this;
}

/** The object or module that a control changes. */
export interface Controlled {
  /** Makes one change and returns its undo, which may be called more than once. */
  replace(key: PropertyKey, replacement: Replacement): () => void;
  /** Called by a `restore` with no names, after the changes are undone. */
  release?(): void;
}

type MemberChange = [key: PropertyKey, replacement: Replacement];

/** The descriptors of the members that a user wrote; no getter is called. */
export function descriptorsOf(members: unknown, caller: string): [PropertyKey, PropertyDescriptor][] {
  if (!isRecord(members)) {
    throw new UserError(`${caller} needs an object of members, such as { send: () => true }.`);
  }
  return Reflect.ownKeys(members).map((key) => [key, Reflect.getOwnPropertyDescriptor(members, key)!]);
}

function keyOf(name: PropertyKey): PropertyKey {
  return typeof name === 'symbol' ? name : String(name);
}

export class MemberControl<T> implements Control<T> {
  readonly #undos = new Map<PropertyKey, (() => void)[]>();
  readonly #controlled: Controlled;

  constructor(controlled: Controlled) {
    this.#controlled = controlled;
  }

  override(members: Overrides<T> | keyof T, value?: unknown): this {
    const isName = typeof members === 'string' || typeof members === 'symbol' || typeof members === 'number';
    return this.change(isName ? [[keyOf(members), { value }]] : descriptorsOf(members, 'override'));
  }

  undefine(...names: (keyof T)[]): this {
    if (names.length === 0) throw new UserError(`undefine needs the name of a member, as in undefine('send').`);
    return this.change(names.map((name) => [keyOf(name), undefined]));
  }

  restore(...names: (keyof T)[]): this {
    const changed = [...this.#undos.keys()];
    const unknown = names.map(keyOf).find((key) => !this.#undos.has(key));
    if (unknown !== undefined) {
      const hint = didYouMean(String(unknown), changed.map(String));
      throw new UserError(`Cannot restore ${String(unknown)}: this control has not changed it.${hint}`);
    }
    for (const key of names.length > 0 ? names.map(keyOf) : changed) {
      for (const undo of this.#undos.get(key)!.splice(0)) undo();
    }
    if (names.length === 0) this.#controlled.release?.();
    return this;
  }

  /** Makes all of the changes, or none. */
  change(changes: MemberChange[]): this {
    const made: [PropertyKey, () => void][] = [];
    try {
      for (const [key, replacement] of changes) made.push([key, this.#controlled.replace(key, replacement)]);
    } catch (error) {
      for (const [, undo] of made) undo();
      throw error;
    }
    for (const [key, undo] of made) this.#undos.set(key, [...(this.#undos.get(key) ?? []), undo]);
    return this;
  }
}
