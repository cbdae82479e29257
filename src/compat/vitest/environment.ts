import path from 'node:path';
import vm from 'node:vm';
import { existsSync, readText } from '../../load/files.js';
import { metaEnv } from '../../load/modules/meta-env.js';
import { UserError } from '../../model/errors.js';
import { afterFile } from '../calls.js';
import { refuseSetting } from '../refuse.js';
import { CONFIG_ENV } from './config-file.js';
import type { Vitest } from './library.js';
import type { ModuleRunner } from './module-runner.js';
import { asShared } from './isolation.js';
import type { Environment, VitestProject } from './types.js';

const { env } = process;
const NOT_DEFINED = new Set(['import.meta.vitest', 'process.env', 'process', 'global']);
const VARIABLE = /^(?:import\.meta|process)\.env\./;

/** The variables by which code knows that it runs under vitest. */
function vitestVariables(): Record<string, string> {
  return { TEST: 'true', VITEST: 'true', NODE_ENV: env['NODE_ENV'] || 'test' };
}

/** Runs a configuration or a global set-up. Other changes that it makes to the variables stay, as under vitest. */
export async function withVitestVariables<Result>(work: () => Promise<Result>): Promise<Result> {
  const added = Object.entries(vitestVariables()).filter(([name]) => env[name] === undefined);
  Object.assign(env, Object.fromEntries(added));
  try {
    return await work();
  } finally {
    for (const [name, value] of added) if (env[name] === value) delete env[name];
  }
}

function fromEnvFiles({ root, config }: VitestProject, mode: string, vitest: Vitest): Record<string, string> {
  if (config.envDir === false) return {};
  const folder = path.resolve(root, config.envDir ?? '');
  const hasFiles = ['', '.local', `.${mode}`, `.${mode}.local`].some((end) =>
    existsSync(path.join(folder, `.env${end}`)),
  );
  return hasFiles ? vitest.vite.loadEnv(mode, folder, config.envPrefix) : {};
}

/** The values of `define`, as source text: those for environment variables, and those for globals. */
export function definitionsOf({ config }: VitestProject): [name: string, source: string][] {
  const definitions = Object.entries(config.define ?? {}).filter(([name]) => !NOT_DEFINED.has(name));
  const [member] =
    definitions.find(([name]) =>
      name
        .replace(VARIABLE, '')
        .replace(/^globalThis\./, '')
        .includes('.'),
    ) ?? [];
  if (member) refuseSetting('vitest', `define: ${member}`, 'Set it in one of setupFiles.');
  return definitions.map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]);
}

/** The environment variables that a project's tests get. */
export function variablesOf(project: VitestProject, vitest: Vitest): Record<string, string> {
  const { mode = CONFIG_ENV.mode, base = '/' } = project.config;
  const worker = env['TESTSFOR_WORKER'] ?? '1';
  const isProduction = env['NODE_ENV'] === 'production';
  return {
    ...vitestVariables(),
    VITEST_MODE: 'RUN',
    VITEST_POOL_ID: worker,
    VITEST_WORKER_ID: worker,
    MODE: mode,
    BASE_URL: base.startsWith('/') ? base : '/',
    DEV: isProduction ? '' : '1',
    PROD: isProduction ? '1' : '',
    ...fromEnvFiles(project, mode, vitest),
    ...project.test.env,
  };
}

export function applyDefinitions(project: VitestProject): void {
  for (const [name, source] of definitionsOf(project)) {
    const [holder, key] = VARIABLE.test(name)
      ? [metaEnv, name.replace(VARIABLE, '')]
      : [globalThis, name.split('.').at(-1)!];
    Reflect.set(holder, key, vm.runInThisContext(`(${source})`));
  }
}

/** What a test file's comments ask for. vitest finds them by these same searches, anywhere in the text. */
export function pragmasOf(file: string): { environment?: string | undefined; options?: object; tags: string[] } {
  const text = readText(file);
  const environment = /@(?:vitest|jest)-environment\s+([\w-]+)\b/.exec(text)?.[1];
  const options = /@(?:vitest|jest)-environment-options\s+(.+?)(?:\*\/)?$/m.exec(text)?.[1];
  const tags = Array.from(text.matchAll(/(?:\/\/|\*)\s*@module-tag\s+([\w/-]+)\b/g), ([, tag]) => tag!);
  return { environment, tags, ...(options && { options: JSON.parse(options) as object }) };
}

async function findEnvironment(
  name: string,
  root: string,
  vitest: Vitest,
  modules: ModuleRunner,
): Promise<Environment> {
  const { builtinEnvironments } = vitest.requireShared<{ builtinEnvironments: Record<string, Environment> }>(
    'vitest/runtime',
    'vitest/environments',
  );
  if (Object.hasOwn(builtinEnvironments, name)) return builtinEnvironments[name]!;
  const specifier =
    /^[./]/.test(name) || path.isAbsolute(name) ? path.resolve(root, name) : `vitest-environment-${name}`;
  const exported = (await modules.load(modules.request(specifier, path.join(root, 'package.json'))))[
    'default'
  ] as Environment;
  if (typeof exported?.setup === 'function') return exported;
  throw new UserError(`The environment '${name}' must export an object with a setup method as its default.`);
}

/**
 * Sets up one of vitest's environments, or the project's own, until the file's tests have ended. It returns whether Vite
 * would treat the modules as a browser's.
 */
export async function enterEnvironment(
  name: string,
  options: object,
  ...where: [root: string, vitest: Vitest, modules: ModuleRunner]
): Promise<boolean> {
  process.env['SSR'] = '1';
  if (name === 'node') return false;
  const environment = await findEnvironment(name, ...where);
  const isClient = environment.viteEnvironment === 'client' || environment.transformMode === 'web';
  if (isClient) process.env['SSR'] = '';
  const { teardown } = await asShared(() => environment.setup(globalThis, options));
  afterFile(`the environment ${name}`, () => teardown(globalThis));
  return isClient;
}

/** The environment of a file that asks for none. */
export function environmentOf(file: string, { root, test }: VitestProject, vitest: Vitest): string {
  type Picomatch = { isMatch(file: string, glob: string, options: object): boolean };
  const matches = (glob: string): boolean =>
    [file, path.relative(root, file)].some((name) =>
      vitest.requireShared<Picomatch>('picomatch').isMatch(name, glob, { windows: true }),
    );
  const matched = vitest.major === 3 ? test.environmentMatchGlobs?.find(([glob]) => matches(glob)) : undefined;
  return matched?.[1] ?? test.environment ?? 'node';
}
