import { relativeToRoot } from '../load/root.js';
import type { Summary } from '../model/event.js';
import { fileOfId, plannedTests, type Plan, type PlannedSuite, type PlannedTest } from '../model/plan.js';
import type { ResultTree, RunListener } from '../model/result-tree.js';
import { runCommand } from '../session/run-command.js';
import type { CommandResult } from '../session/session.js';
import type { PlanListener, Settings } from '../options/settings.js';
import { readRecord, recordFile, writeRecord } from './failure-record.js';
import { tracerFor, UsageRecorder } from './usage-recorder.js';

const { pid } = process;

/** Whether the call leaves tests out. Filters in the configuration do not count, because they define the suite. */
function isPartial({ selection, options, flags }: Settings): boolean {
  const isFiltered = ['tags', 'excludeTags', 'include', 'exclude'].some((key) => flags[key] !== undefined);
  return isFiltered || selection.classes.length > 0 || options.shard !== undefined;
}

function idsOf(node: PlannedSuite | PlannedTest): string[] {
  if ('load' in node) return [node.info.file];
  const tests = plannedTests(node);
  return tests.length > 0 ? tests.map(({ info }) => info.id) : [node.info.id];
}

function endedIds(results: ResultTree): Set<string> {
  return new Set(results.results().map(({ id }) => id));
}

function hasFaults(node: PlannedSuite | PlannedTest): boolean {
  return 'faults' in node && (node.faults.length > 0 || node.children.some(hasFaults));
}

/** Updates the record of failures with one run. It removes only what the run has shown to be fixed. */
class Recorder implements PlanListener {
  readonly #file = recordFile();
  #files: string[] = [];
  #plan: Plan | undefined;
  #isEntered = false;
  #hasEnded = false;

  constructor(
    private readonly settings: Settings,
    private readonly gone: ReadonlySet<string>,
  ) {}

  onFiles(files: readonly string[]): void {
    this.#files = files.map(relativeToRoot);
    if (this.settings.options.cache !== false) this.#update((earlier) => earlier, this.#files);
  }

  onPlan(plan: Plan): void {
    this.#plan = plan;
  }

  readonly onEvent: RunListener = (event, results) => {
    if (event.type !== 'run:end') return;
    this.#hasEnded = true;
    this.#update((earlier) => [
      ...(earlier.length > 0 ? earlier.filter(this.#isUnresolved(results)) : []),
      ...(event.summary.passed && this.#plan ? [] : this.#toRerun(results, event.summary)),
    ]);
  };

  /** For a run that was refused before it began. */
  abandon(): void {
    if (!this.#hasEnded) this.#update((earlier) => earlier);
  }

  #update(change: (earlier: string[]) => string[], running?: string[]): void {
    const record = readRecord(this.#file, this.#isEntered) ?? { failed: [], running: {} };
    this.#isEntered = running !== undefined;
    if (running) record.running[pid] = running;
    else delete record.running[pid];
    writeRecord(this.#file, { ...record, failed: [...new Set(change(record.failed))] });
  }

  /** Tells which earlier failures this run has neither run again nor shown to be gone. */
  #isUnresolved(results: ResultTree): (id: string) => boolean {
    const { only, narrowFiles } = this.settings.selection;
    const loaded = new Set(this.#files);
    const ended = endedIds(results);
    const isWholeSuite = !isPartial(this.settings) && !only && !narrowFiles;
    const ranAll = this.#plan?.deselected === 0 && this.settings.options.shard === undefined;
    const tests = new Set(this.#plan?.suites.flatMap(plannedTests).map(({ info }) => info.id));
    return (id) => {
      if (!this.#plan) return true;
      if (this.gone.has(id) || (ranAll && isWholeSuite && this.settings.flags['dir'] === undefined)) return false;
      if (tests.has(id)) return !ended.has(id);
      if (!loaded.has(fileOfId(id))) return true;
      if (ranAll) return false;
      const standsForTests = id === fileOfId(id) || ended.has(id);
      return !standsForTests || isPartial(this.settings) || only?.has(id) === false;
    };
  }

  #toRerun(results: ResultTree, { notRun, stopped }: Summary): string[] {
    if (!this.#plan) return this.#files;
    const isCutShort = notRun > 0 || stopped !== undefined;
    // A check such as --typecheck has no file, and no test would show whether it is fixed.
    const failures = results.failures().filter(({ node }) => node?.file !== '');
    const unexplained = new Set(failures.map(({ node }) => node?.id));
    const ended = endedIds(results);
    const visit = (node: PlannedSuite | PlannedTest): string[] => {
      const inside = 'children' in node ? node.children.flatMap(visit) : [];
      const isMissed = isCutShort && !ended.has(node.info.id);
      return unexplained.delete(node.info.id) || isMissed ? idsOf(node) : inside;
    };
    // Fixing a class's error or its data may change the ids of its tests.
    const found = this.#plan.suites.flatMap((suite) => {
      const ids = visit(suite);
      return ids.length > 0 && hasFaults(suite) ? suite.info.id : ids;
    });
    const files = this.#files.filter((file) => unexplained.delete(file));
    // What failed outside the test files, such as a global teardown, may come from any test.
    return [...found, ...files, ...(unexplained.size > 0 ? this.#plan.suites.flatMap(idsOf) : [])];
  }
}

/** Runs the tests, and records what `--failed` and `--changed` need to know. `gone` gets the recorded ids that no longer exist. */
export function runAndRecord(
  settings: Settings,
  observers: readonly RunListener[],
  gone: ReadonlySet<string> = new Set(),
): Promise<CommandResult> {
  const recorder = new Recorder(settings, gone);
  const tracer = tracerFor(settings);
  const recorders = [recorder, ...(tracer ? [new UsageRecorder(settings, tracer)] : [])];
  const planListeners = [...settings.planListeners, ...recorders];
  const listeners = [...recorders.map(({ onEvent }) => onEvent), ...observers];
  return runCommand({ ...settings, planListeners, tracer }, listeners).finally(() => {
    recorder.abandon();
    tracer?.stop();
  });
}
