import { Scope } from '../assert/scope.js';
import { projectRoot } from '../load/root.js';
import { andThen, drive, type Coroutine } from '../model/maybe-async.js';
import type { Attempt, Attempted } from '../model/plan.js';
import { isFailing, type Place, type SuiteInfo } from '../model/result.js';
import path from 'node:path';
import { timeLimit, type RunHost } from './settings.js';
import { announce } from '../model/heartbeat.js';
import { Stage } from './stage.js';

/** Runs the user's code that planning needs: files while they load, and `static instances`. */
export function attemptUnder(parent: Scope, host: RunHost): Attempt {
  function* attempt<T>(owner: SuiteInfo, phase: string, body: () => T | Promise<T>): Coroutine<Attempted<T>> {
    if (host.stopped !== undefined) throw new Stopped();
    const locate = (): Place => ({ file: path.resolve(projectRoot(), owner.file), line: owner.line });
    const scope = new Scope('file', parent, owner, locate);
    if (owner.kind === 'file') scope.declaredMocks = [];
    const stage = new Stage(scope, timeLimit(host));
    const close = (): void => {
      for (const entry of scope.entries.filter(isFailing)) host.emit({ type: 'late', owner, entry });
    };
    let value!: T;
    announce(owner.fullName);
    host.closers.add(close);
    const completed = yield* stage.call(() => andThen(body(), (result) => void (value = result)), stage.step(phase));
    if (!completed && !scope.failed) stage.fail(`${phase} ended early`);
    if (scope.cleanups.length > 0) yield* stage.cleanUp();
    stage.end();
    if (host.stopped !== undefined) throw new Stopped();
    host.closers.delete(close);
    if (scope.failed) return { faults: scope.entries };
    for (const entry of scope.entries) if ('text' in entry) parent.record(entry);
    return { value };
  }
  return (owner, phase, body) => drive(attempt(owner, phase, body));
}

/** Thrown out of planning when the run is stopped before its first test. */
export class Stopped extends Error {}
