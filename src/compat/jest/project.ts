import path from 'node:path';
import type { Context } from '../../load/context.js';
import { isProjectFile, readText } from '../../load/files.js';
import { declaredFormat } from '../../load/resolve/manifest.js';
import { safely } from '../../model/errors.js';
import type { InstalledPackage } from '../packages.js';
import type { CompatProject } from '../runner.js';
import { commandInTestScript, manifestOf } from '../test-script.js';
import { testFilesAmong, visibleFiles } from './files.js';
import type { BindEach } from './globals.js';
import { Libraries } from './realm.js';
import { Resolver } from './resolver.js';
import { Transformers } from './transformers.js';
import type { Environment, GlobalConfig, ProjectConfig } from './types.js';

const DEFAULT_TIMEOUT = 5000;

/** jest runs ES modules only under a flag of Node's, which projects give in a script of package.json. */
function usesEsModules({ root }: Context): boolean {
  const { scripts = {} } = manifestOf(root);
  const npmSettings = safely(() => readText(path.join(root, '.npmrc')));
  const used = commandInTestScript(root, 'jest') ? [scripts['test']] : Object.values(scripts);
  return [...used, npmSettings, process.env['NODE_OPTIONS'], ...process.execArgv]
    .join()
    .includes('experimental-vm-modules');
}

/** One of jest's projects, and what its test files share: its settings, resolutions and compiled code. */
export class JestProject {
  readonly context: Context;
  readonly major: number;
  readonly timeout: number;
  readonly updatesSnapshots: boolean;
  readonly transformers: Transformers;
  readonly usesEsModules: boolean;
  /** The main files of the libraries that load in each file's realm. */
  readonly expectLibrary: string;
  readonly snapshotLibrary: string;
  readonly libraries = new Libraries();
  readonly #files: readonly string[];
  #bindEach: BindEach | undefined;
  readonly #resolvers = new Map<string, Resolver>();

  constructor(
    /** The project's `@jest/core`, which depends on all the libraries of jest. */
    readonly core: InstalledPackage,
    readonly config: ProjectConfig,
    readonly globalConfig: GlobalConfig,
    { context, timeout, updateSnapshots = false }: CompatProject,
  ) {
    const snapshots = core.dependency('jest-snapshot');
    this.context = context;
    this.major = core.major;
    this.timeout = timeout ?? config.testTimeout ?? globalConfig.testTimeout ?? DEFAULT_TIMEOUT;
    this.updatesSnapshots = updateSnapshots;
    this.usesEsModules = usesEsModules(context);
    this.transformers = new Transformers(core, config, this.usesEsModules);
    this.expectLibrary = snapshots.require.resolve('expect');
    this.snapshotLibrary = core.require.resolve('jest-snapshot');
    this.#files = visibleFiles(config);
  }

  testFiles(): string[] {
    const { globsToMatcher } = this.core
      .dependency('jest-util')
      .load<{ globsToMatcher(globs: string[]): (file: string) => boolean }>();
    return testFilesAmong(this.#files, this.config, globsToMatcher);
  }

  resolverFor(style: 'require' | 'import', environment: Environment): Resolver {
    const conditions = [...new Set([style, 'default', ...(environment.exportConditions?.() ?? [])])];
    const key = conditions.join();
    if (!this.#resolvers.has(key))
      this.#resolvers.set(key, new Resolver(this.core, this.config, this.#files, conditions, this.major >= 30));
    return this.#resolvers.get(key)!;
  }

  /** Whether a specifier is one of testsfor's own, which a test may use beside jest. */
  isProvided(name: string): boolean {
    return name === 'testsfor' || name.startsWith('testsfor/');
  }

  get requiresEsModules(): boolean {
    const { gte } = require('semver') as typeof import('semver');
    return this.major >= 30 && gte(process.version, '24.9.0');
  }

  isEsModule(file: string): boolean {
    if (!this.usesEsModules) return false;
    if (file.endsWith('.mjs') || this.config.extensionsToTreatAsEsm.some((end) => file.endsWith(end))) return true;
    return file.endsWith('.js') && declaredFormat(file) === 'module';
  }

  bindEach(): BindEach {
    return (this.#bindEach ??= this.core
      .dependency('jest-config', 'jest-circus', 'jest-each')
      .load<{ bind: BindEach }>().bind);
  }

  /** The default export of a module that runs outside the tests' realms: an environment or a global set-up. */
  async importDefault<Default>(file: string): Promise<Default> {
    const { loader } = this.context;
    const exports = isProjectFile(file) ? (await loader.importFile(file))['default'] : this.core.require(file);
    return (exports?.default ?? exports) as Default;
  }
}
