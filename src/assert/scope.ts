import { AsyncLocalStorage } from 'node:async_hooks';
import type { Lines } from '../model/outline.js';
import { isFailing, type Entry, type NodeInfo, type Place } from '../model/result.js';
import type { SnapshotEvent } from '../model/snapshot.js';

/** What a scope needs from whoever runs it. */
export interface ScopeHost {
  keepsPassing: boolean;
  verbose: boolean;
  failOnWarnings: boolean;
  /** Absent in a plain script. `update` is `--update-snapshots`. */
  snapshots?: { update: boolean; emit(event: SnapshotEvent): void };
  /** Takes an entry that came after its scope had ended. */
  late(scope: Scope, entry: Entry): void;
  /** Asks the run to end once the running tests have cleaned up. */
  bail(reason: string): void;
  /** Called before each try of a test. It may add clean-ups. */
  beforeTest?(scope: Scope): void;
  /** Adds a warning to the report. The place's `file` is absolute. */
  warn?(message: string, place: Place | undefined): void;
  /** The running test whose callback is on the stack, if work that `scope` started has called one. */
  callbackOwner?(scope: Scope): Scope | undefined;
}

/** `suite` is a class, an instance or a block; `file` is a file while it loads; `script` is a script with no class. */
export type ScopeKind = 'run' | 'file' | 'suite' | 'test' | 'subtest' | 'script';

export interface Cleanup {
  name: string;
  run(): unknown;
  /** It runs after the test's around hooks, which may still use what it disposes of. */
  afterAroundHooks?: boolean;
}

/** A warning of the code under test. Only `process.emitWarning` gives a `name` and a `code`. */
export interface CaughtWarning {
  message: string;
  name?: string | undefined;
  code?: string | undefined;
}

/** A mock that was made while a test file loaded. */
export interface DeclaredMock {
  /** The module whose top-level code made it, if that is known. */
  file: string | undefined;
  /** Puts it in place until the current scope ends. */
  resume(): void;
}

/** What the `expect` package has counted, and what `expect.assertions` and `expect.hasAssertions` ask for. */
export interface ExpectCalls {
  made: number;
  passed: number;
  exactly: number | null;
  atLeastOne: boolean;
}

const nowhere = (): undefined => undefined;

/** The state of a running test, subtest, suite or file, and the entries that it has recorded. */
export class Scope {
  readonly entries: Entry[] = [];
  /** Async assertions and subtests that must settle before the scope ends. */
  readonly pending: PromiseLike<unknown>[] = [];
  /** Run last first when the scope ends, after its hooks. Whoever ends a scope runs them. */
  readonly cleanups: Cleanup[] = [];
  /** These undo mocks. They run after `cleanups`, last first and synchronously, so that no mock can stay in place. */
  readonly restores: (() => void)[] = [];
  /** Only the scope of a test file that is loading has these. */
  declaredMocks: DeclaredMock[] | undefined;
  /** The async subtests that have not ended. Only a `lifetime` scope has them. */
  openSubtests: Set<Scope> | undefined;
  /** The hook that is running; `undefined` in a body. */
  phase: string | undefined;
  /** Every assertion made here. */
  assertions = 0;
  /** The assertions that count toward the plan: those of the body. */
  counted = 0;
  /** The passing checks that other libraries made in the body. */
  libraryChecks = 0;
  expectCalls: ExpectCalls | undefined;
  /** The snapshots that it has taken. `rewind` forgets all but the first `count`. */
  snapshots: { count: number; rewind(count: number): void } | undefined;
  planned: number | undefined;
  /** True when an override with no plan may add to its parent's. False once the test has called `plan()` itself. */
  planIsMinimum: boolean | undefined;
  failed = false;
  ended = false;
  /** The reason, once the scope has been skipped. */
  skipped: string | undefined;
  /** Called with each failing assertion; it may throw `Unwind`. A scope starts with its parent's. */
  onFailure: ((entry: Entry) => void) | undefined;
  /** Sees each entry as it is recorded. */
  onEntry: ((entry: Entry) => void) | undefined;
  /** Its failure was expected (a todo) or a retry followed, so late failures that are surely its own do not count. */
  excused = false;
  /** The harness stopped waiting for some of its code, which may still be running. */
  abandoned = false;
  /** The number of bytes that it has printed. */
  printed = 0;
  /** While set, the warnings of its code go here and nowhere else. */
  caughtWarnings: CaughtWarning[] | undefined;
  /** The warnings that no assertion expected. */
  strayWarnings: string[] | undefined;
  /** The source range of its test, once that has been looked up. */
  source: { file?: string; lines?: Lines | undefined } | undefined;
  /** The fixtures that last as long as this scope, by the object that they were built for. */
  fixtures: Map<object, Map<object, unknown>> | undefined;
  #controller: AbortController | undefined;

