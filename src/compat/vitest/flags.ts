import { parseArgs } from 'node:util';
import { escapeRegExp } from '../../model/text.js';
import type { TestOptions } from './types.js';

const TEXT = { type: 'string' } as const;

const OPTIONS = {
  config: { ...TEXT, short: 'c' },
  root: { ...TEXT, short: 'r' },
  project: { ...TEXT, multiple: true },
  dir: TEXT,
  environment: TEXT,
  testTimeout: TEXT,
  hookTimeout: TEXT,
  retry: TEXT,
  dom: { type: 'boolean' },
  globals: { type: 'boolean' },
  passWithNoTests: { type: 'boolean' },
} as const;

/** The settings that package.json's `test` script gives vitest as flags. */
export interface ScriptFlags {
  config?: string | undefined;
  root?: string | undefined;
  test: TestOptions;
  hasProject(name: string): boolean;
}

function isNamedBy(pattern: string, name: string): boolean {
  if (pattern.startsWith('!')) return !isNamedBy(pattern.slice(1), name);
  return new RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`, 'i').test(name);
}

export function readFlags(words: readonly string[]): ScriptFlags {
  if (!words.some((word) => word.startsWith('-'))) return { test: {}, hasProject: () => true };
  const args = words.map((word) => word.replace(/^--(test|hook)-timeout/, '--$1Timeout'));
  const { values } = parseArgs({ args, options: OPTIONS, strict: false });
  const { dom, environment = dom && 'happy-dom', dir, globals, passWithNoTests, project } = values;
  const numbers = ['testTimeout', 'hookTimeout', 'retry'].map((name) => [name, values[name] && Number(values[name])]);
  const given = [...Object.entries({ environment, dir, globals, passWithNoTests }), ...numbers];
  return {
    config: values.config as string | undefined,
    root: values.root as string | undefined,
    test: Object.fromEntries(given.filter(([, value]) => value !== undefined)),
    hasProject: (name) => project?.some((pattern) => isNamedBy(String(pattern), name)) ?? true,
  };
}
