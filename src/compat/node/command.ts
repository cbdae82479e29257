// node:test has no configuration file. Its settings are the words of the command in package.json's `test` script.
import path from 'node:path';
import { parseArgs } from 'node:util';
import { glob, isFolder, realpathSync } from '../../load/files.js';
import { refuseSetting } from '../refuse.js';
import type { CompatProject } from '../runner.js';

/** Loaders that only compile TypeScript, which ours does. */
const COMPILERS =
  /^(?:tsx|ts-node|@swc-node\/register|@swc\/register|esbuild-register|jiti|amaro|tsconfig-paths)(?:\/|$)/;
/** Flags that change no verdict, or whose effect is always on here. */
const HARMLESS =
  /^(?:test(?:-reporter.*|-concurrency|-isolation|-coverage-(?:in|ex)clude)?|experimental-(?:test-(?:coverage|snapshots|module-mocks|isolation)|(?:strip|transform)-types|specifier-resolution)|no-warnings|no-deprecation|disable-warning|enable-source-maps|trace-.*|watch|tsconfig)$/;

const OUR_FLAGS: Record<string, string> = {
  'test-name-pattern': '--include',
  'test-skip-pattern': '--exclude',
  'test-shard': '--shard',
  'test-update-snapshots': '--update-snapshots',
  'test-coverage-lines': '--coverage-threshold',
  'test-coverage-branches': '--coverage-threshold',
  'test-coverage-functions': '--coverage-threshold',
};

const PRELOADS = ['import', 'require', 'loader', 'experimental-loader'];
const WITH_VALUE =
  `env-file env-file-if-exists test-timeout test-global-setup test-reporter test-reporter-destination test-concurrency
  test-isolation test-coverage-include test-coverage-exclude disable-warning conditions tsconfig`.split(/\s+/);

export interface NodeCommand {
  /** Folders, files and globs. */
  targets: string[];
  /** The modules that load before each test file. */
  preloads: string[];
  envFiles: string[];
  globalSetup: string | undefined;
  timeout: number | undefined;
  honoursOnly: boolean;
  forcesExit: boolean;
}

function refuseUnlessActive(name: string): void {
  const active = `${process.execArgv.join(' ')} ${process.env['NODE_OPTIONS']}`;
  if (HARMLESS.test(name) || active.includes(`--${name}`)) return;
  const ours = OUR_FLAGS[name];
  const advice = ours ? `Take it out of the test script, and use ${ours}.` : 'Give it to Node in NODE_OPTIONS.';
  refuseSetting('node', `--${name}`, advice);
}

export function readCommand(args: readonly string[]): NodeCommand {
  const valued = [...PRELOADS, ...WITH_VALUE, ...Object.keys(OUR_FLAGS).filter((name) => !name.endsWith('snapshots'))];
  const options = Object.fromEntries(
    valued.map((name) => [name, { type: 'string', ...(name === 'require' && { short: 'r' }) } as const]),
  );
  const { tokens, positionals } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const command: NodeCommand = {
    targets: positionals,
    preloads: [],
    envFiles: [],
    globalSetup: undefined,
    timeout: undefined,
    honoursOnly: false,
    forcesExit: false,
  };
  for (const { name, value = '' } of tokens.filter((token) => token.kind === 'option')) {
    if (PRELOADS.includes(name) && COMPILERS.test(value)) continue;
    if (name === 'import' || name === 'require') command.preloads.push(value);
    else if (PRELOADS.includes(name)) refuseSetting('node', `--${name} ${value}`, 'Write a plug-in for what it does.');
    else if (name.startsWith('env-file')) command.envFiles.push(value);
    else if (name === 'test-timeout') command.timeout = Number(value);
    else if (name === 'test-global-setup') command.globalSetup = value;
    else if (name === 'test-only') command.honoursOnly = true;
    else if (name === 'test-force-exit') command.forcesExit = true;
    else refuseUnlessActive(name);
  }
  return command;
}

/** The files that `node --test` finds. TypeScript is among them, since the script may have a loader for it. */
export function filesOf({ targets }: NodeCommand, { context }: CompatProject): string[] {
  const defaults = ['test/**/*', 'test', 'test-*', '*[._-]test'].map((name) => `**/${name}.?(c|m){js,ts}`);
  const patterns = (targets.length > 0 ? targets : ['.']).flatMap((target) =>
    isFolder(context.absolute(target)) ? defaults.map((each) => path.posix.join(target, each)) : target,
  );
  const files = glob(patterns, { cwd: context.root, absolute: true }).filter((file) => !/\.d\.[cm]?ts$/.test(file));
  return files.map((file) => realpathSync(file)).sort();
}
