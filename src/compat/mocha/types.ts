// The parts of mocha that are used here. They are the same in mocha 10 to 12.

export interface Runnable {
  title: string;
  pending: boolean;
  ctx: { currentTest?: MochaTest | undefined };
  parent: MochaSuite;
  timeout(ms?: number | string): number;
  resetTimeout(): void;
  isPending(): boolean;
  fullTitle(): string;
  run(done: (error?: unknown) => void): void;
  on(event: 'error', listener: (error: unknown) => void): void;
  removeAllListeners(event: 'error'): void;
}

export interface MochaTest extends Runnable {
  file?: string;
  asyncOnly?: boolean;
  state?: 'passed' | 'failed' | 'pending' | undefined;
  err?: unknown;
  retries(): number;
  currentRetry(count?: number): number;
}

export interface MochaHook extends Runnable {
  /** What the hook gave to `this.test.error()`. */
  error(): unknown;
}

export interface MochaSuite {
  title: string;
  file?: string;
  root: boolean;
  parent?: MochaSuite;
  tests: MochaTest[];
  suites: MochaSuite[];
  getHooks(kind: string): MochaHook[];
  hasOnly(): boolean;
  filterOnly(): void;
  emit(event: string, ...args: unknown[]): void;
  on(event: string, listener: (added: never) => void): void;
}

export interface Mocha {
  suite: MochaSuite;
  options: {
    grep?: RegExp;
    invert?: boolean;
    asyncOnly?: boolean;
    forbidPending?: boolean;
    forbidOnly?: boolean;
    checkLeaks?: boolean;
    global?: string[];
  };
  rootHooks(hooks: object): void;
  ui(name: unknown): void;
}

/** The options of `.mocharc`, `package.json` and `MOCHA_OPTIONS`, by their flags' names. `_` holds the specs. */
export interface MochaOptions {
  _: string[];
  extension: string[];
  require?: string[];
  file?: string[];
  ignore?: string[];
  recursive?: boolean;
  sort?: boolean;
  [flag: string]: unknown;
}
