import path from 'node:path';
import { readText } from '../load/files.js';
import { RUNNERS, type RunnerName } from '../model/compat.js';
import { safely } from '../model/errors.js';

interface Manifest {
  scripts?: Record<string, unknown>;
  dependencies?: object;
  devDependencies?: object;
}

/** How package.json's `test` script starts a runner. */
export interface RunnerCommand {
  /** The variables that are set in front of it. */
  env: Record<string, string>;
  args: string[];
}

const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'&|;])+|[&|;]+/g;
const PROGRAMS: Record<RunnerName, RegExp> = {
  jest: /(?:^|\/)jest(?:\.js)?$/,
  vitest: /(?:^|\/)vitest(?:\.mjs)?$/,
  mocha: /(?:^|\/)(?:_|ts-)?mocha(?:\.js)?$/,
  node: /^--test$/,
};

export function manifestOf(root: string): Manifest {
  return safely(() => JSON.parse(readText(path.join(root, 'package.json'))) as Manifest) ?? {};
}

/** The commands of the `test` script, each as its words. A script that runs all of `test:*` has their commands. */
function commandsOf({ scripts = {} }: Manifest): string[][] {
  const commands: string[][] = [[]];
  const script = String(scripts['test'] ?? '');
  const parts = Object.keys(scripts).filter((name) => name.startsWith('test:') && /test:\.?\*/.test(script));
  const text = [script, ...parts.map((name) => scripts[name])].join(' ; ');
  for (const word of text.match(WORD) ?? []) {
    if (/^[&|;]/.test(word)) commands.push([]);
    else commands.at(-1)!.push(word.replaceAll(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  }
  return commands;
}

/** Many projects configure their runner in the `test` script. It counts only if it starts the runner once. */
export function commandInTestScript(root: string, runner: RunnerName): RunnerCommand | undefined {
  const isProgram = (word: string): boolean => PROGRAMS[runner].test(word);
  const [words, second] = commandsOf(manifestOf(root)).filter((command) => command.some(isProgram));
  if (!words || second) return undefined;
  // Node's flags may come before `--test`.
  const start = words.findIndex((word) => isProgram(word) || (runner === 'node' && /^(?:node|tsx)$/.test(word)));
  const variables = words.slice(0, start).flatMap((word) => [/^(\w+)=([^$`]*)$/.exec(word)?.slice(1) ?? []]);
  return { env: Object.fromEntries(variables.filter(({ length }) => length > 0)), args: words.slice(start + 1) };
}

/** The value of a flag in `--flag value` or `--flag=value`. */
export function valueOfFlag(args: readonly string[], ...flags: string[]): string | undefined {
  const index = args.findIndex((word) => flags.includes(word.split('=')[0]!));
  return index === -1 ? undefined : (/=(.*)/.exec(args[index]!)?.[1] ?? args[index + 1]);
}

/** The runner that a project uses: the one in its `test` script, or else the only one that it depends on. */
export function runnerOf(root: string): RunnerName | undefined {
  const manifest = manifestOf(root);
  const words = commandsOf(manifest).flat();
  const inScript = RUNNERS.find((name) => words.some((word) => PROGRAMS[name].test(word)));
  const installed = RUNNERS.filter(
    (name) => name !== 'node' && name in { ...manifest.dependencies, ...manifest.devDependencies },
  );
  return inScript ?? (installed.length === 1 ? installed[0] : undefined);
}
