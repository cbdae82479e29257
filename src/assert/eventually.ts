import type { Problem } from '../compare/explain.js';
import { briefly } from '../compare/format.js';
import { optionsProblem } from '../compare/options-problem.js';
import { Unwind } from '../model/errors.js';
import { clearTimeout, LONGEST_TIMER, now, Promise, setTimeout } from '../model/originals.js';
import { isFailing, type Entry, type Failure } from '../model/result.js';
import { where } from '../model/schema.js';
import { plural } from '../model/text.js';
import { bodyProblem } from './body.js';
import { failureFromError } from './failure.js';
import { record } from './record.js';
import { currentScope, Scope } from './scope.js';
import { planProblem, track, tryCallIn, type Completion } from './settle.js';
import { CallSite } from './site.js';

/** The options of `eventually`. */
export interface EventuallyOptions {
  /** How long to keep trying, in milliseconds. The default is 1000. */
  timeout?: number;
  /** The pause between two tries, in milliseconds. The default is 20. */
  interval?: number;
}

const MILLISECONDS = where('a number of milliseconds, 0 or more', (value) => typeof value === 'number' && value >= 0);

/** One call of the body. Its assertions stay here, so that only those of the last try count. */
class Try extends Scope {
  /** Set when `eventually` has stopped waiting for it, and has failed for that reason. */
  isGivenUp = false;

  constructor(private readonly outer: Scope) {
    super('subtest', outer);
    this.onFailure = undefined;
  }

  override record(entry: Entry): void {
    // An uncaught error is not a failed try, and must not be lost with one.
    if (entry.kind === 'error' || (this.ended && !this.isGivenUp)) this.outer.record(entry);
    else if (!this.ended) super.record(entry);
  }

  /** Why the try failed; nothing if it passed. */
  failures(completion: Completion, site: CallSite): Failure[] {
    const found = failuresIn(this.entries);
    if (completion.threw) return [...found, failureFromError(completion.error, site.frames()[0])];
    // `eventually(() => isReady)` is meant as a condition, and must not pass at once.
    const isFalse = this.assertions === 0 && !completion.value && completion.value !== undefined;
    const message = isFalse ? `it returned ${briefly(completion.value)}` : planProblem(this);
    return message === undefined ? found : [...found, { message }];
  }
}

function failuresIn(entries: readonly Entry[]): Failure[] {
  return entries
    .filter(isFailing)
    .flatMap((entry) => (entry.kind === 'subtest' ? failuresIn(entry.entries) : (entry.failure ?? [])));
}

/** Waits on a real timer for `milliseconds`, or for `work` if that comes first. */
function waitFor<T>(milliseconds: number, work?: T | Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(undefined), Math.min(milliseconds, LONGEST_TIMER));
    if (work) void Promise.resolve(work).then((value) => (clearTimeout(timer), resolve(value)));
  });
}

async function keepTrying(
  body: () => unknown,
  { timeout = 1000, interval = 20 }: EventuallyOptions,
  site: CallSite,
): Promise<boolean> {
  const outer = currentScope();
  const { lifetime } = outer;
  const deadline = now() + timeout;
  const snapshotsBefore = lifetime.snapshots?.count ?? 0;
  let causes: Failure[] = [];
  for (let tries = 1; ; tries++) {
    const attempt = new Try(outer);
    const completion = await waitFor(Math.max(deadline - now(), interval), tryCallIn(attempt, body));
    attempt.ended = true;
    attempt.isGivenUp = !completion;
    if (completion?.threw && Unwind.is(completion.error)) throw completion.error;
    if (lifetime.ended) return false;
    if (completion) causes = attempt.failures(completion, site);
    const hasPassed = completion !== undefined && causes.length === 0;
    if (hasPassed || !completion || now() >= deadline || lifetime.signal.aborted) {
      for (const entry of attempt.entries) if ('text' in entry) outer.record(entry);
      return record(hasPassed ? undefined : timedOut(timeout, tries, causes), undefined, site);
    }
    lifetime.snapshots?.rewind(snapshotsBefore);
    await waitFor(Math.min(interval, deadline - now()));
  }
}

function timedOut(timeout: number, tries: number, causes: Failure[]): Problem {
  const last = causes[0]?.message.split('\n', 1)[0] ?? 'it had not finished';
  const message = `still failing after ${timeout} ms and ${plural(tries, 'try', 'tries')}: ${last}`;
  return { message, ...(causes.length > 0 && { causes }) };
}

/**
 * Calls `body` again and again, until its assertions pass and it does not throw. It counts as one assertion, and a
 * failure shows the last try. It waits in real time, even with `fakeTimers`.
 *
 * @example await eventually(() => is(queue.size, 0), { timeout: 5000 });
 */
export function eventually(body: () => unknown, options: EventuallyOptions = {}): Promise<boolean> {
  const wrongOption = optionsProblem('eventually', options, { timeout: MILLISECONDS, interval: MILLISECONDS });
  const problem = bodyProblem(body, 'eventually(() => is(got, expected))') ?? (wrongOption && { message: wrongOption });
  if (problem) return Promise.resolve(record(problem, undefined));
  return track(currentScope(), keepTrying(body, options, new CallSite()));
}
