import { type Entry, isFailing } from '../model/result.js';
import { Scope } from './scope.js';

/** A stretch of code within a test that is no level of the report: it hands its entries on to the scope round it. */
export class ForwardingScope extends Scope {
  readonly #outer: Scope;
  readonly #edit: (entry: Entry) => Entry | undefined;

  /** `edit` may change an entry on its way, or keep it back. */
  constructor(outer: Scope, edit: (entry: Entry) => Entry | undefined = (entry) => entry) {
    super('subtest', outer);
    this.#outer = outer;
    this.#edit = edit;
    Object.defineProperty(this, 'ended', { get: () => outer.ended });
  }

  override record(entry: Entry): void {
    const edited = this.#edit(entry);
    if (!edited) return;
    if (isFailing(edited)) this.failed = true;
    this.#outer.record(edited);
  }

  override plan(count: number): void {
    this.#outer.plan(count);
  }
}
