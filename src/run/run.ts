import { dieOnFailure } from '../assert/control.js';
import { failureAt } from '../assert/failure.js';
import { ambientScope, Scope, type ScopeHost } from '../assert/scope.js';
import { relativeToRoot } from '../load/root.js';
import type { HarnessEvent } from '../model/event.js';
import { isFailing, type Entry, type NodeInfo, type Place } from '../model/result.js';
import { callbackOwner, isInDoubt, isInSharedWork, withDoubtNoted } from './attribution.js';
import type { Isolation } from './isolation.js';
import type { RunHost, RunSettings } from './settings.js';
import { withoutWatchdog, withoutTimeLimit } from '../model/heartbeat.js';
import { activeSteps, unpausedSteps } from './process/running-steps.js';

/** A timer that asserts for ever must not bury the report. */
const MOST_LATE_FAILURES = 5;

/** One process's part of a run: it has the outermost scope, and reports what arrives after its test has ended. */
export class Run implements ScopeHost, RunHost {
  readonly root: Scope;
  readonly closers = new Set<() => void>();
  readonly verbose: boolean;
  readonly failOnWarnings: boolean;
  readonly snapshots: NonNullable<ScopeHost['snapshots']>;
  stopped: string | undefined;
  wasInterrupted = false;
  /** Set by whoever loads test files. */
  isolation: Isolation | undefined;
  /** If set, only the events that it accepts are passed on. */
  admits: ((event: HarnessEvent) => boolean) | undefined;
  /** Called when the run is first stopped, and when it is interrupted. */
  onStop: ((reason: string, isInterrupt: boolean) => void) | undefined;
  readonly #warned = new Set<string>();
  readonly #lateFailures = new Map<string | undefined, number>();

  constructor(
    readonly settings: RunSettings,
    private readonly sink: (event: HarnessEvent) => void,
    readonly keepsPassing: boolean,
  ) {
    this.verbose = settings.verbose;
    this.failOnWarnings = settings.failOnWarnings;
    this.snapshots = { update: settings.updateSnapshots, emit: this.emit };
    this.root = this.lastingScope(undefined);
    if (settings.dieOnFail) this.root.onFailure = dieOnFailure;
  }

  readonly emit = (event: HarnessEvent): void => {
    if (this.admits?.(event) === false) return;
    if (activeSteps.length === 0) withoutWatchdog(this.sink, event);
    else withoutTimeLimit(this.sink.bind(undefined, event));
    if (!this.settings.bail) return;
    const hasEnded = event.type === 'test:end' || event.type === 'suite:end';
    const failed = hasEnded && event.result.status === 'failed' ? event.result : undefined;
    if (failed) this.bail(`${'blocked' in failed ? failed.suite : failed.fullName} failed`);
    else if (event.type === 'late') this.bail(`${event.owner?.fullName ?? 'the run'} failed`);
  };

  /** A scope that lasts as long as the run. No result will hold its entries, so each is reported as it comes. */
  lastingScope(parent: Scope | undefined, owner?: NodeInfo, locate?: Scope['locate']): Scope {
    const scope = new Scope('run', parent, owner, locate, this);
    scope.onEntry = (entry) => {
      scope.entries.length = 0;
      if (isFailing(entry) || 'text' in entry) this.#report(owner, entry);
    };
    return scope;
  }

  late(scope: Scope, entry: Entry): void {
    const { lifetime } = scope;
    if ('text' in entry) return lifetime.ended ? this.#report(scope.owner, entry) : lifetime.record(entry);
    const isHarmless = !isFailing(entry);
    // A callback's work may outlast its test and still be within the life of the class whose server called it.
    const starter = ambientScope();
    if (isHarmless && starter.lifetime !== lifetime && starter.kind !== 'test' && !starter.ended) return;
    if (isHarmless && (lifetime.excused || lifetime.abandoned)) return;
    if (lifetime.excused) return this.#lateFromExcused(lifetime, entry);
    const isShared = !isHarmless && lifetime.kind === 'test' && lifetime.ended && isInSharedWork();
    const failure = isHarmless ? tooLate(entry, scope) : isShared ? withDoubtNoted(entry, lifetime, false) : entry;
    if (lifetime.ended) this.#report(scope.owner, failure);
    else lifetime.record(failure);
  }

  beforeTest(scope: Scope): void {
    this.isolation?.beforeTest(scope);
  }

  readonly callbackOwner = callbackOwner;

  warn(message: string, place: Place | undefined): void {
    const key = `${place?.file}:${place?.line}:${place?.column ?? message}`;
    if (this.#warned.has(key)) return;
    this.#warned.add(key);
    const { file, line } = place ?? {};
    this.emit({ type: 'warning', message, ...(file && { place: { file: relativeToRoot(file), line } }) });
  }

  bail(reason: string): void {
    if (this.stopped !== undefined) return;
    this.stopped = reason;
    this.onStop?.(reason, false);
  }

  /** Ends the run as Ctrl-C does: running steps are cancelled, and clean-ups still run. */
  interrupt(reason: string): void {
    this.stopped = reason;
    this.wasInterrupted = true;
    this.onStop?.(reason, true);
    for (const step of unpausedSteps()) {
      if (step.isCleanup) continue;
      step.cancel(reason);
      for (let scope = step.scope.parent; scope; scope = scope.parent)
        scope.abort(new DOMException(reason, 'AbortError'));
    }
  }

  /** Reports all running tests and suites as unfinished, because the process is about to end. */
  closeAll(reason: string): void {
    this.stopped ??= reason;
    for (const close of [...this.closers].reverse()) close();
    this.closers.clear();
  }

  #lateFromExcused(test: Scope, entry: Entry): void {
    if (isInDoubt(test, entry)) return this.#report(test.owner, withDoubtNoted(entry, test));
    const cause = ('failure' in entry && entry.failure?.message.split('\n', 1)[0]) || 'a subtest failed';
    this.warn(`A todo or an earlier try of ${test.owner?.fullName} failed after it had ended: ${cause}`, test.locate());
  }

  #report(owner: NodeInfo | undefined, entry: Entry): void {
    if ('text' in entry) {
      const isPrinted = entry.kind === 'stdout' || entry.kind === 'stderr';
      if (entry.kind === 'note' && !this.verbose) return;
      return this.emit({
        type: 'output',
        stream: entry.kind === 'stderr' ? 'stderr' : 'stdout',
        text: isPrinted ? entry.text : `${entry.text}\n`,
      });
    }
    const count = (this.#lateFailures.get(owner?.id) ?? 0) + 1;
    this.#lateFailures.set(owner?.id, count);
    if (count <= MOST_LATE_FAILURES) this.emit({ type: 'late', ...(owner && { owner }), entry });
    if (count !== MOST_LATE_FAILURES + 1) return;
    this.emit({
      type: 'warning',
      message: `${owner?.fullName ?? 'The run'} has more late failures than the ${MOST_LATE_FAILURES} shown.`,
    });
  }
}

function tooLate(entry: Entry, { kind }: Scope): Entry {
  const what =
    { test: 'test had ended', subtest: 'subtest had ended', file: 'file had loaded' }[kind as string] ??
    'class or block had ended';
  const { message, notes } = failureAt(`an assertion ran after its ${what}`, undefined, [
    'Await the code that causes it.',
  ]);
  return { kind: 'error', failure: { ...('failure' in entry && entry.failure), message, notes } };
}
