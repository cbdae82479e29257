import path from 'node:path';
import { parseArgs } from 'node:util';
import { safely } from '../../model/errors.js';
import { escapeRegExp } from '../../model/text.js';
import { importNatively } from './interop.js';
import type { Vitest } from './library.js';
import type { TestOptions } from './types.js';

const TEXT = { type: 'string' } as const;
const SWITCH = { type: 'boolean' } as const;

/** vitest's own parser takes as long to load as many suites take to run, so these are read without it. */
const USUAL = {
  config: { ...TEXT, short: 'c' },
  project: { ...TEXT, multiple: true },
  dir: TEXT,
  environment: TEXT,
  reporter: { ...TEXT, multiple: true },
  coverage: SWITCH,
  globals: SWITCH,
  passWithNoTests: SWITCH,
  run: SWITCH,
  typecheck: SWITCH,
  watch: SWITCH,
} as const;

/** testsfor has options of its own for these. */
const OURS = ['coverage', 'typecheck', 'update'];
/** The flags that also apply to each of `projects`. */
const FOR_PROJECTS = ['allowOnly', 'globals', 'pool', 'retry', 'tagsFilter', 'testNamePattern', 'testTimeout'];

interface CommandLine {
  /** Parts of the paths of the files to run. */
  filter: string[];
  options: Record<string, unknown> & {
    config?: string;
    root?: string;
    mode?: string;
    project?: string[];
    exclude?: string[];
  };
}

/** The settings that package.json's `test` script gives vitest as flags. */
export interface ScriptFlags {
  config: string | undefined;
  root: string | undefined;
  mode: string | undefined;
  /** It adds to the configuration's. */
  exclude: string[];
  checksTypes: boolean;
  test: TestOptions;
  forProjects: TestOptions;
  hasProject(name: string): boolean;
  /** `folder` is where the project looks for its files. */
  hasFile(file: string, folder: string): boolean;
}

function isNamedBy(pattern: string, name: string): boolean {
  if (pattern.startsWith('!')) return !isNamedBy(pattern.slice(1), name);
  return new RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`, 'i').test(name);
}

function isFilteredBy(filter: string, file: string, folder: string): boolean {
  const relative = (to: string): string => path.relative(folder, to).replaceAll('\\', '/').toLowerCase();
  const parts = [filter.toLowerCase(), relative(filter) + (filter.endsWith('/') ? '/' : '')];
  return parts.some((part) => relative(file).includes(part));
}

async function parse(words: readonly string[], vitest: Vitest): Promise<CommandLine> {
  const args = words.filter((word, index) => index > 0 || !/^(?:run|watch|dev)$/.test(word));
  const usual = args.length === 0 ? { values: {} } : safely(() => parseArgs({ args, options: USUAL }));
  if (usual) return { filter: [], options: usual.values };
  const { parseCLI } = await importNatively(vitest.resolve('vitest/node'));
  return (parseCLI as Function)(['vitest', ...words], { allowUnknownOptions: true }) as CommandLine;
}

export async function readFlags(words: readonly string[], vitest: Vitest): Promise<ScriptFlags> {
  const { filter, options } = await parse(words, vitest);
  const { config, root, mode, project, exclude = [], dom, ...rest } = options;
  // A flag such as `--browser=chromium` turns the mode on.
  if (rest['browser']) rest['browser'] = { enabled: true, ...rest['browser'] };
  const settings = Object.entries({ ...(dom === true && { environment: 'happy-dom' }), ...rest });
  return {
    config,
    root,
    mode,
    exclude,
    checksTypes: Boolean(rest['typecheck']),
    test: Object.fromEntries(settings.filter(([name]) => !OURS.includes(name))),
    forProjects: Object.fromEntries(settings.filter(([name]) => FOR_PROJECTS.includes(name))),
    hasProject: (name) => project?.some((pattern) => isNamedBy(pattern, name)) ?? true,
    hasFile: (file, folder) => filter.length === 0 || filter.some((each) => isFilteredBy(each, file, folder)),
  };
}
