// The one checker of options and shapes: flags, configuration, the options of the API, and data read from files.
import { isRecord } from './values.js';

/** What a value must be. */
export interface Schema<T = unknown> {
  /** Ends the sentence "It must be ...". */
  wanted: string;
  /** The value as the program uses it, or `undefined` for a wrong one. Relative paths start from `folder`. */
  parse(value: unknown, folder?: string): T | undefined;
  /** The words that it accepts, for suggestions. */
  choices?: readonly string[];
  isList?: true;
}

export type Schemas = Readonly<Record<string, Schema>>;

/** The options that these schemas accept, after parsing. */
export type Parsed<All extends Schemas> = { [Key in keyof All]?: All[Key] extends Schema<infer T> ? T : never };

export function matches<T>(schema: Schema<T>, value: unknown): value is T {
  return schema.parse(value) !== undefined;
}

/** Accepts the values that pass `test`, unchanged. */
export function where<T = unknown>(wanted: string, test: (value: unknown) => boolean): Schema<T> {
  return { wanted, parse: (value) => (test(value) ? (value as T) : undefined) };
}

export const ANYTHING = where('any value', () => true);
export const BOOLEAN = where<boolean>('true or false', (value) => typeof value === 'boolean');
export const TEXT = where<string>('text', (value) => typeof value === 'string');
export const FUNCTION = where<Function>('a function', (value) => typeof value === 'function');

export function wholeNumber(least: number): Schema<number> {
  return where(`a whole number, ${least} or more`, (value) => Number.isSafeInteger(value) && Number(value) >= least);
}

export function oneOf<const Word extends string>(...choices: Word[]): Schema<Word> {
  return { ...where<Word>(choices.join(', '), (value) => choices.includes(value as Word)), choices };
}

/** The first schema that accepts the value parses it. */
export function either<All extends unknown[]>(...schemas: { [I in keyof All]: Schema<All[I]> }): Schema<All[number]> {
  return {
    wanted: schemas.map(({ wanted }) => wanted).join(', or '),
    choices: schemas.find(({ choices }) => choices)?.choices,
    parse: (value, folder) => schemas.reduce<unknown>((found, next) => found ?? next.parse(value, folder), undefined),
  };
}

/** One item or a list of them. It parses to a list. */
export function oneOrMore<T>(item: Schema<T>): Schema<T[]> {
  return {
    wanted: `${item.wanted}, or a list of such`,
    isList: true,
    parse(value, folder) {
      const items = [value].flat().map((each) => item.parse(each, folder));
      return items.includes(undefined) ? undefined : (items as T[]);
    },
  };
}

export function arrayOf<T>(item: Schema<T>): Schema<T[]> {
  return where('a list', (value) => Array.isArray(value) && value.every((each) => matches(item, each)));
}

/** An object with these fields. Other fields are allowed, since a later release may store more. */
export function objectWith<T = object>(required: Schemas, optional: Schemas = {}): Schema<T> {
  const [needed, allowed] = [Object.entries(required), Object.entries(optional)];
  return where(
    'an object',
    (value) =>
      isRecord(value) &&
      needed.every(([key, field]) => matches(field, value[key])) &&
      allowed.every(([key, field]) => value[key] === undefined || matches(field, value[key])),
  );
}

/** The messages of `parseOptions`. */
export interface OptionMessages {
  notAnObject(given: unknown, keys: string[]): string;
  unknownKey(key: string, keys: string[]): string;
  /** Not needed where every schema is `ANYTHING`. */
  wrongValue?(key: string, value: unknown, schema: Schema): string;
}

/** Parses an object of options, or describes its first problem. An option that is `undefined` counts as absent. */
export function parseOptions<All extends Schemas>(
  given: unknown,
  schemas: All,
  messages: OptionMessages,
  folder?: string,
): { options: Parsed<All>; problem?: undefined } | { options?: undefined; problem: string } {
  if (!isRecord(given)) return { problem: messages.notAnObject(given, Object.keys(schemas)) };
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(schemas, key)) return { problem: messages.unknownKey(key, Object.keys(schemas)) };
    if (value === undefined) continue;
    const schema = schemas[key]!;
    options[key] = schema.parse(value, folder);
    if (options[key] === undefined)
      return { problem: messages.wrongValue?.(key, value, schema) ?? `${key} must be ${schema.wanted}.` };
  }
  return { options: options as Parsed<All> };
}
