import { refuseSetting } from '../refuse.js';
import { refusePlugins } from './plugins.js';
import { aliasesOf } from './resolver.js';
import type { VitestProject } from './types.js';

const USE_VITEST = 'Run these tests with vitest, and leave them out here with --files or another --config.';
const NODE_FLAGS = 'Give these flags to Node in NODE_OPTIONS.';
const POOLS: unknown[] = ['forks', 'threads', 'vmForks', 'vmThreads'];

const hasItems = (value: unknown): boolean => Object.keys(Object(value)).length > 0;

function lacksFlags(flags: unknown): boolean {
  const given = [...process.execArgv, process.env['NODE_OPTIONS']].join(' ');
  return (flags as string[]).some((flag) => !given.includes(flag));
}

/** The settings that could change a verdict and are not supported: the path to each, what to do, and when. */
const REFUSED: [setting: string, advice: string, applies?: (value: unknown) => boolean][] = [
  ['test.browser.enabled', USE_VITEST],
  ['test.runner', USE_VITEST],
  ['test.pool', USE_VITEST, (pool) => !POOLS.includes(pool)],
  ['test.typecheck.enabled', 'Turn it off in another --config, and use --typecheck.'],
  ['test.experimental.viteModuleRunner', USE_VITEST, (value) => value === false],
  ['test.injectCjsGlobals', USE_VITEST, (value) => value === false],
  ['test.deps.interopDefault', USE_VITEST, (value) => value === false],
  [
    'test.deps.moduleDirectories',
    USE_VITEST,
    (folders) => (folders as string[]).some((each) => !each.includes('node_modules')),
  ],
  ['test.execArgv', NODE_FLAGS, lacksFlags],
  ...POOLS.map((pool): (typeof REFUSED)[0] => [`test.poolOptions.${pool}.execArgv`, NODE_FLAGS, lacksFlags]),
  ['resolve.preserveSymlinks', USE_VITEST],
  ['resolve.mainFields', 'Use resolve.alias for the packages that need it.', hasItems],
  ['esbuild.jsxInject', `Use the automatic JSX runtime: esbuild: { jsx: 'automatic' }.`],
  ['oxc.jsxInject', `Use the automatic JSX runtime: oxc: { jsx: { runtime: 'automatic' } }.`],
  ['esbuild.define', 'Move the values to define.', hasItems],
  ['esbuild.drop', USE_VITEST, hasItems],
];

function valueAt(config: object, setting: string): unknown {
  return setting
    .split('.')
    .reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], config);
}

/** Ends the run if a project has a setting that we cannot honour. */
export function refuseUnsupported(project: VitestProject): void {
  const { config, test, plugins } = project;
  for (const [setting, advice, applies = Boolean] of REFUSED) {
    const value = valueAt(config, setting);
    if (value !== undefined && applies(value)) refuseSetting('vitest', setting, advice);
  }
  if (valueAt(test, 'coverage.enabled') && hasItems(valueAt(test, 'coverage.thresholds')))
    refuseSetting('vitest', 'test.coverage.thresholds', 'Turn off coverage.enabled, and use --coverage-threshold.');
  if (aliasesOf(project).some((alias) => alias.customResolver))
    refuseSetting('vitest', 'resolve.alias.customResolver', USE_VITEST);
  refusePlugins(plugins, test.css === true || hasItems(valueAt(test, 'css.include')));
}
