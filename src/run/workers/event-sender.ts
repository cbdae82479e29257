import type { HarnessEvent } from '../../model/event.js';
import type { PlannedSuite } from '../../model/plan.js';
import type { Outcome, TestInfo, TestResult } from '../../model/result.js';
import type { ParentChannel } from '../supervisor/parent-channel.js';
import type { WorkerCommand, WorkerMessage } from './messages.js';

export type WorkerChannel = ParentChannel<WorkerCommand, WorkerMessage>;

const KNOWN_TO_PARENT = new Set(['id', 'name', 'fullName', 'file', 'line', 'suite', 'tags', 'origin', 'top']);

function outcomeOf(result: TestResult): Outcome {
  const outcome: Record<string, unknown> = {};
  for (const key of Object.keys(result)) if (!KNOWN_TO_PARENT.has(key)) outcome[key] = result[key as keyof TestResult];
  return outcome as object as Outcome;
}

/** Sends a worker's events in few and short writes. Each is out before any more of the user's code runs. */
export class EventSender {
  /** The tests after which the next one starts at once, so that one write can say both. */
  readonly #followed = new Set<TestInfo>();
  #isFollowed = false;

  constructor(private readonly channel: WorkerChannel) {}

  /** Call it before a top-level suite runs. */
  expect({ suite, children }: PlannedSuite): void {
    children.forEach((child, index) => {
      const next = children[index + 1];
      if ('children' in child) this.expect(child);
      else if (suite.concurrency === 1 && next && 'test' in next) this.#followed.add(child.info);
    });
  }

  send(event: HarnessEvent): void {
    const { channel } = this;
    if (event.type === 'test:start') {
      this.#isFollowed = this.#followed.delete(event.test);
      channel.send({ type: 'started' });
    } else if (event.type === 'test:end') {
      channel[this.#isFollowed ? 'sendWithNext' : 'send']({ type: 'ended', outcome: outcomeOf(event.result) });
      this.#isFollowed = false;
    } else channel.send(event);
  }
}
