import fs from 'node:fs';
import path from 'node:path';
import { isFolder } from '../load/files.js';
import { findRoot, foldersUpward } from '../load/root.js';
import { UsageError } from '../model/errors.js';
import { DEFAULT_FOLDERS } from '../model/test-files.js';
import { testFilesIn } from '../plan/discover.js';
import { shellCommand } from '../report/shell.js';
import { textOf, visible } from '../report/text.js';
import { findConfigFile } from '../options/config-file.js';
import type { CommandResult } from '../session/session.js';
import { readSettings, type Settings } from '../options/settings.js';
import { print } from '../session/terminal.js';
import { findOldRunner, type OldRunner } from './old-runner.js';
import { FIRST_CLASS, MANIFEST, RUNNER_SCRIPT } from './templates.js';
import { withTestScript } from './test-script.js';
import { classFileAt, tsconfigAdvice } from './tsconfig-fit.js';

const CONFIG = 'testsfor.config.json';

/** One line of the summary: what was changed or kept. */
interface InitAction {
  line: string;
  isChange?: boolean;
  /** The file that it made. */
  created?: string;
  advice?: string[];
}

function orUsageError<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new UsageError(`Cannot set up ${file}: ${(error as Error).message}`);
  }
}

function create(file: string, text: string, name: string): InitAction {
  return orUsageError(name, () => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (fs.lstatSync(file, { throwIfNoEntry: false })) return { line: `kept     ${name}, which exists` };
    fs.writeFileSync(file, text, { flag: 'wx' });
    return { line: `created  ${name}`, isChange: true, created: file };
  });
}

/** The project's root, unless that is a parent folder which only happens to have a `test` folder. */
function projectFolder(cwd: string): string {
  const root = findRoot(cwd);
  const isMarked = fs.existsSync(path.join(root, 'package.json')) || findConfigFile(root) !== undefined;
  return isMarked || DEFAULT_FOLDERS.includes(path.relative(root, cwd).split(path.sep)[0]!) ? root : cwd;
}

function addTestScript(root: string): InitAction & { command: string } {
  const file = path.join(root, 'package.json');
  if (!fs.existsSync(file)) return { ...create(file, MANIFEST, 'package.json'), command: 'npm test' };
  const edit = withTestScript(
    orUsageError(file, () => fs.readFileSync(file, 'utf8')),
    file,
  );
  if (edit.kept !== undefined) {
    const command = /\btestsfor\b|\bsuite\.mjs\b/.test(edit.kept) ? 'npm test' : 'npx testsfor';
    const advice =
      command === 'npm test'
        ? []
        : ['npm test does not run your classes. To switch: npm pkg set scripts.test=testsfor'];
    return { line: `kept     the test script in package.json: ${visible(edit.kept)}`, command, advice };
  }
  orUsageError(file, () => fs.writeFileSync(file, edit.text));
  return { line: 'set      the test script in package.json: testsfor', isChange: true, command: 'npm test' };
}

function addCompat({ root, configFile, options }: Settings, old: OldRunner | undefined): InitAction[] {
  if (!old) return [];
  const { name, problem } = old;
  if (problem) return [{ line: `left out the tests of ${name}`, advice: [problem] }];
  if (!configFile)
    return [
      create(path.join(root, CONFIG), `{ "compat": "${name}" }\n`, `${CONFIG}, which runs the ${name} tests too`),
    ];
  const advice = options.compat
    ? []
    : [`To run the ${name} tests too, add compat: '${name}' to ${path.basename(configFile)}.`];
  return [{ line: `kept     ${path.basename(configFile)}, which exists`, advice }];
}

/** Takes a new file away again if the old runner would run it as one of its tests, and so fail. */
async function unlessCollected(action: InitAction, old: OldRunner | undefined): Promise<InitAction> {
  const { created } = action;
  if (!created || !(await old?.collects(created))) return action;
  fs.rmSync(created);
  const advice = `Keep ${old!.name} out of ${path.dirname(created)}, and run init again.`;
  return { line: `left out ${path.basename(created)}, because ${old!.name} would run it`, advice: [advice] };
}

function addFirstClass({ context, root, options }: Settings): InitAction {
  const folders = options.dir?.length ? options.dir : DEFAULT_FOLDERS.map((name) => path.join(root, name));
  const folder = folders[0]!;
  const stem = path.join(folder, 'lib', 'TestsFor', 'Example');
  const [existing] = folders.filter(isFolder).flatMap(testFilesIn);
  if (existing) return { line: `kept     the tests that exist, such as ${visible(context.relative(existing))}` };
  const file = classFileAt(context, stem);
  return { ...create(file, FIRST_CLASS, context.relative(file)), advice: tsconfigAdvice(context, file, folder) };
}

function installAdvice(root: string): string[] {
  const isInstalled = [...foldersUpward(root)].some((above) => isFolder(path.join(above, 'node_modules', 'testsfor')));
  return isInstalled ? [] : ['testsfor is not installed in this project. Add it as a dev dependency first.'];
}

/** `testsfor init`. It adds what is missing, and overwrites nothing but npm's placeholder of a test script. */
export async function initCommand(flags: Record<string, unknown>, words: readonly string[]): Promise<CommandResult> {
  if (words.length > 0)
    throw new UsageError(`'testsfor init' takes no target ('${words[0]}'). Run it in the project's folder.`);
  const root = projectFolder(process.cwd());
  const script = addTestScript(root);
  const settings = await readSettings(flags, {});
  const old = await findOldRunner(settings);
  const actions = [
    script,
    ...addCompat(settings, old),
    await unlessCollected(addFirstClass(settings), old),
    await unlessCollected(create(path.join(root, 't', 'suite.mjs'), RUNNER_SCRIPT, 't/suite.mjs'), old),
  ];
  const advice = [...installAdvice(root), ...actions.flatMap((action) => action.advice ?? [])];
  print(
    textOf([
      actions.some((action) => action.isChange) ? `Set up testsfor in ${root}` : `Nothing to add in ${root}`,
      ...actions.map((action) => `  ${action.line}`),
      '',
      ...advice.map((line) => `Note: ${line}`),
      `Next, run the tests: ${Object.keys(flags).length > 0 ? shellCommand(settings.rerun) : script.command}`,
    ]),
  );
  return { status: 0 };
}
