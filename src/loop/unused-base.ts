import { isTestMember } from '../define/idle-classes.js';
import { outlineOf, usesOf } from '../load/outline.js';
import { safely } from '../model/errors.js';
import type { ClassOutline } from '../model/outline.js';
import { PREFIX } from '../model/test-files.js';
import { textOf } from '../plan/scan.js';
import type { Reach } from './reach.js';

const MAY_HOLD_BASE = new RegExp(`\\babstract\\b|\\bTestRole\\b|\\bclass\\s+(?!\\s|${PREFIX})`);

/** Whether a class may have tests that run only as part of another class. */
function isBase({ name, topLevel, exported, abstract, members, extends: parent }: ClassOutline): boolean {
  if (!topLevel || !exported) return false;
  if (abstract && parent !== undefined && parent !== 'TestClass') return true;
  return (
    members.some(isTestMember) && (abstract || !name.startsWith(PREFIX) || parent?.startsWith('TestRole') === true)
  );
}

/** The name of a base class or role in a test file that nothing uses. A change elsewhere may have removed its last use. */
export function unusedBaseIn({ tests, graph }: Reach): string | undefined {
  const isUsed = (name: string, file: string): boolean =>
    [...graph.withImporters([file])].some((user) => {
      const uses = safely(() => usesOf(user));
      return uses?.extended.includes(name) || uses?.handedOn.includes(name);
    });
  for (const file of tests) {
    const classes = (MAY_HOLD_BASE.test(textOf(file)) && safely(() => outlineOf(file).classes)) || [];
    const unused = classes.find((outline) => isBase(outline) && !isUsed(outline.name, file));
    if (unused) return unused.name;
  }
  return undefined;
}
