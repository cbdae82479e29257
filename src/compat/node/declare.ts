import { UserError } from '../../model/errors.js';
import { isThenable, Promise } from '../../model/originals.js';
import { refuseCall } from '../refuse.js';
import { locator } from '../tree.js';
import { containers, Declared, type Body, type Container, type HookKind, type Options } from './declared.js';
import { currentFile, type FileState } from './file-state.js';
import { sharedTracker } from './mock.js';

const MODIFIERS = ['skip', 'todo', 'only', 'expectFailure'] as const;

/** What a suite's body and its `before` and `after` hooks are given. */
export function suiteContext({ name, fullName }: Declared, { file }: FileState): object {
  return { name, fullName, filePath: file, signal: new AbortController().signal, diagnostic() {}, log() {} };
}

/** Every argument of `test(name, options, body)` may be left out. */
function readArguments(args: unknown[]): [name: string, options: Options, body: Body | undefined] {
  const body = args.find((each) => typeof each === 'function') as Body | undefined;
  const options = args.find((each) => typeof each === 'object' && each !== null) ?? {};
  const name = typeof args[0] === 'string' && args[0] !== '' ? args[0] : body?.name || '<anonymous>';
  return [name, options, body];
}

function runSuiteBody(suite: Declared, state: FileState): void {
  const context = suiteContext(suite, state);
  const container: Container = {
    declared: suite,
    context,
    add(child) {
      if (suite.isClosed)
        throw new UserError(
          `'${child.name}' is declared after the function of its suite has ended. Make that async, and await what comes first.`,
        );
      suite.children.push(child);
      return Promise.resolve();
    },
    addHook: (kind, hook) => suite.hooks[kind].push(hook),
  };
  try {
    const result = containers.run(container, () => suite.body?.call(context, context));
    if (isThenable(result)) state.building.push(Promise.resolve(result).catch((error) => suite.errors.push(error)));
  } catch (error) {
    suite.errors.push(error);
  }
}

function containerFor(label: string): Container {
  const container = containers.getStore();
  if (container) return container;
  throw new UserError(`${label} comes from node:test, and works only in a file that 'node --test' would run.`);
}

export function declare(
  container: Container,
  kind: 'suite' | 'test',
  args: unknown[],
  modifier?: Options,
): Promise<void> {
  const state = currentFile();
  const [name, given, body] = readArguments(args);
  const options = { ...given, ...modifier };
  const child = new Declared(kind, name, options, body, container.declared, locator(state.file));
  if (kind === 'suite' && !options.skip) runSuiteBody(child, state);
  return container.add(child);
}

export function declareHook(container: Container, kind: HookKind, body: Body, { timeout }: Options = {}): void {
  if (typeof body !== 'function') throw new UserError(`${kind} needs a function.`);
  container.addHook(kind, { body, timeout });
}

function declarer(kind: 'suite' | 'test', real: object): object {
  const withModifier =
    (modifier?: Options) =>
    (...args: unknown[]): Promise<void> =>
      declare(containerFor(kind), kind, args, modifier);
  const modifiers = MODIFIERS.filter((name) => name in real).map((name) => [name, withModifier({ [name]: true })]);
  return Object.assign(withModifier(), Object.fromEntries(modifiers));
}

/** The module `node:test`, with the names that this version of Node has. */
export function nodeTestModule(): object {
  const real = process.getBuiltinModule('node:test') as unknown as Record<string, object>;
  const test = declarer('test', real);
  const suite = declarer('suite', real);
  const hook = (kind: HookKind) => (body: Body, options?: Options) =>
    declareHook(containerFor(kind), kind, body, options);
  const own: Record<string, unknown> = {
    test,
    it: test,
    suite,
    describe: suite,
    before: hook('before'),
    after: hook('after'),
    beforeEach: hook('beforeEach'),
    afterEach: hook('afterEach'),
    mock: sharedTracker,
    run: () => refuseCall('node', 'run()', 'Give its files to --files.'),
    getTestContext: () => containers.getStore()?.context,
    assert: { register: (name: string, check: Function) => currentFile().assertions.set(name, check) },
    snapshot: {
      setDefaultSnapshotSerializers: (serializers: Function[]) =>
        void (currentFile().snapshots.serializers = serializers),
      setResolveSnapshotPath: (resolve: (file: string) => string) => void (currentFile().snapshots.pathOf = resolve),
    },
  };
  return Object.assign(
    test,
    { default: test },
    Object.fromEntries(Object.entries(own).filter(([name]) => name in real)),
  );
}
