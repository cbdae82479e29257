import { UsageError } from '../../model/errors.js';
import type { RunEvent, RunInfo } from '../../model/event.js';
import { groupBy } from '../../model/groups.js';
import { ResultTree, type RunListener } from '../../model/result-tree.js';
import { compareText } from '../../model/text.js';
import { MAX_SHARDS } from '../../plan/shard-choice.js';
import { bareSuite } from '../bare-suite.js';
import { readShard, type ShardReport } from './shard-file.js';
import { stopReason } from '../format/summary-text.js';

type IdentifiedShard = ShardReport & Required<Pick<ShardReport, 'run'>>;

/** A reason not to trust the merged run, and the file or shard that it is about. */
interface MergeProblem {
  name: string;
  message: string;
}

function labelOf({ run: { shard } }: IdentifiedShard): string {
  return `shard ${shard.index}/${shard.total}`;
}

// The selection that most files agree on is taken for the run, so that the error names the file that differs.
function majorityOf(shards: readonly IdentifiedShard[]): IdentifiedShard[] {
  const groups = groupBy(shards, ({ run }) => `${run.shard.total} ${run.shard.selection}`);
  return [...groups.values()].sort((a, b) => b.length - a.length)[0] ?? [];
}

/** The shards whose results count, by index; the others add to `problems`. */
function acceptedShards(shards: readonly ShardReport[], problems: MergeProblem[]): IdentifiedShard[] {
  const known = shards.filter((shard): shard is IdentifiedShard => shard.run !== undefined);
  const majority = majorityOf(known);
  const byIndex = new Map<number, IdentifiedShard>();
  for (const shard of known) {
    const duplicate = byIndex.get(shard.run.shard.index);
    const refuse = (reason: string) => problems.push({ name: shard.file, message: `${shard.file} ${reason}` });
    if (!majority.includes(shard)) {
      const [other] = majority as [IdentifiedShard];
      refuse(
        `(${labelOf(shard)}) is from a different selection than ${other.file} (${labelOf(other)}).\n` +
          'Run every shard on the same code, with the same targets, filters, timings and number of shards.',
      );
    } else if (duplicate) refuse(`repeats ${labelOf(shard)}, which ${duplicate.file} holds too. Name each shard once.`);
    else byIndex.set(shard.run.shard.index, shard);
  }
  const total = Math.min(majority[0]?.run.shard.total ?? 0, MAX_SHARDS);
  for (let index = 1; index <= total; index++) {
    const name = `shard ${index}/${total}`;
    if (!byIndex.has(index)) problems.push({ name, message: `The report of ${name} is missing. Add its file.` });
  }
  return [...byIndex.values()].sort((a, b) => a.run.shard.index - b.run.shard.index);
}

function overlapsOf(shards: readonly IdentifiedShard[]): MergeProblem[] {
  const owners = new Map<string, IdentifiedShard>();
  return shards.flatMap((shard) => {
    const tests = shard.suites.flat().flatMap((event) => (event.type === 'test:end' ? event.result : []));
    const repeated = tests.find(({ id }) => owners.has(id));
    const other = repeated && owners.get(repeated.id)!;
    for (const { id } of tests) owners.set(id, shard);
    if (!other) return [];
    const message = `${repeated.fullName} ran in both ${other.file} and ${shard.file}, so the shards were not divided in the same way.`;
    return { name: shard.file, message };
  });
}

// Each worker of each shard gets a lane of its own on the timeline.
function suitesOf(shards: readonly IdentifiedShard[]): RunEvent[][] {
  let lanes = 0;
  const suites = shards.flatMap((shard) => {
    for (const end of shard.suites.map((events) => events.at(-1))) {
      if (end?.type === 'suite:end' && end.timeline) end.timeline.worker += lanes;
    }
    lanes += shard.run.jobs;
    return shard.suites;
  });
  const nameOf = ([first]: RunEvent[]) => (first?.type === 'suite:start' ? first.suite.name : '');
  return suites.sort((a, b) => compareText(nameOf(a), nameOf(b)));
}

function problemEvents({ name, message }: MergeProblem, index: number): RunEvent[] {
  return bareSuite(`merge:${index}`, name, [{ message }]);
}

// An empty shard passes, so a selection that matches nothing can only be detected here.
function checkSelection(shards: readonly IdentifiedShard[]): void {
  if (shards.some(({ summary }) => !summary?.passed)) return;
  const [first, ...others] = shards.map(({ run }) => run.shard);
  const target = first?.unmatched?.find((given) => others.every(({ unmatched }) => unmatched?.includes(given)));
  if (target !== undefined)
    throw new UsageError(`No test in any shard matches '${target}'. 'testsfor list' prints every test.`);
  if (first?.mayBeEmpty === false && shards.every(({ suites }) => suites.length === 0)) {
    throw new UsageError('No shard had a test to run. Give the shards --pass-with-no-tests if that is intended.');
  }
}

function runOf(shards: readonly IdentifiedShard[], root: string): RunInfo {
  const sum = (key: 'tests' | 'deselected' | 'jobs') => shards.reduce((total, { run }) => total + run[key], 0);
  const { seed, rerun = [] } = shards[0]?.run ?? {};
  const counts = { tests: sum('tests'), deselected: sum('deselected'), jobs: sum('jobs') || 1 };
  return { root, ...counts, rerun, ...(seed !== undefined && { seed }) };
}

/**
 * Replays the saved TAP of a run's shards as one run, from `run:start` to `run:end`, and returns its results. A shard that
 * is missing, repeated, cut short, damaged or from another selection is a failed suite of kind `file`.
 */
export function mergeShards(files: readonly string[], root: string, listener: RunListener): ResultTree {
  if (files.length === 0) throw new UsageError('Name the TAP files to merge, as in: testsfor merge 1.tap 2.tap');
  const all = files.map(readShard);
  const problems = all.flatMap(({ file, problem }) => (problem ? { name: file, message: problem } : []));
  const shards = acceptedShards(all, problems);
  if (problems.length === 0) checkSelection(shards);
  const events: RunEvent[] = [
    { type: 'run:start', run: runOf(shards, root) },
    ...suitesOf(shards).flat(),
    ...shards.flatMap(({ runLevel }) => runLevel),
    ...[...problems, ...overlapsOf(shards)].flatMap(problemEvents),
  ];
  const results = new ResultTree();
  const emit = (event: RunEvent): void => {
    results.add(event);
    listener(event, results);
  };
  events.forEach(emit);
  const stopped = shards.find(({ summary }) => summary && stopReason(summary) !== undefined);
  const duration = shards.reduce((longest, { summary }) => Math.max(longest, summary?.duration ?? 0), 0);
  const summary = results.summarize(duration, stopped && `${labelOf(stopped)}: ${stopReason(stopped.summary!)}`);
  emit({ type: 'run:end', summary });
  return results;
}
