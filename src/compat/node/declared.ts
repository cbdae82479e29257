import { AsyncLocalStorage } from 'node:async_hooks';
import type { Place } from '../../model/result.js';

export const NODE_MAJOR = parseInt(process.versions.node);

export type HookKind = 'before' | 'after' | 'beforeEach' | 'afterEach';
export type Body = (this: object, context: object, done?: (error?: unknown) => void) => unknown;

export interface Options {
  skip?: boolean | string;
  todo?: boolean | string;
  only?: boolean;
  timeout?: number;
  concurrency?: number | boolean;
  plan?: number;
  signal?: AbortSignal;
  tags?: string[];
  expectFailure?: unknown;
}

export interface DeclaredHook {
  body: Body;
  timeout: number | undefined;
}

/** A file, a suite or a test of node:test. Each can have hooks and children. */
export class Declared {
  readonly children: Declared[] = [];
  readonly hooks: Record<HookKind, DeclaredHook[]> = { before: [], after: [], beforeEach: [], afterEach: [] };
  /** What the body of a suite threw. */
  readonly errors: unknown[] = [];
  /** Set once its children have been read. One that came later would never run. */
  isClosed = false;
  /** Node 20 leaves out the hooks that are declared after a suite, around it. */
  readonly #inherited: Pick<Declared['hooks'], 'beforeEach' | 'afterEach'> | undefined;

  constructor(
    readonly kind: 'file' | 'suite' | 'test',
    readonly name: string,
    readonly options: Options,
    readonly body: Body | undefined,
    readonly parent: Declared | undefined,
    readonly locate: () => Place | undefined,
  ) {
    if (NODE_MAJOR < 22 && parent)
      this.#inherited = { beforeEach: parent.eachHooks('beforeEach'), afterEach: parent.eachHooks('afterEach') };
  }

  get fullName(): string {
    return this.parent?.parent ? `${this.parent.fullName} > ${this.name}` : this.name;
  }

  /** How many of its children may run at once. */
  get concurrency(): number {
    const given = this.inherited('concurrency');
    return given === true ? Infinity : given || 1;
  }

  /** Its own value of an option, or else that of the nearest parent that has one. */
  inherited<Key extends keyof Options>(key: Key): Options[Key] {
    return this.options[key] ?? this.parent?.inherited(key);
  }

  /** The hooks that run with each of its children, in order. */
  eachHooks(kind: 'beforeEach' | 'afterEach'): DeclaredHook[] {
    const outer = this.#inherited?.[kind] ?? this.parent?.eachHooks(kind) ?? [];
    return kind === 'beforeEach' ? [...outer, ...this.hooks[kind]] : [...this.hooks[kind], ...outer];
  }
}

/** What takes the declarations of the running code: a file that is loading, a suite's body, or a running test. */
export interface Container {
  declared: Declared;
  context: object;
  /** Returns the promise that `test` or `describe` returns. */
  add(child: Declared): Promise<void>;
  addHook(kind: HookKind, hook: DeclaredHook): void;
}

/** As in Node, a declaration finds its parent across an `await`. */
export const containers = new AsyncLocalStorage<Container>();
