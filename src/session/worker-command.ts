import type { Worker as Thread } from 'node:worker_threads';
import { openContext } from '../load/context.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { openPlugins } from '../plugins/open.js';
import { FileTracer } from '../run/process/file-tracer.js';
import { enterFolder } from '../run/serial.js';
import { ParentChannel } from '../run/supervisor/parent-channel.js';
import type { WorkerChannel } from '../run/workers/event-sender.js';
import type { WorkerConfig } from '../run/workers/messages.js';
import { Worker } from '../run/workers/worker.js';
import { exitWith } from './exit.js';
import { watchSignals } from './signals.js';
import { printFatalError } from './terminal.js';

async function work(config: WorkerConfig, channel: WorkerChannel): Promise<number> {
  process.argv = [...config.argv];
  const context = openContext(config.context);
  enterFolder(context.root);
  await openPlugins(context);
  const unmeasured = new Set(config.coverage === 'all' ? [] : config.testFiles);
  const counter = config.coverage && (await import('../load/counter.js')).startCounter((file) => !unmeasured.has(file));
  const tracer = config.tracer && new FileTracer(config.tracer);
  tracer?.start();
  const worker = new Worker(context, config, channel);
  // Ctrl-C reaches the parent too, which then stops the run. A signal for this process alone ends only this worker.
  watchSignals((reason) => channel.cancel(reason));
  await worker.run(() => exitWith(1));
  if (counter) channel.send({ type: 'counts', counts: withoutTimeLimit(counter.take) });
  if (tracer) channel.send({ type: 'traces', traces: withoutTimeLimit(() => tracer.traces()) });
  return 0;
}

/** A worker process of `--jobs`. */
export async function workerCommand(thread: Thread): Promise<never> {
  const channel: WorkerChannel = new ParentChannel(thread);
  const command = await channel.next();
  return exitWith(command?.type === 'start' ? await work(command.config, channel).catch(printFatalError) : 0);
}
