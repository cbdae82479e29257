import { currentContext } from '../../load/context.js';
import type { Failure, Place } from '../../model/result.js';
import { isTestFile } from '../../model/test-files.js';
import type { BlockOptions } from './options.js';

export type HookKind = 'beforeAll' | 'beforeCase' | 'beforeEach' | 'aroundEach' | 'afterEach' | 'afterAll';

/** A call of `it`, or what a call of `describe` shares with one. */
export interface Declaration {
  name: string;
  options: BlockOptions;
  body(): unknown;
  locate(): Place | undefined;
  /** What is wrong with a call of `it`. It fails that test alone. */
  problem?: string | undefined;
}

export interface BlockCase {
  name: string;
  prepare(): unknown;
}

export interface Block extends Declaration {
  children: (Block | Declaration)[];
  cases: BlockCase[];
  hooks: Record<HookKind, ((next: () => Promise<void>) => unknown)[]>;
  problems: Failure[];
  /** The mocks that its body made. */
  mocks?: (() => void)[];
}

export function emptyBlock(declared: Declaration): Block {
  const hooks = { beforeAll: [], beforeCase: [], beforeEach: [], aroundEach: [], afterEach: [], afterAll: [] };
  return { ...declared, children: [], cases: [], hooks, problems: [] };
}

/** A block belongs to the test file that is loading, unless another test file that it imports declares it. */
export function addTopBlock(loadingFile: string, block: Block): void {
  const context = currentContext();
  const evaluating = context.relative(context.loader.evaluatingFile() ?? loadingFile);
  const file = isTestFile(evaluating) ? evaluating : loadingFile;
  if (!context.blocks.has(file)) context.blocks.set(file, []);
  context.blocks.get(file)!.push(block);
}

/** The top-level blocks of a loaded test file, whose path is relative to the root. */
export function topBlocksOf(file: string): readonly Block[] {
  return (currentContext().blocks.get(file) ?? []) as Block[];
}

/** Call this whenever the project's modules are to be loaded again. */
export function forgetBlocks(): void {
  currentContext().blocks.clear();
}
