import { inspect } from 'node:util';
import { UserError } from '../../model/errors.js';
import { didYouMean } from '../../model/nearest.js';
import { ANYTHING, parseOptions, type OptionMessages, type Schema } from '../../model/schema.js';
import type { Requirements } from '../../model/suite.js';
import { isRecord } from '../../model/values.js';

export interface ModuleCondition {
  specifier: string;
  range: string | undefined;
}

export interface Address {
  /** As the user wrote it. */
  text: string;
  host: string;
  port: number;
}

/** Requirements after checking, each in one form. */
export interface Conditions {
  modules: ModuleCondition[];
  node: string[];
  /** Each list is one requirement, which any of its members meets. */
  platform: string[][];
  env: { name: string; value: string | undefined }[];
  network: Address[];
  mode: string[];
}

const MODES = ['author', 'release', 'extended', 'interactive', 'benchmark'];
const PLATFORMS = 'aix android cygwin darwin freebsd haiku linux netbsd openbsd sunos win32'.split(' ');

const EXAMPLES: Record<keyof Conditions, string> = {
  modules: `['pg'] or { pg: '>=8' }`,
  node: `'>=22'`,
  platform: `'linux' or ['linux', 'darwin']`,
  env: `['DATABASE_URL'] or { DATABASE: 'postgres' }`,
  network: `'localhost:5432'`,
  mode: `'author'`,
};

function wrong(key: keyof Conditions, value: unknown, problem: string, fix = `Write ${key}: ${EXAMPLES[key]}.`): never {
  throw new UserError(`The requirement ${key} has ${inspect(value, { breakLength: Infinity })}, ${problem}. ${fix}`);
}

function word(key: keyof Conditions, value: unknown): string {
  return typeof value === 'string' && value.trim() !== '' ? value : wrong(key, value, 'where a name is needed');
}

function words(key: keyof Conditions, value: unknown): string[] {
  return (Array.isArray(value) ? value : [value]).map((item) => word(key, item));
}

function among(key: keyof Conditions, value: unknown, choices: string[]): string[] {
  const chosen = words(key, value);
  if (chosen.length === 0) wrong(key, value, 'which names nothing');
  const unknown = chosen.find((name) => !choices.includes(name));
  if (unknown === undefined) return chosen;
  return wrong(key, unknown, 'which is unknown', `Use one of ${choices.join(', ')}.${didYouMean(unknown, choices)}`);
}

function range(key: keyof Conditions, value: unknown): string {
  const validRange = require('semver/ranges/valid') as typeof import('semver/ranges/valid');
  const isValid = typeof value === 'string' && validRange(value) !== null;
  return isValid ? value : wrong(key, value, 'which is not a semver range');
}

function modules(value: unknown): ModuleCondition[] {
  if (Array.isArray(value)) return value.flatMap(modules);
  const pairs = isRecord(value) ? Object.entries(value) : words('modules', value).map((name) => name.split(/(?<=.)@/));
  return pairs.map((pair) => {
    const specifier = word('modules', pair[0]);
    if (/^[./\\]|^[a-z]:[\\/]|\s/i.test(specifier)) wrong('modules', specifier, 'which is not the name of a package');
    return { specifier, range: pair.length > 1 ? range('modules', pair[1]) : undefined };
  });
}

function env(value: unknown): Conditions['env'] {
  if (!isRecord(value)) return words('env', value).map((name) => ({ name, value: undefined }));
  return Object.entries(value).map(([name, wanted]) =>
    typeof wanted === 'string' ? { name, value: wanted } : wrong('env', value, `where ${name} needs a string`),
  );
}

function address(text: string): Address {
  const [, bracketed, plain, digits] = /^(?:\[([\da-f:.]+)\]|([^\s:/@[\]]+)):(\d+)$/i.exec(text) ?? [];
  const port = Number(digits);
  if (!(port >= 1 && port <= 65_535)) wrong('network', text, 'which is not a host and a port');
  return { text, host: bracketed ?? plain!, port };
}

function network(value: unknown): Address[] {
  if (value === true) wrong('network', value, 'but there is no default host');
  return words('network', value).map(address);
}

// Each parser throws its own message, which says more than "must be ...".
const parsedBy = <T>(parse: (value: unknown) => T[]): Schema<T[]> => ({ ...ANYTHING, parse });

const REQUIREMENTS = {
  modules: parsedBy(modules),
  node: parsedBy((value) => [range('node', value)]),
  platform: parsedBy((value) => [among('platform', value, PLATFORMS)]),
  env: parsedBy(env),
  network: parsedBy(network),
  mode: parsedBy((value) => among('mode', value, MODES)),
};

const MESSAGES: OptionMessages = {
  notAnObject: (given) => `Requirements are an object, such as { modules: ['pg'] }, not ${inspect(given)}.`,
  unknownKey: (key, keys) => `There is no requirement ${key}; there are ${keys.join(', ')}.${didYouMean(key, keys)}`,
};

/** Throws a `UserError` for an unknown key or a bad value. */
export function conditionsOf(requirements: readonly Requirements[]): Conditions {
  const all: Conditions = { modules: [], node: [], platform: [], env: [], network: [], mode: [] };
  for (const requirement of requirements) {
    const { options, problem } = parseOptions(requirement, REQUIREMENTS, MESSAGES);
    if (!options) throw new UserError(problem);
    for (const [key, more] of Object.entries(options)) all[key as keyof Conditions].push(...(more as never[]));
  }
  return all;
}
