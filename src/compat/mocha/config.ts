import path from 'node:path';
import { existsSync, realpathSync } from '../../load/files.js';
import { UsageError } from '../../model/errors.js';
import type { InstalledPackage } from '../packages.js';
import { refuseSetting } from '../refuse.js';
import type { CompatProject } from '../runner.js';
import type { MochaOptions } from './types.js';

/** Modules that only teach Node to load TypeScript or JSX, which our loader does. */
const COMPILER =
  /(?:^|node_modules[\\/])(?:ts-node|tsx|ts-mocha|esbuild-register|sucrase|jiti|esm|@esbuild-kit|@swc-node|@swc[\\/]register|tsconfig-paths|source-map-support)(?:$|[\\/])/;

const REFUSED: Record<string, string> = {
  delay: 'Use a top-level await or a root hook in its place.',
  'dry-run': "Use 'testsfor list' in its place.",
};

const HARMLESS_NODE_FLAG =
  /^(?:enable-source-maps|max-old-space-size|no-warnings|no-deprecation|trace-[\w-]+|disable-warning|experimental-specifier-resolution|es-module-specifier-resolution|(?:no-)?experimental-(?:strip-types|transform-types|modules|json-modules)|no-strip-types)$/;

/** Loads one of the files of mocha's command, whose endings differ between releases. */
function cliModule<Exports>(mocha: InstalledPackage, name: string): Exports {
  const stem = path.join(mocha.folder, 'lib', 'cli', name);
  return mocha.require(existsSync(`${stem}.cjs`) ? `${stem}.cjs` : `${stem}.js`) as Exports;
}

export function readOptions(mocha: InstalledPackage, { configFile, scriptArgs }: CompatProject): MochaOptions {
  const { loadOptions } = cliModule<{ loadOptions(args: string[]): MochaOptions }>(mocha, 'options');
  let options: MochaOptions;
  try {
    options = loadOptions(configFile ? ['--config', configFile] : [...scriptArgs]);
  } catch (error) {
    throw new UsageError(`mocha's configuration did not load. ${(error as Error).message}`);
  }
  for (const [flag, advice] of Object.entries(REFUSED)) if (options[flag]) refuseSetting('mocha', flag, advice);
  return options;
}

/** The flags that mocha would start Node with, without their dashes. */
function nodeFlags(mocha: InstalledPackage, options: MochaOptions): [name: string, value: string | undefined][] {
  const { isNodeFlag } = cliModule<{ isNodeFlag(flag: string): boolean }>(mocha, 'node-flags');
  const listed = ((options['node-option'] ?? []) as string[]).map((flag) => flag.split(/[= ](.*)/s, 2));
  const direct = Object.entries(options)
    .filter(([name]) => isNodeFlag(name))
    .flatMap(([name, values]) =>
      [values].flat().map((value) => [value === false ? `no-${name}` : name, String(value)]),
    );
  return [...listed, ...direct].map(([name, value]) => [name!, value]);
}

/** The modules that load before the test files. A flag for Node that this process was not started with is refused. */
export function preloads(mocha: InstalledPackage, options: MochaOptions, root: string): string[] {
  const given = [...process.execArgv, ...(process.env['NODE_OPTIONS'] ?? '').split(' ')];
  const imports = nodeFlags(mocha, options).flatMap(([name, value = '']) => {
    if (name === 'import' || name === 'require') return value;
    const isHarmless = HARMLESS_NODE_FLAG.test(name) || (name.endsWith('loader') && COMPILER.test(value));
    if (isHarmless || given.some((flag) => flag.split('=')[0] === `--${name}`)) return [];
    return refuseSetting('mocha', name, `It is a flag for Node: put --${name} in NODE_OPTIONS.`);
  });
  const asFile = (name: string): string => path.resolve(root, name);
  return [...imports, ...(options.require ?? [])]
    .filter((name) => !COMPILER.test(name))
    .map((name) => (existsSync(asFile(name)) || existsSync(asFile(`${name}.js`)) ? asFile(name) : name));
}

/** The test files in mocha's order: those of `file`, and then the specs. */
export function testFiles(mocha: InstalledPackage, options: MochaOptions, { context, files }: CompatProject): string[] {
  const { extension, recursive, sort, ignore = [], file: first = [] } = options;
  const specs = (): string[] => {
    const { lookupFiles } = cliModule<{ lookupFiles?: Lookup }>(mocha, 'lookup-files');
    const lookup = lookupFiles ?? cliModule<Lookup>(mocha, 'lookup-files');
    const found = (options._.length > 0 ? options._ : ['./test']).flatMap((spec) => {
      try {
        return lookup(spec, extension, recursive);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'ERR_MOCHA_NO_FILES_MATCH_PATTERN') throw error;
        context.warn(`mocha's spec '${spec}' matches no file.`, { file: context.absolute('package.json') });
        return [];
      }
    });
    const kept = found.filter((file) => !ignore.some((pattern) => matchesGlob(mocha, file, pattern)));
    return sort ? kept.map((file) => context.absolute(file)).sort() : kept;
  };
  const firstFiles = first.map((name) => {
    const file = context.loader.resolveFromRoot(context.absolute(name));
    if (!file) throw new UsageError(`There is no file ${name}, which mocha's setting 'file' names.`);
    return file;
  });
  return [...new Set([...firstFiles, ...(files ?? specs())].map((file) => realpathSync(context.absolute(file))))];
}

type Lookup = (spec: string, extensions: string[], recursive?: boolean) => string | string[];
type Minimatch = (file: string, pattern: string, options: object) => boolean;

function matchesGlob(mocha: InstalledPackage, file: string, pattern: string): boolean {
  const exports = mocha.require('minimatch') as Minimatch & { minimatch?: Minimatch };
  return (exports.minimatch ?? exports)(file, pattern, { windowsPathsNoEscape: true });
}
