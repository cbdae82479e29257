import { assertValues, needs, type ValueCheck, type NowOrLater } from '../assert/record.js';
import { currentScope, type Scope } from '../assert/scope.js';
import { CallSite } from '../assert/site.js';

function checks(): typeof import('./checks.js') {
  return require('./checks.js');
}

/** A snapshot that comes after its test's end could not be stored. `record` reports it as late. */
function unlessEnded(make: (scope: Scope) => ValueCheck): ValueCheck {
  const scope = currentScope().lifetime;
  return scope.ended ? () => undefined : make(scope);
}

/**
 * Passes if `value` prints as it did when its snapshot was stored, in `__snapshots__/<test file>.snap`. A missing
 * snapshot is written, except when `CI` is set. `--update-snapshots` accepts a change.
 * @param name A name for this snapshot. Without one, a test's snapshots are only numbered.
 */
export function snapshotOk<T>(value: T, name?: string): NowOrLater<T> {
  if (name !== undefined && typeof name !== 'string')
    return assertValues(
      () => needs('text as its name', name, "snapshotOk(value, 'name')"),
      value,
      undefined,
      undefined,
    );
  const check = unlessEnded((scope) => checks().fileCheck(scope, name));
  return assertValues(check, value, undefined, name);
}

/**
 * Passes if `value` prints as `text`. Leave `text` out, and the first run writes it into the call, except when `CI`
 * is set. `--update-snapshots` accepts a change.
 */
export function inlineSnapshotOk<T>(value: T, text?: string): NowOrLater<T> {
  if (text !== undefined && typeof text !== 'string')
    return assertValues(
      () => needs('text to compare with', text, 'inlineSnapshotOk(value)'),
      value,
      undefined,
      undefined,
    );
  const check = unlessEnded((scope) => checks().inlineCheck(scope, text, new CallSite()));
  return assertValues(check, value, undefined, undefined);
}
