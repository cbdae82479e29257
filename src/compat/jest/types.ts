// The parts of jest's libraries that are used here. They are the same in jest 29 and 30, unless they are optional.
import type { Context as VmContext } from 'node:vm';

export type Options = Record<string, unknown>;

export interface FakeTimersConfig extends Options {
  enableGlobally?: boolean;
  legacyFakeTimers?: boolean;
}

export interface ProjectConfig {
  automock: boolean;
  clearMocks: boolean;
  detectLeaks: boolean;
  displayName?: { name: string };
  extensionsToTreatAsEsm: string[];
  fakeTimers: FakeTimersConfig;
  filter?: string;
  globalSetup?: string;
  globalTeardown?: string;
  globals: Options;
  haste: { defaultPlatform?: string; platforms?: string[]; hasteImplModulePath?: string; hasteMapModulePath?: string };
  injectGlobals: boolean;
  moduleDirectories: string[];
  moduleFileExtensions: string[];
  moduleNameMapper: [pattern: string, target: string | string[]][];
  modulePathIgnorePatterns: string[];
  modulePaths?: string[];
  prettierPath: string;
  resetMocks: boolean;
  resetModules: boolean;
  resolver?: string;
  restoreMocks: boolean;
  rootDir: string;
  roots: string[];
  runner: string;
  runtime?: string;
  setupFiles: string[];
  setupFilesAfterEnv: string[];
  silent?: boolean;
  snapshotFormat: Options;
  snapshotResolver?: string;
  snapshotSerializers: string[];
  testEnvironment: string;
  testEnvironmentOptions: Options;
  testMatch: string[];
  testPathIgnorePatterns: string[];
  testRegex: (string | RegExp)[];
  testRunner: string;
  testTimeout?: number;
  transform: [pattern: string, transformer: string, options: Options][];
  transformIgnorePatterns: string[];
  unmockedModulePathPatterns?: string[];
}

export interface GlobalConfig {
  ci?: boolean;
  filter?: string;
  globalSetup?: string;
  globalTeardown?: string;
  maxConcurrency: number;
  projects?: (string | Options)[];
  rootDir: string;
  seed: number;
  silent?: boolean;
  testNamePattern?: string;
  testPathPattern?: string;
  testPathPatterns?: { toExecutor(options: { rootDir: string }): { isMatch(file: string): boolean } };
  testSequencer: string;
  testTimeout?: number;
}

export type Methods = Record<string, (...args: unknown[]) => unknown>;

export interface ModuleMocker extends Methods {
  getMetadata(value: unknown): unknown;
  generateFromMetadata(metadata: unknown): unknown;
}

export type Global = Record<string | symbol, unknown> & { process: NodeJS.Process; JSON: JSON };

export interface Environment {
  global: Global;
  moduleMocker: ModuleMocker;
  fakeTimers: Methods | null;
  fakeTimersModern: Methods | null;
  getVmContext(): VmContext | null;
  exportConditions?(): string[];
  handleTestEvent?: unknown;
  setup(): Promise<void>;
  teardown(): Promise<void>;
}

export interface ExpectState {
  assertionCalls: number;
  isExpectingAssertions: boolean;
  suppressedErrors: Error[];
}

export interface Expect {
  extend(matchers: object): void;
  getState(): ExpectState;
  setState(state: object): void;
  extractExpectedAssertionsErrors(): { error: Error }[];
  addSnapshotSerializer?(serializer: unknown): void;
}
