import path from 'node:path';
import { compile } from '../load/compile/compile.js';
import { DEFAULT_SETTINGS } from '../load/tsconfig/settings.js';
import { wallClock } from '../load/cache/stamp.js';
import type { Emit } from '../model/event.js';
import type { Orderable } from '../model/plan.js';
import { isFailing, type Entry, type NodeInfo } from '../model/result.js';
import { failedEntries, headlineOf } from '../report/entries.js';
import { listen } from '../run/process/patches.js';
import { exitWith } from '../session/exit.js';
import { runCommand } from '../session/run-command.js';
import type { CommandResult } from '../session/session.js';
import { readSettings, type Settings } from '../options/settings.js';
import { printFatalError } from '../session/terminal.js';
import type { Choice } from './choice.js';
import { runNarrowed } from './narrowed-run.js';
import { outputsOf } from './outputs.js';
import { dieWithParent, hear, tell } from './parent-link.js';
import type { Order, Setup, Trial } from './protocol.js';
import { layoutOf } from './reach.js';
import { traceFiles } from './watch/trace-files.js';

/** Loads what a run will need of testsfor. It reads nothing of the project, which may yet change. */
async function warmUp(): Promise<void> {
  await import('../report/reporters/pretty.js');
  require('node:crypto');
  try {
    const source = `import { a } from 'a'; export class A extends a { b(): void {} }`;
    compile({ file: 'a.ts', source, settings: DEFAULT_SETTINGS.compile, isModule: true });
  } catch {
    // The run says so, if it needs the compiler.
  }
}

function askOrder(...pair: [Orderable, Orderable]): number {
  tell({ type: 'compare', pair });
  const answer = hear<number | Error>() ?? 0;
  if (typeof answer !== 'number') throw answer;
  return answer;
}

const tellVerdict: Emit = (event) => {
  if (event.type === 'run:end') tell({ type: 'verdict', summary: event.summary, time: wallClock() });
};

function setupOf(settings: Settings): Setup {
  const { reporter = [], jobs = 1, typecheck = false, color } = settings.options;
  const ownsStdout = reporter.some((spec) => !/=|^(?:pretty|dot|github)$/.test(spec));
  return {
    layout: layoutOf(settings),
    outputs: outputsOf(settings),
    color,
    ownsStdout,
    hasWorkers: jobs !== 1,
    checksTypes: typecheck,
  };
}

function watchRun(settings: Settings, reached: Choice | undefined): Promise<CommandResult> {
  tell({ type: 'setup', setup: setupOf(settings) });
  const traces = traceFiles();
  listen('exit', () => tell({ type: 'traces', traces: traces() }));
  // A threshold is set for the whole suite, and a part of it would always fall short.
  const { coverageThreshold: _threshold, ...forPart } = settings.options;
  const options = reached?.ids || settings.options.failed ? forPart : settings.options;
  return runNarrowed({ ...settings, options }, [tellVerdict], reached);
}

function brief({ id, name, fullName, file }: NodeInfo): NodeInfo {
  return { id, name, fullName, file };
}

function tellFailure(node: NodeInfo | undefined, entries: Entry[]): void {
  const [fault] = failedEntries(entries);
  tell({ type: 'failed', node: node && brief(node), message: fault ? headlineOf(fault) : '' });
}

const tellResults: Emit = (event) => {
  if (event.type === 'test:start') tell({ type: 'started', node: brief(event.test) });
  else if (event.type === 'late') tellFailure(event.owner, [event.entry]);
  else if (event.type === 'test:end' || event.type === 'suite:end') {
    const { result } = event;
    if (result.status === 'failed' && !('blocked' in result) && result.entries.some(isFailing))
      tellFailure(result, result.entries);
    tell({ type: event.type === 'test:end' ? 'ended' : 'suiteEnded', node: brief(result) });
  }
};

function bisectRun(settings: Settings, trial: Trial | undefined): Promise<CommandResult> {
  const { coverage: _coverage, typecheck: _typecheck, shard, ...others } = settings.options;
  const options = { ...others, reporter: ['dot'], ...(!trial && shard !== undefined && { shard }) };
  const narrowing = trial && {
    classes: [],
    only: new Set(trial.ids),
    narrowFiles: () => trial.files.map((file) => path.resolve(settings.root, file)),
    passWithNoTests: true,
  };
  return runCommand({ ...settings, options, selection: { ...settings.selection, ...narrowing } }, [
    tellResults,
    tellVerdict,
  ]);
}

async function carryOut({ flags, defaults, asksOrder, task }: Order): Promise<CommandResult> {
  const read = await readSettings(flags, asksOrder ? { ...defaults, order: askOrder } : defaults);
  const settings: Settings = { ...read, planListeners: [{ onFiles: (files) => tell({ type: 'files', files }) }] };
  return task.kind === 'watch' ? watchRun(settings, task.reached) : bisectRun(settings, task.trial);
}

/** The process in which `--watch` or `--bisect` makes one run. */
export async function childMain(): Promise<never> {
  dieWithParent();
  await warmUp();
  const order = hear<Order>();
  if (!order) return exitWith(0);
  return exitWith(await carryOut(order).then(({ status }) => status, printFatalError));
}
