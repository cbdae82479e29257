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
/** Such as `2>&1` or `> log.txt`. The first group is a quoted text, which stays. */
const REDIRECTION = /("[^"]*"|'[^']*')|\s[\d&]?>+&?\s*[^\s&|;]+/g;
const PROGRAMS: Record<RunnerName, RegExp> = {
  jest: /(?:^|\/)jest(?:\.js)?$/,
  vitest: /(?:^|\/)vitest(?:\.mjs)?$/,
  mocha: /(?:^|\/)(?:_|ts-)?mocha(?:\.js)?$/,
  node: /^--test$/,
};

export function manifestOf(root: string): Manifest {
  return safely(() => JSON.parse(readText(path.join(root, 'package.json'))) as Manifest) ?? {};
}

/** The commands of a script, each as its words. */
function commandsIn(script: unknown): string[][] {
  const commands: string[][] = [[]];
  for (const word of String(script ?? '')
    .replaceAll(REDIRECTION, '$1')
    .match(WORD) ?? []) {
    if (/^[&|;]/.test(word)) commands.push([]);
    else commands.at(-1)!.push(word.replaceAll(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  }
  return commands.map((words) => words.filter((word) => word !== '$@' && word !== '$*'));
}

/** Puts the commands of another script in the place of one that runs it, such as `npm run unit -- --ci`. */
function followed(words: string[], scripts: Record<string, unknown>, callers: string[]): string[][] {
  const start = words.findIndex((word) => /^(?:npm|pnpm|yarn)$/.test(word));
  const at = words.findIndex((word, index) => index > start && !/^(?:run|run-script|-s|--silent)$/.test(word));
  const name = words[at] ?? '';
  const isElsewhere = words.some((word) => /^(?:-w|-ws|--workspaces?|--prefix)(?:=|$)/.test(word));
  if (start === -1 || isElsewhere || !Object.hasOwn(scripts, name) || callers.includes(name)) return [words];
  const commands = commandsIn(scripts[name]);
  commands.at(-1)!.push(...words.slice(at + 1).filter((word) => word !== '--'));
  return commands.flatMap((each) => followed([...words.slice(0, start), ...each], scripts, [...callers, name]));
}

/** The commands of the `test` script. A script that runs all of `test:*` has their commands. */
function commandsOf({ scripts = {} }: Manifest): string[][] {
  const runsParts = /test:\.?\*/.test(String(scripts['test']));
  const names = ['test', ...Object.keys(scripts).filter((name) => runsParts && name.startsWith('test:'))];
  return names.flatMap((name) => commandsIn(scripts[name])).flatMap((words) => followed(words, scripts, names));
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
