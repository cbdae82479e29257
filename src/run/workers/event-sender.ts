import type { HarnessEvent } from '../../model/event.js';
import type { PlannedSuite } from '../../model/plan.js';
import { testResult, type Outcome, type TestInfo, type TestResult } from '../../model/result.js';
import type { ParentChannel } from '../supervisor/parent-channel.js';
import type { Pass, WorkerCommand, WorkerMessage } from './messages.js';

export type WorkerChannel = ParentChannel<WorkerCommand, WorkerMessage>;

const USUAL_FIELDS = Object.keys(testResult({} as TestInfo, {} as Outcome)).length;

function isPlainPass(result: TestResult): boolean {
  const { status, entries, reason } = result;
  return (
    status === 'passed' && entries.length === 0 && reason === undefined && Object.keys(result).length === USUAL_FIELDS
  );
}

/** Sends a worker's events in few and short writes. Each is out before any more of the user's code runs. */
export class EventSender {
  /** The tests after which the next one starts at once, so that one write can say both. */
  readonly #followed = new Set<TestInfo>();
  #isFollowed = false;
  #held: Pass | undefined;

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
    const held = this.#held;
    this.#held = undefined;
    if (event.type === 'test:start') {
      this.#isFollowed = this.#followed.delete(event.test);
      return this.channel.send(held ? { type: 'next', passed: held } : { type: 'next' });
    }
    if (held) this.channel.send({ type: 'passed', passed: held });
    if (event.type !== 'test:end' || !isPlainPass(event.result)) return this.channel.send(event);
    const passed: Pass = [event.result.assertions, event.result.duration];
    if (this.#isFollowed) this.#held = passed;
    else this.channel.send({ type: 'passed', passed });
    this.#isFollowed = false;
  }
}
