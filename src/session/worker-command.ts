import { openContext } from '../load/context.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { enterFolder } from '../run/serial.js';
import type { Briefing } from '../run/workers/messages.js';
import { ParentLink } from '../run/workers/parent-link.js';
import { Worker } from '../run/workers/worker.js';
import { exitWith } from './exit.js';
import { watchSignals } from './signals.js';
import { printFatalError } from './terminal.js';

function start(briefing: Briefing, link: ParentLink): Worker {
  process.argv = [...briefing.argv];
  openContext(briefing.loader);
  enterFolder(briefing.loader.root);
  link.hold(false);
  const counter = briefing.coverage
    ? (require('../load/counter.js') as typeof import('../load/counter.js')).startCounter()
    : undefined;
  const worker = new Worker(briefing, link);
  // Ctrl-C reaches the parent too, which then stops the run. A signal for this process alone ends only this worker.
  watchSignals((reason) => worker.quit(reason));
  worker
    .live(() => exitWith(1))
    .then(() => counter && link.send({ type: 'counts', counts: withoutTimeLimit(counter.take) }))
    .then(
      () => exitWith(0),
      (error: unknown) => exitWith(printFatalError(error)),
    );
  return worker;
}

/** A worker process of `--jobs`. */
export function workerCommand(): void {
  const link = new ParentLink();
  let worker: Worker | undefined;
  link.listen(
    (order) => (order.type === 'start' ? (worker = start(order.briefing, link)) : worker!.obey(order)),
    () => worker?.quit('the main process has gone'),
  );
}
