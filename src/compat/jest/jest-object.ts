import { UserError } from '../../model/errors.js';
import type { Modules } from './modules.js';
import type { JestProject } from './project.js';
import type { Environment, FakeTimersConfig, Methods } from './types.js';

/** What `jest.setTimeout` and `jest.retryTimes` set for a file. */
export interface FileSettings {
  timeout: number;
  retries?: number;
}

const TIMER_METHODS = [
  'advanceTimersByTime',
  'advanceTimersByTimeAsync',
  'advanceTimersToNextFrame',
  'advanceTimersToNextTimer',
  'advanceTimersToNextTimerAsync',
  'clearAllTimers',
  'getRealSystemTime',
  'getTimerCount',
  'now',
  'runAllImmediates',
  'runAllTicks',
  'runAllTimers',
  'runAllTimersAsync',
  'runOnlyPendingTimers',
  'runOnlyPendingTimersAsync',
  'setSystemTime',
  'setTimerTickMode',
];

/** Makes the `jest` objects of one test file. Each module has its own, since specifiers are relative to it. */
export class JestObjects {
  isTornDown = false;
  /** Methods that return their own result. */
  readonly #plain: Methods;
  /** Methods that return the `jest` object. */
  readonly #chained: Record<string, (...args: never[]) => unknown>;
  #timers: Methods;

  constructor(
    private readonly project: JestProject,
    private readonly environment: Environment,
    private readonly modules: Modules,
    settings: FileSettings,
  ) {
    const mocker = environment.moduleMocker;
    const { choices } = modules;
    const bound = (name: string): [string, Methods[string]][] =>
      mocker[name] ? [[name, mocker[name].bind(mocker)]] : [];
    this.#timers = this.#timersFor(project.config.fakeTimers);
    this.#plain = {
      ...Object.fromEntries(['fn', 'spyOn', 'replaceProperty', 'isMockFunction'].flatMap(bound)),
      ...Object.fromEntries(this.#timerMethods()),
      mocked: (source) => source,
      getSeed: () => project.globalConfig.seed,
      isEnvironmentTornDown: () => this.isTornDown,
      isolateModulesAsync: (body) => modules.isolateAsync(body as () => Promise<void>),
    };
    this.#chained = {
      ...Object.fromEntries(['clearAllMocks', 'resetAllMocks', 'restoreAllMocks'].flatMap(bound)),
      autoMockOff: () => (choices.isAutomatic = false),
      autoMockOn: () => (choices.isAutomatic = true),
      disableAutomock: () => (choices.isAutomatic = false),
      enableAutomock: () => (choices.isAutomatic = true),
      isolateModules: (body: () => void) => modules.isolate(body),
      onGenerateMock: (listener: Modules['onGenerate'][number]) => modules.onGenerate.push(listener),
      resetModules: () => this.resetModules(),
      retryTimes: (count: number) => (settings.retries = count),
      setTimeout: (milliseconds: number) => (settings.timeout = milliseconds),
      useFakeTimers: (options?: FakeTimersConfig) => this.useFakeTimers(options),
      useRealTimers: () => this.#timers['useRealTimers']!(),
    };
  }

  useFakeTimers(given?: FakeTimersConfig): void {
    const options = { ...this.project.config.fakeTimers, ...given };
    this.#timers = this.#timersFor(options);
    this.#timers['useFakeTimers']!(options);
  }

  resetModules(): void {
    const { global, fakeTimers } = this.environment;
    this.modules.reset();
    for (const { value } of Object.values(Object.getOwnPropertyDescriptors(global))) {
      if (typeof value === 'function' && value._isMockFunction === true) value.mockClear();
    }
    fakeTimers?.['clearAllTimers']!();
  }

  /** The `jest` of the module `from`. */
  create(from: string): Methods {
    const { modules } = this;
    const { choices } = modules;
    const mock = (name: string, factory?: () => unknown, options?: { virtual?: boolean }): void => {
      const id = modules.idOf(from, name, options?.virtual);
      choices.explicit.set(id, true);
      if (factory !== undefined) choices.factories.set(id, factory);
    };
    const unmock = (name: string): unknown => choices.explicit.set(modules.idOf(from, name), false);
    const chained = {
      ...this.#chained,
      mock,
      doMock: mock,
      setMock: (name: string, exports: unknown) => mock(name, () => exports),
      unmock,
      dontMock: unmock,
      deepUnmock: (name: string) => (unmock(name), choices.deeplyReal.add(modules.idOf(from, name))),
      unstable_mockModule: (name: string, factory: () => unknown, options?: { virtual?: boolean }) =>
        modules.esModules().mock(from, name, factory, options?.virtual),
      unstable_unmockModule: (name: string) => modules.esModules().unmock(from, name),
    };
    const jest: Methods = {
      ...this.#plain,
      createMockFromModule: (name) => modules.generateMock(from, name as string),
      requireActual: (name) => modules.requireActual(from, name as string),
      requireMock: (name) => modules.requireMock(from, name as string),
    };
    if (this.project.major < 30) jest['genMockFromModule'] = jest['createMockFromModule']!;
    for (const [name, method] of Object.entries(chained))
      jest[name] = (...args) => (Reflect.apply(method, undefined, args), jest);
    return jest;
  }

  #timersFor({ legacyFakeTimers }: FakeTimersConfig): Methods {
    return (legacyFakeTimers ? this.environment.fakeTimers : this.environment.fakeTimersModern)!;
  }

  /** Only the methods that this release of jest has, since libraries test for them. */
  #timerMethods(): [string, Methods[string]][] {
    const { fakeTimers, fakeTimersModern } = this.environment;
    const call = (name: string, args: unknown[]): unknown => {
      if (this.#timers[name]) return this.#timers[name](...args);
      throw new UserError(`jest.${name}() needs ${this.#timers === fakeTimers ? 'modern' : 'legacy'} fake timers.`);
    };
    const exists = (name: string): unknown => fakeTimers?.[name] ?? fakeTimersModern?.[name];
    return TIMER_METHODS.filter(exists).map((name) => [name, (...args) => call(name, args)]);
  }
}
