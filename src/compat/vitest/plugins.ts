import type { CompileSettings } from '../../load/tsconfig/settings.js';
import { refuseSetting } from '../refuse.js';
import type { ConfigEnv, ViteConfig, VitePlugin } from './types.js';

interface ReactOptions {
  jsxRuntime?: string;
  jsxImportSource?: string;
  babel?: { plugins?: unknown[]; presets?: unknown[]; babelrc?: boolean; configFile?: unknown };
  plugins?: unknown[];
  tsDecorators?: boolean;
}

const ADVICE = 'Use a configuration without it (--config), or run the files that need it with vitest.';
const TSCONFIG_PATHS = 'vite-tsconfig-paths';

/** Plug-ins that only compile TypeScript or JSX, or follow tsconfig's `paths`. Our loader does both. */
const REPLACED = /^(?:vite:react\b|vite-tsconfig-paths$|swc$)/;
/** Plug-ins that only change stylesheets. */
const FOR_CSS = /^@tailwindcss\/vite:/;
/** The hooks by which a plug-in can change what a test sees. */
const ACTIVE_HOOKS = [
  'config',
  'configEnvironment',
  'configResolved',
  'configureVitest',
  'buildStart',
  'resolveId',
  'load',
  'transform',
];

function react({ jsxRuntime = 'automatic', jsxImportSource, babel = {}, plugins = [] }: ReactOptions = {}): VitePlugin {
  const usesBabel =
    typeof babel === 'function' || babel.plugins?.length || babel.presets?.length || babel.babelrc || babel.configFile;
  if (usesBabel || plugins.length > 0)
    refuseSetting('vitest', `plugins: react({ ${usesBabel ? 'babel' : 'plugins'} })`, ADVICE);
  return {
    name: 'vite:react',
    jsx: { runtime: jsxRuntime, ...(jsxImportSource && { importSource: jsxImportSource }) },
  };
}

/** What a configuration gets for the packages of the usual plug-ins. The real ones would load Vite, and hide their options. */
export const PLUGIN_STAND_INS = {
  '@vitejs/plugin-react': { default: react },
  '@vitejs/plugin-react-swc': { default: react },
  '@vitejs/plugin-react-oxc': { default: react },
  [TSCONFIG_PATHS]: { default: (): VitePlugin => ({ name: TSCONFIG_PATHS }) },
};

async function flattened(given: unknown): Promise<VitePlugin[]> {
  const plugin = await given;
  if (Array.isArray(plugin)) return (await Promise.all(plugin.map(flattened))).flat();
  return plugin ? [plugin as VitePlugin] : [];
}

/** The plug-ins that vitest would apply. */
export async function pluginsOf(config: ViteConfig, env: ConfigEnv): Promise<VitePlugin[]> {
  const applies = ({ apply = env.command }: VitePlugin): boolean =>
    typeof apply === 'function' ? apply(config, env) : apply === env.command;
  return (await flattened(config.plugins)).filter(applies);
}

export function refusePlugins(plugins: readonly VitePlugin[], processesCss: boolean): void {
  for (const { name = 'with no name', ...hooks } of plugins) {
    if (REPLACED.test(name) || (FOR_CSS.test(name) && !processesCss)) continue;
    if (ACTIVE_HOOKS.some((hook) => hooks[hook])) refuseSetting('vitest', `plugins: ${name}`, ADVICE);
  }
}

export function followsTsconfigPaths(config: ViteConfig, plugins: readonly VitePlugin[]): boolean {
  return config.resolve?.tsconfigPaths === true || plugins.some(({ name }) => name === TSCONFIG_PATHS);
}

/** How JSX is compiled, if the configuration says. Otherwise tsconfig does. */
export function jsxOf(
  { esbuild, oxc }: ViteConfig,
  plugins: readonly VitePlugin[],
): CompileSettings['jsx'] | undefined {
  const plugin = plugins.find(({ name = '' }) => name.startsWith('vite:react'));
  if (plugin) return (plugin['jsx'] as CompileSettings['jsx'] | undefined) ?? { runtime: 'automatic' };
  const { jsx, jsxImportSource: importSource, jsxFactory: pragma, jsxFragment: pragmaFrag } = esbuild || {};
  const given = (oxc && oxc.jsx) || {
    runtime: jsx === 'transform' || pragma ? 'classic' : jsx,
    importSource,
    pragma,
    pragmaFrag,
  };
  return given.runtime || given.importSource
    ? ({ ...given, runtime: given.runtime ?? 'automatic' } as CompileSettings['jsx'])
    : undefined;
}
