import fs from 'node:fs';
import type { RunEvent, RunInfo, ShardInfo, Summary } from '../../model/event.js';
import type { SuiteInfo, SuiteResult } from '../../model/result.js';
import { matches, type Schema } from '../../model/schema.js';
import { ResultTree } from '../../model/result-tree.js';
import { RUN_LEVEL_EVENT, SHARD_RUN, SUITE_RESULT, SUMMARY, TEST_RESULT, TIMELINE } from './schemas.js';
import { stopReason } from '../format/summary-text.js';
import { TAP_DATA_VERSION } from './write.js';
import { type ParsedTap, parseTap } from './parse.js';

/** What the saved TAP of one shard holds. */
export interface ShardReport {
  file: string;
  run?: RunInfo & { shard: ShardInfo };
  /** The events of each top-level suite that is whole. */
  suites: RunEvent[][];
  /** The events that belong to no suite. */
  runLevel: RunEvent[];
  summary?: Summary;
  /** Why it cannot be trusted, as a sentence. */
  problem?: string;
}

const SAVE = 'Save each part with --shard i/n --reporter tap=FILE.';

// Windows PowerShell saves a redirected stream as UTF-16.
function decode(bytes: Buffer): string {
  return bytes.toString(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : 'utf8');
}

function suiteInfoOf({ id, name, fullName, file, line, kind }: SuiteResult): SuiteInfo {
  return { id, name, fullName, file, kind, ...(line !== undefined && { line }) };
}

// The data of a suite follows its test point, so its events are those of the subtest just before.
function nodesOf({ items }: ParsedTap): RunEvent[][] {
  const nodes: RunEvent[][] = [];
  let inner: ParsedTap | undefined;
  for (const item of items) {
    if ('point' in item) inner = item.inner;
    if (!('data' in item)) continue;
    const { test, suite, timeline } = item.data;
    if (matches(TEST_RESULT, test)) nodes.push([{ type: 'test:end', result: test }]);
    if (!matches(SUITE_RESULT, suite)) continue;
    nodes.push([
      { type: 'suite:start', suite: suiteInfoOf(suite) },
      ...(inner ? nodesOf(inner).flat() : []),
      { type: 'suite:end', result: suite, ...(matches(TIMELINE, timeline) && { timeline }) },
    ]);
  }
  return nodes;
}

function isBroken({ problems, items }: ParsedTap): boolean {
  return (
    problems.length > 0 || items.some((item) => 'inner' in item && item.inner && (!item.point || isBroken(item.inner)))
  );
}

function hasFailure({ items }: ParsedTap): boolean {
  return items.some((item) => {
    const { point, inner } = 'point' in item ? item : { point: undefined, inner: undefined };
    return point && !point.todo && (!point.ok || (inner && hasFailure(inner)));
  });
}

// The test points, the data beside them and the totals at the end must give the same verdict.
function isConsistent({ suites, runLevel }: ShardReport, summary: Summary, tap: ParsedTap): boolean {
  const results = new ResultTree();
  for (const event of [...suites.flat(), ...runLevel]) results.add(event);
  const { methods, failed } = results.summarize(0).counts;
  const isExplained = failed > 0 || (!hasFailure(tap) && (summary.passed || stopReason(summary) !== undefined));
  return methods === summary.counts.methods && failed === summary.counts.failed && isExplained;
}

function problemOf(shard: ShardReport, tap: ParsedTap, versions: unknown[]): string | undefined {
  const { file, run, summary } = shard;
  if (versions.length === 0) return `${file} is cut short, or is not the TAP of a shard. ${SAVE}`;
  if (versions[0] !== TAP_DATA_VERSION) {
    return `${file} has format version ${String(versions[0])}, not ${TAP_DATA_VERSION}. Merge it with the testsfor that wrote it.`;
  }
  if (versions.length > 1) return `${file} holds ${versions.length} runs. Give each shard a file of its own.`;
  if (!run) return `${file} is damaged: its first lines do not say which shard it is. Run that shard again.`;
  const again = `Run shard ${run.shard.index}/${run.shard.total} again.`;
  if (!summary || tap.problems.some((problem) => problem.includes('no plan'))) return `${file} is cut short. ${again}`;
  if (isBroken(tap) || !isConsistent(shard, summary, tap))
    return `${file} is damaged: its results do not add up. ${again}`;
  return undefined;
}

/** Reads what `--shard` and the `tap` reporter saved. Whatever is wrong with the file becomes its `problem`. */
export function readShard(file: string): ShardReport {
  let text: string;
  try {
    text = decode(fs.readFileSync(file));
  } catch (error) {
    return { file, suites: [], runLevel: [], problem: `Cannot read ${file} (${(error as Error).message}). ${SAVE}` };
  }
  const tap = parseTap(text);
  const data = tap.items.flatMap((item) => ('data' in item ? [item.data] : []));
  const versions = data.flatMap(({ version }) => version ?? []);
  const shard: ShardReport = { file, suites: [], runLevel: [] };
  if (versions[0] === TAP_DATA_VERSION) {
    const all = <T>(key: string, schema: Schema<T>) => data.flatMap((item) => schema.parse(item[key]) ?? []) as T[];
    shard.run = all('run', SHARD_RUN).at(-1);
    [shard.summary] = all('summary', SUMMARY);
    shard.suites = nodesOf(tap);
    shard.runLevel = all('event', RUN_LEVEL_EVENT);
  }
  return { ...shard, problem: problemOf(shard, tap, versions) };
}
