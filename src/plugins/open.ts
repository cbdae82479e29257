import type { Context } from '../load/context.js';
import type { Plugin } from '../model/plugin.js';
import { environments } from './environments.js';

async function importPlugins({ loader, settings }: Context): Promise<readonly Plugin[]> {
  if (settings.pluginsFile === undefined) return [];
  const config = (await loader.importFile(settings.pluginsFile))['default'] as { plugins: Plugin[] };
  return config.plugins;
}

/**
 * Makes the context's plug-ins from its settings. Every process that loads tests calls it, since functions cannot be
 * sent to a child process.
 */
export async function openPlugins(context: Context): Promise<void> {
  context.plugins = [];
  // Only the public hook is taken: a Vite plug-in's other hooks may have the names of our internal ones.
  const configured = (await importPlugins(context)).map((plugin) => ({
    name: plugin.name,
    transform: plugin.transform.bind(plugin),
  }));
  context.plugins = [...configured, environments(context.settings.environment ?? 'node')];
  const { compat } = context.settings;
  if (compat)
    context.plugins = [...context.plugins, await (await import('../compat/plugin.js')).compatPlugin(context, compat)];
}
