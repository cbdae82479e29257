import { openContext, type Context } from '../../load/context.js';
import { UserError } from '../../model/errors.js';
import type { Suite } from '../../model/suite.js';
import { summarizeBabel } from '../babel.js';
import { LOAD_TIMEOUT, setStepTimeout } from '../calls.js';
import { InstalledPackage } from '../packages.js';
import { refuseCall, refuseSetting } from '../refuse.js';
import type { CompatProject, Runner } from '../runner.js';
import { valueOfFlag } from '../test-script.js';
import { locator } from '../tree.js';
import { preloads, readOptions, testFiles } from './config.js';
import { Translation, type Locators } from './translate.js';
import type { Mocha, MochaOptions, MochaSuite } from './types.js';

type MochaClass = new (options: object) => Mocha;
type Exports = Record<string, unknown>;

const BABEL = '@babel/register';

const camelCase = (flag: string): string => flag.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

/** Declares with the project's own mocha, so that every interface and `this` work as they do there. */
class MochaRunner implements Runner {
  readonly isolatesFiles = false;
  readonly files: readonly string[];
  readonly #context: Context;
  readonly #options: MochaOptions;
  preloads: string[];
  readonly #loadErrors = new Map<string, unknown>();
  #preloaded: Promise<Exports[]> | undefined;
  #translation: Promise<Translation> | undefined;

  constructor(
    private readonly installed: InstalledPackage,
    private readonly project: CompatProject,
  ) {
    this.#context = project.context;
    this.#options = readOptions(installed, project);
    this.preloads = preloads(installed, this.#options, this.#context.root);
    this.files = testFiles(installed, this.#options, project);
  }

  async setUp(): Promise<() => unknown> {
    const shared = {};
    const callAll = async (name: string): Promise<void> => {
      for (const fixture of await this.#exported(name)) await (fixture as Function).call(shared);
    };
    await callAll('mochaGlobalSetup');
    return () => callAll('mochaGlobalTeardown');
  }

  /** Root hooks, `only` and globals reach across files, so the first file that is needed loads them all. */
  async load(file: string): Promise<Suite> {
    const translation = await (this.#translation ??= this.#loadAll());
    if (this.#loadErrors.has(file)) throw this.#loadErrors.get(file);
    return translation.suiteOf(file, this.#context.relative(file));
  }

  /** What the modules of `require` export under a name. */
  async #exported(name: string): Promise<unknown[]> {
    const preload = async (): Promise<Exports[]> => {
      const modules: Exports[] = [];
      for (const specifier of this.preloads) modules.push(await this.#context.loader.importFromRoot(specifier));
      return modules;
    };
    const modules = await (this.#preloaded ??= preload());
    return modules.flatMap((module) => module[name] ?? (module['default'] as Exports | undefined)?.[name] ?? []);
  }

  async #newMocha(): Promise<Mocha> {
    const rootHooks = await this.#exported('mochaHooks');
    const exports = this.installed.require(this.installed.folder) as MochaClass & { default?: MochaClass };
    const options = Object.fromEntries(Object.entries(this.#options).map(([flag, value]) => [camelCase(flag), value]));
    const { timeout = options['timeout'] } = this.project;
    const ours = { timeout, reporter: function none() {}, parallel: false };
    const mocha = new (typeof exports === 'function' ? exports : (exports as { default: MochaClass }).default)({
      ...options,
      ...ours,
    });
    for (const hooks of rootHooks) mocha.rootHooks(typeof hooks === 'function' ? await hooks() : hooks);
    return mocha;
  }

  async #loadAll(): Promise<Translation> {
    const mocha = await this.#newMocha();
    const { suite: root } = mocha;
    const { loader } = this.#context;
    const locators: Locators = new WeakMap();
    let loading!: string;
    let hasLoaded = false;
    const follow = (suite: MochaSuite): void => {
      const note = (added: { file?: string }): void => {
        // mocha itself never reaches a test that is added to the root so late.
        if (hasLoaded && !(suite.root && !('suites' in added)))
          refuseCall('mocha', 'adding a test or a suite while tests run', 'Declare it while the file loads.');
        locators.set(added, locator(loading));
        if (suite.root) added.file = loading;
      };
      suite.on('test', note);
      suite.on('suite', (inner: MochaSuite) => (note(inner), follow(inner)));
    };
    follow(root);
    await loader.prepareFiles(this.files);
    for (loading of this.files) {
      setStepTimeout(this.project.timeout ?? LOAD_TIMEOUT);
      try {
        root.emit('pre-require', globalThis, loading, mocha);
        const exports = await loader.importRealFile(loading);
        root.emit('require', exports['default'] ?? exports, loading, mocha);
        root.emit('post-require', globalThis, loading, mocha);
      } catch (error) {
        this.#loadErrors.set(loading, error);
        // An interface keeps a stack of the suites being declared, which an error in a `describe` leaves open.
        mocha.ui(this.#options['ui']);
      }
    }
    hasLoaded = true;
    if (root.hasOnly() && mocha.options.forbidOnly)
      throw new UserError("A test has .only, which 'forbid-only' forbids.");
    if (root.hasOnly()) root.filterOnly();
    return new Translation(mocha, locators);
  }
}

/** ts-node takes its tsconfig from a variable, and ts-mocha from a flag. */
function useNamedTsconfig({ context, scriptArgs }: CompatProject): void {
  const tsconfig =
    process.env['TS_NODE_PROJECT'] ?? /^.*\.json$/.exec(valueOfFlag(scriptArgs, '-p', '--project') ?? '')?.[0];
  if (tsconfig && !context.settings.tsconfig) openContext({ ...context.settings, tsconfig });
}

export async function open(project: CompatProject): Promise<Runner> {
  const { context } = project;
  const runner = new MochaRunner(InstalledPackage.ofRunner('mocha', context.root, [10, 12]), project);
  useNamedTsconfig(project);
  if (runner.preloads.includes(BABEL) && !(await summarizeBabel(context, context.root)))
    refuseSetting(
      'mocha',
      `require: ${BABEL}`,
      "Babel's configuration does more than our loader. Write a plug-in that calls Babel.",
    );
  runner.preloads = runner.preloads.filter((name) => name !== BABEL);
  return runner;
}
