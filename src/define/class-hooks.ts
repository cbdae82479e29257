import { failureFromError } from '../assert/failure.js';
import { currentScope } from '../assert/scope.js';
import { Unwind } from '../model/errors.js';
import { andThen, orElse } from '../model/maybe-async.js';
import type { EachHooks, Hook, Suite } from '../model/suite.js';
import { memberMarks, type Class } from './declarations.js';
import { layersOf, ownMethod, staticOf } from './layers.js';
import { callMethod, eachTestWrappers, findMethod, modifiersOf, withModifiers } from './modifiers.js';
import type { HookName } from './test-base.js';
import { isRole } from './roles/test-role.js';

/** What one role, or the class itself, adds to a hook. */
interface HookPart extends Hook {
  role?: Class;
}

function timeoutOf(layers: readonly Class[], hook: HookName): number | undefined {
  return layers.map((layer) => memberMarks(layer).get(hook)?.timeout).findLast((timeout) => timeout !== undefined);
}

const isModified = (Class: Class, hook: HookName): boolean => modifiersOf(Class).some(({ target }) => target === hook);

/** Each role's hook in the order of composition, then the class's own. */
function partsOf(Class: Class, hook: HookName): HookPart[] {
  const definers = layersOf(Class).filter((layer) => ownMethod(layer, hook));
  if (definers.length === 0) return [];
  const classes = definers.filter((layer) => !isRole(layer));
  // A role that extends another calls `super` itself, as a subclass does.
  const roles = definers.filter((role) => isRole(role) && !definers.some((other) => other.prototype instanceof role));
  const parts = roles.map((role): HookPart => ({
    role,
    name: `${role.name}.${hook}`,
    timeout: timeoutOf([role], hook),
    run: (subject) => ownMethod(role, hook)!.call(subject),
  }));
  if (classes.length === 0) return parts;
  // The instance's method is already wrapped, but the modifiers must wrap all the parts together.
  const unmodified = isModified(Class, hook) ? findMethod(Class.prototype, hook) : undefined;
  const run = (subject: unknown): unknown => (unmodified ? unmodified.call(subject) : callMethod(subject, hook));
  return [...parts, { name: hook, timeout: timeoutOf(classes, hook), run }];
}

/** A skip leaves out teardown, but a role whose setup has already run must still tear down. */
function withCleanupOnSkip(part: HookPart, closers: readonly HookPart[]): HookPart {
  const run = (subject: unknown): unknown =>
    orElse(
      () => part.run(subject),
      (error) => {
        const { skipped, cleanups } = currentScope();
        if (skipped !== undefined)
          cleanups.push(...closers.map(({ name, run }) => ({ name, run: () => run(subject) })));
        throw error;
      },
    );
  return closers.length > 0 ? { ...part, run } : part;
}

function runUntilOneFails([first, ...rest]: readonly HookPart[], subject: unknown): unknown {
  return first && andThen(first.run(subject), () => runUntilOneFails(rest, subject));
}

function runEvery([first, ...rest]: readonly HookPart[], subject: unknown): unknown {
  if (!first) return undefined;
  let failed = false;
  const record = (error: unknown): void => {
    failed = true;
    if (!Unwind.is(error)) currentScope().record({ kind: 'error', failure: failureFromError(error) });
  };
  const all = andThen(
    orElse(() => first.run(subject), record),
    () => runEvery(rest, subject),
  );
  return andThen(all, () => {
    if (failed) throw new Unwind(`${first.name} failed`);
  });
}

/** Where the hook has modifiers, joins its parts into one hook inside them. */
function withHookModifiers(
  Class: Class,
  hook: HookName,
  parts: readonly HookPart[],
  runAll: typeof runEvery,
): readonly Hook[] {
  if (!isModified(Class, hook)) return parts;
  const whole = withModifiers(Class, hook, function () {
    return runAll(parts, this);
  });
  return [{ name: hook, timeout: timeoutOf(layersOf(Class), hook), run: (subject) => whole.call(subject) }];
}

/** Setup and teardown, or startup and shutdown. */
interface HookPair {
  open: readonly Hook[];
  close: readonly Hook[];
  runOnSkip: boolean;
}

const NO_HOOKS: HookPair = { open: [], close: [], runOnSkip: false };

function hookPair(Class: Class, opening: HookName, closing: HookName): HookPair {
  const hasOne = ({ prototype }: Class): boolean =>
    Object.hasOwn(prototype, opening) || Object.hasOwn(prototype, closing);
  if (!layersOf(Class).some(hasOne) && modifiersOf(Class).length === 0) return NO_HOOKS;
  const runOnSkip = Boolean(staticOf(Class, 'runHooksOnSkip'));
  const closers = partsOf(Class, closing);
  const openers = partsOf(Class, opening).map((part, index, all) => {
    const opened = all.slice(0, runOnSkip ? 0 : index).flatMap(({ role }) => layersOf(role!));
    return withCleanupOnSkip(
      part,
      closers.filter(({ role }) => role && opened.includes(role)),
    );
  });
  return {
    open: withHookModifiers(Class, opening, openers, runUntilOneFails),
    close: withHookModifiers(Class, closing, closers.toReversed(), runEvery),
    runOnSkip,
  };
}

/** What runs once for a class. */
export function suiteHooksOf(Class: Class): Pick<Suite, 'startup' | 'shutdown' | 'runHooksOnSkip'> {
  const { open, close, runOnSkip } = hookPair(Class, 'test_startup', 'test_shutdown');
  return { startup: open, shutdown: close, runHooksOnSkip: runOnSkip };
}

/** What runs with each of a class's tests. */
export function eachHooksOf(Class: Class): EachHooks {
  const { open, close, runOnSkip } = hookPair(Class, 'test_setup', 'test_teardown');
  return { aroundAll: eachTestWrappers(Class), setup: open, aroundBody: [], teardown: close, runOnSkip };
}
