import { failureAt } from '../../assert/failure.js';
import { currentContext } from '../../load/context.js';
import type { Failure, Place } from '../../model/result.js';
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

function evaluatingFile(): string | undefined {
  const context = currentContext();
  const file = context.loader.evaluatingFile();
  return file && context.relative(file);
}

/** What stands at the top of the test file that is loading, or of another test file that it imports. */
export function fileBlockOf(loadingFile: string): Block {
  const context = currentContext();
  const evaluating = evaluatingFile();
  const name = evaluating !== undefined && context.isTestFile(evaluating) ? evaluating : loadingFile;
  const locate = (): Place => ({ file: context.absolute(name) });
  if (!context.blocks.has(name)) context.blocks.set(name, emptyBlock({ name, options: {}, body() {}, locate }));
  return context.blocks.get(name) as Block;
}

/** Whether the module that is running is not the test file whose block this is. */
export function isHelperEvaluating(fileBlock: Block): boolean {
  return (evaluatingFile() ?? fileBlock.name) !== fileBlock.name;
}

/**
 * The top-level blocks of a loaded test file, whose path is relative to the root. If it has tests or hooks at its top,
 * that is one block, named after the file.
 */
export function topBlocksOf(file: string): readonly Block[] {
  const top = currentContext().blocks.get(file) as Block | undefined;
  if (!top) return [];
  const { children, cases, hooks, problems } = top;
  const hasHooks = cases.length > 0 || Object.values(hooks).some((list) => list.length > 0);
  if (!hasHooks && problems.length === 0 && children.every((child) => 'children' in child)) return children;
  if (children.length > 0 || !hasHooks) return [top];
  const message = `The hooks at the top of ${file} apply to describe and it, but the file has neither. In a class, use a hook such as test_setup.`;
  return [{ ...top, problems: [...problems, failureAt(message, top.locate())] }];
}

/** Call this whenever the project's modules are to be loaded again. */
export function forgetBlocks(): void {
  currentContext().blocks.clear();
}
