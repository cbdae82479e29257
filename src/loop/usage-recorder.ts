import { wallClock } from '../load/cache/stamp.js';
import type { RunListener } from '../model/result-tree.js';
import type { PlanListener, Settings } from '../options/settings.js';
import { FileTracer } from '../run/process/file-tracer.js';
import { repositoryOf, UsageRecord } from './usage-record.js';

/** The tracer for a run whose use of files is worth recording. */
export function tracerFor({ root, options, tracer }: Settings): FileTracer | undefined {
  const folder = tracer || options.cache === false ? undefined : repositoryOf(root);
  return folder === undefined ? tracer : new FileTracer({ folder, namesReaders: false });
}

/** Traces a run, and adds it to the record that `--changed` reads. */
export class UsageRecorder implements PlanListener {
  readonly #began = wallClock() - process.uptime() * 1000;
  #files: string[] = [];

  constructor(
    private readonly settings: Settings,
    private readonly tracer: FileTracer,
  ) {}

  onFiles(files: readonly string[]): void {
    this.#files = files.map((file) => this.settings.context.relative(file));
    this.tracer.start();
  }

  readonly onEvent: RunListener = (event, results) => {
    const { selection, options, flags } = this.settings;
    if (event.type !== 'run:end' || this.#files.length === 0 || options.cache === false) return;
    const { stopped, notRun } = event.summary;
    const failed = new Set(event.summary.passed ? [] : results.failures().map(({ node }) => node?.file));
    // A test that failed, or was left out by name, may not have got to what it reads.
    const ranWhole = stopped === undefined && notRun === 0 && !failed.has(undefined);
    const isByFile = selection.classes.length === 0 || results.run?.deselected === 0;
    const passed = this.#files.filter(
      (file) => ranWhole && isByFile && !failed.has(file) && (selection.only?.has(file) ?? true),
    );
    const isPart =
      selection.classes.length > 0 || selection.only || selection.narrowFiles || options.shard || flags['dir'];
    const record = new UsageRecord(this.settings);
    if (isPart || !event.summary.passed || results.run?.deselected) record.read();
    record.write(this.tracer.traces(), passed, this.#began);
  };
}
