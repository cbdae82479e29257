import path from 'node:path';
import { deserialize } from 'node:v8';
import type { Worker } from 'node:worker_threads';
import { wallClock } from '../load/cache/stamp.js';
import { compile } from '../load/compile/compile.js';
import { DEFAULT_SETTINGS } from '../load/tsconfig/settings.js';
import { UsageError } from '../model/errors.js';
import type { Emit } from '../model/event.js';
import { toOutline, type Plan } from '../model/plan.js';
import type { NodeInfo } from '../model/result.js';
import { readSettings, type PlanListener, type Settings } from '../options/settings.js';
import { putInOrder } from '../plan/order.js';
import { FileTracer } from '../run/process/file-tracer.js';
import { listen } from '../run/process/patches.js';
import { ParentChannel } from '../run/supervisor/parent-channel.js';
import { exitWith } from '../session/exit.js';
import { runCommand } from '../session/run-command.js';
import type { CommandResult } from '../session/session.js';
import { INTERRUPTED } from '../session/signals.js';
import { printFatalError } from '../session/terminal.js';
import type { Choice } from './choice.js';
import type { LoopCommand, LoopMessage, RunCommand, Trial, WatchConfig } from './messages.js';
import { runNarrowed } from './narrowed-run.js';
import { outputsOf } from './outputs.js';
import { layoutOf } from './reach.js';
import { repositoryOf } from './usage-record.js';

type Channel = ParentChannel<LoopCommand, LoopMessage>;

/** Stands in for a runner script's comparator, so that `--order` can still override it. */
const SORTED_BY_PARENT = (): number => 0;

/** Loads the parts of testsfor that a run needs. It reads nothing of the project, which may still change. */
async function warmUp(): Promise<void> {
  await import('../report/reporters/pretty.js');
  require('node:crypto');
  try {
    const source = `import { a } from 'a'; export class A extends a { b(): void {} }`;
    compile({ file: 'a.ts', source, settings: DEFAULT_SETTINGS.compile, isModule: true });
  } catch {
    // The run reports this error, if it needs the compiler.
  }
}

async function sortInParent(plan: Plan, channel: Channel): Promise<void> {
  // Files that failed to load stay first.
  const suites = plan.suites.splice(
    plan.suites.filter(({ info, faults }) => info.kind === 'file' && faults.length > 0).length,
  );
  channel.send({ type: 'sort', suites: suites.map(toOutline) });
  const answer = await channel.next();
  if (answer?.type !== 'sorted') return;
  if (answer.error !== undefined) throw new UsageError(answer.error);
  const ranks = new Map(answer.ids.map((id, rank) => [id, rank]));
  putInOrder(suites, (a, b) => ranks.get((a as NodeInfo).id)! - ranks.get((b as NodeInfo).id)!, 0);
  for (const suite of suites) plan.suites.push(suite);
}

function watchConfigOf(settings: Settings): WatchConfig {
  const { reporter = [], jobs = 1, typecheck: checksTypes = false, color } = settings.options;
  const ownsStdout = reporter.some((spec) => !/=|^(?:pretty|dot|github)$/.test(spec));
  const outputs = outputsOf(settings);
  return { layout: layoutOf(settings), outputs, color, ownsStdout, hasWorkers: jobs !== 1, checksTypes };
}

function watchRun(settings: Settings, reached: Choice | undefined, channel: Channel): Promise<CommandResult> {
  channel.send({ type: 'config', config: watchConfigOf(settings) });
  const tracer = new FileTracer({ folder: repositoryOf(settings.root) ?? settings.root, namesReaders: true });
  listen('exit', () => channel.send({ type: 'traces', traces: tracer.traces() }));
  const sendVerdict: Emit = ({ type }) => type === 'run:end' && channel.send({ type: 'verdict', time: wallClock() });
  // A threshold is set for the whole suite, so a part of the suite would always miss it.
  const { coverageThreshold: _threshold, ...forPart } = settings.options;
  const options = reached?.ids || settings.options.failed ? forPart : settings.options;
  return runNarrowed({ ...settings, options, tracer }, [sendVerdict], reached);
}

function bisectRun(settings: Settings, trial: Trial | undefined, channel: Channel): Promise<CommandResult> {
  const { coverage: _coverage, typecheck: _typecheck, shard, ...others } = settings.options;
  const options = { ...others, reporter: ['dot'], ...(!trial && shard !== undefined && { shard }) };
  const narrowing = trial && {
    classes: [],
    only: new Set(trial.ids),
    narrowFiles: () => trial.files.map((file) => path.resolve(settings.root, file)),
    passWithNoTests: true,
  };
  const selection = { ...settings.selection, ...narrowing };
  return runCommand({ ...settings, options, selection }, [(event) => channel.send(event)]);
}

async function run(
  { flags, defaults, script, parentSorts, task }: RunCommand,
  channel: Channel,
): Promise<CommandResult> {
  const options = deserialize(Buffer.from(defaults, 'base64')) as object;
  const read = await readSettings(flags, parentSorts ? { ...options, order: SORTED_BY_PARENT } : options, script);
  const listener: PlanListener = {
    onFiles: (files) => channel.send({ type: 'files', files }),
    onSession: (interrupt) => void (channel.onCancel = (reason) => interrupt(reason, INTERRUPTED)),
    onPlan: (plan) => read.selection.order === SORTED_BY_PARENT && sortInParent(plan, channel),
  };
  const settings: Settings = { ...read, planListeners: [listener] };
  return task.kind === 'watch' ? watchRun(settings, task.reached, channel) : bisectRun(settings, task.trial, channel);
}

/** The process in which `--watch` or `--bisect` makes one run. */
export async function childMain(thread: Worker): Promise<never> {
  const channel: Channel = new ParentChannel(thread);
  channel.onCancel = () => exitWith(INTERRUPTED);
  await warmUp();
  const command = (await channel.next()) as RunCommand;
  return exitWith(await run(command, channel).then(({ status }) => status, printFatalError));
}
