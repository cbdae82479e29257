import { parseEnv } from 'node:util';
import { existsSync, readText } from '../../load/files.js';
import { UserError } from '../../model/errors.js';
import { Promise } from '../../model/originals.js';
import type { Suite } from '../../model/suite.js';
import { afterFile, watchExitCode } from '../calls.js';
import { isolateFile, LANGUAGE_OBJECTS, saveProperties } from '../isolate.js';
import type { CompatProject, Runner } from '../runner.js';
import { filesOf, readCommand, type NodeCommand } from './command.js';
import { nodeTestModule, suiteContext } from './declare.js';
import { containers, Declared, type Container } from './declared.js';
import { enterFile, finishBuilding, type FileState } from './file-state.js';
import { sharedTracker } from './mock.js';
import { callBody } from './running-test.js';
import { loadSharedEffects } from './side-effects.js';
import { suiteFrom } from './translate.js';
import { watchWork } from './work.js';

/** Takes what a file declares at its top level. */
class TopLevel implements Container {
  readonly context: object;
  isLoaded = false;

  constructor(
    readonly declared: Declared,
    state: FileState,
  ) {
    this.context = suiteContext(declared, state);
  }

  add(child: Declared): Promise<void> {
    if (this.isLoaded)
      throw new UserError(
        `'${child.name}' is declared after its file has loaded. Await what comes before it, at the top level.`,
      );
    this.declared.children.push(child);
    return Promise.resolve();
  }

  addHook: Container['addHook'] = (kind, hook) => {
    if (kind !== 'before') return void this.declared.hooks[kind].push(hook);
    // Node runs it at once, and the tests wait for it.
    const started = (async () => callBody(hook.body, this.context))();
    started.catch(() => {});
    this.declared.hooks.before.push({ ...hook, body: () => started });
  };
}

function setVariables({ envFiles }: NodeCommand, { context }: CompatProject): void {
  const files = envFiles.map((name) => context.absolute(name)).filter((file) => existsSync(file));
  const variables = Object.assign({}, ...files.map((file) => parseEnv(readText(file)))) as NodeJS.ProcessEnv;
  for (const [name, value] of Object.entries(variables)) process.env[name] ??= value;
}

async function load(file: string, command: NodeCommand, project: CompatProject): Promise<Suite> {
  const { context, timeout = command.timeout, updateSnapshots = false } = project;
  const entries = [...command.preloads, file].map((specifier) => ({ specifier }));
  await loadSharedEffects(entries, context.absolute('package.json'), project);
  isolateFile(project);
  const { argv } = process;
  process.argv = [process.execPath, file];
  afterFile('arguments', () => (process.argv = argv));
  afterFile('mocks', () => sharedTracker.reset());
  const state = enterFile(file, command.honoursOnly, updateSnapshots);
  const name = context.relative(file);
  const root = new Declared('file', name, timeout ? { timeout } : {}, undefined, undefined, () => ({ file }));
  const top = new TopLevel(root, state);
  const checkExitCode = watchExitCode('The file');
  const finishWork = watchWork();
  await containers.run(top, async () => {
    for (const specifier of command.preloads) await context.loader.importFromRoot(specifier);
    await context.loader.importFile(file);
    await finishBuilding(state);
  });
  top.isLoaded = true;
  // Not before: a package that the file has imported is shared, and its polyfills must stay.
  const undos = LANGUAGE_OBJECTS.map((each) => saveProperties(each));
  afterFile('built-in objects', () => undos.forEach((undo) => undo()));
  root.hooks.after.push({ body: checkExitCode, timeout: undefined });
  // Node counts a file with no tests as one test, which passes if its process ends well.
  const body = command.forcesExit ? undefined : finishWork;
  if (root.children.length === 0) root.children.push(new Declared('test', name, {}, body, root, root.locate));
  return suiteFrom(root, state);
}

export async function open(project: CompatProject): Promise<Runner> {
  const command = readCommand(project.scriptArgs);
  let exports: object | undefined;
  setVariables(command, project);
  return {
    files: project.files ?? filesOf(command, project),
    isolatesFiles: true,
    plugin: { modules: { 'node:test': () => (exports ??= nodeTestModule()) } },
    async setUp() {
      const hooks = command.globalSetup
        ? await project.context.loader.importFile(project.context.absolute(command.globalSetup))
        : {};
      await (hooks['globalSetup'] as Function | undefined)?.();
      return () => (hooks['globalTeardown'] as Function | undefined)?.();
    },
    load: (file) => load(file, command, project),
  };
}
