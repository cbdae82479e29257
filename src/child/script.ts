import { dieOnFailure, bailOnFail } from '../assert/control.js';
import { failureAt, failureFromError } from '../assert/failure.js';
import { Scope } from '../assert/scope.js';
import { tryCall, planProblem, settle } from '../assert/settle.js';
import { isOn } from '../model/environment.js';
import { Unwind } from '../model/errors.js';
import { isFailing, type Entry } from '../model/result.js';
import { ScriptOutput } from './script-output.js';

const exit = process.exit.bind(process);

/** The scope of a script with no class. It prints nothing until it is used, since a script may only want a mock. */
export class ScriptScope extends Scope {
  #output: ScriptOutput | undefined;
  #ending: boolean | Promise<boolean> | undefined;
  #bailedOut: string | undefined;

  constructor() {
    super('script', undefined, undefined, undefined, {
      keepsPassing: true,
      verbose: false,
      failOnWarnings: false,
      late: (_scope, entry) => this.#late(entry),
      bail: (reason) => void (this.#bailedOut ??= reason),
    });
    if (isOn('BAIL_ON_FAIL')) this.run(bailOnFail);
    else if (isOn('DIE_ON_FAIL')) this.onFailure = dieOnFailure;
    // A script that has only started async assertions must not end unnoticed either.
    process.on('beforeExit', () => void (this.#isInUse() && this.#endWithoutDoneTesting()));
    process.on('exit', (status) => this.#isInUse() && this.#onExit(status));
  }

  override record(entry: Entry): void {
    if (this.ended) return this.#late(entry);
    super.record(entry);
    this.entries.length = 0;
    this.begin().entry(entry);
  }

  override plan(count: number): void {
    super.plan(count);
    this.begin();
  }

  /** Starts the TAP. From here on, the script fails unless it comes to its end. */
  begin(exact = false): ScriptOutput {
    if (this.#output) return this.#output;
    // If the script has its own handler, it expects such errors.
    process.on('uncaughtException', (error) => process.listenerCount('uncaughtException') > 1 || this.crash(error));
    return (this.#output = new ScriptOutput(exact));
  }

  /** Waits for async assertions, cleans up and prints the plan. It is synchronous when there is nothing to wait for. */
  end(): boolean | Promise<boolean> {
    this.begin();
    const isBusy = this.pending.length > 0 || this.cleanups.length > 0;
    return (this.#ending ??= isBusy ? this.#settleAndClose() : this.#close());
  }

  /** Fails the script with an error that nothing caught, and ends the process once it has cleaned up. */
  crash(error: unknown): void {
    if (!Unwind.is(error)) this.record({ kind: 'error', failure: failureFromError(error) });
    this.failed = true;
    this.planned = undefined;
    this.pending.length = 0;
    void this.#cleanUp().then(() => {
      this.#close();
      exit(1);
    });
  }

  #isInUse(): boolean {
    return this.#output !== undefined || this.pending.length > 0;
  }

  #fail(message: string, ...notes: string[]): void {
    this.record({ kind: 'error', failure: failureAt(message, undefined, notes) });
  }

  #late(entry: Entry): void {
    if ('text' in entry) return this.begin().entry(entry);
    this.failed = true;
    this.begin().entry(isFailing(entry) ? entry : { kind: 'error', failure: failureAt('an assertion came too late') });
  }

  async #settleAndClose(): Promise<boolean> {
    await settle(this);
    await this.#cleanUp();
    return this.#close();
  }

  async #cleanUp(): Promise<void> {
    for (let cleanup; (cleanup = this.cleanups.pop());) {
      this.phase = cleanup.name;
      const ending = await this.run(() => tryCall(cleanup.run));
      if (ending.threw) this.record({ kind: 'error', failure: failureFromError(ending.error) });
    }
    this.phase = undefined;
  }

  #close(): boolean {
    if (this.ended) return !this.failed;
    for (let restore; (restore = this.restores.pop());) {
      const ending = tryCall(restore);
      if ('error' in ending) this.record({ kind: 'error', failure: failureFromError(ending.error) });
    }
    const isEmpty = this.assertions === 0 && !this.failed;
    const problem = planProblem(this) ?? (isEmpty ? 'the script made no assertions' : undefined);
    if (problem) this.#fail(problem);
    this.ended = true;
    this.begin().finish(this.#bailedOut);
    return !this.failed;
  }

  // With a plan, the count shows whether the script came to its end.
  #endWithoutDoneTesting(): unknown {
    if (this.#ending !== undefined || this.ended) return;
    if (this.planned === undefined) this.#failEarly();
    return this.end();
  }

  #failEarly(): void {
    this.#fail('the script ended before doneTesting()', 'End it with doneTesting(), or start it with plan(count).');
  }

  #onExit(status: number): void {
    if (!this.ended) {
      if (this.#ending !== undefined) this.#fail('the script ended while an assertion or a clean-up was running');
      else if (this.planned === undefined) this.#failEarly();
      this.#close();
    }
    if (this.failed && status === 0) process.exitCode = 1;
  }
}

let script: ScriptScope | undefined;

/** The process-wide scope for assertions made outside a run. */
export function scriptScope(): ScriptScope {
  return (script ??= new ScriptScope());
}
