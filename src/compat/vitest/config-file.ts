import path from 'node:path';
import { failureFromError } from '../../assert/failure.js';
import type { Context } from '../../load/context.js';
import { existsSync } from '../../load/files.js';
import { UsageError } from '../../model/errors.js';
import { Compiler } from './compiler.js';
import type { Vitest } from './library.js';
import { ModuleRunner } from './module-runner.js';
import { PLUGIN_STAND_INS } from './plugins.js';
import type { ConfigEnv, ViteConfig } from './types.js';

const ENDINGS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs', 'json'];

export const CONFIG_ENV: ConfigEnv = { command: 'serve', mode: 'test' };

/** The first of these files in a folder, with any ending that vitest takes. */
export function findConfig(folder: string, stems = ['vitest.config', 'vite.config']): string | undefined {
  const files = stems.flatMap((stem) => ENDINGS.map((ending) => path.join(folder, `${stem}.${ending}`)));
  return files.find((file) => existsSync(file));
}

/** Loading Vite takes longer than many suites run, so it is loaded only for a name that does more than give a type. */
function loadedOnDemand(load: () => object): object {
  const same = <Config>(config: Config): Config => config;
  const own = { defineConfig: same, defineProject: same, defineWorkspace: same };
  return new Proxy(own, {
    get: (_, name) => (name === 'then' ? undefined : Reflect.get(name in own ? own : load(), name)),
  });
}

/** Evaluates configuration files. */
export class ConfigReader {
  readonly #modules: ModuleRunner;

  constructor(
    private readonly context: Context,
    vitest: Vitest,
    readonly env: ConfigEnv,
  ) {
    const provided = {
      ...PLUGIN_STAND_INS,
      vite: loadedOnDemand(() => vitest.vite),
      'vitest/config': loadedOnDemand(() => vitest.requireShared('vitest/config')),
    };
    this.#modules = new ModuleRunner({ compiler: new Compiler(), provided, isShared: () => true });
  }

  /** A file's default export, or what that returns if it is a function. */
  async read<Config = ViteConfig>(file: string): Promise<Config> {
    try {
      const exported = await (await this.#modules.importFile(file))['default'];
      const config: unknown = typeof exported === 'function' ? await exported(this.env) : exported;
      if (typeof config === 'object' && config) return config as Config;
      throw new UsageError(`${this.context.relative(file)} must export an object as its default.`);
    } catch (error) {
      if (error instanceof UsageError) throw error;
      const { message, place } = failureFromError(error, { file });
      const where = `${place!.file}${place!.line ? `:${place!.line}` : ''}`;
      throw new UsageError(`vitest's configuration did not load. ${where}: ${message}`);
    }
  }
}
