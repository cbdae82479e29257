import { Console } from 'node:console';
import { types } from 'node:util';
import vm from 'node:vm';
import { UserError } from '../../model/errors.js';
import { patch } from '../../run/process/patches.js';
import { refuseCall } from '../refuse.js';
import type { JestProject } from './project.js';
import type { Environment, Options } from './types.js';

type EnvironmentClass = new (configs: object, context: object) => Environment;
type Pragmas = Record<string, string | string[]>;

/** A console of the file's own. As in jest, a spy on `process.stdout.write` does not see what it prints. */
function newConsole(isSilent: boolean): Console {
  const [stdout, stderr] = [process.stdout, process.stderr].map((stream) => ({
    write: isSilent ? () => true : stream.write.bind(stream),
  })) as NodeJS.WriteStream[];
  return new Console({ stdout: stdout!, stderr, ignoreErrors: false, colorMode: false });
}

/** Node calls into C++ for each read of a global in an ordinary context, which makes all code there much slower. */
function withFastGlobals<Result>(construct: () => Result): Result {
  const undo = patch(vm, 'createContext', (create) => (sandbox?: vm.Context, options?: vm.CreateContextOptions) => {
    const isBlank = sandbox === undefined || types.isProxy(sandbox);
    return create(isBlank ? vm.constants.DONT_CONTEXTIFY : sandbox, options);
  });
  try {
    return construct();
  } finally {
    undo();
  }
}

function pragmasOf({ core }: JestProject, source: string): Pragmas {
  if (!source.includes('@jest-')) return {};
  const { parse, extract } = core
    .dependency('jest-runner', 'jest-docblock')
    .load<{ parse(text: string): Pragmas; extract(text: string): string }>();
  return parse(extract(source));
}

function environmentFile({ core, config }: JestProject, named: Pragmas[string] | undefined): string {
  if (named === undefined) return config.testEnvironment;
  if (Array.isArray(named)) throw new UserError(`A file can have one @jest-environment, not ${named.join(' and ')}.`);
  const { resolveTestEnvironment } = core
    .dependency('jest-resolve')
    .load<{ resolveTestEnvironment(options: object): string }>();
  const requireResolveFunction = core.dependency('jest-runner').require.resolve;
  return resolveTestEnvironment({ rootDir: config.rootDir, testEnvironment: named, requireResolveFunction });
}

/** A new instance of the file's environment, with a `vm` context of its own. It has not been set up yet. */
export async function newEnvironment(project: JestProject, testPath: string, source: string): Promise<Environment> {
  const { config, globalConfig } = project;
  const docblockPragmas = pragmasOf(project, source);
  const file = environmentFile(project, docblockPragmas['jest-environment']);
  const Class = await project.importDefault<EnvironmentClass>(file);
  const ownOptions = JSON.parse(String(docblockPragmas['jest-environment-options'] ?? '{}')) as Options;
  const projectConfig = { ...config, testEnvironmentOptions: { ...config.testEnvironmentOptions, ...ownOptions } };
  const console = newConsole(config.silent ?? globalConfig.silent ?? false);
  const environment = withFastGlobals(
    () => new Class({ globalConfig, projectConfig }, { console, docblockPragmas, testPath }),
  );
  if (environment.handleTestEvent)
    refuseCall('jest', 'handleTestEvent in an environment', 'Use hooks in a file of setupFilesAfterEnv.');
  // The file's `process` is a copy, and has got our guards of the real one's events with it.
  for (const name of ['emit', 'removeAllListeners']) Reflect.deleteProperty(environment.global.process, name);
  environment.global['console'] = console;
  environment.global.process.env['JEST_WORKER_ID'] = process.env['TESTSFOR_WORKER'] ?? '1';
  return environment;
}
