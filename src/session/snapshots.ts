import type { Context } from '../load/context.js';
import type { Emit } from '../model/event.js';
import { resultOf, suitesIn, testsIn } from '../model/result-node.js';
import type { ResultTree } from '../model/result-tree.js';
import type { SnapshotEvent } from '../model/snapshot.js';
import { plural } from '../model/text.js';
import { SnapshotStore } from '../snapshot/store.js';

export interface SnapshotRun {
  context: Context;
  results: ResultTree;
  /** The test files in which some test was not selected. `undefined` if the run ended early, so any may be. */
  partialFiles: ReadonlySet<string> | undefined;
  update: boolean;
  emit: Emit;
}

/** The files whose tests all ran and passed. A test that failed or skipped may not have reached its snapshots. */
function completeFiles({ results, partialFiles }: SnapshotRun): string[] {
  if (!partialFiles) return [];
  const files = new Set(results.roots.map((root) => resultOf(root).file));
  for (const root of results.roots) {
    const hasPassed = [...suitesIn([root]), ...testsIn([root])].every(({ status }) => status === 'passed');
    if (!hasPassed || results.statusOf(root) !== 'passed') files.delete(resultOf(root).file);
  }
  return [...files].filter((file) => !partialFiles.has(file));
}

/** Stores the snapshots that a run has taken, and reports what changed. */
export function saveSnapshots(events: readonly SnapshotEvent[], run: SnapshotRun): void {
  const { context, update, emit } = run;
  const store = new SnapshotStore();
  for (const event of events) store.add(event);
  const complete = completeFiles(run).map((file) => context.absolute(file));
  const { written, removed, obsolete, failures } = store.save(complete, update);
  for (const { owner, failure } of failures)
    emit({ type: 'late', ...(owner && { owner }), entry: { kind: 'error', failure } });
  for (const [file, keys] of obsolete) {
    const message = `No test uses ${plural(keys.length, 'snapshot')} in this file, such as '${keys[0]}'. --update-snapshots removes what is obsolete.`;
    emit({ type: 'warning', message, place: { file: context.relative(file) } });
  }
  const changes = [written > 0 && `${written} written`, removed > 0 && `${removed} removed`].filter(Boolean);
  if (changes.length > 0) emit({ type: 'output', stream: 'stdout', text: `Snapshots: ${changes.join(', ')}.\n` });
}
