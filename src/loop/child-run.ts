import { serialize } from 'node:v8';
import type { Order, PlannedSuite, SuiteOutline } from '../model/plan.js';
import type { Call } from '../options/settings.js';
import { putInOrder } from '../plan/order.js';
import { Supervisor, type ProcessExit } from '../run/supervisor/supervisor.js';
import type { LoopCommand, LoopMessage, SortedCommand, Task } from './messages.js';

function idsIn(node: SuiteOutline['children'][number]): string[] {
  return [node.info.id, ...('children' in node ? node.children.flatMap(idsIn) : [])];
}

function sort(suites: SuiteOutline[], order: Order): SortedCommand {
  try {
    putInOrder(suites as PlannedSuite[], order, 0);
    return { type: 'sorted', ids: suites.flatMap(idsIn) };
  } catch (error) {
    return { type: 'sorted', ids: [], error: (error as Error).message };
  }
}

/** A process for one run of `--watch` or `--bisect`. It starts at once, and warms up until it is told what to run. */
export class ChildRun extends Supervisor<LoopCommand, LoopMessage> {
  constructor(env: NodeJS.ProcessEnv, output: 'shown' | 'hidden') {
    const streams = output === 'shown' ? (['inherit', 'inherit'] as const) : (['ignore', 'pipe'] as const);
    super({ script: 'loop', env, stdio: ['ignore', ...streams], hasOwnGroup: true });
  }

  run({ flags, defaults, script }: Call, task: Task, onMessage: (message: LoopMessage) => void): Promise<ProcessExit> {
    const { order, ...others } = defaults as { order?: Order };
    const parentSorts = typeof order === 'function';
    this.listen((message) => (message.type === 'sort' ? this.send(sort(message.suites, order!)) : onMessage(message)));
    const serialized = serialize(parentSorts ? others : defaults).toString('base64');
    this.send({ type: 'run', flags, defaults: serialized, script, parentSorts, task });
    return this.exited;
  }
}
