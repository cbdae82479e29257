import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { existsSync, isFolder, isTypeScript } from '../../load/files.js';
import { UsageError } from '../../model/errors.js';
import type { InstalledPackage } from '../packages.js';
import { refuseSetting } from '../refuse.js';
import type { CompatProject } from '../runner.js';
import { isSelected, readFlags } from './flags.js';
import type { GlobalConfig, Options, ProjectConfig } from './types.js';

interface Read {
  globalConfig: GlobalConfig;
  projectConfig: ProjectConfig;
}

interface JestConfig {
  readConfig(argv: object, from: string | Options, isProject?: boolean, folder?: string, index?: number): Promise<Read>;
}

const KEEP_JEST = 'Remove it, or keep running the files that need it with jest.';

function refuseUnsupported(config: ProjectConfig, globalConfig: GlobalConfig): void {
  const isOwn = (file: string, name: string): boolean => file.split(/[\\/]/).includes(name);
  const unsupported = {
    testRunner: !isOwn(config.testRunner, 'jest-circus'),
    runner: !isOwn(config.runner, 'jest-runner') && config.runner !== 'jest-runner',
    testSequencer: globalConfig.testSequencer && !isOwn(globalConfig.testSequencer, 'test-sequencer'),
    resolver: config.resolver,
    runtime: config.runtime,
    filter: config.filter ?? globalConfig.filter,
    detectLeaks: config.detectLeaks,
    'haste.hasteImplModulePath': config.haste.hasteImplModulePath,
    'haste.hasteMapModulePath': config.haste.hasteMapModulePath,
  };
  for (const [setting, isSet] of Object.entries(unsupported)) if (isSet) refuseSetting('jest', setting, KEEP_JEST);
}

/** Reads jest's configuration with jest's own reader. Only a TypeScript file goes through our loader, in place of ts-node. */
export async function readConfigs(
  jest: InstalledPackage,
  { context, scriptArgs, ...given }: CompatProject,
): Promise<{ globalConfig: GlobalConfig; configs: ProjectConfig[] }> {
  const { readConfig } = jest.dependency('@jest/core', 'jest-config').load<JestConfig>();
  const argv = readFlags(jest, scriptArgs);
  // jest's reader takes a configuration that is JSON text from the arguments, and would prefer a file there to a project's.
  const { config: flag } = argv;
  const isJson = flag?.startsWith('{');
  if (!isJson) delete argv.config;
  const named = given.configFile ?? (isJson ? undefined : flag);
  const configFile = named && context.absolute(named);

  async function read(source: string, index?: number): Promise<Read> {
    const candidates = isFolder(source)
      ? ['ts', 'mts', 'cts'].map((end) => path.join(source, `jest.config.${end}`))
      : [];
    const file = candidates.find(existsSync) ?? source;
    if (!isTypeScript(file)) return readConfig(argv, file, index !== undefined, undefined, index);
    const { default: exported } = await context.loader.importFile(file);
    const options = (typeof exported === 'function' ? await exported() : exported) as Options;
    const rootDir = path.resolve(file, '..', (options['rootDir'] as string | undefined) ?? '.');
    return readConfig(argv, { ...options, rootDir }, index !== undefined, path.dirname(file), index);
  }

  try {
    const { globalConfig, projectConfig } = await read(configFile ?? context.root);
    const folder = configFile ? path.dirname(configFile) : context.root;
    const isConfig = (each: string | Options): boolean =>
      typeof each !== 'string' || isFolder(each) || /\.(?:[cm]?[jt]s|json)$/.test(each);
    const configs: ProjectConfig[] = [];
    for (const [index, each] of (globalConfig.projects ?? []).filter(isConfig).entries()) {
      const reading = typeof each === 'string' ? read(each, index) : readConfig(argv, each, true, folder, index);
      configs.push((await reading).projectConfig);
    }
    if (configs.length === 0) configs.push(projectConfig);
    const selected = configs.filter(({ displayName }) => isSelected(argv, displayName?.name));
    if (selected.length === 0) throw new UsageError("The flags of the test script select none of jest's projects.");
    for (const config of selected) refuseUnsupported(config, globalConfig);
    return { globalConfig, configs: selected };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const message = stripVTControlCharacters(String((error as Error)?.message ?? error)).trim();
    throw new UsageError(`jest's configuration did not load. ${message}`);
  }
}
