import { type Entry, isFailing } from '../model/result.js';
import { Scope } from './scope.js';

/** A scope for part of a test that has no level of its own in the report. It passes its entries to the outer scope. */
export class ForwardingScope extends Scope {
  /** Its assertions are expected to fail. */
  isTodo = false;
  readonly #outer: Scope;
  readonly #edit: (entry: Entry) => Entry | undefined;

  /** `edit` may change an entry on its way, or drop it. */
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

  override countLibraryCheck(): void {
    this.#outer.countLibraryCheck();
  }

  override plan(count: number): void {
    this.#outer.plan(count);
  }
}
