import type { Scope } from '../../assert/scope.js';
import { isDebugged } from '../../load/inspect.js';
import { beat } from '../../model/heartbeat.js';

/** What the guards of the process need from a call of the user's code that has not ended. */
export interface RunningStep {
  readonly scope: Scope;
  readonly timeout: number;
  readonly isCleanup: boolean;
  readonly isPaused: boolean;
  cancel(message?: string): void;
  /** Fails it, because nothing is left that could settle what it waits for. */
  endDeadlock(): void;
  restart(timeout: number): void;
}

/** The steps that have started and not ended, outermost first. */
export const activeSteps: RunningStep[] = [];

let limitBetweenSteps = 0;
let latest: Scope | undefined;

export const unpausedSteps = (): RunningStep[] => activeSteps.filter(({ isPaused }) => !isPaused);

export function startStep(step: RunningStep): void {
  activeSteps.push(step);
  latest = step.scope;
}

/** The scope of the step that started last. */
export const latestScope = (): Scope | undefined => latest;

export function runningTests(): Scope[] {
  return [...new Set(activeSteps.map((step) => step.scope))].filter((scope) => scope.kind === 'test');
}

/** Gives the running step of a scope a new time limit, which counts from now. Under a debugger there is none. */
export function restartTimeLimit(scope: Scope, milliseconds: number): void {
  if (!isDebugged()) activeSteps.findLast((step) => step.scope === scope.lifetime)?.restart(milliseconds);
}

/** Sets how long stray work may block the thread while no step is running. */
export function setLimitBetweenSteps(milliseconds: number): void {
  limitBetweenSteps = milliseconds;
  reportAlive();
}

/** Tells the watchdog how long the thread may now be blocked. */
export function reportAlive(): void {
  let longest = -1;
  for (let index = 0; index < activeSteps.length; index++) {
    const { timeout, isPaused } = activeSteps[index]!;
    if (!isPaused) longest = Math.max(longest, timeout || Infinity);
  }
  beat(longest < 0 ? limitBetweenSteps : longest === Infinity ? 0 : longest);
}
