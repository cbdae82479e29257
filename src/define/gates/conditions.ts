import { inspect } from 'node:util';
import { UserError } from '../../model/errors.js';
import { didYouMean } from '../../model/nearest.js';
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

/** Requirements that were checked for mistakes, each in one form. */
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

function add(conditions: Conditions, key: string, value: unknown): void {
  if (key === 'modules') conditions.modules.push(...modules(value));
  else if (key === 'node') conditions.node.push(range(key, value));
  else if (key === 'platform') conditions.platform.push(among(key, value, PLATFORMS));
  else if (key === 'env') conditions.env.push(...env(value));
  else if (key === 'mode') conditions.mode.push(...among(key, value, MODES));
  else if (key === 'network') {
    if (value === true) wrong(key, value, 'but there is no default host');
    conditions.network.push(...words(key, value).map(address));
  }
}

/** Throws a `UserError` for an unknown key or a bad value. */
export function conditionsOf(requirements: readonly Requirements[]): Conditions {
  const conditions: Conditions = { modules: [], node: [], platform: [], env: [], network: [], mode: [] };
  const keys = Object.keys(conditions);
  for (const requirement of requirements) {
    if (!isRecord(requirement)) {
      throw new UserError(`Requirements are an object, such as { modules: ['pg'] }, not ${inspect(requirement)}.`);
    }
    for (const [key, value] of Object.entries(requirement)) {
      if (!keys.includes(key)) {
        throw new UserError(`There is no requirement ${key}; there are ${keys.join(', ')}.${didYouMean(key, keys)}`);
      }
      if (value !== undefined) add(conditions, key, value);
    }
  }
  return conditions;
}
