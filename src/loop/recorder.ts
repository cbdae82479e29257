import { relativeToRoot } from '../load/root.js';
import type { Emit, RunEvent } from '../model/event.js';
import { plannedTests, type Plan, type PlannedSuite, type PlannedTest } from '../model/plan.js';
import { isFailing } from '../model/result.js';
import { runCommand } from '../session/run-command.js';
import type { CommandResult } from '../session/session.js';
import type { PlanListener, Settings } from '../options/settings.js';
import { fileOfId, readRecord, recordFile, writeRecord } from './failure-record.js';

const { pid } = process;

/** Whether the call leaves tests out. The filters of the configuration do not count: they say what the suite is. */
function isPartial({ selection, options, flags }: Settings): boolean {
  const isFiltered = ['tags', 'excludeTags', 'include', 'exclude'].some((key) => flags[key] !== undefined);
  return isFiltered || selection.classes.length > 0 || options.shard !== undefined;
}

function idsOf(node: PlannedSuite | PlannedTest): string[] {
  const tests = plannedTests(node);
  return tests.length > 0 ? tests.map(({ info }) => info.id) : [node.info.id];
}

function hasFaults(node: PlannedSuite | PlannedTest): boolean {
  return 'faults' in node && (node.faults.length > 0 || node.children.some(hasFaults));
}

/** Brings the record of failures up to date with one run. It forgets only what the run has shown to be mended. */
class Recorder implements PlanListener {
  readonly #file = recordFile();
  #files: string[] = [];
  #plan: Plan | undefined;
  /** A list, since most runs never look an id up. */
  readonly #ended: string[] = [];
  /** The ids of whatever failed by itself; `''` stands for a failure whose source is unknown. */
  readonly #failed = new Set<string>();
  #isEntered = false;
  #hasEnded = false;
  #isCutShort = false;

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

  readonly add = (event: RunEvent): void => {
    if (event.type === 'test:end' || event.type === 'suite:end') {
      const { id, file, status, entries } = event.result;
      // A check, such as --typecheck, has no file: no test would show whether it is mended.
      if (file === '') return;
      this.#ended.push(id);
      if (status === 'failed' && (event.type === 'test:end' || entries.some(isFailing))) this.#failed.add(id);
    } else if (event.type === 'late') this.#failed.add(event.owner?.id ?? '');
    else if (event.type === 'run:end') {
      this.#hasEnded = true;
      this.#isCutShort = event.summary.notRun > 0 || event.summary.stopped !== undefined;
      this.#update((earlier) => [
        ...(earlier.length > 0 ? earlier.filter(this.#standsStill()) : []),
        ...this.#toRerun(),
      ]);
    }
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

  #standsStill(): (id: string) => boolean {
    const { only, narrowFiles } = this.settings.selection;
    const loaded = new Set(this.#files);
    const ended = new Set(this.#ended);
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

  #toRerun(): string[] {
    if (!this.#plan) return this.#files;
    if (this.#failed.size === 0 && !this.#isCutShort) return [];
    const unexplained = new Set(this.#failed);
    const ended = new Set(this.#ended);
    const visit = (node: PlannedSuite | PlannedTest): string[] => {
      const inside = 'children' in node ? node.children.flatMap(visit) : [];
      const isMissed = this.#isCutShort && !ended.has(node.info.id);
      return unexplained.delete(node.info.id) || isMissed ? idsOf(node) : inside;
    };
    // Mending a class's mistake or its data may change the ids of its tests.
    const found = this.#plan.suites.flatMap((suite) => {
      const ids = visit(suite);
      return ids.length > 0 && hasFaults(suite) ? suite.info.id : ids;
    });
    const files = this.#files.filter((file) => unexplained.delete(file));
    // What failed outside the test files, such as a global teardown, may come from any test.
    return [...found, ...files, ...(unexplained.size > 0 ? this.#plan.suites.flatMap(idsOf) : [])];
  }
}

/** Runs the tests, and records what `--failed` would run. `gone` gets the recorded ids that no longer exist. */
export function runAndRecord(
  settings: Settings,
  observers: readonly Emit[],
  gone: ReadonlySet<string> = new Set(),
): Promise<CommandResult> {
  const recorder = new Recorder(settings, gone);
  const planListeners = [...settings.planListeners, recorder];
  return runCommand({ ...settings, planListeners }, [recorder.add, ...observers]).finally(() => recorder.abandon());
}
