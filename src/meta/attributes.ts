import { briefly } from '../compare/format.js';
import { isTypeLike, type TypeLike } from '../compare/types/check.js';
import { typeRuleOf, isStandardSchema } from '../compare/types/make-type.js';
import type { Class } from '../define/declarations.js';
import { fieldsOf } from '../define/has.js';
import { layersOf, markedMembers } from '../define/layers.js';
import { TestBase } from '../define/test-base.js';
import { TestClass } from '../define/test-class.js';
import { TestRole } from '../define/roles/test-role.js';
import { writtenFieldsOf } from './fields.js';
import { chainOf } from './kinds.js';
import type { DescribedMember } from './members.js';

/** The properties of an attribute. */
export interface AttributeOptions {
  /** `'has'` is a field with `@Has`, and `'fixture'` a getter with `@Fixture`. */
  kind?: 'field' | 'accessor' | 'has' | 'fixture';
  /** The type of a `@Has` field or a fixture. A check may also give its name. */
  isa?: TypeLike | string | undefined;
  /** Whether an instance's arguments must fill it. */
  required?: boolean;
  /** How long a fixture is kept. */
  scope?: 'test' | 'class' | 'run' | undefined;
  /** Whether it is built on first use, as a fixture is. */
  lazy?: boolean;
  /** Whether assigning to it fails: it is a getter with no setter, or a property that is not writable. */
  readonly?: boolean;
}

/** A field, an accessor, a `@Has` field or a fixture, as `metaOf` describes it. */
export interface AttributeMeta {
  name: string;
  /** The class or role that declares it; `undefined` when only the object or module itself has it. */
  from: Class | undefined;
  options: AttributeOptions;
}

export const ATTRIBUTE_OPTIONS = ['kind', 'isa', 'required', 'scope', 'lazy', 'readonly'] as const;

function attribute(name: string, from: Class | undefined, options: AttributeOptions): AttributeMeta {
  return { name, from, options: { kind: 'field', required: false, lazy: false, readonly: false, ...options } };
}

const isComposable = (Class: Class): boolean => Class.prototype instanceof TestBase;

function declaredFields(Class: Class): AttributeMeta[] {
  const layers = isComposable(Class) ? layersOf(Class) : (chainOf(Class) as Class[]).reverse();
  return layers.flatMap((layer) => writtenFieldsOf(layer).map((name) => attribute(name, layer, {})));
}

function decorated(Class: Class): AttributeMeta[] {
  const fields = fieldsOf(Class);
  return markedMembers(Class).flatMap(({ layer, name, marks: { has, fixture } }) => {
    if (fixture) return attribute(name, layer, { kind: 'fixture', lazy: true, readonly: true, ...fixture });
    return has ? attribute(name, layer, { kind: 'has', ...fields.get(name) }) : [];
  });
}

/** A class has the fields that its source declares. An object has the properties that it really has. */
export function attributesOf(
  Class: Class | undefined,
  members: DescribedMember[],
  isClassItself: boolean,
): AttributeMeta[] {
  const fields = Class ? declaredFields(Class) : [];
  const properties = members
    .filter((member) => !member.static && typeof member.descriptor.value !== 'function')
    .filter(({ from }) => from !== TestClass && from !== TestRole)
    .map(({ name, from, descriptor }) => {
      if (!('value' in descriptor)) return attribute(name, from, { kind: 'accessor', readonly: !descriptor.set });
      const declarer = from ?? fields.findLast((field) => field.name === name)?.from;
      return attribute(name, declarer, { readonly: !descriptor.writable });
    });
  const present = isClassItself ? fields : fields.filter(({ name }) => members.some((member) => member.name === name));
  const all = [...present, ...properties, ...(Class ? decorated(Class) : [])];
  return [...new Map(all.map((one) => [one.name, one])).values()];
}

// Each `ArrayRef(Int)` is a new object, so our types are compared by name. A Standard Schema has no name.
function comparable(value: unknown): unknown {
  return isTypeLike(value) && !isStandardSchema(value) ? typeRuleOf(value).name : value;
}

export function isSameOption(actual: unknown, wanted: unknown): boolean {
  return comparable(actual) === comparable(wanted);
}

export function showOption(value: unknown): string {
  return isTypeLike(value) ? typeRuleOf(value).name : briefly(value);
}
