import type { RunInfo, Summary } from '../../model/event.js';
import type { NodeInfo, TestResult } from '../../model/result.js';
import { plural } from '../../model/text.js';
import type { Paint, Style } from '../style.js';
import { durationText, placeText, visible } from '../text.js';

/** The name of a late failure that is reported as a separate test. */
export function lateName(owner: NodeInfo | undefined): string {
  return owner ? `${owner.fullName}, after it had ended` : 'A failure outside any test';
}

/** `written in StoreContract at t/contract.ts:4`, for a test that its class inherited. */
export function originText({ origin, writtenAt }: Pick<TestResult, 'origin' | 'writtenAt'>): string {
  return `written${origin ? ` in ${visible(origin)}` : ''}${writtenAt ? ` at ${placeText(writtenAt)}` : ''}`;
}

/** `(skipped: no database)`. */
export function withReason(what: string, reason: string | undefined): string {
  return reason ? `(${what}: ${visible(reason)})` : `(${what})`;
}

/** What a result's mark does not say: why it was skipped, or that it is flaky. */
export function remarkOf({ status, reason, retries }: Pick<TestResult, 'status' | 'reason' | 'retries'>): string {
  if (status === 'skipped' || status === 'todo') return withReason(status, reason);
  if (status === 'failed') return '';
  if (reason !== undefined) return withReason('todo, but passed', reason);
  return retries ? withReason('flaky', `passed on try ${retries.length + 1}`) : '';
}

/** Why the run stopped early, if it did. */
export function stopReason({ stopped, notRun }: Summary): string | undefined {
  return stopped ?? (notRun > 0 ? `${plural(notRun, 'test')} did not run` : undefined);
}

/** Counts that the totals line does not show: deselected, not run, flaky. */
export function runFacts(run: RunInfo | undefined, { counts, notRun, assertedNothing }: Summary): string[] {
  return [
    run?.shard && `shard ${run.shard.index}/${run.shard.total}`,
    run?.deselected && `${plural(run.deselected, 'test')} deselected`,
    notRun && `${plural(notRun, 'test')} not run`,
    assertedNothing && `${plural(assertedNothing, 'test')} made no assertions`,
    counts.flaky && `${counts.flaky} flaky`,
  ].filter((fact) => typeof fact === 'string');
}

/** `Took 1.25 s, 2 workers, 3 tests deselected`. */
export function runDescription(run: RunInfo | undefined, summary: Summary): string {
  return [
    `Took ${durationText(summary.duration)}`,
    ...(run && run.jobs > 1 ? [`${run.jobs} workers`] : []),
    ...(run?.seed === undefined ? [] : [`random order with seed ${run.seed}`]),
    ...runFacts(run, summary),
  ].join(', ');
}

export function statisticsLines({ counts }: Summary): string[] {
  return [`Test classes: ${counts.classes}`, `Test methods: ${counts.methods}`, `Assertions:   ${counts.assertions}`];
}

/** `N passed, N failed, N skipped`. */
export function totalsLine({ counts, passed }: Summary, style: Style): string {
  const part = (count: number, word: string, paint: Paint) => (count > 0 ? paint : String)(`${count} ${word}`);
  return style.bold(
    [
      part(counts.passed, 'passed', passed ? style.green : String),
      part(counts.failed, 'failed', style.red),
      part(counts.skipped, 'skipped', style.yellow),
    ].join(', '),
  );
}
