import type { Scope } from '../assert/scope.js';
import { outlineOf } from '../load/outline.js';
import type { Lines } from '../model/outline.js';
import type { Frame, Place } from '../model/result.js';
import { activeSteps } from './process/running-steps.js';

function contains(lines: Lines, { line = 0, column = 0 }: Place): boolean {
  const isPastStart = line > lines.line || (line === lines.line && column >= lines.column);
  return isPastStart && (line < lines.endLine || (line === lines.endLine && column <= lines.endColumn));
}

/** The source of a test: its method, or its call of `it`. */
function linesOf(name: string | undefined, place: Place): Lines | undefined {
  try {
    const { classes, blocks } = outlineOf(place.file);
    const members = classes.flatMap((outline) => outline.members);
    const method = members.find((one) => one.name === name && one.line <= place.line! && place.line! <= one.endLine);
    return method ?? blocks.findLast((block) => contains(block, place));
  } catch {
    // The file has been changed or removed since it loaded.
    return undefined;
  }
}

function isWrittenIn(test: Scope, frames: readonly Frame[]): boolean {
  if (!test.source) {
    const place = test.locate();
    test.source = place ? { file: place.file, lines: linesOf(test.owner?.name, place) } : {};
  }
  const { file, lines } = test.source;
  return lines !== undefined && frames.some((frame) => frame.file === file && contains(lines, frame));
}

/** The subtest that a test is in, if it is in just one, or else the test. */
function innermostOf(test: Scope): Scope {
  const open = [...(test.openSubtests ?? [])];
  return open.find((subtest) => open.every((other) => subtest.isWithin(other))) ?? test;
}

/**
 * A server, a pool or a child process calls every listener in the async context of whoever opened it: a hook, a file or
 * an earlier test. So the call stack decides: a callback that is written in one running test belongs to that test.
 */
export function callbackOwner(scope: Scope, callers: () => readonly Frame[]): Scope | undefined {
  const opener = scope.lifetime;
  if (opener.kind === 'test' && !opener.ended) return undefined;
  const running = new Set(activeSteps.map((step) => step.scope));
  const tests = [...running].filter((test) => test.kind === 'test' && !opener.isWithin(test));
  if (tests.length === 0) return undefined;
  const frames = callers();
  // One method may run many times, and what an earlier run left behind is still that run's.
  if (frames.length === 0 || (opener.kind === 'test' && isWrittenIn(opener, frames))) return undefined;
  const owners = tests.filter((test) => isWrittenIn(test, frames));
  return owners.length === 1 ? innermostOf(owners[0]!) : undefined;
}
