import { Scope } from '../assert/scope.js';
import { projectRoot } from '../load/root.js';
import { andThen, drive, valueOf, type Coroutine } from '../model/maybe-async.js';
import type { Attempt, Attempted } from '../model/plan.js';
import { isFailing, type Place, type SuiteInfo } from '../model/result.js';
import path from 'node:path';
import { timeLimit, type RunContext } from './settings.js';
import { announce } from '../model/heartbeat.js';
import { Stage } from './stage.js';

/** Runs the user's code that planning needs: files while they load, and `static instances`. */
export function attemptUnder(parent: Scope, context: RunContext): Attempt {
  function* attempt<T>(owner: SuiteInfo, phase: string, body: () => T | Promise<T>): Coroutine<Attempted<T>> {
    if (context.stopped !== undefined) throw new Stopped();
    const scope = new Scope('file', parent, owner);
    const locate = (): Place => ({ file: path.resolve(projectRoot(), owner.file), line: owner.line });
    const stage = new Stage(scope, timeLimit(context), locate);
    const close = (): void => {
      for (const entry of scope.entries.filter(isFailing)) context.emit({ type: 'late', owner, entry });
    };
    let value!: T;
    announce(owner.fullName);
    context.closers.add(close);
    const completed = yield* valueOf(stage.step(phase, () => andThen(body(), (result) => void (value = result))));
    if (!completed && !scope.failed) stage.fail(`${phase} ended early`);
    if (scope.cleanups.length > 0) yield stage.cleanUp();
    stage.end();
    if (context.stopped !== undefined) throw new Stopped();
    context.closers.delete(close);
    if (scope.failed) return { faults: scope.entries };
    for (const entry of scope.entries) if ('text' in entry) parent.record(entry);
    return { value };
  }
  return (owner, phase, body) => drive(attempt(owner, phase, body));
}

/** Thrown out of planning when the run is stopped before its first test. */
export class Stopped extends Error {}
