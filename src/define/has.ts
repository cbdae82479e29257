import { optionsProblem } from '../compare/options-problem.js';
import { optional, problemWith, typeForDeclared, type TypeLike } from '../compare/types/check.js';
import { UserError } from '../model/errors.js';
import { didYouMean } from '../model/nearest.js';
import { BOOLEAN } from '../model/schema.js';
import { addProblem, infoOf, memberMarks, type Class, type Marks } from './declarations.js';
import { bracketsOptional, decorator, type ForField } from './decorate.js';
import { fixturesOf, giveFixture } from './fixture-store.js';
import { guardField, ISA, typeFromIsa, type Predicate } from './isa.js';
import { layersOf } from './layers.js';

/** What a `@Has` field must hold. */
export interface HasOptions {
  /** Its type, checked whenever the field is assigned. Without it, `emitDecoratorMetadata` gives the type of the argument. */
  isa?: TypeLike | Predicate;
  /** Whether every instance must give it a value, unless the field has an initial value. */
  required?: boolean;
}

export type Field = NonNullable<Marks['has']>;

/** Marks a field that an instance's arguments fill. It is filled and checked after construction. */
export const Has = bracketsOptional((given = {}) =>
  decorator('@Has', ['field'], ({ marks }) => {
    const options = given as HasOptions;
    const problem = optionsProblem('@Has', options, { isa: ISA, required: BOOLEAN });
    if (problem) addProblem(marks, problem);
    else
      marks.has = {
        isa: typeFromIsa(options.isa),
        required: options.required ?? false,
        isGuarded: options.isa !== undefined,
      };
  }),
) as ForField & ((options?: HasOptions) => ForField);

function declaredType(layer: Class, name: string): TypeLike | undefined {
  const { getOwnMetadata } = Reflect as { getOwnMetadata?(key: string, target: object, name: string): unknown };
  return typeForDeclared(getOwnMetadata?.('design:type', layer.prototype, name));
}

/** A class's `@Has` fields, those of its parents and roles included. */
export function fieldsOf(Class: Class): Map<string, Field> {
  const fields = new Map<string, Field>();
  for (const layer of layersOf(Class)) {
    memberMarks(layer).forEach(({ has }, name) => {
      if (has) fields.set(name, { ...has, isa: has.isa ?? declaredType(layer, name) });
    });
    for (const name of infoOf(layer).optionalFields ?? []) {
      const field = fields.get(name)!;
      fields.set(name, { ...field, isa: field.isa && optional(field.isa), required: false });
    }
  }
  return fields;
}

/** Turns the type `T` of these `@Has` fields into `Maybe(T)` in one class, and leaves its parents and roles as they are. */
export function makeOptional<T extends object>(
  Class: abstract new (...args: never[]) => T,
  ...names: (keyof T & string)[]
): void {
  const fields = fieldsOf(Class);
  for (const name of names) {
    if (!fields.has(name))
      throw new UserError(`${Class.name} has no @Has field '${name}'.${didYouMean(name, fields.keys())}`);
  }
  const info = infoOf(Class);
  info.optionalFields = [...new Set([...(info.optionalFields ?? []), ...names])];
}

/** Makes the fields that have an `isa` of their own check every later assignment. */
export function guardFields(instance: object, fields: ReadonlyMap<string, Field>): void {
  for (const [name, { isa, isGuarded }] of fields) if (isGuarded) guardField(instance, name, isa!);
}

/** The type of each argument that a class takes: its `@Has` fields and its fixtures. */
export function argumentTypesOf(Class: Class): Map<string, TypeLike | undefined> {
  return new Map([...fieldsOf(Class), ...fixturesOf(Class)].map(([name, { isa }]) => [name, isa]));
}

/** Assigns an instance's arguments to its fields and fixtures, and returns what is wrong with them. */
export async function fillFields(
  instance: object,
  fields: ReadonlyMap<string, Field>,
  args: object,
): Promise<string[]> {
  const problems: string[] = [];
  const fixtures = fixturesOf(instance.constructor as Class);
  for (const [name, value] of Object.entries(args)) {
    const fixture = fixtures.get(name);
    if (fields.has(name)) Reflect.set(instance, name, value);
    else if (fixture) {
      const problem = fixture.isa && (await problemWith(fixture.isa, await value, name));
      if (problem) problems.push(problem);
      else giveFixture(instance, fixture, value);
    } else if (name !== 'description') {
      const hint = didYouMean(name, [...fields.keys(), ...fixtures.keys()]) || ' Declare it as a @Has field.';
      problems.push(`Unknown argument '${name}'.${hint}`);
    }
  }
  for (const [name, { isa, required }] of fields) {
    const value: unknown = Reflect.get(instance, name);
    if (value === undefined && !Object.hasOwn(args, name) && !required) continue;
    const isMissing = value === undefined && required && !(isa && Object.hasOwn(args, name));
    const problem = isMissing
      ? `The required argument '${name}' is missing.`
      : isa && (await problemWith(isa, value, name));
    if (problem) problems.push(problem);
  }
  return problems;
}
