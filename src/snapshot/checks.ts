import { ForwardingScope } from '../assert/forwarding-scope.js';
import type { ValueCheck } from '../assert/record.js';
import { currentScope, type Scope } from '../assert/scope.js';
import type { CallSite } from '../assert/site.js';
import { DiffLines } from '../compare/diff-lines.js';
import { excerpt, type Problem } from '../compare/explain.js';
import { addTextDiff, firstDifference } from '../compare/text-diff.js';
import { stampOf } from '../load/cache/stamp.js';
import { currentContext } from '../load/context.js';
import { statOf } from '../load/files.js';
import { evaluated } from '../load/positions.js';
import { unitOf } from '../load/unit.js';
import { isOn } from '../model/environment.js';
import { UserError } from '../model/errors.js';
import type { NodeInfo } from '../model/result.js';
import { InlineSource } from './inline-source.js';
import { asReadBack, snapshotIn } from './inline-text.js';
import { printValue } from './print.js';
import { SnapshotFile, snapshotFileOf } from './snapshot-file.js';
import { TakenSnapshots } from './taken.js';

/** Keeps the last file that was read, since the tests of one file run together. */
function lastRead<T>(Reader: new (file: string) => T): (file: string) => T {
  let last: { key: string; contents: T } | undefined;
  return (file) => {
    const key = `${stampOf(statOf(file))} ${file}`;
    if (last?.key !== key) last = { key, contents: new Reader(file) };
    return last.contents;
  };
}

const readSnapshots = lastRead(SnapshotFile);
const readSource = lastRead(InlineSource);

function isInTodo(scope: Scope | undefined): boolean {
  return scope !== undefined && ((scope instanceof ForwardingScope && scope.isTodo) || isInTodo(scope.parent));
}

/** What is wrong with `got`, unless it matches or may be stored. `what` names the snapshot. */
function problemWith(got: string, stored: string | undefined, what: string, { host }: Scope): Problem | undefined {
  // In a todo, the snapshot is what the code should give, and the value is known to be wrong.
  const isWanted = stored !== undefined && isInTodo(currentScope());
  if (got === stored || (host.snapshots?.update && !isWanted)) return undefined;
  if (stored === undefined) {
    const notes = ['Run this test where CI is not set, or with --update-snapshots, and commit what it writes.'];
    return isOn('CI') ? { message: `${what} is missing, and none is written when CI is set`, got, notes } : undefined;
  }
  const diff = new DiffLines();
  addTextDiff(diff, got, stored);
  const at = firstDifference(got, stored);
  const fix = host.snapshots ? 'run again with --update-snapshots (-u)' : 'delete the snapshot and run again';
  return {
    message: `the value differs from ${what}`,
    got: excerpt(got, at),
    expected: excerpt(stored, at),
    diff: diff.lines,
    notes: [`If the change is right, ${isWanted ? 'remove the todo, and ' : ''}${fix}.`],
  };
}

/** Unlike the full name, the id tells apart two tests that have the same name. */
function testNameOf(owner: NodeInfo | undefined): string {
  if (!owner) return 'top level';
  const name = owner.id.slice(`${owner.file}::`.length) || 'top level';
  // A test or hook at the top of a file puts all its blocks in a suite with the file's name. The keys must not change.
  if (name === owner.file) return 'top-level hooks';
  return name.startsWith(`${owner.file}.`) ? name.slice(owner.file.length + 1) : name;
}

/** The check of `snapshotOk`. The key is chosen now, so that promises get theirs in the order of the calls. */
export function fileCheck(scope: Scope, name: string | undefined): ValueCheck {
  const context = currentContext();
  const { owner } = scope;
  const file = snapshotFileOf(context.absolute(owner?.file ?? process.argv[1] ?? 'script'));
  const test = testNameOf(owner);
  const label = name === undefined ? test : `${test}: ${name}`;
  const { number, keep } = TakenSnapshots.of(scope).next(label);
  const key = `${label} ${number}`;
  return (value) => {
    const [got, stored] = [printValue(value), readSnapshots(file).entries.get(key)];
    const problem = problemWith(got, stored, `the snapshot '${key}' in ${context.relative(file)}`, scope);
    keep({ file, key, newText: problem || got === stored ? undefined : got });
    return problem;
  };
}

/** A stack's positions are those of the text that was loaded, and in another text they could mean another call. */
function hasChangedSinceLoad(file: string): boolean {
  const loaded = evaluated.get(file);
  return loaded !== undefined && loaded.digest !== unitOf(file).digest;
}

/** The check of `inlineSnapshotOk`. */
export function inlineCheck(scope: Scope, given: string | undefined, site: CallSite): ValueCheck {
  const { keep } = TakenSnapshots.of(scope).next();
  return (value) => {
    const text = printValue(value);
    const [got, stored] = [asReadBack(text), given === undefined ? undefined : snapshotIn(given)];
    const problem = problemWith(got, stored, 'the inline snapshot', scope);
    // In an update, a match is noted too: another run of the same call must not overwrite it.
    if (problem || (got === stored && !scope.host.snapshots?.update)) return problem;
    const [place] = site.frames();
    try {
      if (!place) throw new UserError('Cannot write an inline snapshot outside the project. Use snapshotOk.');
      if (hasChangedSinceLoad(place.file))
        throw new UserError('Cannot write an inline snapshot: its file changed during the run. Run its tests again.');
      const call = readSource(place.file).callAt(place);
      keep({ file: place.file, line: place.line!, call, text, isNew: got !== stored });
    } catch (error) {
      if (got !== stored) throw error;
    }
    return undefined;
  };
}
