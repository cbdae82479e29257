import type { Scope } from '../assert/scope.js';
import { outlineOf, usesOf } from '../load/outline.js';
import { safely } from '../model/errors.js';
import { containsPlace, type Lines } from '../model/outline.js';
import type { Frame, Place } from '../model/result.js';

function throwsIn(file: string | undefined, kind: 'freshThrows' | 'rethrows'): Lines[] {
  return (file !== undefined && safely(() => usesOf(file)[kind])) || [];
}

/** The source of a test: its method, or its call of `it`. */
function linesOf(name: string | undefined, place: Place): Lines | undefined {
  // The file may have been changed or removed since it loaded.
  const { classes = [], blocks = [] } = safely(() => outlineOf(place.file)) ?? {};
  const members = classes.flatMap((outline) => outline.members);
  const here = members.filter((one) => one.line <= place.line! && place.line! <= one.endLine);
  // The name of a case, `test_adds [small]`, starts with that of its method.
  const method = here.find((one) => one.name === name || name?.startsWith(`${one.name} [`));
  return method ?? blocks.findLast((block) => containsPlace(block, place));
}

function sourceOf(test: Scope): NonNullable<Scope['source']> {
  if (test.source) return test.source;
  const place = test.kind === 'test' ? test.locate() : undefined;
  return (test.source = place ? { file: place.file, lines: linesOf(test.owner?.name, place) } : {});
}

/** Whether one of the frames is in the test's own source. */
export function isWrittenIn(test: Scope, frames: readonly Frame[]): boolean {
  if (frames.length === 0) return false;
  const { file, lines } = sourceOf(test);
  return lines !== undefined && frames.some((frame) => frame.file === file && containsPlace(lines, frame));
}

/** Whether a test has a callback such as `(error) => { if (error) throw error }`. */
export function rethrowsInCallback(test: Scope): boolean {
  const { file, lines } = sourceOf(test);
  return lines !== undefined && throwsIn(file, 'rethrows').some((one) => containsPlace(lines, one));
}

/** Whether an error whose innermost frame is this one was made in a `throw` statement. */
export function isThrownWhereMade(frame: Frame | undefined): boolean {
  return throwsIn(frame?.file, 'freshThrows').some((one) => containsPlace(one, frame!));
}

/** Whether one of the frames is in the test, or in the method of the hook that is running for it. */
export function isWrittenInStep(test: Scope, frames: readonly Frame[]): boolean {
  if (isWrittenIn(test, frames)) return true;
  // A role's hook is called `Role.test_setup`.
  const hook = test.ended ? undefined : test.phase?.split('.').at(-1);
  const isInHook = (frame: Frame): boolean =>
    (safely(() => outlineOf(frame.file).classes) ?? []).some(({ members }) =>
      members.some((member) => member.name === hook && containsPlace(member, frame)),
    );
  return hook !== undefined && frames.some(isInHook);
}