  constructor(
    readonly kind: ScopeKind,
    readonly parent: Scope | undefined,
    /** The test, suite or file that its failures are attributed to. */
    readonly owner: NodeInfo | undefined = parent?.owner,
    /** Where its owner is written, with an absolute `file`. */
    readonly locate: () => Place | undefined = nowhere,
    readonly host: ScopeHost = parent!.host,
  ) {
    this.onFailure = parent?.onFailure;
  }

  /** Adds an entry. After the scope's end, it goes to the host as a late one. */
  record(entry: Entry): void {
    if (this.ended) return this.host.late(this, entry);
    if (entry.kind === 'assertion' || entry.kind === 'subtest') {
      this.assertions++;
      if (this.phase === undefined) this.counted++;
      else entry.phase ??= this.phase;
    } else if (entry.kind === 'error' && this.phase !== undefined) entry.phase ??= this.phase;
    if (isFailing(entry)) this.failed = true;
    this.onEntry?.(entry);
    const plainPass = entry.kind === 'assertion' && entry.passed && entry.todo === undefined;
    if (!plainPass || this.host.keepsPassing) this.entries.push(entry);
  }

  /** Counts a passing check of another library. It has no entry, and after the scope's end it means nothing. */
  countLibraryCheck(): void {
    if (this.ended) return;
    this.assertions++;
    if (this.phase === undefined) this.libraryChecks++;
  }

  /** The number that a plan is compared with. Other libraries' checks count only where none of ours was made. */
  get ranInBody(): number {
    return this.counted || this.libraryChecks;
  }

  get isSkipped(): boolean {
    return this.skipped !== undefined;
  }

  /** Fires on a timeout or an interrupt. Few tests use it, so it is made on demand. */
  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  /** Fires the signal. Its listeners run in this scope. */
  abort(reason: Error): void {
    this.run(() => (this.#controller ??= new AbortController()).abort(reason));
  }

  /** Adds to the number of assertions that the body must make. */
  plan(count: number): void {
    this.planned = (this.planned ?? 0) + count;
  }

  /** This scope, or the nearest one around it, of one of these kinds. */
  closest(...kinds: ScopeKind[]): Scope | undefined {
    return kinds.includes(this.kind) ? this : this.parent?.closest(...kinds);
  }

  /** Whether this is that scope, or is somewhere inside it. */
  isWithin(outer: Scope): boolean {
    return this === outer || (this.parent?.isWithin(outer) ?? false);
  }

  /** The scope whose end undoes what is made here: a subtest's mocks and clean-ups last as long as its test. */
  get lifetime(): Scope {
    return this.kind === 'subtest' ? this.parent!.lifetime : this;
  }

  /** Calls `body` so that it, and all the async work that it starts, records here. */
  run<T>(body: () => T): T {
    const outer = entered;
    // oxlint-disable-next-line no-this-alias
    entered = this;
    try {
      return storage.run(this, body);
    } finally {
      entered = outer;
    }
  }
}

const storage = new AsyncLocalStorage<Scope>();

/** Code called through `run()` belongs to that scope, even if another test is on the stack. */
let entered: Scope | undefined;
let fallback: () => Scope;

/** Sets the scope for code that no scope started: that of the run or of a plain script. Returns the earlier choice. */
export function setFallbackScope(provide: () => Scope): () => Scope {
  const earlier = fallback;
  fallback = provide;
  return earlier;
}

/** The scope whose `run()` is on the call stack, if any. */
export function enteredScope(): Scope | undefined {
  return entered;
}

/** The scope that started the code that is running, if one did. It may have ended. */
export function startingScope(): Scope | undefined {
  return storage.getStore();
}

/** The scope that started the running code, or else the outermost. Unlike `currentScope`, it never reads the stack. */
export function ambientScope(): Scope {
  return storage.getStore() ?? fallback();
}

/** The scope that the running code records into. */
export function currentScope(): Scope {
  const scope = ambientScope();
  if (scope === entered || (scope.kind === 'test' && !scope.ended)) return scope;
  return scope.host.callbackOwner?.(scope) ?? scope;
}
