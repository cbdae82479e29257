import type { Scope } from '../../assert/scope.js';
import { setTimeout } from '../../model/originals.js';
import type { Undo } from './patches.js';
import { unpausedSteps, type RunningStep } from './running-steps.js';
import { listenToNode } from './uncaught-errors.js';

/** How long to wait once the event loop is empty, since an unref'd timer may still settle a promise. */
const GRACE = 2000;

/** Fails the steps that still wait when the event loop is empty. */
export function failWhatCannotSettle(): Undo {
  let suspects: RunningStep[] = [];
  return listenToNode('beforeExit', () => {
    const waiting = unpausedSteps();
    const stuck = waiting.filter((step) => suspects.includes(step));
    // A step that runs a class waits for the steps of that class, so the innermost are at fault.
    const outer = new Set(stuck.flatMap((step) => ancestorsOf(step.scope)));
    for (const step of stuck) {
      if (!outer.has(step.scope)) step.endDeadlock();
    }
    suspects = stuck.length > 0 ? [] : waiting;
    if (waiting.length > 0) setTimeout(() => {}, stuck.length > 0 ? 0 : GRACE);
  });
}

function ancestorsOf({ parent }: Scope): Scope[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}
