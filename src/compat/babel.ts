import path from 'node:path';
import type { Context } from '../load/context.js';
import { existsSync, readText } from '../load/files.js';
import { DEFAULT_SETTINGS, type CompileSettings } from '../load/tsconfig/settings.js';

type Options = Record<string, unknown>;
type Entry = string | [name: string, options?: Options];

interface BabelConfig extends Options {
  presets?: Entry[];
  plugins?: Entry[];
  env?: Record<string, BabelConfig>;
}

/** What a Babel configuration does to a file, if our compiler can do the same. */
export interface BabelSummary {
  settings: CompileSettings;
  compilesModules: boolean;
  compilesTypeScript: boolean;
  /** Whether the `env` preset has no target of Node, and so may compile for old browsers. */
  emitsEs5: boolean;
}

const FILES = [
  ...['.js', '.cjs', '.mjs', '.json', '.cts', '.ts'].map((ending) => `babel.config${ending}`),
  ...['', '.js', '.cjs', '.mjs', '.json'].map((ending) => `.babelrc${ending}`),
];

/** The presets and plug-ins that only lower standard syntax, by their names without `@babel/preset-` and the like. */
const USUAL = new Set(
  `env react typescript modules-commonjs react-jsx runtime class-properties class-static-block private-methods
  private-property-in-object object-rest-spread optional-chaining nullish-coalescing-operator optional-catch-binding
  export-namespace-from numeric-separator logical-assignment-operators async-to-generator async-generator-functions
  dynamic-import jsx`.split(/\s+/),
);

const HARMLESS_KEYS = new Set(
  'presets plugins env targets sourceMaps sourceType retainLines comments compact babelrc configFile $schema'.split(
    ' ',
  ),
);

/** What a configuration function may ask. Anything else throws, and leaves the work to Babel itself. */
const API = {
  assertVersion() {},
  cache: Object.assign(() => {}, { forever() {}, never() {}, using: (read: () => unknown) => read(), invalidate() {} }),
  env(wanted?: string | string[]): unknown {
    const name = process.env['BABEL_ENV'] ?? process.env['NODE_ENV'];
    if (typeof wanted === 'function') throw new Error('unusual');
    return wanted === undefined ? name : [wanted].flat().includes(name!);
  },
};

async function readConfigs(context: Context, root: string): Promise<BabelConfig[]> {
  const { parse } = require('jsonc-parser') as typeof import('jsonc-parser');
  const configs: BabelConfig[] = [];
  for (const file of [...FILES, 'package.json'].map((name) => path.join(root, name)).filter(existsSync)) {
    const isCode = /\.[cm]?[jt]s$/.test(file);
    const found = isCode ? (await context.loader.importFile(file))['default'] : parse(readText(file), []);
    const config = file.endsWith('package.json') ? found.babel : typeof found === 'function' ? await found(API) : found;
    if (config) configs.push(config, config.env?.[API.env() as string] ?? {});
  }
  return configs;
}

function summarize(configs: readonly BabelConfig[]): BabelSummary | undefined {
  const used = new Map<string, Options>();
  for (const entry of configs.flatMap(({ presets = [], plugins = [] }) => [...presets, ...plugins])) {
    const [name, options = {}] = [entry].flat() as [unknown, Options?];
    const short = /^@babel\/(?:preset-|plugin-)?(?:transform-|proposal-|syntax-)?([\w-]+)$/.exec(String(name))?.[1];
    if (!short || !USUAL.has(short) || options['loose'] || options['useBuiltIns'] === 'usage') return undefined;
    used.set(short, options);
  }
  if (configs.some((config) => Object.keys(config).some((key) => !HARMLESS_KEYS.has(key)))) return undefined;
  const { runtime = 'classic', pragma, pragmaFrag, importSource } = used.get('react') ?? used.get('react-jsx') ?? {};
  const jsx = { runtime, pragma, pragmaFrag, importSource } as CompileSettings['jsx'];
  const typescript = used.get('typescript');
  return {
    settings: {
      ...DEFAULT_SETTINGS.compile,
      jsx,
      keepImports: typescript?.['onlyRemoveTypeImports'] === true,
      defineFields: typescript?.['allowDeclareFields'] === true,
    },
    compilesModules: used.has('modules-commonjs') || (used.has('env') && used.get('env')!['modules'] !== false),
    compilesTypeScript: typescript !== undefined,
    emitsEs5:
      used.has('env') &&
      !/node|esmodules/.test(JSON.stringify([used.get('env'), configs.map(({ targets }) => targets)])),
  };
}

/**
 * Reads the Babel configuration in a folder without loading Babel, which is slow. The result is `undefined` if Babel
 * would do more than compile standard syntax, TypeScript and JSX.
 */
export async function summarizeBabel(
  context: Context,
  root: string,
  own: Options = {},
): Promise<BabelSummary | undefined> {
  const namesFiles = typeof own['configFile'] === 'string' || own['babelrc'] === false || own['configFile'] === false;
  try {
    return namesFiles ? undefined : summarize([...(await readConfigs(context, root)), own]);
  } catch {
    return undefined;
  }
}
