import { executionAsyncResource } from 'node:async_hooks';
import { isPromise } from 'node:util/types';
import { enteredScope, startingScope, type Scope } from '../../assert/scope.js';
import { CallSite, DEEP_STACK } from '../../assert/site.js';
import { HOOKS_ARE_FREE, observeWork } from '../../model/async-work.js';
import { openResources } from './drain.js';
import { patch, undoAll, type Undo } from './patches.js';
import { activeSteps, runningTests } from './running-steps.js';

/** Where some async work was started, by code that ran in the context of a hook, a file or another test. */
export interface Origin {
  site: CallSite;
  isInInterval: boolean;
  /** The tests that were running then. */
  tests: readonly Scope[];
  /** The origin of the code that started it. */
  parent: Origin | undefined;
  depth: number;
}

const DEEPEST_ORIGIN = 8;
/** A stack takes some microseconds, and a server may make thousands of promises for one test. */
const MOST_STACKS_AFTER_AWAIT = 200;
const SHORT_LIVED = /^(?:Immediate|FSReq|CloseReq)/;

const origins = new WeakMap<object, Origin>();
let stacksLeft = 0;
/** How many resources were open before the run. `undefined` outside a run. */
let openBefore: number | undefined;

export function isInInterval(): boolean {
  return Boolean(Reflect.get(executionAsyncResource(), '_repeat'));
}

function noteOrigin(resource: object): void {
  const scope = startingScope();
  if (!scope || scope === enteredScope() || activeSteps.length === 0) return;
  const { kind, ended, onEntry } = scope.lifetime;
  const isRunningTest = kind === 'test' && !ended;
  // A running test looks at its entries if it overlaps others and has a todo or a retry.
  if (isRunningTest && !onEntry) return;
  const current = executionAsyncResource();
  const parent = origins.get(current);
  const tests = runningTests();
  if (tests.length === 0 || (isPromise(current) && (isRunningTest || stacksLeft-- <= 0))) {
    if (parent) origins.set(resource, parent);
    return;
  }
  // A long chain keeps its oldest links, which are the nearest to the callback that began it.
  const kept = parent && parent.depth >= DEEPEST_ORIGIN ? parent.parent : parent;
  const depth = (kept?.depth ?? 0) + 1;
  origins.set(resource, { site: new CallSite(DEEP_STACK), isInInterval: isInInterval(), tests, parent: kept, depth });
}

function countOpen(): number {
  const open = openResources();
  // The usual case, in which no test has left anything open, needs no look at the names.
  return open.length <= (openBefore ?? 0) ? 0 : open.filter((name) => !SHORT_LIVED.test(name)).length;
}

/** Call this before each test. Where a hook is costly, it is on only while earlier code has left something open. */
export function traceForeignWork(): void {
  if (openBefore === undefined) return;
  stacksLeft = MOST_STACKS_AFTER_AWAIT;
  observeWork(HOOKS_ARE_FREE || countOpen() > openBefore ? noteOrigin : undefined);
}

/** The origins of an async resource, newest first. By default, those of the running code. */
export function originsOf(resource: object = executionAsyncResource()): Origin[] {
  const chain: Origin[] = [];
  for (let origin = origins.get(resource); origin; origin = origin.parent) chain.push(origin);
  return chain;
}

/** Keeps the evidence that tells whose callback has failed. */
export function keepOrigins(): Undo {
  openBefore = countOpen();
  return undoAll([
    patch(Error, 'stackTraceLimit', (limit) => Math.max(limit, DEEP_STACK)),
    () => {
      openBefore = undefined;
      observeWork(undefined);
    },
  ]);
}
